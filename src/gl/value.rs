//! Values on their way in and out, and their conversions (OpenGL 2.1, table 2.9 and section 6.1.2).

use super::*;

/// A C type that carries numbers to or from GL.
pub trait Scalar: Copy {
    const IS_INTEGER: bool;
    fn to_f64(self) -> f64;
    /// Never traps.
    fn to_f32(self) -> f32;
    /// Integers map their whole range to [0, 1], or to [-1, 1] if signed.
    fn normalized(self) -> f32;
    /// Integers round to the nearest that they can hold.
    fn from_f64(value: f64) -> Self;
}

static UNIT_BYTES: [f32; 256] = {
    let mut table = [0.0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = byte as f32 / 255.0;
        byte += 1;
    }
    table
};

/// Rounds to nearest and flushes denormals, in integer arithmetic: it cannot trap and ignores the
/// host's rounding mode, which takes longer to read than `glVertex3d` does to run.
#[inline(always)]
fn narrow(value: f64) -> f32 {
    const REBIAS: u64 = (1023 - 127) << 52;
    let (sign, magnitude) = ((value.to_bits() >> 32) as u32 & 1 << 31, value.to_bits() & !0 >> 1);
    let rounded = (magnitude + (1 << 28) - 1 + (magnitude >> 29 & 1)).saturating_sub(REBIAS) >> 29;
    let bits = match rounded {
        ..0x80_0000 => 0,
        0x80_0000..0x7F80_0000 => rounded as u32,
        _ if magnitude > f64::INFINITY.to_bits() => f32::NAN.to_bits(),
        _ => f32::INFINITY.to_bits(),
    };
    f32::from_bits(sign | bits)
}

macro_rules! scalars {
    ($($type:ty: $integer:literal, |$value:ident| $normalized:expr;)*) => {$(
        impl Scalar for $type {
            const IS_INTEGER: bool = $integer;

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn to_f32(self) -> f32 {
 // Every conversion but this one is exact.
 if size_of::<Self>() > 2 && ($integer || size_of::<Self>() > 4) { narrow(self as f64) } else { self as f32 } }

            #[inline(always)]
            fn normalized(self) -> f32 {
                let $value = self;
                $normalized
            }

            fn from_f64(value: f64) -> Self {
                (if $integer { libm::round(value) } else { value }) as Self
            }
        }
    )*};
}

scalars! {
    u8: true, |value| UNIT_BYTES[usize::from(value)];
    i8: true, |value| (2.0 * f32::from(value) + 1.0) / 255.0;
    u16: true, |value| f32::from(value) / 65535.0;
    i16: true, |value| (2.0 * f32::from(value) + 1.0) / 65535.0;
    u32: true, |value| (f64::from(value) / f64::from(u32::MAX)) as f32;
    i32: true, |value| ((2.0 * f64::from(value) + 1.0) / f64::from(u32::MAX)) as f32;
    i64: true, |value| (value as f64 / i64::MAX as f64) as f32;
    f32: false, |value| value;
    f64: false, |value| narrow(value);
}

/// Fills in what a short vector leaves out from (0, 0, 0, 1).
#[inline(always)]
pub fn padded<const N: usize>(values: [f32; N]) -> [f32; 4] {
    std::array::from_fn(|i| if i < N { values[i] } else { [0.0, 0.0, 0.0, 1.0][i] })
}

#[inline(always)]
pub fn floats<T: Scalar, const N: usize>(values: [T; N]) -> [f32; N] {
    std::array::from_fn(|i| values[i].to_f32())
}

#[inline(always)]
pub fn normalized<T: Scalar, const N: usize>(values: [T; N]) -> [f32; N] {
    std::array::from_fn(|i| values[i].normalized())
}

/// Clamps to [0, 1]; NaN becomes 0.
pub fn saturate(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

/// The argument of a command like `glFog{f,i}{,v}`, whichever form was called.
#[derive(Clone, Copy)]
pub struct Params {
    values: [f64; 4],
    length: usize,
    is_integer: bool,
}

impl Params {
    pub fn new<T: Scalar>(given: &[T]) -> Self {
        let values = std::array::from_fn(|i| given.get(i).map_or(0.0, |value| value.to_f64()));
        Self { values, length: given.len(), is_integer: T::IS_INTEGER }
    }

    /// One value that may also stand for a vector, whose other values are then zero. Programs pass
    /// colours and planes that way, because other implementations accept it.
    pub fn lenient<T: Scalar>(given: [T; 1]) -> Self {
        Self { length: 4, ..Self::new(&given) }
    }

    pub fn float(self) -> f32 {
        self.values[0] as f32
    }

    pub fn int(self) -> i32 {
        i32::from_f64(self.values[0])
    }

    pub fn enumerant(self) -> GLenum {
        self.int() as GLenum
    }

    pub fn boolean(self) -> bool {
        self.values[0] != 0.0
    }

    /// Fails for a command's scalar form.
    pub fn vector<const N: usize>(self) -> GlResult<[f32; N]> {
        if self.length < N {
            return Err(gl_error!(GL_INVALID_ENUM, "pname takes {N} values, so it needs the vector form"));
        }
        Ok(std::array::from_fn(|i| self.values[i] as f32))
    }

    /// Like [`Self::vector`], with integers normalized.
    pub fn color(self) -> GlResult<[f32; 4]> {
        let color = self.vector()?;
        Ok(if self.is_integer { self.values.map(|value| (value as i32).normalized()) } else { color })
    }
}

/// The answer to a query, before conversion to the type that was asked for.
#[derive(Clone, Copy)]
pub struct Value {
    values: [f64; 16],
    length: usize,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Normalized,
    Bits,
}

impl Value {
    /// Up to 16 numbers.
    pub fn list<T: Into<f64>>(given: impl IntoIterator<Item = T>) -> Self {
        let mut value = Self { values: [0.0; 16], length: 0, kind: Kind::Number };
        for (slot, given) in value.values.iter_mut().zip(given) {
            *slot = given.into();
            value.length += 1;
        }
        value
    }

    /// A colour, normal or depth: integer queries scale [-1, 1] to their whole range.
    pub fn normalized<T: Into<f64>>(given: impl IntoIterator<Item = T>) -> Self {
        Self { kind: Kind::Normalized, ..Self::list(given) }
    }

    /// A mask or a name: integer queries keep its bits.
    pub fn bits(mask: u32) -> Self {
        Self { kind: Kind::Bits, ..Self::list([mask]) }
    }

    /// `u8` stands for `GLboolean`.
    pub fn store<T: Scalar>(&self, out: Out<T>) {
        out.put(self.values[..self.length].iter().map(|&value| {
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
                Self::list([value])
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
        Self::list([value as f64])
    }
}

impl<T: Into<f64>, const N: usize> From<[T; N]> for Value {
    fn from(values: [T; N]) -> Self {
        Self::list(values)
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

/// A typed enum and its `GLenum`s. Parsing is its validation.
pub trait Enumerated: Copy + PartialEq + 'static {
    const NAMES: &[(GLenum, Self)];

    fn parse(argument: &str, value: GLenum) -> GlResult<Self> {
        let found = Self::NAMES.iter().find(|(name, _)| *name == value);
        found.map(|(_, typed)| *typed).ok_or_else(|| invalid_enum(argument, value))
    }

    fn to_gl(self) -> GLenum {
        Self::NAMES.iter().find(|(_, typed)| *typed == self).map_or(GL_NONE, |(name, _)| *name)
    }
}

/// `enumerated!(Compare { GL_NEVER => Never, ... })` implements [`Enumerated`].
macro_rules! enumerated {
    ($type:ty { $($name:expr => $variant:ident $(($($field:expr),*))?),* $(,)? }) => {
        impl $crate::gl::Enumerated for $type {
            const NAMES: &[($crate::gl::GLenum, Self)] = &[$(($name, Self::$variant $(($($field),*))?)),*];
        }
    };
}
pub(crate) use enumerated;
