//! Holds every instruction set to the lane-by-lane definitions, and the series to the C library.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::isa::Portable;
use crate::swizzle::{FULL, ZERO, reorder_with};
use crate::{F32, I16, I32, Isa, Lanes, Level, Mask, dispatch};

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
    all.push(I32::iota().lt(bits.count_ones() as i32).select(a.compress(bits), b));
    let floats =
        [f + g, f - g, f * g, f.min(g), f.max(g), f.abs().sqrt(), f.floor(), g.floor(), f.ddx(), f.ddy()];
    all.extend(floats.map(F32::as_i32));
    let halves =
        [h + k, h - k, h.min(k), h.max(k), h.saturating_add(k), h.saturating_sub(k), h.mul_fraction(k)];
    all.extend(halves.into_iter().chain([h << 2, h >> 3, h.spread_low(), h.spread_high()]).map(I16::as_i32));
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
    all.extend(I32::gather_squares(&words, 40, a & 2047));
    all.extend(I32::squares_in_window::<4>(&words[usize::from(bits % 1500)..], 40, a));
    all.extend(I32::squares_in_window::<8>(&words[usize::from(bits % 1500)..], 40, a));
    all.push(I32::pick_pairs(&[a.lanes(), b.lanes()], &std::array::from_fn(|i| a.lanes()[i] as u8)));
    all.push(h.dot(bits as i16, -77));
    all.extend(I16::bounds_of_each(&std::array::from_fn(|i| (a + b * i as i32).lanes())).map(I16::as_i32));
    all.into_iter().map(I32::lanes).collect()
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
        for level in Level::ALL {
            let ours = dispatch!(level, S => every_operation::<S>(a, b, bits));
            prop_assert_eq!(ours, every_operation::<Portable>(a, b, bits), "{:?}", level);
        }
    }

    #[test]
    fn bytes_are_reordered_alike(
        from in prop::collection::vec(any::<u8>(), 0..200), size in 1..=4usize, room in 0..200usize,
        order in prop::collection::vec(prop_oneof![0..4u8, Just(ZERO), Just(FULL)], 1..=4),
    ) {
        let mut expected = vec![7; room];
        reorder_with::<Portable>(&from, size, &mut expected, &order);
        for level in Level::ALL {
            let mut ours = vec![7; room];
            dispatch!(level, S => reorder_with::<S>(&from, size, &mut ours, &order));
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

#[test]
fn powers_of_zero() {
    let pow = |base, exponent| F32::<Portable>::splat(base).pow(F32::splat(exponent)).lanes()[0];
    assert_eq!([pow(0.0, 0.0), pow(0.0, 0.01), pow(0.0, 24.0), pow(2.0, 10.0)], [1.0, 0.0, 0.0, 1024.0]);
}
