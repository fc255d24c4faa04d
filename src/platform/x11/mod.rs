//! The X connection that GLX and EGL share. Xlib is opened on first use, so headless use needs no X.

mod canvas;
mod courier;
mod errors;
pub mod font;
mod opened;
mod pixels;
mod probe;
mod reader;
mod screens;
mod segment;
mod setup;
mod visuals;
mod xcb;

pub use canvas::Canvas;
pub use opened::{Borrowed, Opened};
pub use probe::{is_xlib_display, may_be_xcb_connection};
pub use reader::PixmapReader;
pub use visuals::{ScreenConfig, Visual};
pub use x11_dl::xlib::{Display, XID, XVisualInfo};
pub use xcb::{ExtensionCodes, Geometry};

use super::Global;
use std::ffi::{CStr, c_char, c_int, c_long};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};
use x11_dl::xlib::{self, Xlib};

static XLIB: LazyLock<Option<Box<Xlib>>> = LazyLock::new(|| Xlib::open().ok().map(Box::new));
static CONNECTIONS: Global<Vec<Arc<Connection>>> = Global::new(Vec::new());

/// A program's `Display` or `xcb_connection_t`, with what we have learnt of its server.
pub struct Connection {
    /// `None` for an `xcb_connection_t`, whose display is null. GLX meets none of those.
    xlib: Option<&'static Xlib>,
    display: *mut Display,
    xcb: xcb::Xcb,
    setup: setup::Setup,
    courier: Arc<courier::Courier>,
    /// Equal for all connections to one server, whose IDs they share.
    pub server: String,
    /// Cleared once the server has refused a segment.
    can_share_memory: AtomicBool,
    screens: Vec<OnceLock<Vec<ScreenConfig>>>,
    on_close: OnceLock<fn(&Connection)>,
}

// SAFETY: drawing goes through XCB, which is thread-safe. Xlib is only called from functions to which
// the program passed the display, and so under the program's own rules for locking.
unsafe impl Send for Connection {}
// SAFETY: as above.
unsafe impl Sync for Connection {}

impl Connection {
    fn without_xlib(xcb: xcb::Xcb) -> Option<Self> {
        let setup = xcb.setup(setup::Setup::parse)?;
        Some(Self {
            xlib: None,
            display: std::ptr::null_mut(),
            can_share_memory: xcb.is_local().into(),
            xcb,
            courier: Arc::default(),
            server: String::new(),
            screens: setup.screens.iter().map(|_| OnceLock::new()).collect(),
            setup,
            on_close: OnceLock::new(),
        })
    }

    /// # Safety
    /// `display` is null or an open Xlib display.
    pub unsafe fn of(display: *mut Display) -> Option<Arc<Self>> {
        if let Some(known) = Self::known(display) {
            return Some(known);
        }
        let xlib = XLIB.as_deref().filter(|_| !display.is_null())?;
        // SAFETY: the display is open, and the hooks have the signatures that Xlib calls.
        let connection = unsafe {
            let name = CStr::from_ptr((xlib.XDisplayString)(display)).to_string_lossy();
            let (host, number) = name.rsplit_once(':').unwrap_or_default();
            let connection = Self {
                xlib: Some(xlib),
                display,
                server: format!("{host}:{}", number.split('.').next().unwrap_or_default()),
                ..Self::without_xlib(xcb::Xcb::of(display)?)?
            };
            let codes = (xlib.XAddExtension)(display).as_ref()?;
            (xlib.XESetCloseDisplay)(display, codes.extension, Some(display_closed));
            (xlib.XESetBeforeFlush)(display, codes.extension, Some(before_requests));
            Arc::new(connection)
        };
        CONNECTIONS.with(|all| all.push(connection));
        // Another thread may have been first. Each close hook then removes one of the two.
        Self::known(display)
    }

    /// `None` if we have not met the display, or the program has closed it.
    pub fn known(display: *mut Display) -> Option<Arc<Self>> {
        CONNECTIONS.with(|all| all.iter().find(|known| known.display == display).cloned())
    }

    pub fn display(&self) -> *mut Display {
        self.display
    }

    pub fn is_open(&self) -> bool {
        self.xcb.is_open()
    }

    /// Has `hook` called while the program closes the display.
    pub fn call_on_close(&self, hook: fn(&Connection)) {
        self.on_close.get_or_init(|| hook);
    }

    pub fn default_screen(&self) -> i32 {
        // SAFETY: the display is open.
        self.xlib.map_or(0, |xlib| unsafe { (xlib.XDefaultScreen)(self.display) })
    }

    pub fn screen_of_root(&self, root: u32) -> Option<i32> {
        self.setup.screens.iter().position(|screen| screen.root == root).map(|screen| screen as i32)
    }

    /// An ID that no resource of the server has.
    pub fn fresh_id(&self) -> XID {
        self.xcb.generate_id().into()
    }

    /// `None` if there is no such drawable.
    pub fn geometry(&self, drawable: XID) -> Option<Geometry> {
        self.xcb.geometry(self.xcb.ask_geometry(u32::try_from(drawable).ok()?))
    }

    /// `None` if there is no such window.
    pub fn window_visual(&self, window: XID) -> Option<u32> {
        Some(self.xcb.window(u32::try_from(window).ok()?)?.visual)
    }

    /// Returns when the server has carried out every earlier request.
    pub fn sync(&self) {
        self.xcb.sync();
    }

    pub fn extension(&self, name: &str) -> Option<ExtensionCodes> {
        self.xcb.extension(name)
    }
}

extern "C" fn display_closed(display: *mut Display, _: *mut xlib::XExtCodes) -> c_int {
    let closed = CONNECTIONS.with(|all| all.extract_if(.., |known| known.display == display).next());
    if let Some(connection) = closed {
        if let Some(hook) = connection.on_close.get() {
            let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| hook(&connection)));
        }
        connection.can_share_memory.store(false, Ordering::Relaxed);
        connection.courier.hang_up();
        connection.xcb.mark_closed();
    }
    0
}

/// Keeps the program's requests behind the frames that it has swapped.
extern "C" fn before_requests(display: *mut Display, _: *mut xlib::XExtCodes, _: *const c_char, _: c_long) {
    let _ = std::panic::catch_unwind(|| {
        Connection::known(display).inspect(|connection| connection.courier.deliver())
    });
}
