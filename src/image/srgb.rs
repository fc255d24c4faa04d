//! The sRGB curve (OpenGL 3.3, sections 3.8.18 and 4.1.8), as fitted polynomials, which need no gather.

use ferrogl_simd::{F32, I32, Isa};

/// The power of 2.4 is a square times a polynomial in the root: good to 0.03%.
#[inline(always)]
pub fn linear_from_srgb<S: Isa>(byte: I32<S>) -> F32<S> {
    let base = (byte.to_f32() - 255.0) * (1.0 / (255.0 * 1.055)) + 1.0;
    let power =
        base * base * (base.sqrt() - 1.0).polynomial([-0.075_199, -0.011_625, -0.091_339, 0.799_115, 1.0]);
    byte.le(10).select(byte.to_f32() * (1.0 / (255.0 * 12.92)), power)
}

/// From 0 to 1. A polynomial in the fourth root is good to a hundredth of a byte's step.
#[inline(always)]
pub fn srgb_from_linear<S: Isa>(linear: F32<S>) -> F32<S> {
    let linear = linear.clamp(0.0, 1.0);
    let power = (linear.sqrt().sqrt() - 1.0).polynomial([0.078_471, -0.015_142, 0.601_288, 1.759_702, 1.0]);
    linear.lt(0.003_130_8).select(linear * 12.92, power)
}

#[test]
fn the_curves_follow_the_specification_and_undo_each_other() {
    use ferrogl_simd::{Level, dispatch};
    fn decode<S: Isa>(byte: i32) -> f32 {
        linear_from_srgb(I32::<S>::splat(byte)).lanes()[0]
    }
    fn encode<S: Isa>(linear: f32) -> f32 {
        srgb_from_linear(F32::<S>::splat(linear)).lanes()[0] * 255.0
    }
    let decode = dispatch!(Level::selected(), decode as fn(i32) -> f32);
    let encode = dispatch!(Level::selected(), encode as fn(f32) -> f32);
    for byte in 0..=255 {
        let encoded = f64::from(byte) / 255.0;
        let exact = if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) };
        assert!((f64::from(decode(byte)) - exact).abs() <= exact * 3e-4, "{byte}");
        assert!((encode(exact as f32) - byte as f32).abs() < 0.011, "{byte}");
        assert_eq!(encode(decode(byte)).round() as i32, byte);
    }
}
