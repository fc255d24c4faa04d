//! Primitive restart (OpenGL 3.3, section 2.8.1), with the fixed index of ARB_ES3_compatibility.

use crate::gl::types::*;
use ferrogl_render::Component;

#[derive(Clone, Copy, Default)]
pub struct Restart {
    pub is_enabled: bool,
    pub is_fixed: bool,
    pub index: GLuint,
}

impl Restart {
    /// The index of this type that restarts a primitive, if any does.
    #[inline]
    pub fn index_of(self, component: Component) -> Option<u32> {
        let greatest = u32::MAX >> (32 - 8 * component.bytes());
        if self.is_fixed {
            Some(greatest)
        } else {
            Some(self.index).filter(|&index| self.is_enabled && index <= greatest)
        }
    }
}
