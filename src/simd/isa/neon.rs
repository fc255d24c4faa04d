//! NEON: a vector is four registers.
//!
//! SAFETY, for every intrinsic here: all aarch64 processors have it.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::definition::{Reordering, lane_of};
use super::parts::LANE_BITS;
use crate::{Isa, LANES, unrolled};

#[derive(Clone, Copy)]
pub struct Neon;

/// Calls an intrinsic on registers of any type, for a register of words.
macro_rules! words {
    ($intrinsic:ident ($($register:expr),*)) => {
        cast::<_, uint32x4_t>($intrinsic($(cast($register)),*))
    };
}

/// For each mask of four lanes, the byte shuffle that moves those lanes to the front, then the one that undoes it.
static COMPRESSIONS: [[[u32; 4]; 2]; 16] = {
    let mut table = [[[0; 4]; 2]; 16];
    let mut index = 0;
    while index < 64 {
        let (mask, lane) = (index / 4, index % 4);
        let rank = (mask % (1 << lane) as usize).count_ones();
        table[mask][0][rank as usize] = bytes_of_lane(lane as u32);
        table[mask][1][lane] = bytes_of_lane(rank);
        index += 1;
    }
    table
};

const fn bytes_of_lane(lane: u32) -> u32 {
    0x0302_0100 + 0x0404_0404 * lane
}

/// How many lanes of the mask come before that quarter, and the quarter's shuffles.
#[inline(always)]
fn compression(mask: u16, quarter: usize) -> (usize, [[u32; 4]; 2]) {
    // A count for each quarter, without the vector unit that `count_ones` would go through.
    let pairs = mask - (mask >> 1 & 0x5555);
    let sums = ((pairs & 0x3333) + (pairs >> 2 & 0x3333)).wrapping_mul(0x1110);
    (usize::from(sums >> (4 * quarter) & 15), COMPRESSIONS[usize::from(mask) >> (4 * quarter) & 15])
}

/// NEON's conversions saturate, and make zero of NaN.
#[inline(always)]
fn least_unless_it_fits(float: uint32x4_t, converted: uint32x4_t) -> uint32x4_t {
    // SAFETY: see the module's comment.
    unsafe {
        vbslq_u32(vcltq_f32(cast(float), vdupq_n_f32(2_147_483_648.0)), converted, vdupq_n_u32(1 << 31))
    }
}

/// The low halves of the first eight lanes, and of the last eight.
#[inline(always)]
fn low_halves([a, b, c, d]: [uint32x4_t; 4]) -> [uint32x4_t; 2] {
    // SAFETY: see the module's comment.
    unsafe { [words!(vuzp1q_u16(a, b)), words!(vuzp1q_u16(c, d))] }
}

impl Isa for Neon {
    type V = [uint32x4_t; 4];
    type M = [uint32x4_t; 4];
    const REGISTERS: usize = 8;
    parts!(4);
    quarters!();

    #[inline(never)]
    fn run<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn m_from_bits(bits: u16) -> Self::M {
        let lane_bits: Self::V = cast(LANE_BITS);
        // SAFETY: see the module's comment.
        unsafe { unrolled!(4, |i| vtstq_u32(vdupq_n_u32(bits.into()), lane_bits[i])) }
    }

    #[inline(always)]
    fn m_bits(mask: Self::M) -> u16 {
        const BITS: [u16; 8] = [0x101, 0x202, 0x404, 0x808, 0x1010, 0x2020, 0x4040, 0x8080];
        let [first, last] = low_halves(mask);
        // SAFETY: see the module's comment.
        unsafe { vaddvq_u16(vandq_u16(vsliq_n_u16::<8>(cast(first), cast(last)), cast(BITS))) }
    }

    #[inline(always)]
    fn low_bytes(vector: Self::V) -> [u8; LANES] {
        let [first, last] = low_halves(vector);
        // SAFETY: see the module's comment.
        cast(unsafe { words!(vuzp1q_u8(first, last)) })
    }

    #[inline(always)]
    fn splat(word: u32) -> Self::V {
        // SAFETY: see the module's comment.
        [unsafe { vdupq_n_u32(word) }; 4]
    }

    by_parts!(4:
        f_add(a, b) words!(vaddq_f32(a, b));
        f_sub(a, b) words!(vsubq_f32(a, b));
        f_mul(a, b) words!(vmulq_f32(a, b));
        f_div(a, b) words!(vdivq_f32(a, b));
        // NEON's own give NaN, or else the other operand, whichever of the two it is.
        f_min(a, b) vbslq_u32(words!(vcltq_f32(a, b)), a, b);
        f_max(a, b) vbslq_u32(words!(vcgtq_f32(a, b)), a, b);
        f_sqrt(a) words!(vsqrtq_f32(a));
        f_floor(a) words!(vrndmq_f32(a));
        f_round_to_int(a) least_unless_it_fits(a, words!(vcvtnq_s32_f32(a)));
        f_truncate_to_int(a) least_unless_it_fits(a, words!(vcvtq_s32_f32(a)));
        f_lt(a, b) words!(vcltq_f32(a, b));
        f_le(a, b) words!(vcleq_f32(a, b));
        f_eq(a, b) words!(vceqq_f32(a, b));
        from_half(a) cast(vcvt_f32_f16(vreinterpret_f16_u16(vmovn_u32(a))));
        to_half(a) vmovl_u16(vreinterpret_u16_f16(vcvt_f16_f32(cast(a))));
        i_to_float(a) words!(vcvtq_f32_s32(a));
        i_add(a, b) vaddq_u32(a, b);
        i_sub(a, b) vsubq_u32(a, b);
        i_mul(a, b) vmulq_u32(a, b);
        i_min(a, b) words!(vminq_s32(a, b));
        i_max(a, b) words!(vmaxq_s32(a, b));
        u_min(a, b) vminq_u32(a, b);
        u_max(a, b) vmaxq_u32(a, b);
        i_gt(a, b) words!(vcgtq_s32(a, b));
        i_eq(a, b) vceqq_u32(a, b);
        and(a, b) vandq_u32(a, b);
        or(a, b) vorrq_u32(a, b);
        xor(a, b) veorq_u32(a, b);
        m_and(a, b) vandq_u32(a, b);
        m_or(a, b) vorrq_u32(a, b);
        m_xor(a, b) veorq_u32(a, b);
        select(mask, yes, no) vbslq_u32(mask, yes, no);
        m_to_lanes(mask) mask;
        i_shl(a; count) vshlq_u32(a, vdupq_n_s32(count as i32));
        i_sar(a; count) words!(vshlq_s32(a, vdupq_n_s32(-(count as i32))));
        i_shr(a; count) vshlq_u32(a, vdupq_n_s32(-(count as i32)));
        i_shl_each(a, b) words!(vshlq_u32(a, vandq_u32(b, vdupq_n_u32(31))));
        i_sar_each(a, b) words!(vshlq_s32(a, words!(vnegq_s32(vandq_u32(b, vdupq_n_u32(31))))));
        i_shr_each(a, b) words!(vshlq_u32(a, words!(vnegq_s32(vandq_u32(b, vdupq_n_u32(31))))));
        h_add(a, b) words!(vaddq_s16(a, b));
        h_sub(a, b) words!(vsubq_s16(a, b));
        h_saturating_add(a, b) words!(vqaddq_s16(a, b));
        h_saturating_sub(a, b) words!(vqsubq_s16(a, b));
        h_mul_fraction(a, b) words!(vqrdmulhq_s16(a, b));
        h_dot(a, b) words!(vpaddq_s32(vmull_s16(vget_low_s16(cast(a)), vget_low_s16(cast(b))), words!(vmull_high_s16(a, b))));
        h_min(a, b) words!(vminq_s16(a, b));
        h_max(a, b) words!(vmaxq_s16(a, b));
        h_shl(a; count) words!(vshlq_s16(a, vdupq_n_s16(count as i16)));
        h_sar(a; count) words!(vshlq_s16(a, vdupq_n_s16(-(count as i16))));
        h_spread_low(a) words!(vtrn1q_u16(a, a));
        h_spread_high(a) words!(vtrn2q_u16(a, a));
        h_spread_saturated(a) { let halves = [vqmovn_s32(cast(a)); 2]; words!(vzip1q_s16(halves, halves)) };
        h_join_bytes(a, b) words!(vzip1q_u8([vqmovun_s16(cast(a)); 2], [vqmovun_s16(cast(b)); 2]));
        row_starts(a) vdupq_laneq_u32::<0>(a);
    );

    #[inline(always)]
    fn f_clamp_plainly(a: Self::V, low: f32, high: f32) -> Option<Self::V> {
        // The first makes any NaN quiet, and the second passes over that.
        // SAFETY: see the module's comment.
        Some(unsafe {
            unrolled!(4, |i| cast(vmaxnmq_f32(vminq_f32(cast(a[i]), vdupq_n_f32(high)), vdupq_n_f32(low))))
        })
    }

    #[inline(always)]
    fn i_reduce_min(vector: Self::V) -> i32 {
        let [a, b, c, d]: [int32x4_t; 4] = cast(vector);
        // SAFETY: see the module's comment.
        unsafe { vminvq_s32(vminq_s32(vminq_s32(a, b), vminq_s32(c, d))) }
    }

    #[inline(always)]
    fn compress(vector: Self::V, mask: u16, to: &mut [u32; LANES]) {
        for (quarter, lanes) in vector.into_iter().enumerate() {
            let (before, [shuffle, _]) = compression(mask, quarter);
            // SAFETY: see the module's comment; no more than twelve lanes come before a quarter.
            unsafe { vst1q_u32(to.as_mut_ptr().add(before), words!(vqtbl1q_u8(lanes, shuffle))) };
        }
    }

    #[inline(always)]
    fn expand(from: &[u32; LANES], mask: u16) -> Self::V {
        unrolled!(4, |quarter| {
            let (before, [_, shuffle]) = compression(mask, quarter);
            // SAFETY: as in `compress`.
            unsafe { words!(vqtbl1q_u8(vld1q_u32(from.as_ptr().add(before)), shuffle)) }
        })
    }

    #[inline(always)]
    fn quad_columns(a: Self::V) -> [Self::V; 2] {
        // SAFETY: see the module's comment.
        unsafe { [unrolled!(4, |i| vtrn1q_u32(a[i], a[i])), unrolled!(4, |i| vtrn2q_u32(a[i], a[i]))] }
    }

    #[inline(always)]
    fn transpose_words([a, b, c, d]: [Self::V; 4]) -> [Self::V; 4] {
        // SAFETY: see the module's comment.
        Self::transpose_quarters(unsafe {
            unrolled!(4, |i| {
                let (ac_low, ac_high) = (vzip1q_u32(a[i], c[i]), vzip2q_u32(a[i], c[i]));
                let (bd_low, bd_high) = (vzip1q_u32(b[i], d[i]), vzip2q_u32(b[i], d[i]));
                [
                    vzip1q_u32(ac_low, bd_low),
                    vzip2q_u32(ac_low, bd_low),
                    vzip1q_u32(ac_high, bd_high),
                    vzip2q_u32(ac_high, bd_high),
                ]
            })
        })
    }

    #[inline(always)]
    unsafe fn gather_pairs(base: *const u8, offsets: &[u32]) -> [Self::V; 2] {
        // SAFETY: the caller's promise.
        let quarters = unsafe {
            unrolled!(4, |i| {
                let [a, b, c, d] = unrolled!(4, |j| vld1_u8(base.add(lane_of(offsets, 4 * i + j))));
                let (ab, cd) = (vcombine_u8(a, b), vcombine_u8(c, d));
                [words!(vuzp1q_u32(ab, cd)), words!(vuzp2q_u32(ab, cd))]
            })
        };
        unrolled!(2, |word| unrolled!(4, |i| quarters[i][word]))
    }

    const GATHERS_CLOSE: bool = true;

    #[inline(always)]
    unsafe fn gather_close(base: *const u8, offsets: &[u32], distances: Self::V) -> Self::V {
        // SAFETY: the caller's promise.
        unsafe {
            unrolled!(4, |i| {
                let shuffle = vmlaq_n_u32(vdupq_n_u32(bytes_of_lane(0)), distances[i], 0x0101_0101);
                words!(vqtbl1q_u8(vld1q_u8(base.add(lane_of(offsets, 4 * i))), shuffle))
            })
        }
    }

    #[inline(always)]
    fn reorder_bytes(reordering: &Reordering, from: &[u8], to: &mut [u8]) -> usize {
        let (&Reordering { shuffle, full, .. }, [from_size, to_size]) = (reordering, reordering.sizes());
        let steps = reordering.pixels_to_shuffle(from, to) / 4;
        // SAFETY: see the module's comment; `steps` leaves room for every load and store.
        unsafe {
            for step in 0..steps {
                let bytes = vqtbl1q_u8(vld1q_u8(from.as_ptr().add(step * 4 * from_size)), cast(shuffle));
                vst1q_u8(to.as_mut_ptr().add(step * 4 * to_size), vorrq_u8(bytes, cast(full)));
            }
        }
        steps * 4
    }
}
