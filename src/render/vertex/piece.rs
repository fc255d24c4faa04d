//! The vertices in hand, and the storing of their results.

use ferrogl_exec::Register;
use ferrogl_sampler::{Color, Lookup, Narrow};
use ferrogl_simd::{F32, Isa, Lanes, unrolled};
use glam::Mat4;

use super::fetch::{Fetcher, Ids, Inputs};
use crate::arena::Arena;
use crate::pipeline::{ClipSpaces, Pipeline, Resources};
use crate::scratch::Zeroed;

/// One thread's memory for the vertices of the piece in hand.
#[derive(Default)]
pub struct Scratch {
    pub inputs: Zeroed<Inputs>,
    /// For each group.
    pub clip: Arena<ClipSpaces>,
    pub registers: Vec<Register>,
    pub lookup: Zeroed<Lookup>,
}

/// Vertices to process, and where the results go.
pub struct Piece<'a> {
    pub pipeline: &'a Pipeline,
    pub fetcher: &'a Fetcher<'a>,
    pub modelview: &'a Mat4,
    pub ids: Ids<'a>,
    pub resources: &'a Resources<'a>,
    pub groups: usize,
    pub varyings: &'a mut [Lanes<u32>],
}

/// What spares the fragments of some vertices work.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Traits {
    /// A bit for each set of texture coordinates that must be divided by q, which is not always 1.
    pub projective: u8,
    /// All the vertices have the same colours.
    pub one_color: bool,
}

/// Clamps a colour, or masks an index, and stores it from `row`.
#[inline(always)]
pub fn store_color<S: Isa>(pipeline: &Pipeline, color: [F32<S>; 4], rows: &mut [Lanes<u32>], row: usize) {
    if pipeline.layout.needs.narrow_colors {
        let Narrow([rb, ag]) = Narrow::from_floats(color);
        rb.as_i32().store(&mut rows[row]);
        ag.as_i32().store(&mut rows[row + 1]);
        return;
    }
    let mut stored = if pipeline.vertex.state.unclamped_colors {
        color
    } else {
        unrolled!(4, |i| color[i].clamp(0.0, 1.0))
    };
    if pipeline.vertex.state.index_mode {
        let masked = (color[0] - (color[0] * (1.0 / 256.0)).floor() * 256.0) / 255.0;
        stored = [if pipeline.captures { color[0] } else { masked }, 0.0.into(), 0.0.into(), 1.0.into()];
    }
    store_floats(&stored, &mut rows[row..row + 4]);
}

#[inline(always)]
pub fn store_floats<S: Isa>(values: &[F32<S>; 4], rows: &mut [Lanes<u32>]) {
    for (value, row) in values.iter().zip(rows) {
        value.as_i32().store(row);
    }
}
