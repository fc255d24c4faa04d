//! Flush, Finish and ARB_sync's fences.
//!
//! A `GLsync` is a name, never an address.

use super::constants::*;
use super::context::Context;
use super::debug::Label;
use super::error::{GlResult, invalid_enum, invalid_value, non_negative, one_of};
use super::types::*;
use crate::client::Out;
use ferrogl_render::Fence;
use std::sync::Arc;
use std::time::Duration;

pub(super) struct SyncObject {
    fence: Arc<Fence>,
    pub label: Label,
}

impl Context {
    /// Waits only if there is a picture to show.
    pub fn flush(&mut self) {
        self.renderer.flush();
        self.expire_live_images();
        self.flush_window(false);
        self.report_lost_work();
    }

    pub fn finish(&mut self) {
        self.renderer.finish();
        self.expire_live_images();
        self.report_lost_work();
        self.flush_window(true);
    }

    pub fn fence_sync(&mut self, condition: GLenum, flags: GLbitfield) -> GlResult<usize> {
        one_of("condition", condition, &[GL_SYNC_GPU_COMMANDS_COMPLETE])?;
        if flags != 0 {
            return Err(invalid_value!("flags must be 0"));
        }
        let sync = SyncObject { fence: Arc::new(self.fence()), label: Label::new() };
        Ok(self.shared.syncs.lock().add(sync)? as usize)
    }

    /// Has all the commands so far carried out, without waiting for them.
    pub fn fence(&mut self) -> Fence {
        self.renderer.flush();
        self.renderer.fence(self.renderer.mark())
    }

    fn fence_of(&self, sync: usize) -> GlResult<Arc<Fence>> {
        let name = self.sync_name(sync)?;
        Ok(self.shared.syncs.lock().get(name).map(|sync| sync.fence.clone()).unwrap_or_default())
    }

    pub(super) fn sync_name(&self, sync: usize) -> GlResult<GLuint> {
        let name = GLuint::try_from(sync).ok().filter(|&name| self.shared.syncs.lock().is_used(name));
        name.ok_or_else(|| invalid_value!("{sync:#x} is not a sync object"))
    }

    pub fn is_sync(&mut self, sync: usize) -> bool {
        self.sync_name(sync).is_ok()
    }

    pub fn delete_sync(&mut self, sync: usize) -> GlResult {
        if sync != 0 {
            let name = self.sync_name(sync)?;
            self.shared.syncs.lock().remove(name);
        }
        Ok(())
    }

    pub fn client_wait_sync(
        &mut self,
        sync: usize,
        flags: GLbitfield,
        timeout: GLuint64,
    ) -> GlResult<GLenum> {
        let fence = self.fence_of(sync)?;
        if flags & !GL_SYNC_FLUSH_COMMANDS_BIT != 0 {
            return Err(invalid_value!("flags {flags:#x} has unknown bits"));
        }
        Ok(if fence.is_done() {
            GL_ALREADY_SIGNALED
        } else if timeout > 0 && fence.wait_for(Duration::from_nanos(timeout)) {
            GL_CONDITION_SATISFIED
        } else {
            GL_TIMEOUT_EXPIRED
        })
    }

    /// There is nothing to do: a pass always waits for those that draw the images it uses.
    pub fn wait_sync(&mut self, sync: usize, flags: GLbitfield, timeout: GLuint64) -> GlResult {
        self.sync_name(sync)?;
        if flags != 0 || timeout != GL_TIMEOUT_IGNORED {
            return Err(invalid_value!("flags must be 0, and timeout GL_TIMEOUT_IGNORED"));
        }
        Ok(())
    }

    pub fn get_sync(
        &mut self,
        sync: usize,
        pname: GLenum,
        size: GLsizei,
        length: Out<GLsizei>,
        values: Out<GLint>,
    ) -> GlResult {
        let fence = self.fence_of(sync)?;
        let value = match pname {
            GL_OBJECT_TYPE => GL_SYNC_FENCE,
            GL_SYNC_STATUS => {
                if fence.is_done() {
                    GL_SIGNALED
                } else {
                    GL_UNSIGNALED
                }
            }
            GL_SYNC_CONDITION => GL_SYNC_GPU_COMMANDS_COMPLETE,
            GL_SYNC_FLAGS => 0,
            _ => return Err(invalid_enum("pname", pname)),
        };
        let count = non_negative("bufSize", size)?.min(1);
        values.put(std::iter::repeat_n(value as GLint, count));
        length.put([count as GLsizei]);
        Ok(())
    }
}
