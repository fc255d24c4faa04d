//! Which versions of OpenGL a context can have.

use super::launcher::{self, Message};
use crate::gl;

pub enum VersionError {
    /// OpenGL has no such version.
    Undefined,
    TooNew,
}

pub fn check_version(major: i32, minor: i32, forward_compatible: bool) -> Result<(), VersionError> {
    match (major, minor) {
        (1, 0..=5) | (2, 0..=1) if !forward_compatible => Ok(()),
        (3, 0..=3) | (4.., 0..) => {
            gl::print(format!("no context for OpenGL {major}.{minor}: ferrogl has versions up to 2.1"));
            launcher::report(Message::VersionRefused { major: major as u32, minor: minor as u32 });
            Err(VersionError::TooNew)
        }
        _ => Err(VersionError::Undefined),
    }
}
