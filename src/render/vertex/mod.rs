//! From attributes to window positions and varyings, sixteen vertices at a time.

mod fetch;
mod fixed;
mod lighting;
mod piece;
mod program;
mod stage;
mod tex_gen;

pub use fetch::{Fetcher, Ids};
pub use piece::{Piece, Scratch, Traits, store_color};
pub use program::{carry, store_outputs, store_scalars};
pub use stage::{finish_shading, shade};
