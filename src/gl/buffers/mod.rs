//! Buffer objects (OpenGL 3.3, section 2.9).

mod binding;
mod contents;
mod data;
mod mapping;
mod object;
mod pixels;

pub use binding::{BufferBindings, FEEDBACK_BINDINGS, Ranged};
pub use contents::Version;
pub use object::{Binding, Buffer, bound_name};
pub use pixels::PixelSource;
