//! From a draw's vertices to primitives in tiles: assembly, clipping, culling and binning.

mod area;
mod assemble;
mod batch;
mod bin;
mod bins;
mod builder;
mod capture;
mod clip;
mod cull;
mod expand;
mod pixels;
mod polygon;
mod regroup;
mod resources;
mod scene;
mod span;
mod steps;
mod stream;
mod survivors;
mod topology;

pub use area::{doubled_area, pixel_range};
pub use assemble::PIECE;
pub use batch::Batch;
pub use bins::{Bin, Grid};
pub use capture::{Capture, feed_back, select};
pub use pixels::bitmap_stride;
pub use scene::{Command, Kind, record};
pub use span::{Span, primitive_count, spans};
pub use steps::adopt_thread;
pub use stream::{Captured, STREAM_BUFFERS, stream};
