//! The OpenGL state machine: one file for each topic of the specification.

mod attrib_stack;
mod buffers;
mod context;
mod debug;
mod draw;
mod enables;
mod enumerated;
mod error;
mod evaluators;
mod fog;
mod get;
pub mod images;
mod labels;
mod lighting;
mod lists;
mod matrices;
mod names;
mod occlusion;
mod params;
mod per_fragment;
pub mod programs;
mod raster_pos;
mod rasterization;
mod render_mode;
mod scalar;
mod state;
mod stderr;
mod stencil;
mod sync;
mod tex_env;
mod tex_gen;
mod transform;
pub mod types;
mod value;
mod vertices;

#[allow(dead_code, non_upper_case_globals)]
mod constants {
    use super::types::*;

    include!(concat!(env!("OUT_DIR"), "/constants.rs"));
}

pub use crate::client::{ClientPtr, DebugCallback, Out};
use ferrogl_image::saturate;
use ferrogl_render as render;
pub use ferrogl_render::{Attribute, CLIP_PLANES, IMAGE_UNITS, TEXTURE_UNITS};
pub use images::{ClientImage, Specification};
pub use {
    attrib_stack::*, buffers::*, constants::*, context::*, debug::*, enables::*, enumerated::*, error::*,
    evaluators::*, fog::*, get::*, labels::*, lighting::*, lists::*, matrices::*, names::*, params::*,
    per_fragment::*, raster_pos::*, rasterization::*, scalar::*, state::*, stderr::*, stencil::*, tex_env::*,
    tex_gen::*, transform::*, types::*, value::*, vertices::*,
};
use {draw::*, occlusion::*, render_mode::*};
