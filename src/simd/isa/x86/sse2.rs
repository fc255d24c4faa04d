//! SSE2: a vector is four registers.

use bytemuck::cast;

use super::shared::arch::*;
use super::shared::shift_count;
use crate::isa::definition::lane_of;
use crate::isa::parts::LANE_BITS;
use crate::{Isa, unrolled};

#[derive(Clone, Copy)]
pub struct Sse2;

#[inline(always)]
fn choose(mask: __m128i, yes: __m128i, no: __m128i) -> __m128i {
    // SAFETY: see the parent module.
    unsafe { _mm_or_si128(_mm_and_si128(mask, yes), _mm_andnot_si128(mask, no)) }
}

impl Isa for Sse2 {
    type V = [__m128i; 4];
    type M = [__m128i; 4];
    parts!(4);
    quarters!();

    #[inline(never)]
    fn run<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn m_from_bits(bits: u16) -> Self::M {
        Self::i_eq(Self::and(Self::splat(bits.into()), cast(LANE_BITS)), cast(LANE_BITS))
    }

    #[inline(always)]
    fn m_bits([a, b, c, d]: Self::M) -> u16 {
        // SAFETY: see the parent module.
        unsafe { _mm_movemask_epi8(_mm_packs_epi16(_mm_packs_epi32(a, b), _mm_packs_epi32(c, d))) as u16 }
    }

    #[inline(always)]
    fn low_bytes(vector: Self::V) -> [u8; 16] {
        let [a, b, c, d] = Self::and(vector, Self::splat(0xFF));
        // SAFETY: see the parent module.
        cast(unsafe { _mm_packus_epi16(_mm_packs_epi32(a, b), _mm_packs_epi32(c, d)) })
    }

    #[inline(always)]
    fn splat(word: u32) -> Self::V {
        // SAFETY: see the parent module.
        [unsafe { _mm_set1_epi32(word as i32) }; 4]
    }

    by_parts!(4:
        f_add(a, b) float!(_mm_add_ps(a, b));
        f_sub(a, b) float!(_mm_sub_ps(a, b));
        f_mul(a, b) float!(_mm_mul_ps(a, b));
        f_div(a, b) float!(_mm_div_ps(a, b));
        f_min(a, b) float!(_mm_min_ps(a, b));
        f_max(a, b) float!(_mm_max_ps(a, b));
        f_sqrt(a) float!(_mm_sqrt_ps(a));
        f_floor(a) {
            let (x, sign) = (_mm_castsi128_ps(a), _mm_set1_ps(-0.0));
            let truncated = _mm_or_ps(_mm_cvtepi32_ps(_mm_cvttps_epi32(x)), _mm_and_ps(x, sign));
            let floor = _mm_sub_ps(truncated, _mm_and_ps(_mm_cmpgt_ps(truncated, x), _mm_set1_ps(1.0)));
            choose(cast(_mm_cmplt_ps(_mm_andnot_ps(sign, x), _mm_set1_ps(8_388_608.0))), cast(floor), a)
        };
        f_round_to_int(a) float!(_mm_cvtps_epi32(a));
        f_truncate_to_int(a) float!(_mm_cvttps_epi32(a));
        f_lt(a, b) float!(_mm_cmplt_ps(a, b));
        f_le(a, b) float!(_mm_cmple_ps(a, b));
        f_eq(a, b) float!(_mm_cmpeq_ps(a, b));
        i_to_float(a) float!(_mm_cvtepi32_ps(a));
        i_add(a, b) _mm_add_epi32(a, b);
        i_sub(a, b) _mm_sub_epi32(a, b);
        i_mul(a, b) {
            let (even, odd) = (_mm_mul_epu32(a, b), _mm_mul_epu32(_mm_srli_epi64::<32>(a), _mm_srli_epi64::<32>(b)));
            _mm_unpacklo_epi32(_mm_shuffle_epi32::<8>(even), _mm_shuffle_epi32::<8>(odd))
        };
        i_min(a, b) choose(_mm_cmpgt_epi32(a, b), b, a);
        i_max(a, b) choose(_mm_cmpgt_epi32(a, b), a, b);
        u_min(a, b) {
            let sign = _mm_set1_epi32(i32::MIN);
            choose(_mm_cmpgt_epi32(_mm_xor_si128(a, sign), _mm_xor_si128(b, sign)), b, a)
        };
        u_max(a, b) _mm_xor_si128(_mm_xor_si128(a, b), Self::u_min([a; 4], [b; 4])[0]);
        i_gt(a, b) _mm_cmpgt_epi32(a, b);
        i_eq(a, b) _mm_cmpeq_epi32(a, b);
        and(a, b) _mm_and_si128(a, b);
        or(a, b) _mm_or_si128(a, b);
        xor(a, b) _mm_xor_si128(a, b);
        m_and(a, b) _mm_and_si128(a, b);
        m_or(a, b) _mm_or_si128(a, b);
        m_xor(a, b) _mm_xor_si128(a, b);
        select(mask, yes, no) choose(mask, yes, no);
        m_to_lanes(mask) mask;
        i_shl(a; count) _mm_sll_epi32(a, shift_count(count));
        i_sar(a; count) _mm_sra_epi32(a, shift_count(count));
        i_shr(a; count) _mm_srl_epi32(a, shift_count(count));
        h_add(a, b) _mm_add_epi16(a, b);
        h_sub(a, b) _mm_sub_epi16(a, b);
        h_saturating_add(a, b) _mm_adds_epi16(a, b);
        h_saturating_sub(a, b) _mm_subs_epi16(a, b);
        h_mul_fraction(a, b) {
            let rounding = _mm_avg_epu16(_mm_srli_epi16::<14>(_mm_mullo_epi16(a, b)), _mm_setzero_si128());
            _mm_add_epi16(_mm_slli_epi16::<1>(_mm_mulhi_epi16(a, b)), rounding)
        };
        h_dot(a, b) _mm_madd_epi16(a, b);
        h_min(a, b) _mm_min_epi16(a, b);
        h_max(a, b) _mm_max_epi16(a, b);
        h_shl(a; count) _mm_sll_epi16(a, shift_count(count));
        h_sar(a; count) _mm_sra_epi16(a, shift_count(count));
        h_spread_low(a) _mm_shufflehi_epi16::<0xA0>(_mm_shufflelo_epi16::<0xA0>(a));
        h_spread_saturated(a) { let halves = _mm_packs_epi32(a, a); _mm_unpacklo_epi16(halves, halves) };
        h_join_bytes(a, b) { let bytes = _mm_packus_epi16(a, b); _mm_unpacklo_epi8(bytes, _mm_srli_si128::<8>(bytes)) };
        h_spread_high(a) _mm_shufflehi_epi16::<0xF5>(_mm_shufflelo_epi16::<0xF5>(a));
    );

    #[inline(always)]
    fn quad_columns(a: Self::V) -> [Self::V; 2] {
        // SAFETY: see the parent module.
        unsafe {
            [
                unrolled!(4, |i| _mm_shuffle_epi32::<0xA0>(a[i])),
                unrolled!(4, |i| _mm_shuffle_epi32::<0xF5>(a[i])),
            ]
        }
    }

    #[inline(always)]
    fn transpose_words([a, b, c, d]: [Self::V; 4]) -> [Self::V; 4] {
        // SAFETY: see the parent module.
        Self::transpose_quarters(unsafe {
            unrolled!(4, |i| {
                let (ab_low, ab_high) = (_mm_unpacklo_epi32(a[i], b[i]), _mm_unpackhi_epi32(a[i], b[i]));
                let (cd_low, cd_high) = (_mm_unpacklo_epi32(c[i], d[i]), _mm_unpackhi_epi32(c[i], d[i]));
                [
                    _mm_unpacklo_epi64(ab_low, cd_low),
                    _mm_unpackhi_epi64(ab_low, cd_low),
                    _mm_unpacklo_epi64(ab_high, cd_high),
                    _mm_unpackhi_epi64(ab_high, cd_high),
                ]
            })
        })
    }

    #[inline(always)]
    unsafe fn gather_pairs(base: *const u8, offsets: &[u32]) -> [Self::V; 2] {
        // SAFETY: the caller's promise.
        let quarters = unsafe {
            unrolled!(4, |i| {
                let [a, b, c, d] =
                    unrolled!(4, |j| _mm_loadl_epi64(base.add(lane_of(offsets, 4 * i + j)).cast()));
                let (ab, cd) = (_mm_unpacklo_epi32(a, b), _mm_unpacklo_epi32(c, d));
                [_mm_unpacklo_epi64(ab, cd), _mm_unpackhi_epi64(ab, cd)]
            })
        };
        unrolled!(2, |word| unrolled!(4, |i| quarters[i][word]))
    }
}
