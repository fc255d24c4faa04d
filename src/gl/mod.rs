//! The OpenGL state machine: one file for each topic of the specification.

mod attributes;
mod blending;
mod bound_materials;
mod buffers;
pub mod capabilities;
mod color_clamp;
mod command;
mod context;
mod debug;
mod dirty;
mod draw;
mod enables;
mod enumerated;
mod error;
mod fixed_point;
mod fog;
mod formats;
mod framebuffers;
mod free_names;
mod get;
mod hints;
mod labels;
mod legacy;
mod lighting;
mod limits;
mod matrices;
mod multisample;
mod names;
mod params;
mod per_fragment;
mod pixels;
pub mod programs;
mod query_objects;
mod raster_pos;
mod rasterization;
mod recorder;
mod render_mode;
mod sampler_types;
mod scalar;
mod sink;
mod state;
mod state_group;
mod stderr;
mod stencil;
mod sync;
mod tex_env;
mod tex_gen;
mod textures;
mod transfer;
mod transform;
mod transform_feedback;
pub mod types;
mod value;
mod vertices;

#[allow(dead_code, non_upper_case_globals)]
pub mod constants {
    use super::types::*;

    include!(concat!(env!("OUT_DIR"), "/constants.rs"));
}

pub use crate::client::{ClientPtr, ClientPtrMut, DebugCallback, Out};
pub use capabilities::{Capabilities, Profile, Refusal, Request};
pub use ferrogl_render::Attribute;
pub use formats::pixel_bytes;
#[cfg(unix)]
pub use framebuffers::Picture;
pub use framebuffers::{
    Occasion, Precision, Window, WindowBinding, WindowBuffers, WindowFormat, clear_buffer_values,
};
pub use legacy::{MapAxis, list_name_bytes, read_map};
pub use pixels::ImagePlace;
pub use textures::{BorderAs, Specification, texture_parameter_values};
#[cfg(unix)]
pub use textures::{LiveSource, ReadRow};
pub use transfer::{ClientImage, Destination, FoundImage};
#[cfg(unix)]
pub use transfer::{SharedImage, Unshareable};
pub use {
    attributes::*, command::*, constants::*, context::*, error::*, fixed_point::*, fog::*, labels::*,
    lighting::*, matrices::*, params::*, rasterization::*, scalar::*, stderr::*, tex_env::*, tex_gen::*,
    types::*, value::*, vertices::*,
};
