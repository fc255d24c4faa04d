//! Texture objects and their images (OpenGL 2.1, section 3.8).

mod binding;
mod buffer_store;
mod clear;
mod completeness;
mod compressed;
mod imported;
mod level;
mod mipmap;
mod named;
mod object;
mod parameters;
mod query;
mod raw;
mod rules;
mod sampler_objects;
mod sampler_state;
mod sampling;
mod siblings;
mod slot;
mod specify;
mod storage;
mod tex_buffer;
mod tex_parameter;
mod with_palette;

pub use binding::{SavedUnit, TextureEnables, TextureState};
pub use level::{Level, Shape, Texels};
#[cfg(unix)]
pub use level::{LiveSource, ReadRow};
pub use object::TextureObject;
pub use rules::{box_origin, check_whole_blocks, sub_origin};
pub use sampler_objects::SamplerObject;
pub use sampler_state::{BorderAs, texture_parameter_values};
pub use slot::{FIXED_KINDS, MAX_LAYERS, Slot, dimensions, max_size, proxy_kind};
pub use specify::Specification;
