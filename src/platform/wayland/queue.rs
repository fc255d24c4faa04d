//! An event queue of our own, so that we never run the program's listeners nor it ours.

use super::probe::is_display;
use super::proxy::{LIBRARY, Library, Proxy};
use std::io::{Error, ErrorKind};
use std::ptr::NonNull;
use std::time::{Duration, Instant};
use wayland_sys::client::{wl_display, wl_event_queue, wl_proxy};

/// Its proxies must be dropped before it.
pub struct Queue {
    library: &'static Library,
    pub display: *mut wl_display,
    raw: NonNull<wl_event_queue>,
    process: u32,
}

// SAFETY: libwayland is thread-safe.
unsafe impl Send for Queue {}
// SAFETY: as above.
unsafe impl Sync for Queue {}

impl Queue {
    /// # Safety
    /// The display stays connected while the queue is used.
    pub unsafe fn new(display: *mut wl_display) -> Option<Self> {
        let library = LIBRARY.as_ref()?;
        // SAFETY: the caller's promise.
        let raw = NonNull::new(unsafe { (library.functions.wl_display_create_queue)(display) })?;
        Some(Self { library, display, raw, process: std::process::id() })
    }

    /// # Safety
    /// The object is of this queue's display, and exists whenever a request is made.
    pub unsafe fn wrap(&self, object: *mut wl_proxy) -> Option<Proxy> {
        // SAFETY: the caller's promise.
        unsafe { Proxy::wrapping(self.library, object, self.raw.as_ptr()) }
    }

    pub fn wrap_display(&self) -> Option<Proxy> {
        // SAFETY: a display is a proxy too.
        unsafe { self.wrap(self.display.cast()) }
    }

    /// False in a forked child, whose requests would garble its parent's, and as a rule once the program has
    /// disconnected, which nothing tells us. The queue and its proxies must then be leaked.
    pub fn can_be_dropped(&self) -> bool {
        self.process == std::process::id() && is_display(self.display as usize)
    }

    pub fn is_broken(&self) -> bool {
        // SAFETY: the display is connected.
        unsafe { (self.library.functions.wl_display_get_error)(self.display) != 0 }
    }

    /// Returns whether the socket took everything, or never will.
    pub fn flush(&self) -> bool {
        // SAFETY: the display is connected.
        let sent = unsafe { (self.library.functions.wl_display_flush)(self.display) };
        sent >= 0 || Error::last_os_error().kind() != ErrorKind::WouldBlock
    }

    /// Handles the events that have arrived.
    pub fn catch_up(&self) {
        self.wait(Duration::ZERO, || false);
    }

    /// Handles events until `is_done`, the end of `patience` or that of the connection. Returns the first.
    pub fn wait(&self, patience: Duration, is_done: impl Fn() -> bool) -> bool {
        let (functions, display, queue) = (self.library.functions, self.display, self.raw.as_ptr());
        let (deadline, mut is_late) = (Instant::now() + patience, false);
        // SAFETY: the display is connected, and each prepared read is made or cancelled.
        unsafe {
            while (functions.wl_display_dispatch_queue_pending)(display, queue) >= 0
                && !(is_done() || is_late || self.is_broken())
            {
                if (functions.wl_display_prepare_read_queue)(display, queue) != 0 {
                    continue;
                }
                let events = if self.flush() { libc::POLLIN } else { libc::POLLIN | libc::POLLOUT };
                let mut socket =
                    libc::pollfd { fd: (functions.wl_display_get_fd)(display), events, revents: 0 };
                let left = deadline.saturating_duration_since(Instant::now());
                libc::poll(&mut socket, 1, left.as_micros().div_ceil(1000) as i32);
                if socket.revents & !libc::POLLOUT == 0 {
                    (functions.wl_display_cancel_read)(display);
                } else {
                    (functions.wl_display_read_events)(display);
                }
                is_late = Instant::now() >= deadline;
            }
        }
        is_done()
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        // The compositor frees our buffers when it hears that they are destroyed.
        self.flush();
        // SAFETY: the queue is ours, and its display is connected.
        unsafe { (self.library.functions.wl_event_queue_destroy)(self.raw.as_ptr()) };
    }
}
