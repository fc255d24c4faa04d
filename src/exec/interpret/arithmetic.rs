//! The operations that compute a value from others in a few instructions.
//!
//! Memory is what limits them: a vector's store costs as much as two loads, or two multiplications and two
//! additions. So the latest result of several groups stays in the processor's registers, the accumulator, and
//! a scalar is loaded once for all of them.

use ferrogl_simd::{F32, I32, Isa, Lanes, kernel, unrolled};

use super::file::File;
use crate::program::{GROUPS, Register};
use crate::routine::{Arithmetic, Kind, Operand};

/// Runs on `groups` and some others. Those come to no harm, since what a group has left is not read again.
#[inline(always)]
pub fn compute<S: Isa>(run: &[Arithmetic], file: &mut File, groups: u16, tested: &mut Lanes<i32>) {
    let fours = (groups | groups >> 1 | groups >> 2 | groups >> 3) & 0x1111;
    if const { S::REGISTERS > GROUPS } && fours.count_ones() > 2 {
        compute_by::<S, GROUPS>(run, file.scalars, file.registers, groups, tested)
    } else if const { S::REGISTERS > 4 } {
        compute_by::<S, 4>(run, file.scalars, file.registers, groups, tested)
    } else {
        compute_by::<S, 2>(run, file.scalars, file.registers, groups, tested)
    }
}

/// Takes `WIDTH` groups at a time through the run.
fn compute_by<S: Isa, const WIDTH: usize>(
    run: &[Arithmetic],
    scalars: &[u32],
    registers: &mut [Register],
    groups: u16,
    tested: &mut Lanes<i32>,
) {
    kernel!(S, {
        for first in (0..GROUPS).step_by(WIDTH).filter(|first| u32::from(groups >> first) % (1 << WIDTH) != 0)
        {
            // No change, but it shows the compiler that every group is in range.
            let first = first % GROUPS / WIDTH * WIDTH;
            let mut accumulator = [F32::<S>::splat(0.0); WIDTH];
            for step in run {
                perform(step, scalars, registers, first, &mut accumulator, tested);
            }
        }
    })
}

#[inline(always)]
fn perform<S: Isa, const WIDTH: usize>(
    step: &Arithmetic,
    scalars: &[u32],
    registers: &mut [Register],
    first: usize,
    accumulator: &mut [F32<S>; WIDTH],
    tested: &mut Lanes<i32>,
) {
    macro_rules! for_each {
        (|$i:ident| $body:expr) => {{
            unrolled!(16, |$i| if $i < WIDTH {
                $body
            });
        }};
    }
    /// Has a version of the loop for each mix of registers and scalars among the later operands.
    macro_rules! floats {
        (|$a:ident $(, $b:ident $(, $c:ident)?)?| $value:expr) => {
            floats!(@ i, $a, $value, [], $($b 1 $($c 2)?)?)
        };
        (@ $i:ident, $a:ident, $value:expr, [$($name:ident = $read:expr;)*],) => {
            for_each!(|$i| {
                let ($a, $($name,)*) = (accumulator[$i], $($read,)*);
                accumulator[$i] = $value;
            })
        };
        (@ $i:ident, $a:ident, $value:expr, [$($known:tt)*], $name:ident $position:literal $($rest:tt)*) => {
            match step.operands[$position] {
                Operand::Register(index) => {
                    let register = &registers[usize::from(index)];
                    floats!(@ $i, $a, $value, [$($known)* $name = F32::<S>::load(&register[first + $i]);], $($rest)*)
                }
                Operand::Scalar(index) => {
                    let scalar = F32::<S>::splat(f32::from_bits(scalars[usize::from(index)]));
                    floats!(@ $i, $a, $value, [$($known)* $name = scalar;], $($rest)*)
                }
                Operand::Accumulator => unreachable!("only the first operand is chained"),
            }
        };
    }
    macro_rules! words {
        (|$($name:ident),+| $value:expr) => {
            floats!(|$($name),+| {
                $(let $name = $name.as_i32();)+
                I32::as_f32($value)
            })
        };
    }
    macro_rules! compare {
        (|$a:ident, $b:ident| $mask:expr) => {
            floats!(|$a, $b| $mask.to_i32().as_f32())
        };
    }
    match step.operands[0] {
        Operand::Accumulator => {}
        Operand::Register(index) => {
            let register = &registers[usize::from(index)];
            for_each!(|i| accumulator[i] = F32::load(&register[first + i]));
        }
        Operand::Scalar(index) => {
            *accumulator = [F32::splat(f32::from_bits(scalars[usize::from(index)])); WIDTH]
        }
    }
    match step.kind {
        Kind::Neg => floats!(|a| -a),
        Kind::Abs => floats!(|a| a.abs()),
        Kind::Floor => floats!(|a| a.floor()),
        Kind::Trunc => floats!(|a| (a.abs().floor().as_i32() | a.as_i32() & i32::MIN).as_f32()),
        Kind::Fract => floats!(|a| a - a.floor()),
        Kind::Sqrt => floats!(|a| a.sqrt()),
        Kind::InverseSqrt => floats!(|a| a.sqrt().recip()),
        Kind::Add => floats!(|a, b| a + b),
        Kind::Sub => floats!(|a, b| a - b),
        Kind::Mul => floats!(|a, b| a * b),
        Kind::Div => floats!(|a, b| a / b),
        Kind::Min => floats!(|a, b| a.min(b.min(F32::splat(f32::INFINITY)))),
        Kind::Max => floats!(|a, b| a.max(b.max(F32::splat(f32::NEG_INFINITY)))),
        Kind::AtMost => floats!(|a, b| a.min(b)),
        Kind::AtLeast => floats!(|a, b| a.max(b)),
        Kind::Mix => floats!(|a, b, c| a * (F32::splat(1.0) - c) + b * c),
        Kind::Less => compare!(|a, b| a.lt(b)),
        Kind::LessEqual => compare!(|a, b| a.le(b)),
        Kind::Greater => compare!(|a, b| a.gt(b)),
        Kind::GreaterEqual => compare!(|a, b| a.ge(b)),
        Kind::Equal => compare!(|a, b| a.eq(b)),
        Kind::NotEqual => compare!(|a, b| a.ne(b)),
        Kind::Square => floats!(|a| a * a),
        Kind::MulAdd => floats!(|a, b, c| a * b + c),
        Kind::MulSub => floats!(|a, b, c| a * b - c),
        Kind::SubMul => floats!(|a, b, c| c - a * b),
        Kind::AddProduct => floats!(|a, b, c| a + b * c),
        Kind::SubProduct => floats!(|a, b, c| a - b * c),
        Kind::SubFrom => floats!(|a, b| b - a),
        Kind::DivInto => floats!(|a, b| b / a),
        Kind::DerivativeX => floats!(|a| a.ddx()),
        Kind::DerivativeY => floats!(|a| a.ddy()),

        Kind::INeg => words!(|a| -a),
        Kind::IAbs => words!(|a| a.abs()),
        Kind::IAdd => words!(|a, b| a + b),
        Kind::ISub => words!(|a, b| a - b),
        Kind::IMul => words!(|a, b| a * b),
        Kind::IMin => words!(|a, b| a.min(b)),
        Kind::IMax => words!(|a, b| a.max(b)),
        Kind::UMin => words!(|a, b| a.min_unsigned(b)),
        Kind::UMax => words!(|a, b| a ^ b ^ a.min_unsigned(b)),
        Kind::ILess => words!(|a, b| a.lt(b).to_i32()),
        Kind::ILessEqual => words!(|a, b| a.le(b).to_i32()),
        Kind::ULess => words!(|a, b| a.min_unsigned(b).ne(b).to_i32()),
        Kind::ULessEqual => words!(|a, b| a.min_unsigned(b).eq(a).to_i32()),
        Kind::BitNot => words!(|a| !a),
        Kind::BitAnd => words!(|a, b| a & b),
        Kind::BitOr => words!(|a, b| a | b),
        Kind::BitXor => words!(|a, b| a ^ b),
        Kind::ShiftLeft => words!(|a, b| a.shl_each(b)),
        Kind::ShiftInSign => words!(|a, b| a.shr_each(b)),
        Kind::ShiftInZeros => words!(|a, b| a.shr_unsigned_each(b)),
        Kind::Same => words!(|a, b| a.eq(b).to_i32()),
        Kind::Differ => words!(|a, b| a.ne(b).to_i32()),
        Kind::Select => words!(|a, b, c| a.select_by_sign(b, c)),
        Kind::KeepIf => words!(|a, b, c| b.select_by_sign(a, c)),
        Kind::ReplaceIf => words!(|a, b, c| c.select_by_sign(b, a)),

        Kind::FloatToInt => floats!(|a| a.truncate_to_int().as_f32()),
        Kind::IntToFloat => floats!(|a| a.as_i32().to_f32()),
        Kind::Copy => {}
        Kind::Test => for_each!(|i| tested[first + i] = accumulator[i].as_i32().lt(0).bits().into()),
    }
    if let Some(result) = step.result {
        let register = &mut registers[usize::from(result)];
        for_each!(|i| accumulator[i].store(&mut register[first + i]));
    }
}
