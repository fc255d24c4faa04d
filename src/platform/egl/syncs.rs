//! Fences (EGL 1.5, section 3.8.1, `EGL_KHR_fence_sync` and `EGL_KHR_wait_sync`).

use super::constants::*;
use super::display::Initialized;
use super::{Result, require};
use crate::platform::context::{self, Api};
use crate::platform::current;
use crate::platform::{Attributes, Handle};
use ferrogl_render::Fence;
use std::sync::Arc;

impl Initialized {
    /// EGL 1.5 and the extension differ in the error for an unknown kind.
    pub fn create_sync(&self, kind: i32, attributes: &Attributes, bad_kind: i32) -> Result<Handle> {
        // Without OpenCL, no attribute can name an event.
        require(kind != EGL_SYNC_CL_EVENT, EGL_BAD_ATTRIBUTE)?;
        require(kind == EGL_SYNC_FENCE, bad_kind)?;
        require(attributes.0.is_empty(), EGL_BAD_ATTRIBUTE)?;
        require(context::current_names(Api::Egl).display == self.handle, EGL_BAD_MATCH)?;
        Ok(self.syncs.add(current::fence().ok_or(EGL_BAD_ALLOC)?))
    }

    pub fn fence(&self, handle: Handle) -> Result<Arc<Fence>> {
        self.syncs.get(handle).ok_or(EGL_BAD_PARAMETER)
    }

    pub fn sync_attribute(&self, handle: Handle, name: i32) -> Result<i32> {
        let fence = self.fence(handle)?;
        match name {
            EGL_SYNC_TYPE_KHR => Ok(EGL_SYNC_FENCE_KHR),
            EGL_SYNC_STATUS_KHR => Ok(if fence.is_done() { EGL_SIGNALED_KHR } else { EGL_UNSIGNALED_KHR }),
            EGL_SYNC_CONDITION_KHR => Ok(EGL_SYNC_PRIOR_COMMANDS_COMPLETE_KHR),
            _ => Err(EGL_BAD_ATTRIBUTE),
        }
    }

    pub fn wait_sync(&self, handle: Handle, flags: i32) -> Result {
        self.fence(handle)?;
        require(flags == 0, EGL_BAD_PARAMETER)?;
        require(context::current_names(Api::Egl).context != 0, EGL_BAD_MATCH)
    }
}
