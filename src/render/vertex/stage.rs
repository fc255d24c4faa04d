//! The choice between the fixed functions and a program.

use ferrogl_simd::Isa;

use super::piece::{Piece, Scratch, Summary};
use super::{fixed, program};

#[inline(always)]
pub fn process<S: Isa>(piece: &mut Piece, scratch: &mut Scratch) -> Summary {
    scratch.clip.clear();
    scratch.clip.extend(piece.positions.len());
    let stage = &piece.pipeline.vertex;
    match (&stage.state.program, &stage.outputs) {
        (Some(program), Some(outputs)) => program::run::<S>(&**program, outputs, piece, scratch),
        _ => fixed::run::<S>(piece, scratch),
    }
}
