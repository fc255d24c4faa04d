//! Texture objects and their images (OpenGL 2.1, section 3.8).

mod binding;
mod compressed;
mod level;
mod mipmap;
mod object;
mod parameters;
mod query;
mod sampling;
mod slot;
mod specify;
mod tex_parameter;

pub use binding::{SavedUnit, TextureEnables, TextureState};
pub use level::Texels;
pub use object::TextureObject;
pub use slot::{FIXED_KINDS, Slot, max_size, proxy_kind};
pub use specify::{Specification, check_limits, shape, sub_origin, texture_format};
