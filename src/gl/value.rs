//! The answers to queries, and their conversions (OpenGL 2.1, section 6.1.2).

use super::scalar::Scalar;
use crate::client::Out;
use smallvec::SmallVec;

/// The answer to a query, before conversion to the type that was asked for.
#[derive(Clone)]
pub struct Value {
    values: SmallVec<[f64; 4]>,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Normalized,
    Bits,
}

impl Value {
    #[inline]
    pub fn list<T: Into<f64>>(given: impl IntoIterator<Item = T>) -> Self {
        Self { values: given.into_iter().map(T::into).collect(), kind: Kind::Number }
    }

    /// A colour, normal or depth: integer queries scale [-1, 1] to their whole range.
    pub fn normalized<T: Into<f64>>(given: impl IntoIterator<Item = T>) -> Self {
        Self { kind: Kind::Normalized, ..Self::list(given) }
    }

    /// A mask or a name: integer queries keep its bits.
    #[inline]
    pub fn bits(mask: u32) -> Self {
        Self { kind: Kind::Bits, ..Self::from([mask]) }
    }

    pub(super) fn scaled(self, factor: f64) -> Self {
        Self::list(self.values.iter().map(|value| value * factor))
    }

    /// `u8` stands for `GLboolean`.
    pub fn store<T: Scalar>(&self, out: Out<T>) {
        out.put(self.values.iter().map(|&value| {
            T::from_f64(match self.kind {
                _ if size_of::<T>() == 1 => f64::from(value != 0.0),
                Kind::Normalized if T::IS_INTEGER => {
                    libm::trunc(value.clamp(-1.0, 1.0) * f64::from(i32::MAX))
                }
                Kind::Bits if T::IS_INTEGER && T::from_f64(value).to_f64() != value => {
                    f64::from(value as u32 as i32)
                }
                _ => value,
            })
        }));
    }
}

macro_rules! values_from {
    ($($type:ty),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::from([value])
            }
        }
    )*};
}

values_from!(bool, u8, u16, i32, f32, f64);

impl From<u32> for Value {
    fn from(value: u32) -> Self {
        Self::bits(value)
    }
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Self::from([value as f64])
    }
}

impl<T: Into<f64>, const N: usize> From<[T; N]> for Value {
    #[inline]
    fn from(values: [T; N]) -> Self {
        if N > 4 {
            return Self::list(values);
        }
        let mut values = values.into_iter().map(T::into);
        let padded = std::array::from_fn(|_| values.next().unwrap_or(0.0));
        Self { values: SmallVec::from_buf_and_len(padded, N), kind: Kind::Number }
    }
}

/// A table of queries: `queries!(pname; GL_A => value, ...)` gives an `Option<Value>`.
macro_rules! queries {
    ($pname:expr; $($name:pat $(if $guard:expr)? => $value:expr),* $(,)?) => {
        match $pname {
            $($name $(if $guard)? => Some($crate::gl::Value::from($value)),)*
            _ => None,
        }
    };
}
pub(crate) use queries;
