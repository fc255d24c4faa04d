//! The stencil test (OpenGL 2.1, section 4.1.5).

use ferrogl_sampler::Comparison;
use ferrogl_simd::{I32, Isa, Mask, kernel, unrolled};

use super::depth::DepthStage;
use crate::raster::{Block, Plane};
use crate::state::{Stencil, StencilOp};

/// Also makes the depth test, on which the updates depend.
#[inline(always)]
pub fn run<S: Isa>(
    (faces, greatest): (&[Stencil; 2], u16),
    back_facing: u16,
    plane: &mut Plane,
    mut depth: Option<(DepthStage, &mut Plane)>,
    blocks: &mut [Block],
) {
    let back_facing = if faces[0] == faces[1] { 0 } else { back_facing };
    let side = |block: &Block| usize::from(back_facing >> block.shape() & 1);
    let mut first = 0;
    while let Some(block) = blocks.get(first) {
        let rest = &blocks[first..];
        let count = rest.iter().position(|other| back_facing != 0 && side(other) != side(block));
        let (face, end) = (&faces[side(block)], first + count.unwrap_or(rest.len()));
        let depth = depth.as_mut().map(|(stage, plane)| (*stage, &mut **plane));
        let blocks = (first, &mut blocks[first..end]);
        match [face.fail, face.depth_fail, face.depth_pass]
            .map(|op| op != StencilOp::Keep && face.write_mask != 0)
        {
            [false, false, false] => one_face::<S, 0b000>(face, greatest, plane, depth, blocks),
            [false, false, true] => one_face::<S, 0b100>(face, greatest, plane, depth, blocks),
            [false, true, false] => one_face::<S, 0b010>(face, greatest, plane, depth, blocks),
            _ => one_face::<S, 0b111>(face, greatest, plane, depth, blocks),
        }
        first = end;
    }
}

/// `UPDATES` has a bit for each outcome that may change the buffer: failing this test, failing the depth
/// test, and passing both.
fn one_face<S: Isa, const UPDATES: u8>(
    face: &Stencil,
    greatest: u16,
    plane: &mut Plane,
    depth: Option<(DepthStage, &mut Plane)>,
    (first, blocks): (usize, &mut [Block]),
) {
    kernel!(S, {
        let clamped = face.reference.min(greatest);
        let (comparison, reference) = (Comparison::new(face.func), i32::from(clamped & face.value_mask));
        let (value_mask, write_mask) = (i32::from(face.value_mask), i32::from(face.write_mask & greatest));
        let updates = unrolled!(3, |i| Update::new(
            [face.fail, face.depth_fail, face.depth_pass][i],
            clamped,
            greatest.into()
        ));
        macro_rules! each {
            ($depth:expr) => {
                let mut depth = $depth;
                for (index, block) in (first..).zip(blocks) {
                    let stored = &mut plane[usize::from(block.at)];
                    let (live, old) = (Mask::<S>::from_bits(block.mask), I32::load(stored));
                    let inside = live & comparison.passes(I32::splat(reference), old & value_mask);
                    let passed = match &mut depth {
                        Some((stage, plane)) => stage.test(index, *block, inside, plane),
                        None => inside,
                    };
                    if UPDATES != 0 {
                        let mut new = old;
                        unrolled!(3, |outcome| if UPDATES >> outcome & 1 != 0 {
                            new = [live ^ inside, inside ^ passed, passed][outcome]
                                .select(updates[outcome].apply(old), new);
                        });
                        (old ^ ((old ^ new) & write_mask)).store(stored);
                    }
                    block.mask = passed.bits();
                }
            };
        }
        // As constants, these leave the loop nothing to decide.
        match depth {
            None => {
                each!(None::<(DepthStage, &mut Plane)>);
            }
            Some((stage, plane)) if UPDATES != 0b111 && stage.is_usual() => {
                each!(Some((stage.usual(), plane)));
            }
            depth => {
                each!(depth);
            }
        }
    })
}

/// Every stencil operation is `clamp((old & keep ^ flip) + step)`.
#[derive(Clone, Copy)]
struct Update {
    keep: i32,
    flip: i32,
    step: i32,
    range: [i32; 2],
}

impl Update {
    #[inline(always)]
    fn new(op: StencilOp, reference: u16, all: i32) -> Self {
        let (keep, flip, step, range) = match op {
            StencilOp::Keep => (all, 0, 0, [0, all]),
            StencilOp::Zero => (0, 0, 0, [0, all]),
            StencilOp::Replace => (0, reference.into(), 0, [0, all]),
            StencilOp::Invert => (all, all, 0, [0, all]),
            StencilOp::Increment => (all, 0, 1, [0, all]),
            StencilOp::Decrement => (all, 0, -1, [0, all]),
            StencilOp::IncrementWrap => (all, 0, 1, [-1, all + 1]),
            StencilOp::DecrementWrap => (all, 0, -1, [-1, all + 1]),
        };
        Self { keep, flip, step, range }
    }

    #[inline(always)]
    fn apply<S: Isa>(&self, old: I32<S>) -> I32<S> {
        (((old & self.keep) ^ self.flip) + self.step).clamp(self.range[0], self.range[1])
    }
}
