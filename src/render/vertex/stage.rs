//! The choice between the fixed functions and a program.

use ferrogl_ir::Attribute;
use ferrogl_simd::Isa;

use super::piece::{Piece, Scratch, Traits};
use super::{fixed, program};

/// Leaves the clip positions in `scratch.clip`. A program gives the varyings too, and so their traits. The fixed
/// functions leave those to `finish_shading`, which a piece that is out of sight never needs.
#[inline(always)]
pub fn shade<S: Isa>(piece: &mut Piece, scratch: &mut Scratch) -> Option<Traits> {
    scratch.clip.clear();
    scratch.clip.extend(piece.groups);
    let stage = &piece.pipeline.vertex;
    match (&stage.state.program, &stage.outputs) {
        (Some(program), Some(outputs)) => Some(program::run::<S>(&**program, outputs, piece, scratch)),
        _ => {
            fixed::positions::<S>(piece, scratch);
            None
        }
    }
}

#[inline(always)]
pub fn finish_shading<S: Isa>(piece: &mut Piece, scratch: &mut Scratch) -> Traits {
    let projective = if piece.pipeline.layout.rows > 0 { fixed::varyings::<S>(piece, scratch) } else { 0 };
    let color_arrays = piece.fetcher.arrays & (1 << Attribute::COLOR.0 | 1 << Attribute::SECONDARY_COLOR.0);
    Traits { projective, one_color: color_arrays == 0 && piece.pipeline.vertex.state.lighting.is_none() }
}
