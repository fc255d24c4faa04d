//! What the windows of one connection share.

use super::probe::is_display;
use super::proxy::{LIBRARY, Proxy};
use super::queue::Queue;
use std::mem::ManuallyDrop;
use std::ptr::{NonNull, null};
use std::time::Duration;

/// How long a compositor may take to list what it has.
const PATIENCE: Duration = Duration::from_secs(3);

pub struct Compositor {
    pub(super) shm: ManuallyDrop<Proxy>,
    pub(super) queue: ManuallyDrop<Queue>,
}

fn explain(reason: &str) {
    crate::gl::print(format!("Wayland cannot be used: {reason}"));
}

impl Compositor {
    /// Takes the address of the program's `wl_display`, which EGL obliges it to keep connected.
    pub fn new(display: usize) -> Option<Self> {
        Self::greet(display).inspect_err(|reason| explain(reason)).ok()
    }

    fn greet(display: usize) -> Result<Self, &'static str> {
        const NO_MEMORY: &str = "memory has run out";
        if !is_display(display) {
            return Err("the wl_display is disconnected");
        }
        // SAFETY: it is a display.
        let queue = unsafe { Queue::new(display as _) }.ok_or("libwayland-client.so.0 is missing")?;
        let shm = {
            let display = queue.wrap_display().ok_or(NO_MEMORY)?;
            let (registry, listed) = display.look_for_shm().zip(display.sync()).ok_or(NO_MEMORY)?;
            match (queue.wait(PATIENCE, || listed.has_answered()), registry.news()) {
                (false, _) => return Err("the compositor does not answer"),
                (true, 0) => return Err("the compositor has no wl_shm"),
                (true, name) => registry.bind_shm(name).ok_or(NO_MEMORY)?,
            }
        };
        Ok(Self { shm: ManuallyDrop::new(shm), queue: ManuallyDrop::new(queue) })
    }

    /// Whether the one that `WAYLAND_DISPLAY` names can be used. No connection is kept, since a program's
    /// windows are always on its own.
    pub fn is_running() -> bool {
        let Some(functions) = LIBRARY.as_ref().map(|library| library.functions) else {
            explain("libwayland-client.so.0 is missing");
            return false;
        };
        // libwayland would complain on standard error.
        let has_place = std::env::var_os("XDG_RUNTIME_DIR").is_some()
            || std::env::var("WAYLAND_DISPLAY").is_ok_and(|name| name.starts_with('/'));
        // SAFETY: a null name is allowed.
        let display = has_place.then(|| unsafe { (functions.wl_display_connect)(null()) });
        let Some(display) = display.and_then(NonNull::new) else {
            explain("no compositor listens at WAYLAND_DISPLAY");
            return false;
        };
        let is_usable = Self::new(display.as_ptr() as usize).is_some();
        // SAFETY: the connection is ours, and nothing of it is left.
        unsafe { (functions.wl_display_disconnect)(display.as_ptr()) };
        is_usable
    }
}

impl Drop for Compositor {
    fn drop(&mut self) {
        if self.queue.can_be_dropped() {
            // SAFETY: neither is used again.
            unsafe {
                ManuallyDrop::drop(&mut self.shm);
                ManuallyDrop::drop(&mut self.queue);
            }
        }
    }
}
