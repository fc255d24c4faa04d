//! Texture sampling (OpenGL 2.1, sections 3.8.6 to 3.8.9), for every stage.

mod coding;
mod color;
mod comparison;
mod filter;
mod lod;
mod lookup;
mod mip;
mod place;
mod program;
mod sampler;
mod solid;
mod squares;
#[cfg(test)]
mod tests;
mod texel;
mod texture;
mod units;
mod within;

pub use color::{Color, Colors, Filtered, Narrow, Wide, fraction, join_bytes, split_bytes};
pub use comparison::{Compare, Comparison};
pub use lookup::Lookup;
pub use place::Place;
pub use program::ProgramTextures;
pub use sampler::Sampler;
pub use texture::{Filter, MAX_ANISOTROPY, MAX_LOD_BIAS, Sampling, Texture, TextureKind, Wrap};
pub use units::{Binding, Samplers};
