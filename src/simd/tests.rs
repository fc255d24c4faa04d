//! Holds every instruction set to the lane-by-lane definitions, and the series to the C library.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::isa::Portable;
use crate::swizzle::{FULL, Reordering, ZERO, reorder_with};
use crate::{F32, FloatMode, I16, I32, Isa, Lanes, Level, Mask, Part, Scattered, dispatch};

const SIGNALLING: f32 = f32::from_bits(0x7F80_0001);
const DENORMAL: f32 = f32::from_bits(5);

fn every_operation<S: Isa>(a: [i32; 16], b: [i32; 16], bits: u16) -> Vec<Lanes<i32>> {
    let (a, b, mask) = (I32::<S>::load(&a), I32::<S>::load(&b), Mask::<S>::from_bits(bits));
    let (f, g, h, k) = (a.to_f32() / 512.0, b.to_f32() / 7.0, a.as_i16(), b.as_i16());
    let words: Vec<u32> = (0..40 * 40).map(|i: u32| i.wrapping_mul(0x9E37_79B9)).collect();
    let mut all = vec![a + b, a - b, a * b, a & b, a | b, a ^ b, a.min(b), a.max(b), a.min_unsigned(b)];
    all.extend([a << 3, a >> 5, a.shr_unsigned(7), f.round_to_int(), (g * 9.0).truncate_to_int()]);
    all.extend([I32::splat(a.reduce_min()), I32::splat(a.reduce_max()), mask.select(a, b)]);
    all.extend([
        a.shl_each(b),
        a.shr_each(b),
        a.shr_unsigned_each(b),
        a.select_by_sign(b, !b),
        mask.to_i32(),
    ]);
    let mut compressed = [0; crate::LANES];
    a.compress(bits, &mut compressed);
    all.push(I32::iota().lt(bits.count_ones() as i32).select(I32::load(&compressed), b));
    all.push(Mask::from_bits(bits).select(I32::expand(&a.lanes(), bits), b));
    let floats =
        [f + g, f - g, f * g, f.min(g), f.max(g), f.abs().sqrt(), f.floor(), g.floor(), f.ddx(), f.ddy()];
    all.extend(floats.map(F32::as_i32));
    // NEON saturates the product of -1 and -1, which no kernel forms.
    let factor = if cfg!(target_arch = "aarch64") { k.max(I16::splat(-i16::MAX)) } else { k };
    let products = [h.mul_fraction(factor), factor.mul_fraction(h)];
    let halves = [h + k, h - k, h.min(k), h.max(k), h.saturating_add(k), h.saturating_sub(k)];
    all.extend(products.map(I16::as_i32));
    all.extend(halves.into_iter().chain([h << 2, h >> 3, h.spread_low(), h.spread_high()]).map(I16::as_i32));
    all.extend([I16::spread_saturated(a >> 15).as_i32(), (h >> 6).join_bytes(k >> 6)]);
    let masks = [a.lt(b), a.eq(b), f.lt(g), f.le(g), f.eq(f.floor()), !mask, mask & a.gt(0), mask | a.gt(0)];
    all.extend(masks.map(|mask| I32::splat(mask.bits().into())));
    all.push(I32::gather(&words, a & 2047));
    all.extend(I32::gather_records(bytemuck::cast_slice(&words), a & 8191, 0));
    all.extend(I32::gather_records(bytemuck::cast_slice(&words), a & 255, 4));
    all.extend(I32::transpose_quarters([a, b, a ^ b, a + b]));
    let mut records = [[0u32; 4]; 16];
    I32::store_records([a, b, a ^ b, a + b], &mut records);
    all.extend(I32::load_records(&records));
    all.push(I32::load(&records.map(|record| record[1])));
    all.extend(scattered(bytemuck::cast_slice(&words), a, b));
    all.extend([a.max_unsigned(b), h.negated_bytes()[0].as_i32(), h.negated_bytes()[1].as_i32()]);
    all.extend(I32::squares_in_window::<u32, 4>(&words[usize::from(bits % 1500)..], 40, a));
    all.extend(I32::squares_in_window::<u32, 8>(&words[usize::from(bits % 1500)..], 40, a));
    all.push(I32::pick_quads(
        &[a.lanes(), b.lanes()],
        crate::Quads::new(std::array::from_fn(|i| a.lanes()[i] as usize)),
    ));
    let (bytes, halves): (&[u8], &[u16]) = (bytemuck::cast_slice(&words), bytemuck::cast_slice(&words));
    all.extend([I32::gather(bytes, a & 8191), I32::gather(halves, a & 4095)]);
    all.extend(I32::squares_in_window::<u8, 8>(&bytes[usize::from(bits % 6400)..], 48, a));
    all.extend(I32::squares_in_window::<u16, 4>(&halves[usize::from(bits % 3200)..], 48, a));
    all.extend([h.dot(bits as i16, -77), h.dot_pairs(k)]);
    let mut low_bytes = [0; crate::LANES];
    a.store_bytes(&mut low_bytes);
    all.push(I32::widen(&low_bytes));
    all.extend(I16::bounds_of_each(&std::array::from_fn(|i| (a + b * i as i32).lanes())).map(I16::as_i32));
    all.into_iter().map(I32::lanes).collect()
}

/// Of offsets that are anywhere, past the end, and close.
fn scattered<S: Isa>(bytes: &[u8], a: I32<S>, b: I32<S>) -> Vec<I32<S>> {
    let close = (b & 255).min(I32::splat(12)) * (I32::iota() & 3).min(I32::splat(1))
        + (I32::iota() >> 2) * (a.lanes()[0] & 1023);
    let mut offsets = std::array::from_fn(|group| bytemuck::cast([a & 4095, b, close][group % 3].lanes()));
    let mut all = Vec::new();
    for (row, group) in Scattered::with_next_row::<S>(bytes, 160, &mut offsets)
        .into_iter()
        .flat_map(|row| [0, 1, 2].map(|group| (row, group)))
    {
        let (is_close, mut results) = (row.close_groups::<S>(1 << group) != 0, [[0u32; 16]; 9]);
        assert!(is_close || group != 2);
        for part in Part::each::<S>(usize::MAX * (b.lanes()[0] as usize % 2)) {
            let pairs = [
                row.pairs::<S>(group, part),
                if is_close { row.close_pairs(group, part) } else { [I32::splat(0); 2] },
            ];
            let read = pairs
                .into_iter()
                .flatten()
                .chain(row.records(group, part, 12))
                .chain([row.words(group, part)]);
            read.zip(&mut results).for_each(|(vector, lanes)| vector.store_part(lanes, part));
        }
        all.extend(results.iter().map(I32::load));
    }
    all
}

/// Arithmetic on any bits. Which NaN comes of arithmetic is left open, so those are made alike.
fn every_float_operation<S: Isa>(a: [f32; 16], b: [f32; 16]) -> Vec<Lanes<i32>> {
    let (f, g) = (F32::<S>::load(&a), F32::<S>::load(&b));
    let sums = [
        f + g,
        f - g,
        f * g,
        f / g,
        f.sqrt(),
        f.recip(),
        f.floor(),
        f.ddx(),
        f.ddy(),
        f.exp2(),
        f.log2(),
        f.pow(g),
    ];
    let mut all: Vec<_> = sums.map(|sum| sum.eq(sum).select(sum, F32::splat(f32::NAN)).as_i32()).into();
    all.extend(
        [f.min(g), f.max(g), f.clamp(0.0, 1.0), f.abs(), -f, F32::from_half(f.as_i32())].map(F32::as_i32),
    );
    let limits = [(b[0], b[1]), (0.0, b[2]), (-0.0, 1.0), (-1.0, 0.0), (-1.0, -0.0)];
    all.extend(limits.map(|(low, high)| f.clamp(low, high).as_i32()));
    all.extend([f.round_to_int(), f.truncate_to_int(), f.to_half()]);
    all.extend(
        [f.lt(g), f.le(g), f.gt(g), f.ge(g), f.eq(g), f.ne(g)].map(|mask| I32::splat(mask.bits().into())),
    );
    all.into_iter().map(I32::lanes).collect()
}

fn float() -> impl Strategy<Value = f32> {
    const EDGES: [f32; 14] = [
        f32::NAN,
        SIGNALLING,
        DENORMAL,
        2.5,
        f32::INFINITY,
        0.0,
        0.5,
        1.5,
        65520.0,
        8_388_608.0,
        2_147_483_648.0,
        6e-8,
        f32::MIN_POSITIVE,
        f32::MAX,
    ];
    let edge = (prop::sample::select(&EDGES), any::<bool>())
        .prop_map(|(edge, is_negative)| if is_negative { -edge } else { edge });
    prop_oneof![edge, any::<u32>().prop_map(f32::from_bits), -4.0f32..4.0]
}

fn word() -> impl Strategy<Value = i32> {
    prop_oneof![any::<i32>(), -2000..2000, Just(i32::MIN), Just(0x7FFF_8000)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_set_matches_the_definitions(
        a in prop::array::uniform16(word()), b in prop::array::uniform16(word()), bits: u16,
    ) {
        for level in Level::all_testable() {
            let ours = dispatch!(level, every_operation as fn([i32; 16], [i32; 16], u16) -> Vec<Lanes<i32>>)(a, b, bits);
            prop_assert_eq!(ours, every_operation::<Portable>(a, b, bits), "{:?}", level);
        }
    }

    #[test]
    fn every_set_agrees_on_nan_and_infinity(a in prop::array::uniform16(float()), b in prop::array::uniform16(float())) {
        for level in Level::all_testable() {
            let ours = dispatch!(level, every_float_operation as fn([f32; 16], [f32; 16]) -> Vec<Lanes<i32>>)(a, b);
            prop_assert_eq!(ours, every_float_operation::<Portable>(a, b), "{:?}", level);
        }
    }

    #[test]
    fn halves_convert_as_the_half_crate_does(value in prop_oneof![float(), -7e4f32..7e4, -1e-4f32..1e-4], bits: u16) {
        let (narrowed, widened) = (F32::<Portable>::splat(value).to_half(), F32::<Portable>::from_half(I32::splat(bits.into())));
        prop_assert_eq!(narrowed.lanes()[0], i32::from(half::f16::from_f32_const(value).to_bits()));
        prop_assert_eq!(widened.lanes()[0].to_bits(), half::f16::from_bits(bits).to_f32_const().to_bits());
    }

    #[test]
    fn bytes_are_reordered_alike(
        from in prop::collection::vec(any::<u8>(), 0..200), size in 1..=4usize, room in 0..200usize,
        order in prop::collection::vec(prop_oneof![0..4u8, Just(ZERO), Just(FULL)], 1..=4),
    ) {
        let mut expected = vec![7; room];
        for (from, to) in from.chunks_exact(size).zip(expected.chunks_exact_mut(order.len())) {
            for (to, &source) in to.iter_mut().zip(&order) {
                *to = from.get(usize::from(source)).copied().unwrap_or(if source == FULL { 255 } else { 0 });
            }
        }
        for level in Level::all_testable() {
            let mut ours = vec![7; room];
            dispatch!(level, reorder_with as fn(&Reordering, &[u8], &mut [u8]))(&Reordering::new(size, &order), &from, &mut ours);
            prop_assert_eq!(&ours, &expected);
        }
    }

    #[test]
    fn series_are_accurate(x in -60.0f32..60.0) {
        let power = f64::from(x).exp2();
        prop_assert!((f64::from(F32::<Portable>::splat(x).exp2().lanes()[0]) / power - 1.0).abs() < 5e-7);
        let logarithm = F32::<Portable>::splat(power as f32).log2().lanes()[0];
        prop_assert!((logarithm - x).abs() < 4e-7 * x.abs().max(1.0));
    }
}

/// Pairs of a result's bits and those that IEEE 754 and the definitions give, under `FloatMode`.
fn edge_cases<S: Isa>() -> Vec<[i32; 2]> {
    use std::hint::black_box;
    let given = |value: f32| F32::<S>::load(&black_box([value; 16]));
    let [tiny, one, nan, signalling] = [DENORMAL, 1.0, f32::NAN, SIGNALLING].map(given);
    let floats = [
        (tiny + tiny, 0.0),
        (tiny * 1e30, 0.0),
        (given(-f32::MIN_POSITIVE) * 0.5, -0.0),
        (one / tiny, f32::INFINITY),
        (tiny.sqrt(), 0.0),
        ((-tiny).floor(), -0.0),
        (tiny.min(one), 0.0),
        (one.min(-tiny), -0.0),
        ((-one).max(tiny), 0.0),
        (nan.max(tiny), 0.0),
        (tiny.clamp(-1.0, 1.0), 0.0),
        (nan.min(one), 1.0),
        (signalling.max(one), 1.0),
        (given(0.0).min(given(-0.0)), -0.0),
        (given(-0.0).min(given(0.0)), 0.0),
        (nan.clamp(0.25, 1.0), 0.25),
        (signalling.clamp(0.25, 1.0), 0.25),
        (given(-0.0).clamp(0.0, 1.0), 0.0),
        (F32::from_half(I32::splat(black_box(1))), 2f32.powi(-24)),
    ];
    let integers = [
        (tiny.eq(0.0).to_i32(), -1),
        (one.min(nan).ne(one).to_i32(), -1),
        (nan.round_to_int(), i32::MIN),
        (nan.truncate_to_int(), i32::MIN),
        (given(3e9).round_to_int(), i32::MIN),
        (given(3e9).truncate_to_int(), i32::MIN),
        (given(2.5).round_to_int(), 2),
        (given(-3.5).round_to_int(), -4),
        (given(6e-8).to_half(), 1),
        (given(65520.0).to_half(), 0x7C00),
    ];
    let floats = floats.map(|(ours, right): (F32<S>, f32)| (ours.as_i32(), right.to_bits() as i32));
    floats.into_iter().chain(integers).map(|(ours, right)| [ours.lanes()[15], right]).collect()
}

#[test]
fn every_set_flushes_denormals_and_treats_nan_alike() {
    for level in Level::all_testable() {
        let _mode = FloatMode::enter();
        for (case, [ours, right]) in
            dispatch!(level, edge_cases as fn() -> Vec<[i32; 2]>)().into_iter().enumerate()
        {
            assert_eq!(ours, right, "case {case} of {level:?}");
        }
    }
}

#[test]
fn modes_nest_and_come_back() {
    let flushes = || std::hint::black_box(std::hint::black_box(DENORMAL) * 2.0).to_bits() == 0;
    let outer = FloatMode::enter();
    drop(FloatMode::enter());
    assert!(flushes());
    let quiet = FloatMode::ensure_quiet();
    assert!(!flushes());
    drop(quiet);
    assert!(flushes());
    drop(outer);
    assert!(!flushes());
}

#[test]
fn powers_of_zero() {
    let pow = |base, exponent| F32::<Portable>::splat(base).pow(F32::splat(exponent)).lanes()[0];
    assert_eq!([pow(0.0, 0.0), pow(0.0, 0.01), pow(0.0, 24.0), pow(2.0, 10.0)], [1.0, 0.0, 0.0, 1024.0]);
}
