//! AVX2: a vector is two registers.

use bytemuck::cast;

use super::shared::arch::*;
use super::shared::{ALTERNATE, SPREAD_HIGH, SPREAD_LOW, shift_count};
use crate::isa::definition::{Reordering, lane_of};
use crate::isa::parts::LANE_BITS;
use crate::{Isa, Lanes, Quads, unrolled};

#[derive(Clone, Copy)]
pub struct Avx2;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,lzcnt,f16c")]
#[inline(never)]
fn enabled<R>(body: impl FnOnce() -> R) -> R {
    body()
}

opaque!(opaque: __m256i, ymm_reg, "avx2");

/// For each mask of eight lanes, the positions of its set bits, a byte each.
static SET_LANES: [u64; 256] = {
    let mut table = [0; 256];
    let mut mask = 1;
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};

/// For each mask of eight lanes, how many bits are set before each lane, a byte each.
static RANKS: [u64; 256] = {
    let mut table = [0; 256];
    let mut mask = 1;
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] + (0x0101_0101_0101_0100 << (8 * mask.trailing_zeros()));
        mask += 1;
    }
    table
};

/// `order` has a byte for each lane.
#[inline(always)]
fn permute(half: __m256i, order: u64) -> __m256i {
    // SAFETY: see the parent module.
    unsafe { _mm256_permutevar8x32_epi32(half, _mm256_cvtepu8_epi32(cast([order, 0]))) }
}

impl Isa for Avx2 {
    type V = [__m256i; 2];
    type M = [__m256i; 2];
    const REGISTERS: usize = 8;
    parts!(2);

    #[inline(always)]
    fn run<R>(body: impl FnOnce() -> R) -> R {
        // SAFETY: see the parent module.
        unsafe { enabled(body) }
    }

    #[inline(always)]
    fn m_from_bits(bits: u16) -> Self::M {
        let lane_bits = cast(LANE_BITS);
        let own_bits = Self::and(Self::splat(bits.into()), lane_bits);
        // SAFETY: see the parent module.
        unsafe { unrolled!(2, |i| _mm256_cmpeq_epi32(own_bits[i], lane_bits[i])) }
    }

    #[inline(always)]
    fn m_bits([low, high]: Self::M) -> u16 {
        // SAFETY: see the parent module.
        unsafe { (_mm256_movemask_ps(cast(low)) | _mm256_movemask_ps(cast(high)) << 8) as u16 }
    }

    #[inline(always)]
    fn splat(word: u32) -> Self::V {
        // SAFETY: see the parent module.
        [unsafe { _mm256_set1_epi32(word as i32) }; 2]
    }

    by_parts!(2:
        opaque(a) opaque(a);
        f_add(a, b) float!(_mm256_add_ps(a, b));
        f_sub(a, b) float!(_mm256_sub_ps(a, b));
        f_mul(a, b) float!(_mm256_mul_ps(a, b));
        f_div(a, b) float!(_mm256_div_ps(a, b));
        f_min(a, b) float!(_mm256_min_ps(a, b));
        f_max(a, b) float!(_mm256_max_ps(a, b));
        f_sqrt(a) float!(_mm256_sqrt_ps(a));
        f_floor(a) float!(_mm256_floor_ps(a));
        f_round_to_int(a) float!(_mm256_cvtps_epi32(a));
        f_truncate_to_int(a) float!(_mm256_cvttps_epi32(a));
        // Masks that the compiler knows for such are narrowed, and widened again, at every branch.
        f_lt(a, b) opaque(float!(_mm256_cmp_ps::<_CMP_LT_OQ>(a, b)));
        f_le(a, b) opaque(float!(_mm256_cmp_ps::<_CMP_LE_OQ>(a, b)));
        f_eq(a, b) opaque(float!(_mm256_cmp_ps::<_CMP_EQ_OQ>(a, b)));
        i_gt(a, b) opaque(_mm256_cmpgt_epi32(a, b));
        i_eq(a, b) opaque(_mm256_cmpeq_epi32(a, b));
        i_to_float(a) float!(_mm256_cvtepi32_ps(a));
        from_half(a) cast(_mm256_cvtph_ps(_mm_packus_epi32(_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a))));
        to_half(a) _mm256_cvtepu16_epi32(_mm256_cvtps_ph::<0>(cast(a)));
        i_add(a, b) _mm256_add_epi32(a, b);
        i_sub(a, b) _mm256_sub_epi32(a, b);
        i_mul(a, b) _mm256_mullo_epi32(a, b);
        i_min(a, b) _mm256_min_epi32(a, b);
        i_max(a, b) _mm256_max_epi32(a, b);
        u_min(a, b) _mm256_min_epu32(a, b);
        u_max(a, b) _mm256_max_epu32(a, b);
        row_starts(a) _mm256_shuffle_epi32::<0>(a);
        and(a, b) _mm256_and_si256(a, b);
        or(a, b) _mm256_or_si256(a, b);
        xor(a, b) _mm256_xor_si256(a, b);
        m_and(a, b) _mm256_and_si256(a, b);
        m_or(a, b) _mm256_or_si256(a, b);
        m_xor(a, b) _mm256_xor_si256(a, b);
        // A choice that is stored must not become a masked store, which takes AMD's processors dozens of cycles.
        select(mask, yes, no) float!(_mm256_blendv_ps(opaque(no), yes, mask));
        i_shl(a; count) _mm256_sll_epi32(a, shift_count(count));
        i_sar(a; count) _mm256_sra_epi32(a, shift_count(count));
        i_shr(a; count) _mm256_srl_epi32(a, shift_count(count));
        i_shl_each(a, b) _mm256_sllv_epi32(a, _mm256_and_si256(b, _mm256_set1_epi32(31)));
        i_sar_each(a, b) _mm256_srav_epi32(a, _mm256_and_si256(b, _mm256_set1_epi32(31)));
        i_shr_each(a, b) _mm256_srlv_epi32(a, _mm256_and_si256(b, _mm256_set1_epi32(31)));
        select_by_sign(signs, yes, no) float!(_mm256_blendv_ps(opaque(no), yes, signs));
        m_to_lanes(mask) mask;
        h_add(a, b) _mm256_add_epi16(a, b);
        h_sub(a, b) _mm256_sub_epi16(a, b);
        h_saturating_add(a, b) _mm256_adds_epi16(a, b);
        h_saturating_sub(a, b) _mm256_subs_epi16(a, b);
        h_mul_fraction(a, b) _mm256_mulhrs_epi16(a, b);
        h_dot(a, b) _mm256_madd_epi16(a, b);
        h_min(a, b) _mm256_min_epi16(a, b);
        h_max(a, b) _mm256_max_epi16(a, b);
        h_shl(a; count) _mm256_sll_epi16(a, shift_count(count));
        h_sar(a; count) _mm256_sra_epi16(a, shift_count(count));
        h_spread_low(a) _mm256_shuffle_epi8(a, opaque(cast([SPREAD_LOW; 2])));
        h_spread_saturated(a) { let halves = _mm256_packs_epi32(a, a); _mm256_unpacklo_epi16(halves, halves) };
        h_join_bytes(a, b) { let bytes = _mm256_packus_epi16(a, b); _mm256_shuffle_epi8(bytes, opaque(cast([ALTERNATE; 2]))) };
        h_spread_high(a) _mm256_shuffle_epi8(a, opaque(cast([SPREAD_HIGH; 2])));
    );

    #[inline(always)]
    fn h_negated_bytes(a: Self::V) -> [Self::V; 2] {
        // SAFETY: see the parent module.
        unsafe {
            unrolled!(2, |byte| unrolled!(2, |i| _mm256_maddubs_epi16(
                a[i],
                _mm256_set1_epi16(0x80 << (8 * byte))
            )))
        }
    }

    #[inline(always)]
    fn i_reduce_min([low, high]: Self::V) -> i32 {
        // SAFETY: see the parent module.
        unsafe {
            let eight = _mm256_min_epi32(low, high);
            let four = _mm_min_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_min_epi32(four, _mm_shuffle_epi32::<0x4E>(four));
            _mm_cvtsi128_si32(_mm_min_epi32(two, _mm_shuffle_epi32::<0xB1>(two)))
        }
    }

    #[inline(always)]
    fn low_bytes(vector: Self::V) -> [u8; 16] {
        let [low, high] = Self::and(vector, Self::splat(0xFF));
        // SAFETY: see the parent module.
        unsafe {
            let halves = _mm256_permute4x64_epi64::<0xD8>(_mm256_packs_epi32(low, high));
            cast(_mm_packus_epi16(_mm256_castsi256_si128(halves), _mm256_extracti128_si256::<1>(halves)))
        }
    }

    #[inline(always)]
    fn compress(vector: Self::V, mask: u16, to: &mut [u32; 16]) {
        let masks = mask.to_le_bytes();
        unrolled!(2, |i| {
            let half: [u32; 8] = cast(permute(vector[i], SET_LANES[usize::from(masks[i])]));
            to[i * masks[0].count_ones() as usize..][..8].copy_from_slice(&half);
        });
    }

    #[inline(always)]
    fn expand(from: &[u32; 16], mask: u16) -> Self::V {
        let masks = mask.to_le_bytes();
        unrolled!(2, |i| {
            let half = bytemuck::cast_slice(&from[i * masks[0].count_ones() as usize..][..8]);
            permute(bytemuck::pod_read_unaligned(half), RANKS[usize::from(masks[i])])
        })
    }

    #[inline(always)]
    fn pick_quads(vectors: &[Lanes<u32>; 2], Quads(index): Quads) -> Self::V {
        // Each register holds two quads, with a row of both in each of its halves.
        let registers: &[__m256d; 4] = bytemuck::cast_ref(vectors);
        // SAFETY: see the parent module.
        unsafe {
            unrolled!(2, |half| {
                let [left, right] = unrolled!(2, |i| {
                    let pair = index[4 * half + i];
                    _mm256_permutevar_pd(
                        registers[usize::from(pair) / 4 % 4],
                        _mm256_set1_epi64x(i64::from(pair) << 1),
                    )
                });
                cast(_mm256_blend_pd::<0b1010>(left, right))
            })
        }
    }

    #[inline(always)]
    fn quad_columns(a: Self::V) -> [Self::V; 2] {
        // SAFETY: see the parent module.
        unsafe {
            [
                unrolled!(2, |i| _mm256_shuffle_epi32::<0xA0>(a[i])),
                unrolled!(2, |i| _mm256_shuffle_epi32::<0xF5>(a[i])),
            ]
        }
    }

    #[inline(always)]
    fn quad_rows(a: Self::V) -> [Self::V; 2] {
        // SAFETY: see the parent module.
        unsafe {
            [
                unrolled!(2, |i| _mm256_permute4x64_epi64::<0x44>(a[i])),
                unrolled!(2, |i| _mm256_permute4x64_epi64::<0xEE>(a[i])),
            ]
        }
    }

    #[inline(always)]
    fn transpose_quarters(v: [Self::V; 4]) -> [Self::V; 4] {
        // SAFETY: see the parent module.
        unsafe {
            unrolled!(4, |i| unrolled!(2, |half| {
                let (a, b) = (v[2 * half][i / 2], v[2 * half + 1][i / 2]);
                match i % 2 {
                    0 => _mm256_permute2x128_si256::<0x20>(a, b),
                    _ => _mm256_permute2x128_si256::<0x31>(a, b),
                }
            }))
        }
    }

    #[inline(always)]
    fn transpose_words([a, b, c, d]: [Self::V; 4]) -> [Self::V; 4] {
        // SAFETY: see the parent module.
        let halves = unsafe {
            unrolled!(2, |i| {
                let (ab_low, ab_high) =
                    (_mm256_unpacklo_epi32(a[i], b[i]), _mm256_unpackhi_epi32(a[i], b[i]));
                let (cd_low, cd_high) =
                    (_mm256_unpacklo_epi32(c[i], d[i]), _mm256_unpackhi_epi32(c[i], d[i]));
                [
                    _mm256_unpacklo_epi64(ab_low, cd_low),
                    _mm256_unpackhi_epi64(ab_low, cd_low),
                    _mm256_unpacklo_epi64(ab_high, cd_high),
                    _mm256_unpackhi_epi64(ab_high, cd_high),
                ]
            })
        };
        unrolled!(4, |i| [halves[0][i], halves[1][i]])
    }

    #[inline(always)]
    unsafe fn gather<T>(base: *const T, index: &[u32]) -> Self::V {
        // SAFETY: the caller's promise.
        unsafe {
            unrolled!(2, |half| {
                let [a, b, c, d] = unrolled!(4, |i| {
                    let [even, odd] = unrolled!(2, |j| _mm256_set1_epi32(
                        base.add(lane_of(index, 8 * half + 2 * i + j)).cast::<i32>().read_unaligned()
                    ));
                    _mm256_blend_epi32::<0xAA>(even, odd)
                });
                _mm256_blend_epi32::<0xF0>(_mm256_blend_epi32::<0xCC>(a, b), _mm256_blend_epi32::<0xCC>(c, d))
            })
        }
    }

    #[inline(always)]
    unsafe fn gather_pairs(base: *const u8, offsets: &[u32]) -> [Self::V; 2] {
        // SAFETY: the caller's promise.
        unsafe {
            let pairs = unrolled!(2, |half| unrolled!(2, |i| {
                let [a, b, c, d] = unrolled!(4, |j| {
                    let offset = lane_of(offsets, half * 8 + i * 2 + j / 2 * 4 + j % 2);
                    opaque(_mm256_set1_epi64x(base.add(offset).cast::<i64>().read_unaligned()))
                });
                let [low, high] =
                    [opaque(_mm256_blend_epi32::<0x0C>(a, b)), opaque(_mm256_blend_epi32::<0xC0>(c, d))];
                opaque(_mm256_blend_epi32::<0xF0>(low, high))
            }));
            [
                unrolled!(2, |half| float!(_mm256_shuffle_ps::<0x88>(pairs[half][0], pairs[half][1]))),
                unrolled!(2, |half| float!(_mm256_shuffle_ps::<0xDD>(pairs[half][0], pairs[half][1]))),
            ]
        }
    }

    const GATHERS_CLOSE: bool = true;

    #[inline(always)]
    unsafe fn gather_close(base: *const u8, offsets: &[u32], distances: Self::V) -> Self::V {
        // SAFETY: the caller's promise.
        unsafe {
            unrolled!(2, |half| {
                let [low, high] =
                    unrolled!(2, |quarter| base.add(lane_of(offsets, 8 * half + 4 * quarter)).cast());
                let starts = _mm256_shuffle_epi8(
                    distances[half],
                    cast([[0, 0x0404_0404, 0x0808_0808, 0x0C0C_0C0C]; 2]),
                );
                _mm256_shuffle_epi8(
                    _mm256_loadu2_m128i(high, low),
                    _mm256_add_epi32(starts, _mm256_set1_epi32(0x0302_0100)),
                )
            })
        }
    }

    #[inline(always)]
    unsafe fn gather_rows(base: *const u8, offsets: &[u32], shift: u32) -> [Self::V; 4] {
        // SAFETY: the caller's promise.
        unsafe {
            unrolled!(4, |i| unrolled!(2, |half| {
                let [low, high] = unrolled!(2, |quarter| {
                    let offset = lane_of(offsets, 8 * half + 4 * quarter + i);
                    base.add(offset << shift).cast()
                });
                _mm256_loadu2_m128i(high, low)
            }))
        }
    }

    #[inline(always)]
    unsafe fn stream(vector: Self::V, to: *mut Lanes<u32>) {
        // SAFETY: the caller's promise.
        unsafe { unrolled!(2, |i| _mm256_stream_si256(to.cast::<__m256i>().add(i), vector[i])) };
    }

    #[inline(always)]
    fn end_streaming() {
        // SAFETY: see the parent module.
        unsafe { _mm_sfence() }
    }

    #[inline(always)]
    fn reorder_bytes(reordering: &Reordering, from: &[u8], to: &mut [u8]) -> usize {
        let (&Reordering { shuffle, full, .. }, [from_size, to_size]) = (reordering, reordering.sizes());
        let steps = reordering.pixels_to_shuffle(from, to) / 8;
        // SAFETY: see the parent module; `steps` leaves room for every load and store.
        unsafe {
            for step in 0..steps {
                let (from, to) =
                    (from.as_ptr().add(step * 8 * from_size), to.as_mut_ptr().add(step * 8 * to_size));
                let bytes = _mm256_loadu2_m128i(from.add(4 * from_size).cast(), from.cast());
                let bytes = _mm256_or_si256(_mm256_shuffle_epi8(bytes, cast([shuffle; 2])), cast([full; 2]));
                _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(bytes));
                _mm_storeu_si128(to.add(4 * to_size).cast(), _mm256_extracti128_si256::<1>(bytes));
            }
        }
        steps * 8
    }
}
