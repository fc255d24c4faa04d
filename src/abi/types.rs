//! The C types that only the entry points use.
#![allow(clippy::upper_case_acronyms)]

pub use crate::gl::types::*;
pub use std::ffi::c_void;

pub type GLchar = std::ffi::c_char;
pub type GLcharARB = GLchar;
pub type GLsync = *mut c_void;
pub type GLDEBUGPROC = Option<crate::client::DebugFunction>;
pub type GLDEBUGPROCARB = GLDEBUGPROC;
pub type GLDEBUGPROCKHR = GLDEBUGPROC;
pub type GLeglImageOES = *mut c_void;
