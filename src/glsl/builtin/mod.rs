//! What every shader may use without declaring it.

pub mod functions;
mod noise;
mod texture_names;
mod textures;
pub mod variables;
