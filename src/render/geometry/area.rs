//! Exact arithmetic on window positions, shared by binning and set-up.

use ferrogl_simd::{F32, I32, Isa};

/// Twice the signed area of triangles with these sides, in square subpixels. The sign is exact.
#[inline(always)]
pub fn doubled_area<S: Isa>([ax, ay]: [I32<S>; 2], [bx, by]: [I32<S>; 2]) -> F32<S> {
    let estimate = ax.to_f32() * by.to_f32() - bx.to_f32() * ay.to_f32();
    // Where the estimate is small, the wrapping products' difference is the whole answer.
    estimate.abs().lt((1 << 30) as f32).select((ax * by - bx * ay).to_f32(), estimate)
}

/// The first pixel whose centre is at or after `low`, and the last whose centre is before `high`.
#[inline(always)]
pub fn pixel_range<S: Isa>(low: I32<S>, high: I32<S>) -> [I32<S>; 2] {
    [(low + 127) >> 8, (high - 129) >> 8]
}
