//! Texture sampling (OpenGL 3.3, sections 3.8.10 to 3.8.12), for every stage.

mod coding;
mod color;
mod comparison;
mod cube;
mod fetch;
mod filter;
mod gather;
mod inline;
mod ladder;
mod locate;
mod lod;
mod lookup;
mod mip;
mod opening;
mod place;
mod plain;
mod program;
mod sampler;
mod seams;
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
pub use texture::{Filter, MAX_ANISOTROPY, MAX_LOD_BIAS, Sampling, TexelBuffer, Texture, TextureKind, Wrap};
pub use units::{Binding, Samplers};
