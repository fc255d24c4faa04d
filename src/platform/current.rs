//! The state that this thread's GL calls act on.

use crate::gl::{self, WindowBuffers};
use std::cell::Cell;

thread_local!(static GL: Cell<*mut gl::Context> = const { Cell::new(std::ptr::null_mut()) });

/// Null without a current context.
pub fn current_gl() -> *mut gl::Context {
    GL.get()
}

/// # Safety
/// `context` is null, or stays valid and unused by other threads until it is replaced.
pub(super) unsafe fn set(context: *mut gl::Context) {
    GL.set(context);
}

pub(super) fn is_bound_here(buffers: &WindowBuffers) -> bool {
    // SAFETY: as in `with_gl`.
    unsafe { current_gl().as_ref() }.is_some_and(|gl| gl.has_window(buffers))
}

/// `work` must not call this again.
pub(super) fn with_gl<T>(work: impl FnOnce(&mut gl::Context) -> T) -> Option<T> {
    // SAFETY: this thread has claimed the context, and is in no GL call: the specification forbids
    // window-system calls in a debug callback.
    unsafe { current_gl().as_mut() }?.guarded(work)
}

pub fn flush() {
    with_gl(|gl| gl.flush());
}

pub fn finish() {
    with_gl(|gl| gl.finish());
}

#[cfg(unix)]
pub fn fence() -> Option<ferrogl_render::Fence> {
    with_gl(|gl| {
        gl.flush();
        gl.fence()
    })
}
