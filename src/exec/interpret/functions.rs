//! The operations that are too long to chain: series and integer division.

use ferrogl_ir::series::Series;
use ferrogl_simd::{I32, Isa, LANES, Lanes, kernel, set_bits};

use super::file::File;
use super::flow::groups_of;
use crate::routine::Operand;

pub fn series<S: Isa>(
    file: &mut File,
    series: Series,
    result: u16,
    [x, y]: [Operand; 2],
    lanes: &Lanes<i32>,
) {
    kernel!(S, {
        let groups = groups_of(I32::<S>::load(lanes));
        macro_rules! loops {
            ($($name:ident)*) => {
                match series {$(
                    Series::$name => for group in set_bits(groups) {
                        let x = file.read::<S>(x, group).as_f32();
                        let y = if series == Series::Pow { file.read(y, group).as_f32() } else { x };
                        file.write(result, group, Series::$name.of_lanes(x, y, lanes[group] as u16).as_i32());
                    },
                )*}
            };
        }
        loops!(Exp2 Log2 Sin Cos Pow)
    })
}

pub fn divide<S: Isa>(
    file: &mut File,
    (is_signed, gives_remainder): (bool, bool),
    result: u16,
    [a, b]: [Operand; 2],
    groups: u16,
) {
    kernel!(S, {
        for group in set_bits(groups) {
            let (a, b) = (file.read::<S>(a, group), file.read::<S>(b, group));
            let quotient = if is_signed {
                let size = unsigned_quotient(a.abs(), b.abs());
                (a ^ b).select_by_sign(-size, size)
            } else {
                unsigned_quotient(a, b)
            };
            let quotient = quotient | b.eq(0).to_i32();
            file.write(result, group, if gives_remainder { a - quotient * b } else { quotient });
        }
    })
}

/// No instruction set divides integers in vectors, but doubles hold them exactly, and cannot trap.
#[inline(always)]
fn unsigned_quotient<S: Isa>(a: I32<S>, b: I32<S>) -> I32<S> {
    // Adding it rounds to a whole number, which is then the lowest bits.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let (a, b, mut quotients) = (a.lanes(), b.lanes(), [0u32; LANES]);
    for lane in 0..LANES {
        let exact = f64::from(a[lane] as u32) / f64::from(b[lane] as u32);
        let nearest = exact + WHOLE;
        quotients[lane] = (if nearest - WHOLE > exact { nearest - 1.0 } else { nearest }).to_bits() as u32;
    }
    I32::load(&quotients)
}
