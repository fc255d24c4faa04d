//! A connection of our own, on which workers send frames while the program goes on.
//!
//! Workers cannot use the program's: Xlib may not be ready for threads, and the program's later requests would
//! overtake the frame. With a second connection, those requests can be held back until the frame has arrived.

use super::xcb::Xcb;
use ferrogl_base::pool::Work;
use ferrogl_base::thread;
use parking_lot::Mutex;
use std::ffi::CString;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// A server that the program has grabbed never answers us. After this, frames go the program's way for good.
const PATIENCE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Courier {
    was_called: AtomicBool,
    xcb: OnceLock<Xcb>,
    /// The frames that are not known to have arrived.
    frames: Mutex<Vec<Arc<Work>>>,
}

impl Courier {
    /// The first call has a thread connect, since that too would not return during a grab.
    pub fn is_ready(self: &Arc<Self>, server: &str) -> bool {
        if !self.was_called.swap(true, Ordering::Relaxed)
            && let Ok(server) = CString::new(server)
        {
            let courier = self.clone();
            let _ =
                thread::spawn(move || _ = Xcb::connect(&server, PATIENCE).map(|xcb| courier.xcb.set(xcb)));
        }
        self.xcb().is_some_and(|xcb| !xcb.has_timed_out())
    }

    pub fn xcb(&self) -> Option<&Xcb> {
        self.xcb.get()
    }

    pub fn expect(&self, frame: Arc<Work>) {
        let mut frames = self.frames.lock();
        frames.retain(|frame| !frame.is_done());
        frames.push(frame);
    }

    /// Returns when the server has shown every frame, or is out of reach.
    pub fn deliver(&self) {
        let mut frames = self.frames.lock();
        if let Some(xcb) = self.xcb().filter(|_| !frames.is_empty()) {
            frames.drain(..).for_each(|frame| frame.finish());
            xcb.sync();
        }
    }

    pub fn hang_up(&self) {
        self.deliver();
        self.xcb().inspect(|xcb| xcb.mark_closed());
    }
}
