//! The imaging subset's part of pixel transfer (OpenGL 2.1, sections 3.6.3 and 3.6.5).

mod convolution;
mod operation;
mod state;
mod statistics;
mod table;

pub use convolution::Filter;
pub use operation::{ImagingEnables, Operation};
pub use state::{ImagingModes, ImagingState};
pub use table::{Table, TableFormat, for_each_row, power_of_two_width, table_too_large};
