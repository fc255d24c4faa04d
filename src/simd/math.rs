//! Exponentials and logarithms from their series, good to a few units in the last place.

use std::f32::consts::LOG2_E;

use crate::{F32, Isa};

/// The least greatest relative error from -0.5 to 0.5, of those that are exact at zero: 1e-7.
#[expect(clippy::approx_constant, reason = "the fit is a little off ln 2")]
pub const EXP2_SERIES: [f32; 6] =
    [1.326_472_7e-3, 9.671_513e-3, 5.550_733_6e-2, 0.240_222_42, 0.693_147, 1.0];
/// In the square of `(m - 1) / (m + 1)`, for a mantissa `m`.
pub const LOG2_SERIES: [f32; 4] = [2.0 / 7.0 * LOG2_E, 0.4 * LOG2_E, 2.0 / 3.0 * LOG2_E, 2.0 * LOG2_E];
/// The bits of the least such mantissa.
pub const ROOT_HALF: i32 = 0x3F35_04F3;

impl<S: Isa> F32<S> {
    /// The polynomial with these coefficients, highest power first.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, coefficients: [f32; N]) -> Self {
        let mut sum = Self::splat(coefficients[0]);
        for &coefficient in &coefficients[1..] {
            sum = sum * self + coefficient;
        }
        sum
    }

    /// Exact at whole numbers. NaN gives zero.
    #[inline(always)]
    pub fn exp2(self) -> Self {
        let x = self.clamp(-127.0, 128.0);
        let whole = x.round_to_int();
        (x - whole.to_f32()).polynomial(EXP2_SERIES) * ((whole + 127) << 23).as_f32()
    }

    /// Exact at powers of two. Zero gives minus infinity, and a negative number NaN.
    #[inline(always)]
    pub fn log2(self) -> Self {
        let otherwise = self.eq(0.0).select(Self::splat(f32::NEG_INFINITY), Self::splat(f32::NAN));
        self.ge(f32::MIN_POSITIVE).select(self.log2_of_normal(), otherwise)
    }

    #[inline(always)]
    fn log2_of_normal(self) -> Self {
        let bits = self.as_i32();
        let exponent = (bits - ROOT_HALF) >> 23;
        let mantissa = (bits - (exponent << 23)).as_f32();
        let t = (mantissa - 1.0) / (mantissa + 1.0);
        (t * t).polynomial(LOG2_SERIES) * t + exponent.to_f32()
    }

    /// The sign of the base is ignored, and anything to the power of zero is one.
    #[inline(always)]
    pub fn pow(self, exponent: Self) -> Self {
        let size = self.abs();
        (size.lt(f32::MIN_POSITIVE).select(Self::splat(f32::MIN), size.log2_of_normal()) * exponent).exp2()
    }
}
