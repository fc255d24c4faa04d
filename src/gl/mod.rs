//! The OpenGL state machine: one file for each topic of the specification.

mod buffers;
mod context;
mod debug;
mod error;
pub mod images;
mod lists;
mod names;
pub mod programs;
pub mod types;
mod value;

#[allow(dead_code, non_upper_case_globals)]
mod constants {
    use super::types::*;

    include!(concat!(env!("OUT_DIR"), "/constants.rs"));
}

pub use crate::client::{ClientPtr, DebugCallback, Out};
pub use {buffers::*, constants::*, context::*, debug::*, error::*, names::*, types::*, value::*};
