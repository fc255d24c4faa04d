//! What every shader may use without declaring it.

pub mod formulas;
pub mod functions;
mod matrices;
mod noise;
mod packing;
pub mod state;
mod texture_names;
mod textures;
pub mod variables;
