//! The steps that compute a register from others. Shaders spend their time here, so operands are raw pointers.

use std::ops::Range;

use ferrogl_render::{GROUPS, Register};
use ferrogl_simd::{F32, Isa, Lanes, kernel};

use super::Bound;
use super::math::{sine, trunc};
use super::step::{Kind, Operand, Step};
use crate::ir::Op;

const VECTOR: usize = size_of::<Lanes<f32>>();

/// Walks through the groups of a register, or stays on a constant.
#[derive(Clone, Copy)]
struct Cursor {
    at: *mut Lanes<f32>,
    stride: usize,
}

impl Cursor {
    #[inline(always)]
    fn next<S: Isa>(&mut self) -> F32<S> {
        // SAFETY: steps name only what `compute` has checked to exist, and use a cursor once for each group.
        let vector = F32::load(unsafe { &*self.at });
        self.at = self.at.wrapping_byte_add(self.stride);
        vector
    }

    #[inline(always)]
    fn put<S: Isa>(&mut self, vector: F32<S>) {
        // SAFETY: as for `next`; results are registers, which `compute` borrows mutably.
        vector.store(unsafe { &mut *self.at });
        self.at = self.at.wrapping_byte_add(self.stride);
    }
}

/// Where the registers' first group is, and the constants.
struct File([*mut Lanes<f32>; 2]);

impl File {
    #[inline(always)]
    fn source(&self, operand: Operand) -> Cursor {
        let at = self.0[usize::from(operand.constant)].wrapping_byte_add(operand.offset as usize);
        Cursor { at, stride: operand.stride.into() }
    }

    /// For an operand that `select` never leaves uniform.
    #[inline(always)]
    fn register(&self, operand: Operand) -> Cursor {
        debug_assert!(!operand.constant);
        Cursor { at: self.0[0].wrapping_byte_add(operand.offset as usize), stride: VECTOR }
    }
}

/// Runs steps from `first` up to one of another sort, and says how many there were.
pub fn compute<S: Isa>(
    bound: &Bound,
    first: usize,
    registers: &mut [Register],
    groups: Range<usize>,
) -> usize {
    assert!(
        registers.len() >= bound.executable.interface.registers && !groups.is_empty() && groups.end <= GROUPS
    );
    let steps = &bound.executable.steps[first..];
    let start = registers.as_mut_ptr().cast::<Lanes<f32>>().wrapping_add(groups.start);
    let (constants, count) = (bound.constants.as_ptr().cast_mut(), groups.len());
    kernel!(S, {
        let file = File([start, constants]);
        for (done, step) in steps.iter().enumerate() {
            if !perform::<S>(step, &file, count) {
                return done;
            }
        }
        steps.len()
    })
}

#[inline(always)]
fn perform<S: Isa>(step: &Step, file: &File, count: usize) -> bool {
    let mut result = file.register(Operand::register(step.result));
    let (mut old, end) = (result, result.at.wrapping_add(count));
    /// Each operand is a name, how to find it, and its position.
    macro_rules! each {
        ($($name:ident $find:ident $position:literal),+ => $value:expr) => {{
            $(let mut $name = file.$find(step.operands[$position]);)+
            loop {
                $(let $name = $name.next::<S>();)+
                result.put($value);
                if result.at == end {
                    break;
                }
            }
        }};
        (|$a:ident| $value:expr) => { each!($a register 0 => $value) };
        (|$a:ident, $b:ident| $value:expr) => { each!($a source 0, $b source 1 => $value) };
        (|$a:ident, $b:ident, $c:ident| $value:expr) => { each!($a source 0, $b source 1, $c source 2 => $value) };
        (|$a:ident, $b:ident, $c:ident, $d:ident| $value:expr) => {
            each!($a source 0, $b source 1, $c source 2, $d source 3 => $value)
        };
    }
    macro_rules! factors {
        ($($position:literal),+) => { [$(file.source(step.operands[$position]).next::<S>()),+] };
    }
    let (zero, one) = (F32::<S>::splat(0.0), F32::<S>::splat(1.0));
    match step.kind {
        Kind::Apply(Op::Neg) => each!(|a| -a),
        Kind::Apply(Op::Not) => each!(|a| a.eq(zero).select(one, zero)),
        Kind::Apply(Op::Abs) => each!(|a| a.abs()),
        Kind::Apply(Op::Floor) => each!(|a| a.floor()),
        Kind::Apply(Op::Trunc) => each!(|a| trunc(a)),
        Kind::Apply(Op::Fract) => each!(|a| a - a.floor()),
        Kind::Apply(Op::Sqrt) => each!(|a| a.sqrt()),
        Kind::Apply(Op::InverseSqrt) => each!(|a| a.sqrt().recip()),
        Kind::Apply(Op::Exp2) => each!(|a| a.exp2()),
        Kind::Apply(Op::Log2) => each!(|a| a.log2()),
        Kind::Apply(Op::Sin) => each!(|a| sine(a, 0.0)),
        Kind::Apply(Op::Cos) => each!(|a| sine(a, 0.5)),
        Kind::Apply(Op::Add) => each!(|a, b| a + b),
        Kind::Apply(Op::Sub) => each!(|a, b| a - b),
        Kind::Apply(Op::Mul) => each!(|a, b| a * b),
        Kind::Apply(Op::Div) => each!(|a, b| a / b),
        // Programs count on these to give the operand that is not NaN.
        Kind::Apply(Op::Min) => each!(|a, b| b.eq(b).select(a.min(b), a)),
        Kind::Apply(Op::Max) => each!(|a, b| b.eq(b).select(a.max(b), a)),
        Kind::Apply(Op::Pow) => each!(|a, b| a.pow(b)),
        Kind::Apply(Op::Less) => each!(|a, b| a.lt(b).select(one, zero)),
        Kind::Apply(Op::LessEqual) => each!(|a, b| a.le(b).select(one, zero)),
        Kind::Apply(Op::Equal) => each!(|a, b| a.eq(b).select(one, zero)),
        Kind::Apply(Op::NotEqual) => each!(|a, b| a.eq(b).select(zero, one)),
        Kind::Apply(Op::Select) => each!(|a, b, c| a.eq(zero).select(c, b)),
        Kind::Apply(Op::Mix) => each!(|a, b, c| a * (one - c) + b * c),
        Kind::Copy => each!(a source 0 => a),
        Kind::MulAdd => each!(|a, b, c| a * b + c),
        Kind::MulSub => each!(|a, b, c| a * b - c),
        Kind::SubMul => each!(|a, b, c| c - a * b),
        Kind::Clamp => each!(|a, b, c| a.max(b).min(c)),
        Kind::SelectLess => each!(|a, b, c, d| a.lt(b).select(c, d)),
        Kind::SelectLessEqual => each!(|a, b, c, d| a.le(b).select(c, d)),
        Kind::SelectEqual => each!(|a, b, c, d| a.eq(b).select(c, d)),
        Kind::SquaredLength => each!(x register 0, y register 1, z register 2 => x * x + y * y + z * z),
        Kind::InverseLength => {
            each!(x register 0, y register 1, z register 2 => (x * x + y * y + z * z).sqrt().recip());
        }
        Kind::Dot2 => each!(a register 0, b register 1, c register 2, d register 3 => a * b + c * d),
        Kind::Dot3 => each!(
            a register 0, b register 1, c register 2, d register 3, e register 4, f register 5
            => a * b + c * d + e * f
        ),
        Kind::Dot4 => each!(
            a register 0, b register 1, c register 2, d register 3, e register 4, f register 5,
            g register 6, h register 7 => a * b + c * d + e * f + g * h
        ),
        Kind::Linear2 => {
            let [a, b] = factors!(1, 3);
            each!(x register 0, y register 2, last source 4 => x * a + y * b + last);
        }
        Kind::Linear3 => {
            let [a, b, c] = factors!(1, 3, 5);
            each!(x register 0, y register 2, z register 4, last source 6 => x * a + y * b + z * c + last);
        }
        Kind::Linear4 => {
            let [a, b, c, d] = factors!(1, 3, 5, 7);
            each!(
                x register 0, y register 2, z register 4, w register 6, last source 8
                => x * a + y * b + z * c + w * d + last
            );
        }
        Kind::DerivativeX => each!(|a| a.ddx()),
        Kind::DerivativeY => each!(|a| a.ddy()),
        Kind::Assign => each!(mask register 0, new source 1 => mask.eq(zero).select(old.next(), new)),
        _ => return false,
    }
    true
}
