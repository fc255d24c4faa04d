//! The GL API, as `build.rs` declares it.

use crate::commands::{Command, Parameter};
use std::ffi::c_void;

#[path = "../../src/gl/types.rs"]
mod types;
pub use types::*;
pub type GLchar = u8;
pub type GLcharARB = u8;
pub type GLsync = *mut c_void;
pub type GLeglImageOES = *mut c_void;
pub type GLDEBUGPROC = Option<extern "system" fn(u32, u32, u32, u32, i32, *const i8, *const c_void)>;
pub type GLDEBUGPROCARB = GLDEBUGPROC;
include!(concat!(env!("OUT_DIR"), "/gl.rs"));
