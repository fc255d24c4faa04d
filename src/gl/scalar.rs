//! The C types of numbers, and their conversions (OpenGL 2.1, table 2.9).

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

            #[inline]
            fn from_f64(value: f64) -> Self {
                (if $integer && f64::from(value as i32) != value { libm::round(value) } else { value }) as Self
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
    u64: true, |value| (value as f64 / u64::MAX as f64) as f32;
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

pub fn padded_slice(values: &[f32]) -> [f32; 4] {
    std::array::from_fn(|index| values.get(index).copied().unwrap_or([0.0, 0.0, 0.0, 1.0][index]))
}
