//! The few X requests that presenting needs, sent through the program's XCB connection, or the one beneath Xlib.
//!
//! That keeps them in order with the program's own requests. Unlike Xlib, XCB lets us collect a reply
//! later, works from any thread, and hands errors to us and not to the program's handler, so that a
//! window may be destroyed under us.

use super::Display;
use crate::platform::library::symbol;
use parking_lot::RwLock;
use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::os::fd::{IntoRawFd, OwnedFd};
use std::ptr::{NonNull, null_mut};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The most that any server takes in one request, less room for a header.
pub const MAX_PAYLOAD: usize = 65535 * 4 - 64;
const Z_PIXMAP: u8 = 2;
const CREATE_GC: u8 = 55;

/// What the server may do with shared memory.
#[derive(Clone, Copy)]
pub enum Access {
    Write = 0,
    Read = 1,
}

#[repr(C)]
struct RequestKind {
    parts: usize,
    extension: *mut c_void,
    opcode: u8,
    is_void: u8,
}

/// XCB numbers it when it first sees it.
#[repr(C)]
struct Extension {
    name: &'static [u8; 8],
    number: AtomicU32,
}

type Raw = *mut c_void;

macro_rules! functions {
    ($($name:ident: $signature:ty,)*) => {
        #[allow(non_snake_case)]
        struct Functions { $($name: $signature,)* }

        impl Functions {
            fn load() -> Option<Self> {
                let find = |name: &str| {
                    let name = CStr::from_bytes_with_nul(name.as_bytes()).ok()?;
                    symbol(c"libxcb.so.1", name)
                };
                // SAFETY: each function has the type of its C declaration.
                Some(unsafe { Self { $($name: std::mem::transmute::<NonNull<c_void>, $signature>(
                    find(concat!(stringify!($name), "\0"))?,
                ),)* } })
            }
        }
    };
}

functions! {
    xcb_connect: unsafe extern "C" fn(*const c_char, *mut c_int) -> Raw,
    xcb_connection_has_error: unsafe extern "C" fn(Raw) -> c_int,
    xcb_disconnect: unsafe extern "C" fn(Raw),
    xcb_get_file_descriptor: unsafe extern "C" fn(Raw) -> c_int,
    xcb_get_setup: unsafe extern "C" fn(Raw) -> *const u8,
    xcb_poll_for_reply: unsafe extern "C" fn(Raw, c_uint, *mut *mut u8, *mut *mut c_void) -> c_int,
    xcb_generate_id: unsafe extern "C" fn(Raw) -> u32,
    xcb_flush: unsafe extern "C" fn(Raw) -> c_int,
    xcb_send_request_with_fds:
        unsafe extern "C" fn(Raw, c_int, *mut libc::iovec, *const RequestKind, c_uint, *mut c_int) -> c_uint,
    xcb_wait_for_reply: unsafe extern "C" fn(Raw, c_uint, *mut *mut c_void) -> *mut u8,
    xcb_discard_reply: unsafe extern "C" fn(Raw, c_uint),
    xcb_register_for_special_xge: unsafe extern "C" fn(Raw, *const Extension, u32, *mut u32) -> Raw,
    xcb_unregister_for_special_event: unsafe extern "C" fn(Raw, Raw),
    xcb_poll_for_special_event: unsafe extern "C" fn(Raw, Raw) -> *mut c_void,
    xcb_request_check: unsafe extern "C" fn(Raw, c_uint) -> *mut c_void,
}

static FUNCTIONS: LazyLock<Option<Functions>> =
    LazyLock::new(|| Functions::load().or_else(|| missing("libxcb.so.1")));

fn missing<T>(library: &str) -> Option<T> {
    crate::gl::print(format!("{library} is missing, so X windows cannot be used"));
    None
}

pub struct Xcb {
    functions: &'static Functions,
    /// `None` once the program has closed the display.
    raw: RwLock<Option<Raw>>,
    /// On a connection of our own, how long a reply may take.
    patience: Option<Duration>,
    has_timed_out: AtomicBool,
    /// The number of our last request, and how many before it were the program's.
    last_sent: AtomicU32,
    foreign_requests: AtomicU32,
}

// SAFETY: XCB is thread-safe.
unsafe impl Send for Xcb {}
// SAFETY: as above.
unsafe impl Sync for Xcb {}

impl Drop for Xcb {
    fn drop(&mut self) {
        self.mark_closed();
    }
}

/// A request whose reply has not been collected.
#[must_use]
pub struct Pending(c_uint);

#[derive(Clone, Copy)]
pub struct Geometry {
    pub root: u32,
    pub depth: u8,
    pub width: u32,
    pub height: u32,
}

pub struct WindowAttributes {
    pub visual: u32,
    pub is_viewable: bool,
}

/// The Present extension's events about a window's geometry, which the program never sees.
pub struct GeometryEvents {
    queue: NonNull<c_void>,
    opcode: u8,
    id: u32,
    window: u32,
}

// SAFETY: XCB is thread-safe.
unsafe impl Send for GeometryEvents {}

/// Where an image goes.
#[derive(Clone, Copy)]
pub struct Destination {
    pub drawable: u32,
    pub gc: u32,
    pub depth: u8,
}

/// A request's fixed part, in the client's byte order.
struct Request(Vec<u8>);

impl Request {
    fn new(opcode: u8, detail: u8) -> Self {
        Self(vec![opcode, detail, 0, 0])
    }

    fn bytes(mut self, bytes: [u8; 4]) -> Self {
        self.0.extend(bytes);
        self
    }

    fn word(self, word: u32) -> Self {
        self.bytes(word.to_ne_bytes())
    }

    fn pair(self, first: u32, second: u32) -> Self {
        self.bytes(bytemuck::cast([first as u16, second as u16]))
    }
}

pub fn field<T: bytemuck::Pod>(reply: &[u8], offset: usize) -> T {
    bytemuck::pod_read_unaligned(&reply[offset..][..size_of::<T>()])
}

impl Xcb {
    /// # Safety
    /// `display` stays open until `mark_closed`.
    pub unsafe fn of(display: *mut Display) -> Option<Self> {
        let beneath =
            symbol(c"libX11-xcb.so.1", c"XGetXCBConnection").or_else(|| missing("libX11-xcb.so.1"))?;
        // SAFETY: the function has that type, and the rest is the caller's promise.
        unsafe {
            Self::borrow(std::mem::transmute::<NonNull<c_void>, unsafe extern "C" fn(*mut Display) -> Raw>(
                beneath,
            )(display))
        }
    }

    /// # Safety
    /// The connection is not freed until `mark_closed`.
    pub unsafe fn borrow(raw: Raw) -> Option<Self> {
        Some(Self::new(FUNCTIONS.as_ref()?, raw, None))
    }

    /// The server's first reply. `None` if the connection has failed.
    pub fn setup<T>(&self, parse: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        // SAFETY: the connection is open, and keeps the reply: 8 bytes and the words that they count.
        self.while_open(|f, raw| unsafe {
            let reply = NonNull::new((f.xcb_get_setup)(raw).cast_mut())?;
            let length = 8 + 4 * usize::from(reply.add(6).cast::<u16>().read());
            parse(std::slice::from_raw_parts(reply.as_ptr(), length))
        })?
    }

    /// Opens a connection of our own, which takes as long as the server likes.
    pub fn connect(server: &CStr, patience: Duration) -> Option<Self> {
        let functions = FUNCTIONS.as_ref()?;
        // SAFETY: the name is a C string. Even a failure gives a connection, to be asked and then freed.
        unsafe {
            let raw = (functions.xcb_connect)(server.as_ptr(), null_mut());
            let xcb = Self::new(functions, raw, Some(patience));
            ((functions.xcb_connection_has_error)(raw) == 0).then_some(xcb)
        }
    }

    fn new(functions: &'static Functions, raw: Raw, patience: Option<Duration>) -> Self {
        let (has_timed_out, last_sent, foreign_requests) = Default::default();
        Self { functions, raw: RwLock::new(Some(raw)), patience, has_timed_out, last_sent, foreign_requests }
    }

    /// No reply is waited for after that.
    pub fn has_timed_out(&self) -> bool {
        self.has_timed_out.load(Relaxed)
    }

    /// How many requests the program has made, give or take a constant.
    pub fn foreign_requests(&self) -> u32 {
        const NO_OPERATION: u8 = 127;
        self.send_and_forget(Request::new(NO_OPERATION, 0), &[]);
        self.foreign_requests.load(Relaxed)
    }

    /// Whether it is a Unix socket. A descriptor sent over anything else would break the connection.
    pub fn is_local(&self) -> bool {
        let (mut family, mut length): (c_int, _) = (0, size_of::<c_int>() as libc::socklen_t);
        // SAFETY: the connection is open, and the option is an `int`.
        self.while_open(|f, raw| unsafe {
            let socket = (f.xcb_get_file_descriptor)(raw);
            libc::getsockopt(socket, libc::SOL_SOCKET, libc::SO_DOMAIN, (&raw mut family).cast(), &mut length)
        });
        family == libc::AF_UNIX
    }

    pub fn is_open(&self) -> bool {
        self.raw.read().is_some()
    }

    /// Also closes a connection of our own.
    pub fn mark_closed(&self) {
        if let Some(raw) = self.raw.write().take().filter(|_| self.patience.is_some()) {
            // SAFETY: nothing can use it after this.
            unsafe { (self.functions.xcb_disconnect)(raw) };
        }
    }

    fn while_open<T>(&self, call: impl FnOnce(&Functions, Raw) -> T) -> Option<T> {
        self.raw.read().map(|raw| call(self.functions, raw))
    }

    fn send(&self, request: Request, payload: &[u8], has_reply: bool) -> Pending {
        self.send_with_file(request, payload, has_reply, None)
    }

    fn send_with_file(
        &self,
        mut request: Request,
        payload: &[u8],
        has_reply: bool,
        file: Option<OwnedFd>,
    ) -> Pending {
        const CHECKED: c_int = 1;
        let part = |bytes: &[u8]| libc::iovec { iov_base: bytes.as_ptr() as _, iov_len: bytes.len() };
        let header = libc::iovec { iov_base: request.0.as_mut_ptr().cast(), iov_len: request.0.len() };
        let padding = &[0; 3][..payload.len().wrapping_neg() % 4];
        // XCB uses the two entries before the first.
        let mut parts = [part(&[]), part(&[]), header, part(payload), part(padding)];
        let kind = RequestKind {
            parts: 3,
            extension: null_mut(),
            opcode: request.0[0],
            is_void: (!has_reply).into(),
        };
        // SAFETY: the connection is open; XCB writes only to the header and to `parts`, and closes the file.
        let sent = self.while_open(|f, raw| unsafe {
            let (files, mut file) = (file.is_some().into(), file.map_or(-1, OwnedFd::into_raw_fd));
            (f.xcb_send_request_with_fds)(raw, CHECKED, parts.as_mut_ptr().add(2), &kind, files, &mut file)
        });
        let number = sent.unwrap_or(0);
        self.foreign_requests
            .fetch_add(number.wrapping_sub(self.last_sent.swap(number, Relaxed)).wrapping_sub(1), Relaxed);
        Pending(number)
    }

    fn send_and_forget(&self, request: Request, payload: &[u8]) {
        self.forget(self.send(request, payload, false));
    }

    /// Drops a request's reply or error when it comes.
    pub fn forget(&self, pending: Pending) {
        // SAFETY: the connection is open.
        self.while_open(|f, raw| unsafe { (f.xcb_discard_reply)(raw, pending.0) });
    }

    fn reply<T>(&self, pending: Pending, parse: impl FnOnce(&[u8]) -> T) -> Option<T> {
        // SAFETY: the connection is open. A reply is 32 bytes and the words that it counts, and it
        // and the error are ours to free.
        self.while_open(|f, raw| unsafe {
            let (mut reply, mut error) = (null_mut(), null_mut());
            if let Some(patience) = self.patience {
                let deadline = Instant::now() + patience;
                (f.xcb_flush)(raw);
                while (f.xcb_poll_for_reply)(raw, pending.0, &mut reply, &mut error) == 0
                    && !self.has_timed_out()
                {
                    // Briefly, since another thread may be the one to read the reply.
                    libc::poll(
                        &mut libc::pollfd {
                            fd: (f.xcb_get_file_descriptor)(raw),
                            events: libc::POLLIN,
                            revents: 0,
                        },
                        1,
                        1,
                    );
                    self.has_timed_out.fetch_or(Instant::now() > deadline, Relaxed);
                }
            } else {
                reply = (f.xcb_wait_for_reply)(raw, pending.0, &mut error);
            }
            libc::free(error);
            let length = 32 + 4 * NonNull::new(reply)?.add(4).cast::<u32>().read() as usize;
            let parsed = parse(std::slice::from_raw_parts(reply, length));
            libc::free(reply.cast());
            Some(parsed)
        })?
    }

    pub fn flush(&self) {
        // SAFETY: the connection is open.
        self.while_open(|f, raw| unsafe { (f.xcb_flush)(raw) });
    }

    /// Returns whether the server answered.
    pub fn sync(&self) -> bool {
        const GET_INPUT_FOCUS: u8 = 43;
        self.reply(self.send(Request::new(GET_INPUT_FOCUS, 0), &[], true), |_| ()).is_some()
    }

    pub fn generate_id(&self) -> u32 {
        // SAFETY: the connection is open.
        self.while_open(|f, raw| unsafe { (f.xcb_generate_id)(raw) }).unwrap_or(0)
    }

    pub fn extension(&self, name: &str) -> Option<ExtensionCodes> {
        const QUERY_EXTENSION: u8 = 98;
        let request = Request::new(QUERY_EXTENSION, 0).pair(name.len() as u32, 0);
        self.reply(self.send(request, name.as_bytes(), true), |reply| {
            (reply[8] != 0).then(|| ExtensionCodes {
                opcode: reply[9],
                first_event: reply[10],
                first_error: reply[11],
            })
        })?
    }

    pub fn ask_geometry(&self, drawable: u32) -> Pending {
        const GET_GEOMETRY: u8 = 14;
        self.send(Request::new(GET_GEOMETRY, 0).word(drawable), &[], true)
    }

    pub fn geometry(&self, pending: Pending) -> Option<Geometry> {
        self.reply(pending, |reply| Geometry {
            root: field(reply, 8),
            depth: reply[1],
            width: field::<u16>(reply, 16).into(),
            height: field::<u16>(reply, 18).into(),
        })
    }

    pub fn window(&self, window: u32) -> Option<WindowAttributes> {
        const GET_WINDOW_ATTRIBUTES: u8 = 3;
        const VIEWABLE: u8 = 2;
        self.reply(self.send(Request::new(GET_WINDOW_ATTRIBUTES, 0).word(window), &[], true), |reply| {
            WindowAttributes { visual: field(reply, 8), is_viewable: reply[26] == VIEWABLE }
        })
    }

    /// `None` if the server lacks the extension.
    pub fn watch_geometry(&self, window: u32) -> Option<GeometryEvents> {
        static PRESENT: Extension = Extension { name: b"Present\0", number: AtomicU32::new(0) };
        const CONFIGURE_NOTIFY: u32 = 1;
        let (opcode, id) = (self.extension("Present")?.opcode, self.generate_id());
        // SAFETY: the connection is open, and the extension's name is a C string.
        let queue = self
            .while_open(|f, raw| unsafe { (f.xcb_register_for_special_xge)(raw, &PRESENT, id, null_mut()) });
        let events = GeometryEvents { queue: NonNull::new(queue?)?, opcode, id, window };
        self.select_present_events(&events, CONFIGURE_NOTIFY);
        Some(events)
    }

    fn select_present_events(&self, events: &GeometryEvents, mask: u32) {
        const SELECT_INPUT: u8 = 3;
        self.send_and_forget(
            Request::new(events.opcode, SELECT_INPUT).word(events.id).word(events.window).word(mask),
            &[],
        );
    }

    /// Whether any has come since the last call. It does not wait.
    pub fn take_events(&self, events: &GeometryEvents) -> bool {
        // SAFETY: the connection is open, the queue is one of its own, and each event is ours to free.
        let take = |f: &Functions, raw| unsafe {
            NonNull::new((f.xcb_poll_for_special_event)(raw, events.queue.as_ptr()))
                .map(|event| libc::free(event.as_ptr()))
        };
        std::iter::from_fn(|| self.while_open(take)?).count() > 0
    }

    pub fn stop_watching(&self, events: GeometryEvents) {
        self.select_present_events(&events, 0);
        // SAFETY: the connection is open, and the queue is one of its own.
        self.while_open(|f, raw| unsafe { (f.xcb_unregister_for_special_event)(raw, events.queue.as_ptr()) });
    }

    pub fn create_pixmap(&self, root: u32, depth: u8, (width, height): (u32, u32)) -> u32 {
        const CREATE_PIXMAP: u8 = 53;
        let id = self.generate_id();
        self.send_and_forget(Request::new(CREATE_PIXMAP, depth).word(id).word(root).pair(width, height), &[]);
        id
    }

    pub fn free_pixmap(&self, pixmap: u32) {
        const FREE_PIXMAP: u8 = 54;
        self.send_and_forget(Request::new(FREE_PIXMAP, 0).word(pixmap), &[]);
    }

    pub fn fill(&self, to: Destination, (width, height): (u32, u32)) {
        const POLY_FILL_RECTANGLE: u8 = 70;
        let request = Request::new(POLY_FILL_RECTANGLE, 0).word(to.drawable).word(to.gc);
        self.send_and_forget(request.pair(0, 0).pair(width, height), &[]);
    }

    /// One that fills with the pixels of `tile`.
    pub fn create_tiling_gc(&self, tile: u32) -> u32 {
        const FILL_STYLE_AND_TILE: u32 = 0x500;
        const TILED: u32 = 1;
        let gc = self.generate_id();
        let request = Request::new(CREATE_GC, 0).word(gc).word(tile).word(FILL_STYLE_AND_TILE);
        self.send_and_forget(request.word(TILED).word(tile), &[]);
        gc
    }

    pub fn create_gc(&self, drawable: u32) -> u32 {
        let gc = self.generate_id();
        self.send_and_forget(Request::new(CREATE_GC, 0).word(gc).word(drawable).word(0), &[]);
        gc
    }

    pub fn free_gc(&self, gc: u32) {
        const FREE_GC: u8 = 60;
        self.send_and_forget(Request::new(FREE_GC, 0).word(gc), &[]);
    }

    pub fn put_image(&self, to: Destination, top: u32, (width, height): (u32, u32), pixels: &[u8]) {
        const PUT_IMAGE: u8 = 72;
        let request = Request::new(PUT_IMAGE, Z_PIXMAP).word(to.drawable).word(to.gc);
        self.send_and_forget(request.pair(width, height).pair(0, top).bytes([0, to.depth, 0, 0]), pixels);
    }

    pub fn get_image(&self, drawable: u32, (width, height): (u32, u32), use_pixels: impl FnOnce(&[u8])) {
        const GET_IMAGE: u8 = 73;
        let request =
            Request::new(GET_IMAGE, Z_PIXMAP).word(drawable).pair(0, 0).pair(width, height).word(!0);
        self.reply(self.send(request, &[], true), |reply| use_pixels(&reply[32..]));
    }

    /// The server's name for the System V segment, if it could attach one of that number.
    pub fn shm_attach(&self, opcode: u8, shmid: c_int, access: Access) -> Option<u32> {
        const ATTACH: u8 = 1;
        let id = self.generate_id();
        let request = Request::new(opcode, ATTACH).word(id).word(shmid as u32).bytes([access as u8, 0, 0, 0]);
        self.has_succeeded(self.send(request, &[], false)).then_some(id)
    }

    /// The server's name for the file, if it could map it.
    pub fn shm_attach_file(&self, opcode: u8, file: OwnedFd, access: Access) -> Option<u32> {
        const ATTACH_FD: u8 = 6;
        let id = self.generate_id();
        let request = Request::new(opcode, ATTACH_FD).word(id).bytes([access as u8, 0, 0, 0]);
        self.has_succeeded(self.send_with_file(request, &[], false, Some(file))).then_some(id)
    }

    fn has_succeeded(&self, pending: Pending) -> bool {
        // SAFETY: the connection is open, and the error is ours to free.
        let check = |f: &Functions, raw| unsafe {
            let error = (f.xcb_request_check)(raw, pending.0);
            libc::free(error);
            error.is_null()
        };
        self.while_open(check) == Some(true)
    }

    pub fn shm_detach(&self, opcode: u8, id: u32) {
        const DETACH: u8 = 2;
        self.send_and_forget(Request::new(opcode, DETACH).word(id), &[]);
    }

    /// Returns whether the server has written the image.
    pub fn shm_get_image(&self, opcode: u8, id: u32, drawable: u32, (width, height): (u32, u32)) -> bool {
        const GET_IMAGE: u8 = 4;
        let request = Request::new(opcode, GET_IMAGE).word(drawable).pair(0, 0).pair(width, height).word(!0);
        self.reply(self.send(request.bytes([Z_PIXMAP, 0, 0, 0]).word(id).word(0), &[], true), |_| ())
            .is_some()
    }

    pub fn shm_put_image(&self, opcode: u8, id: u32, to: Destination, (width, height): (u32, u32)) {
        const PUT_IMAGE: u8 = 3;
        let request = Request::new(opcode, PUT_IMAGE).word(to.drawable).word(to.gc);
        let request = request.pair(width, height).pair(0, 0).pair(width, height).pair(0, 0);
        self.send_and_forget(request.bytes([to.depth, Z_PIXMAP, 0, 0]).word(id).word(0), &[]);
    }
}

/// The numbers that the server gave to an extension.
#[derive(Clone, Copy)]
pub struct ExtensionCodes {
    pub opcode: u8,
    pub first_event: u8,
    pub first_error: u8,
}
