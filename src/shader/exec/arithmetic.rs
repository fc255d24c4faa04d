//! The steps that compute a value from others.
//!
//! Memory is what limits them: a vector's store costs as much as two loads, or two multiplications and two
//! additions. So the latest result of several groups stays in the processor's registers, the accumulator, and
//! a constant is loaded once for all of them.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_simd::{F32, Isa, kernel, unrolled};

use super::math::trunc;
use super::step::{Kind, Operand, Step};

/// Runs `steps` up to one of another sort, on `groups` and some others, and says how many there were.
/// The others come to no harm: a group that was left out is not read, and one that left a loop has a false mask.
#[inline(always)]
pub fn compute<S: Isa>(steps: &[Step], constants: &[f32], registers: &mut [Register], groups: u16) -> usize {
    let fours = (groups | groups >> 1 | groups >> 2 | groups >> 3) & 0x1111;
    if const { S::REGISTERS > GROUPS } && fours.count_ones() > 2 {
        compute_by::<S, GROUPS>(steps, constants, registers, groups)
    } else if const { S::REGISTERS > 4 } {
        compute_by::<S, 4>(steps, constants, registers, groups)
    } else {
        compute_by::<S, 2>(steps, constants, registers, groups)
    }
}

/// Takes `WIDTH` groups at a time through the steps.
fn compute_by<S: Isa, const WIDTH: usize>(
    steps: &[Step],
    constants: &[f32],
    registers: &mut [Register],
    groups: u16,
) -> usize {
    kernel!(S, {
        let mut done = steps.len();
        for first in (0..GROUPS).step_by(WIDTH).filter(|first| u32::from(groups >> first) % (1 << WIDTH) != 0)
        {
            // No change, but it shows the compiler that every group is in range.
            let first = first % GROUPS / WIDTH * WIDTH;
            let mut accumulator = [F32::<S>::splat(0.0); WIDTH];
            for (index, step) in steps.iter().enumerate() {
                if !perform(step, constants, registers, first, &mut accumulator) {
                    done = index;
                    break;
                }
            }
        }
        done
    })
}

#[inline(always)]
fn perform<S: Isa, const WIDTH: usize>(
    step: &Step,
    constants: &[f32],
    registers: &mut [Register],
    first: usize,
    accumulator: &mut [F32<S>; WIDTH],
) -> bool {
    macro_rules! for_each {
        (|$i:ident| $body:expr) => {{
            unrolled!(16, |$i| if $i < WIDTH {
                $body
            });
        }};
    }
    /// Has a version of the loop for each mix of registers and constants among the later operands.
    macro_rules! each {
        (|$a:ident $(, $b:ident $(, $c:ident)?)?| $value:expr) => {
            each!(@ i, $a, $value, [], $($b 1 $($c 2)?)?)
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
                    each!(@ $i, $a, $value, [$($known)* $name = F32::<S>::load(&register[first + $i]);], $($rest)*)
                }
                other => {
                    let constant = other.read::<S>(&[], constants, 0);
                    each!(@ $i, $a, $value, [$($known)* $name = constant;], $($rest)*)
                }
            }
        };
    }
    match step.operands[0] {
        Operand::Accumulator => {}
        Operand::Register(index) => {
            let register = &registers[usize::from(index)];
            for_each!(|i| accumulator[i] = F32::load(&register[first + i]));
        }
        Operand::Constant(index) => *accumulator = [F32::splat(constants[usize::from(index)]); WIDTH],
    }
    let (zero, one) = (F32::<S>::splat(0.0), F32::<S>::splat(1.0));
    match step.kind {
        Kind::Neg => each!(|a| -a),
        Kind::Not => each!(|a| a.eq(zero).select(one, zero)),
        Kind::Abs => each!(|a| a.abs()),
        Kind::Floor => each!(|a| a.floor()),
        Kind::Trunc => each!(|a| trunc(a)),
        Kind::Fract => each!(|a| a - a.floor()),
        Kind::Sqrt => each!(|a| a.sqrt()),
        Kind::InverseSqrt => each!(|a| a.sqrt().recip()),
        Kind::Add => each!(|a, b| a + b),
        Kind::Sub => each!(|a, b| a - b),
        Kind::Mul => each!(|a, b| a * b),
        Kind::Div => each!(|a, b| a / b),
        // Programs count on these to give the operand that is not NaN.
        Kind::Min => each!(|a, b| b.eq(b).select(a.min(b), a)),
        Kind::Max => each!(|a, b| b.eq(b).select(a.max(b), a)),
        Kind::Less => each!(|a, b| a.lt(b).select(one, zero)),
        Kind::LessEqual => each!(|a, b| a.le(b).select(one, zero)),
        Kind::Equal => each!(|a, b| a.eq(b).select(one, zero)),
        Kind::NotEqual => each!(|a, b| a.eq(b).select(zero, one)),
        Kind::Select => each!(|a, b, c| a.eq(zero).select(c, b)),
        Kind::Mix => each!(|a, b, c| a * (one - c) + b * c),
        Kind::Copy => {}
        Kind::Square => each!(|a| a * a),
        Kind::MulAdd => each!(|a, b, c| a * b + c),
        Kind::MulSub => each!(|a, b, c| a * b - c),
        Kind::SubMul => each!(|a, b, c| c - a * b),
        Kind::AddProduct => each!(|a, b, c| a + b * c),
        Kind::SubProduct => each!(|a, b, c| a - b * c),
        Kind::SubFrom => each!(|a, b| b - a),
        Kind::DivInto => each!(|a, b| b / a),
        Kind::Greater => each!(|a, b| a.gt(b).select(one, zero)),
        Kind::GreaterEqual => each!(|a, b| a.ge(b).select(one, zero)),
        Kind::KeepIf => each!(|a, b, c| b.eq(zero).select(c, a)),
        Kind::ReplaceIf => each!(|a, b, c| c.eq(zero).select(a, b)),
        Kind::DerivativeX => each!(|a| a.ddx()),
        Kind::DerivativeY => each!(|a| a.ddy()),
        _ => return false,
    }
    if let Some(result) = step.result {
        let register = &mut registers[usize::from(result)];
        for_each!(|i| accumulator[i].store(&mut register[first + i]));
    }
    true
}
