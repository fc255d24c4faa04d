//! The stencil and depth tests (OpenGL 2.1, sections 4.1.5 and 4.1.6).

use ferrogl_simd::{F32, I32, Isa, Mask, kernel, unrolled};

use crate::comparison::Comparison;
use crate::tile::{Block, Buffers, Job, Plane, SAMPLE_OFFSETS, Shapes};
use crate::vertex::DEPTH_MAX;
use crate::{Compare, GROUPS, Register, Stencil, StencilOp};

#[derive(Clone, Copy)]
pub enum Depths<'a> {
    OfShapes,
    /// For each block of the list, in steps of the depth buffer.
    Given(&'a Register),
}

#[derive(Clone, Copy)]
pub enum Pass<'a> {
    /// Only drops fragments that are sure to fail, before shading decides which are left.
    Preview,
    Final(Depths<'a>),
}

#[derive(Clone, Copy)]
struct DepthStage<'a> {
    shapes: &'a Shapes,
    depths: Depths<'a>,
    comparison: Comparison,
    write: bool,
    range: [f32; 2],
    sample: [f32; 2],
}

impl DepthStage<'_> {
    /// Returns the fragments of `live` that pass.
    #[inline(always)]
    fn test<S: Isa>(&self, index: usize, block: Block, live: Mask<S>, plane: &mut Plane) -> Mask<S> {
        let depth = match self.depths {
            Depths::OfShapes => {
                let centre = self.shapes.offset::<S>(block.shape(), block.at);
                self.shapes.z.at(block.shape(), unrolled!(2, |axis| centre[axis] + self.sample[axis]))
            }
            Depths::Given(depths) => F32::load(&depths[index % GROUPS]),
        };
        let depth = depth.clamp(self.range[0], self.range[1]).round_to_int();
        let stored = &mut plane[usize::from(block.at)];
        let old = I32::load(stored);
        let passed = live & self.comparison.passes(depth, old);
        if self.write {
            passed.select(depth, old).store(stored);
        }
        passed
    }
}

#[inline(always)]
pub fn run<S: Isa>(
    job: &Job,
    shapes: &Shapes,
    pass: Pass,
    buffers: &mut Buffers,
    sample: usize,
    blocks: &mut [Block],
) {
    let (pipeline, [depth_plane, stencil_plane]) = (job.pipeline, buffers.depth_and_stencil(sample));
    let stencil = pipeline.fragment.stencil.as_ref().zip(stencil_plane);
    let depth = pipeline.fragment.depth.zip(depth_plane);
    let (depths, is_final) = match pass {
        Pass::Final(depths) => (depths, true),
        // Here a fragment that fails now could pass once an earlier one in the list has been written.
        _ if stencil.is_some() || matches!(depth, Some((test, _)) if test.func == Compare::NotEqual) => {
            return;
        }
        Pass::Preview => (Depths::OfShapes, false),
    };
    let range =
        if pipeline.vertex.state.depth_clamp { pipeline.vertex.projection.depth_range } else { [0.0, 1.0] };
    let depth = depth.map(|(test, plane)| {
        let stage = DepthStage {
            shapes,
            depths,
            comparison: Comparison::new(test.func),
            write: test.write && is_final,
            range: unrolled!(2, |i| range[i] * DEPTH_MAX),
            sample: unrolled!(2, |i| if pipeline.multisample {
                SAMPLE_OFFSETS[sample][i] as f32 / 256.0
            } else {
                0.0
            }),
        };
        (stage, plane)
    });
    match (stencil, depth) {
        (None, None) => {}
        (None, Some((stage, plane))) => depth_alone::<S>(stage, plane, blocks),
        (Some((faces, plane)), depth) => with_stencil::<S>(faces, shapes.back_facing, plane, depth, blocks),
    }
}

fn depth_alone<S: Isa>(stage: DepthStage, plane: &mut Plane, blocks: &mut [Block]) {
    kernel!(S, {
        for (index, block) in blocks.iter_mut().enumerate() {
            block.mask = stage.test::<S>(index, *block, Mask::from_bits(block.mask), plane).bits();
        }
    })
}

fn with_stencil<S: Isa>(
    faces: &[Stencil; 2],
    back_facing: u16,
    plane: &mut Plane,
    mut depth: Option<(DepthStage, &mut Plane)>,
    blocks: &mut [Block],
) {
    kernel!(S, {
        let faces = unrolled!(2, |side| StencilStage::new(&faces[side]));
        for (index, block) in blocks.iter_mut().enumerate() {
            let face = &faces[usize::from(back_facing >> block.shape() & 1)];
            let stored = &mut plane[usize::from(block.at)];
            let (live, old) = (Mask::<S>::from_bits(block.mask), I32::load(stored));
            let inside = live & face.comparison.passes(I32::splat(face.reference), old & face.value_mask);
            let passed = match &mut depth {
                Some((stage, plane)) => stage.test(index, *block, inside, plane),
                None => inside,
            };
            let mut new = old;
            unrolled!(3, |outcome| if let Some(update) = &face.updates[outcome] {
                new = [live ^ inside, inside ^ passed, passed][outcome].select(update.apply(old), new);
            });
            (old ^ ((old ^ new) & face.write_mask)).store(stored);
            block.mask = passed.bits();
        }
    })
}

struct StencilStage {
    comparison: Comparison,
    reference: i32,
    value_mask: i32,
    write_mask: i32,
    /// On failing this test, on failing the depth test, and on passing both.
    updates: [Option<Update>; 3],
}

/// Every stencil operation is `clamp((old & keep ^ flip) + step)`.
#[derive(Clone, Copy)]
struct Update {
    keep: i32,
    flip: i32,
    step: i32,
    range: [i32; 2],
}

impl StencilStage {
    #[inline(always)]
    fn new(face: &Stencil) -> Self {
        let update = |op| {
            let (keep, flip, step, range) = match op {
                StencilOp::Keep => return None,
                StencilOp::Zero => (0, 0, 0, [0, 255]),
                StencilOp::Replace => (0, face.reference.into(), 0, [0, 255]),
                StencilOp::Invert => (255, 255, 0, [0, 255]),
                StencilOp::Increment => (255, 0, 1, [0, 255]),
                StencilOp::Decrement => (255, 0, -1, [0, 255]),
                StencilOp::IncrementWrap => (255, 0, 1, [-1, 256]),
                StencilOp::DecrementWrap => (255, 0, -1, [-1, 256]),
            };
            Some(Update { keep, flip, step, range })
        };
        Self {
            comparison: Comparison::new(face.func),
            reference: (face.reference & face.value_mask).into(),
            value_mask: face.value_mask.into(),
            write_mask: face.write_mask.into(),
            updates: [face.fail, face.depth_fail, face.depth_pass].map(update),
        }
    }
}

impl Update {
    #[inline(always)]
    fn apply<S: Isa>(&self, old: I32<S>) -> I32<S> {
        (((old & self.keep) ^ self.flip) + self.step).clamp(self.range[0], self.range[1])
    }
}
