//! AVX-512: a vector is one register.

use bytemuck::cast;

use super::shared::arch::*;
use super::shared::{ALTERNATE, SPREAD_HIGH, SPREAD_LOW, shift_count};
use crate::isa::definition::{Reordering, lane_of};
use crate::{Element, Isa, Lanes, unrolled};

#[derive(Clone, Copy)]
pub struct Avx512;

macro_rules! whole {
    ($result:ty: $($name:ident ($($vector:ident),* $(; $count:ident)?) $value:expr;)*) => {$(
        #[inline(always)]
        fn $name($($vector: __m512i),* $(, $count: u32)?) -> $result {
            // SAFETY: see the parent module.
            unsafe { $value }
        }
    )*};
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx2,bmi1,bmi2,popcnt,lzcnt,f16c")]
#[inline(never)]
fn enabled<R>(body: impl FnOnce() -> R) -> R {
    body()
}

opaque!(opaque: __m512i, zmm_reg, "avx512f");
opaque!(opaque_mask: u16, kreg, "avx512f");

impl Isa for Avx512 {
    type V = __m512i;
    type M = u16;
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn run<R>(body: impl FnOnce() -> R) -> R {
        // SAFETY: see the parent module.
        unsafe { enabled(body) }
    }

    #[inline(always)]
    fn m_from_bits(bits: u16) -> u16 {
        bits
    }

    #[inline(always)]
    fn m_bits(mask: u16) -> u16 {
        mask
    }

    #[inline(always)]
    fn splat(word: u32) -> __m512i {
        // SAFETY: see the parent module.
        unsafe { _mm512_set1_epi32(word as i32) }
    }

    whole!(__m512i:
        opaque(a) opaque(a);
        f_add(a, b) float!(_mm512_add_ps(a, b));
        f_sub(a, b) float!(_mm512_sub_ps(a, b));
        f_mul(a, b) float!(_mm512_mul_ps(a, b));
        f_div(a, b) float!(_mm512_div_ps(a, b));
        f_min(a, b) float!(_mm512_min_ps(a, b));
        f_max(a, b) float!(_mm512_max_ps(a, b));
        f_sqrt(a) float!(_mm512_sqrt_ps(a));
        f_floor(a) float!(_mm512_roundscale_ps::<9>(a));
        f_round_to_int(a) float!(_mm512_cvtps_epi32(a));
        f_truncate_to_int(a) float!(_mm512_cvttps_epi32(a));
        i_to_float(a) float!(_mm512_cvtepi32_ps(a));
        from_half(a) cast(_mm512_cvtph_ps(_mm512_cvtepi32_epi16(a)));
        to_half(a) _mm512_cvtepu16_epi32(_mm512_cvtps_ph::<0>(cast(a)));
        i_add(a, b) _mm512_add_epi32(a, b);
        i_sub(a, b) _mm512_sub_epi32(a, b);
        i_mul(a, b) _mm512_mullo_epi32(a, b);
        i_min(a, b) _mm512_min_epi32(a, b);
        i_max(a, b) _mm512_max_epi32(a, b);
        u_min(a, b) _mm512_min_epu32(a, b);
        u_max(a, b) _mm512_max_epu32(a, b);
        row_starts(a) _mm512_shuffle_epi32::<0>(a);
        and(a, b) _mm512_and_si512(a, b);
        or(a, b) _mm512_or_si512(a, b);
        xor(a, b) _mm512_xor_si512(a, b);
        i_shl(a; count) _mm512_sll_epi32(a, shift_count(count));
        i_sar(a; count) _mm512_sra_epi32(a, shift_count(count));
        i_shr(a; count) _mm512_srl_epi32(a, shift_count(count));
        i_shl_each(a, b) _mm512_sllv_epi32(a, Self::and(b, Self::splat(31)));
        i_sar_each(a, b) _mm512_srav_epi32(a, Self::and(b, Self::splat(31)));
        i_shr_each(a, b) _mm512_srlv_epi32(a, Self::and(b, Self::splat(31)));
        select_by_sign(signs, yes, no) _mm512_ternarylogic_epi32::<0xCA>(_mm512_srai_epi32::<31>(signs), yes, no);
        h_add(a, b) _mm512_add_epi16(a, b);
        h_sub(a, b) _mm512_sub_epi16(a, b);
        h_saturating_add(a, b) _mm512_adds_epi16(a, b);
        h_saturating_sub(a, b) _mm512_subs_epi16(a, b);
        h_mul_fraction(a, b) _mm512_mulhrs_epi16(a, b);
        h_dot(a, b) _mm512_madd_epi16(a, b);
        h_min(a, b) _mm512_min_epi16(a, b);
        h_max(a, b) _mm512_max_epi16(a, b);
        h_shl(a; count) _mm512_sll_epi16(a, shift_count(count));
        h_sar(a; count) _mm512_sra_epi16(a, shift_count(count));
        h_spread_low(a) _mm512_shuffle_epi8(a, opaque(cast([SPREAD_LOW; 4])));
        h_spread_saturated(a) { let halves = _mm512_packs_epi32(a, a); _mm512_unpacklo_epi16(halves, halves) };
        h_join_bytes(a, b) { let bytes = _mm512_packus_epi16(a, b); _mm512_shuffle_epi8(bytes, opaque(cast([ALTERNATE; 4]))) };
        h_spread_high(a) _mm512_shuffle_epi8(a, opaque(cast([SPREAD_HIGH; 4])));
    );
    whole!(u16:
        f_lt(a, b) float!(_mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b));
        f_le(a, b) float!(_mm512_cmp_ps_mask::<_CMP_LE_OQ>(a, b));
        f_eq(a, b) float!(_mm512_cmp_ps_mask::<_CMP_EQ_OQ>(a, b));
        i_gt(a, b) _mm512_cmpgt_epi32_mask(a, b);
        i_eq(a, b) _mm512_cmpeq_epi32_mask(a, b);
    );
    whole!([u8; 16]: low_bytes(a) cast(_mm512_cvtepi32_epi8(opaque(a))););
    whole!(i32: i_reduce_min(a) _mm512_reduce_min_epi32(a););
    whole!([__m512i; 2]:
        h_negated_bytes(a) unrolled!(2, |byte| _mm512_maddubs_epi16(a, _mm512_set1_epi16(0x80 << (8 * byte))));
        quad_columns(a) [_mm512_shuffle_epi32::<0xA0>(a), _mm512_shuffle_epi32::<0xF5>(a)];
        quad_rows(a) [_mm512_shuffle_i32x4::<0xA0>(a, a), _mm512_shuffle_i32x4::<0xF5>(a, a)];
    );

    #[inline(always)]
    fn select(mask: u16, yes: __m512i, no: __m512i) -> __m512i {
        // SAFETY: see the parent module.
        unsafe { _mm512_mask_blend_epi32(mask, no, yes) }
    }

    #[inline(always)]
    fn compress(vector: __m512i, mask: u16, to: &mut [u32; 16]) {
        // SAFETY: see the parent module.
        *to = cast(unsafe { _mm512_mask_compress_epi32(vector, mask, vector) });
    }

    #[inline(always)]
    fn expand(from: &[u32; 16], mask: u16) -> __m512i {
        // SAFETY: see the parent module.
        unsafe { _mm512_mask_expand_epi32(cast(*from), mask, cast(*from)) }
    }

    #[inline(always)]
    fn pick_quads([low, high]: &[Lanes<u32>; 2], crate::Quads(index): crate::Quads) -> __m512i {
        // SAFETY: see the parent module.
        unsafe {
            _mm512_permutex2var_epi64(cast(*low), _mm512_cvtepu8_epi64(cast([index, [0; 8]])), cast(*high))
        }
    }

    #[inline(always)]
    fn transpose_quarters([a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
        // SAFETY: see the parent module.
        unsafe {
            let (ab_low, ab_high) = (_mm512_shuffle_i32x4::<0x44>(a, b), _mm512_shuffle_i32x4::<0xEE>(a, b));
            let (cd_low, cd_high) = (_mm512_shuffle_i32x4::<0x44>(c, d), _mm512_shuffle_i32x4::<0xEE>(c, d));
            [
                _mm512_shuffle_i32x4::<0x88>(ab_low, cd_low),
                _mm512_shuffle_i32x4::<0xDD>(ab_low, cd_low),
                _mm512_shuffle_i32x4::<0x88>(ab_high, cd_high),
                _mm512_shuffle_i32x4::<0xDD>(ab_high, cd_high),
            ]
        }
    }

    #[inline(always)]
    fn transpose_words([a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
        // SAFETY: see the parent module.
        unsafe {
            let (ab_low, ab_high) = (_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b));
            let (cd_low, cd_high) = (_mm512_unpacklo_epi32(c, d), _mm512_unpackhi_epi32(c, d));
            [
                _mm512_unpacklo_epi64(ab_low, cd_low),
                _mm512_unpackhi_epi64(ab_low, cd_low),
                _mm512_unpacklo_epi64(ab_high, cd_high),
                _mm512_unpackhi_epi64(ab_high, cd_high),
            ]
        }
    }

    /// Single loads merged by masks take half the time of the gather instructions.
    #[inline(always)]
    unsafe fn gather<T>(base: *const T, index: &[u32]) -> __m512i {
        // SAFETY: the caller's promise.
        unsafe {
            let quarters = unrolled!(3, |i| opaque_mask(0xF0 << (4 * i)));
            let [a, b, c, d] = unrolled!(4, |i| {
                let words = unrolled!(4, |quarter| base
                    .add(lane_of(index, 4 * quarter + i))
                    .cast::<i32>()
                    .read_unaligned());
                let mut merged = _mm512_set1_epi32(words[0]);
                unrolled!(3, |i| merged = _mm512_mask_set1_epi32(merged, quarters[i], words[i + 1]));
                merged
            });
            _mm512_unpacklo_epi64(_mm512_unpacklo_epi32(a, b), _mm512_unpacklo_epi32(c, d))
        }
    }

    #[inline(always)]
    unsafe fn gather_pairs(base: *const u8, offsets: &[u32]) -> [__m512i; 2] {
        // SAFETY: the caller's promise.
        unsafe {
            let quarters = unrolled!(3, |i| opaque_mask(0x0C << (2 * i)) as u8);
            // Each quarter of `pairs[i]` holds the pair of that quarter's lane `i`, twice.
            let pairs = unrolled!(4, |i| {
                let pair = unrolled!(4, |quarter| base
                    .add(lane_of(offsets, 4 * quarter + i))
                    .cast::<i64>()
                    .read_unaligned());
                let mut merged = _mm512_set1_epi64(pair[0]);
                unrolled!(3, |i| merged = _mm512_mask_set1_epi64(merged, quarters[i], pair[i + 1]));
                merged
            });
            let [low, high] = unrolled!(2, |i| _mm512_unpacklo_epi32(pairs[2 * i], pairs[2 * i + 1]));
            [_mm512_unpacklo_epi64(low, high), _mm512_unpackhi_epi64(low, high)]
        }
    }

    #[inline(always)]
    unsafe fn gather_rows(base: *const u8, offsets: &[u32], shift: u32) -> [__m512i; 4] {
        // SAFETY: the caller's promise.
        unsafe {
            unrolled!(4, |i| {
                let [a, b, c, d] = unrolled!(4, |quarter| {
                    let offset = lane_of(offsets, 4 * quarter + i);
                    _mm_loadu_si128(base.add(offset << shift).cast())
                });
                let ab = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(a), b);
                _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(ab, c), d)
            })
        }
    }

    #[inline(always)]
    unsafe fn stream(vector: Self::V, to: *mut Lanes<u32>) {
        // SAFETY: the caller's promise.
        unsafe { _mm512_stream_si512(to.cast(), vector) };
    }

    #[inline(always)]
    fn end_streaming() {
        // SAFETY: see the parent module.
        unsafe { _mm_sfence() }
    }

    const HAS_WINDOWS: bool = true;

    #[inline(always)]
    unsafe fn squares_in_window<T: Element, const ROWS: usize>(
        base: *const T,
        stride: usize,
        index: __m512i,
    ) -> [__m512i; 4] {
        // SAFETY: the caller's promise.
        unsafe {
            let [a, b, c, d] = unrolled!(4, |pair| {
                let [lower, upper] = unrolled!(2, |i| base.add((2 * pair + i) % ROWS * stride));
                match size_of::<T>() {
                    1 => _mm512_cvtepu8_epi32(_mm_unpacklo_epi64(
                        _mm_loadl_epi64(lower.cast()),
                        _mm_loadl_epi64(upper.cast()),
                    )),
                    2 => _mm512_cvtepu16_epi32(_mm256_loadu2_m128i(upper.cast(), lower.cast())),
                    _ => _mm512_inserti64x4::<1>(
                        _mm512_castsi256_si512(_mm256_loadu_si256(lower.cast())),
                        _mm256_loadu_si256(upper.cast()),
                    ),
                }
            });
            let index = unrolled!(4, |i| Self::i_add(index, Self::splat([0, 1, 8, 9][i])));
            unrolled!(4, |i| {
                let lower = _mm512_permutex2var_epi32(a, index[i], b);
                let in_upper = _mm512_test_epi32_mask(index[i], Self::splat(32));
                if ROWS == 4 {
                    lower
                } else {
                    Self::select(in_upper, _mm512_permutex2var_epi32(c, index[i], d), lower)
                }
            })
        }
    }

    #[inline(always)]
    fn reorder_bytes(reordering: &Reordering, from: &[u8], to: &mut [u8]) -> usize {
        let (&Reordering { shuffle, full, .. }, [from_size, to_size]) = (reordering, reordering.sizes());
        let pixels = reordering.pixels(from, to);
        // Four pixels are whole words, which move to a quarter of their own and back.
        let [spread, gather] = [SPREAD_WORDS[from_size - 1], GATHER_WORDS[to_size - 1]];
        let bytes = |count: usize| u64::MAX >> (64 - count);
        // SAFETY: see the parent module; each step touches the bytes of its own pixels alone, which both rows have.
        unsafe {
            let (from, to) = (from.as_ptr(), to.as_mut_ptr());
            macro_rules! step {
                ($first:expr, $count:expr) => {{
                    let loaded = _mm512_maskz_loadu_epi8(
                        bytes($count * from_size),
                        from.add($first * from_size).cast(),
                    );
                    let moved = _mm512_shuffle_epi8(
                        _mm512_permutexvar_epi32(cast(spread), loaded),
                        cast([shuffle; 4]),
                    );
                    let result =
                        _mm512_permutexvar_epi32(cast(gather), _mm512_or_si512(moved, cast([full; 4])));
                    _mm512_mask_storeu_epi8(to.add($first * to_size).cast(), bytes($count * to_size), result);
                }};
            }
            let whole = pixels & !15;
            for first in (0..whole).step_by(16) {
                step!(first, 16);
            }
            if whole < pixels {
                step!(whole, pixels - whole);
            }
        }
        pixels
    }
}

/// For each size of pixel, which word each takes so that a quarter starts with four pixels, and the way back.
const SPREAD_WORDS: [[u32; 16]; 4] = word_moves(false);
const GATHER_WORDS: [[u32; 16]; 4] = word_moves(true);

const fn word_moves(gathers: bool) -> [[u32; 16]; 4] {
    let (mut moves, mut index) = ([[0; 16]; 4], 0);
    while index < 4 * 16 {
        let (size, word) = (index as u32 / 16 + 1, index as u32 % 16);
        moves[index / 16][index % 16] =
            if gathers { word / size * 4 + word % size } else { word / 4 * size + word % 4 };
        index += 1;
    }
    moves
}
