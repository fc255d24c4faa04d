//! The fragment path: stages chosen by the state, each run over a list of blocks so that choosing
//! costs little.

mod accumulate;
mod blend;
mod deferred;
mod dense;
mod depth;
mod depth_stencil;
mod effects;
mod fragments;
mod fused;
mod interpolate;
mod merge;
mod merge_any;
mod outputs;
mod program;
mod quads;
mod replace;
mod scratch;
mod shading;
mod smooth;
mod spans;
mod stage;
mod stencil;
mod tex_env;
mod textured;

pub use deferred::{Deferred, Store};
pub use scratch::Scratch;
pub use stage::{run, test};
