//! Values and their types. Each is one 32-bit word in each invocation.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// All ones or all zeros, so that it is also a mask.
    Bool,
    Int,
    Float,
    Uint,
}

/// The index of the instruction that computes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub u32);

impl Value {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const FALSE: Self = Self(2);
    pub const TRUE: Self = Self(3);
    pub const INT_ZERO: Self = Self(4);

    /// The constants above, with which all code starts.
    pub(crate) const FIXED: [(Scalar, u32); 5] = [
        (Scalar::Float, 0),
        (Scalar::Float, 1f32.to_bits()),
        (Scalar::Bool, 0),
        (Scalar::Bool, !0),
        (Scalar::Int, 0),
    ];

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The Rust type that stands for a `Scalar`.
pub trait Word: Copy {
    const SCALAR: Scalar;

    fn from_word(word: u32) -> Self;
    fn to_word(self) -> u32;
}

macro_rules! words {
    ($($type:ty: $scalar:ident, |$word:ident| $from:expr, |$value:ident| $to:expr;)*) => {$(
        impl Word for $type {
            const SCALAR: Scalar = Scalar::$scalar;

            #[inline]
            fn from_word($word: u32) -> Self {
                $from
            }

            #[inline]
            fn to_word(self) -> u32 {
                let $value = self;
                $to
            }
        }
    )*};
}

words! {
    bool: Bool, |word| word != 0, |value| u32::from(value).wrapping_neg();
    i32: Int, |word| word as i32, |value| value as u32;
    f32: Float, |word| f32::from_bits(word), |value| value.to_bits();
    u32: Uint, |word| word, |value| value;
}
