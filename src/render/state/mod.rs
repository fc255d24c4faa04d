//! The typed state that draws are made with.

mod draw;
mod fragment;
mod limits;
mod raster;
mod target;
mod tex_env;
mod vertex;

pub use draw::*;
pub use fragment::*;
pub use limits::*;
pub use raster::*;
pub use target::*;
pub use tex_env::*;
pub use vertex::*;
