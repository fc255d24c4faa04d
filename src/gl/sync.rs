//! Flush, Finish and ARB_sync's fences.
//!
//! The calling thread is one of those that render, so a fence renders the queue and is signaled from
//! the start. A `GLsync` is a name, never an address.

use super::constants::*;
use super::context::Context;
use super::debug::Label;
use super::error::{GlResult, invalid_enum, invalid_value, non_negative, one_of};
use super::types::*;
use crate::client::Out;

impl Context {
    /// Another context may use what was drawn, so flushing renders too.
    pub fn flush(&mut self) {
        self.renderer.finish();
        self.report_lost_work();
        self.flush_window(false);
    }

    pub fn finish(&mut self) {
        self.renderer.finish();
        self.report_lost_work();
        self.flush_window(true);
    }

    pub fn fence_sync(&mut self, condition: GLenum, flags: GLbitfield) -> GlResult<usize> {
        one_of("condition", condition, &[GL_SYNC_GPU_COMMANDS_COMPLETE])?;
        if flags != 0 {
            return Err(invalid_value!("flags must be 0"));
        }
        self.renderer.finish();
        Ok(self.shared.syncs.lock().add(Label::new())? as usize)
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

    pub fn client_wait_sync(&mut self, sync: usize, flags: GLbitfield) -> GlResult<GLenum> {
        self.sync_name(sync)?;
        if flags & !GL_SYNC_FLUSH_COMMANDS_BIT != 0 {
            return Err(invalid_value!("flags {flags:#x} has unknown bits"));
        }
        Ok(GL_ALREADY_SIGNALED)
    }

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
        self.sync_name(sync)?;
        let value = match pname {
            GL_OBJECT_TYPE => GL_SYNC_FENCE,
            GL_SYNC_STATUS => GL_SIGNALED,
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
