//! Texture objects and their images (OpenGL 2.1, section 3.8).

mod binding;
mod clear;
mod compressed;
mod level;
mod mipmap;
mod named;
mod object;
mod parameters;
mod query;
mod raw;
mod rules;
mod sampling;
mod slot;
mod specify;
mod storage;
mod tex_parameter;

pub use binding::{SavedUnit, TextureEnables, TextureState};
pub use level::{Level, Shape, Texels};
pub use object::TextureObject;
pub use rules::{box_origin, check_whole_blocks, sub_origin};
pub use slot::{FIXED_KINDS, MAX_LAYERS, Slot, dimensions, max_size, proxy_kind};
pub use specify::Specification;
