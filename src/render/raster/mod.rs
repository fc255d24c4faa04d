//! From primitives in a tile to blocks of covered pixels, and the buffers that those go to.

mod blocks;
mod buffers;
mod cover;
mod job;
mod lanes;
mod setup;
mod shapes;
mod surface;

pub use blocks::{Block, BlockList, find_blocks};
pub use buffers::Buffers;
pub use cover::{cover, inside_bounds, inside_edges};
pub use job::Job;
pub use lanes::{SAMPLE_OFFSETS, pixel_centres, pixel_x, pixel_y};
pub use setup::set_up;
pub use shapes::{Shapes, Weigher};
pub use surface::{Plane, Surfaces, with_surfaces};
