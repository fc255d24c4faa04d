//! The protocol's objects, and the few requests that presenting needs.

use crate::platform::library::symbol;
use std::ffi::{CStr, c_int, c_void};
use std::os::fd::{AsRawFd, BorrowedFd};
use std::ptr::{NonNull, null};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use wayland_sys::client::{WaylandClient, wayland_client_option, wl_event_queue, wl_proxy};
use wayland_sys::common::{wl_argument, wl_dispatcher_func_t, wl_interface, wl_message};

pub struct Library {
    pub functions: &'static WaylandClient,
    buffer: &'static wl_interface,
    callback: &'static wl_interface,
    pool: &'static wl_interface,
    registry: &'static wl_interface,
    shm: &'static wl_interface,
}

pub static LIBRARY: LazyLock<Option<Library>> = LazyLock::new(|| {
    // SAFETY: these symbols are constants of that type, in a library that stays open.
    let interface = |name| Some(unsafe { symbol(c"libwayland-client.so.0", name)?.cast().as_ref() });
    Some(Library {
        functions: wayland_client_option()?,
        buffer: interface(c"wl_buffer_interface")?,
        callback: interface(c"wl_callback_interface")?,
        pool: interface(c"wl_shm_pool_interface")?,
        registry: interface(c"wl_registry_interface")?,
        shm: interface(c"wl_shm_interface")?,
    })
});

/// An object of ours, or a stand-in for another's. What it makes has its events on the same queue.
///
/// Each request is for objects of one interface, which its documentation names.
pub struct Proxy {
    library: &'static Library,
    raw: NonNull<wl_proxy>,
    ending: Ending,
    /// What its events have said; zero until then.
    news: Box<AtomicU32>,
}

// SAFETY: libwayland is thread-safe, and events touch nothing but `news`.
unsafe impl Send for Proxy {}
// SAFETY: as above.
unsafe impl Sync for Proxy {}

enum Ending {
    Wrapper,
    Silent,
    Request(u32),
}

const NEW_ID: wl_argument = wl_argument { o: null() };

fn int(i: i32) -> wl_argument {
    wl_argument { i }
}

/// For objects that have only one event.
unsafe extern "C" fn note_event(
    news: *const c_void,
    _: *mut c_void,
    _: u32,
    _: *const wl_message,
    _: *const wl_argument,
) -> c_int {
    // SAFETY: `news` lasts as long as its proxy, and a destroyed one gets no events.
    unsafe { &*news.cast::<AtomicU32>() }.store(1, Relaxed);
    0
}

/// For a registry.
unsafe extern "C" fn note_name_of_shm(
    news: *const c_void,
    _: *mut c_void,
    event: u32,
    _: *const wl_message,
    arguments: *const wl_argument,
) -> c_int {
    const GLOBAL: u32 = 0;
    // SAFETY: as in `note_event`. This event starts with a number and a string, which a bad server may omit.
    unsafe {
        if event == GLOBAL
            && let Some(interface) = (*arguments.add(1)).s.as_ref()
            && CStr::from_ptr(interface) == c"wl_shm"
        {
            (*news.cast::<AtomicU32>()).store((*arguments).u, Relaxed);
        }
    }
    0
}

impl Proxy {
    /// # Safety
    /// The object exists whenever a request is made. Its connection and the queue outlast the result, and all
    /// that this makes.
    pub unsafe fn wrapping(
        library: &'static Library,
        object: *mut wl_proxy,
        queue: *mut wl_event_queue,
    ) -> Option<Self> {
        // SAFETY: the caller's promise.
        unsafe {
            let raw = NonNull::new((library.functions.wl_proxy_create_wrapper)(object))?;
            (library.functions.wl_proxy_set_queue)(raw.as_ptr(), queue);
            Some(Self { library, raw, ending: Ending::Wrapper, news: Box::default() })
        }
    }

    pub fn as_ptr(&self) -> *mut wl_proxy {
        self.raw.as_ptr()
    }

    pub fn news(&self) -> u32 {
        self.news.load(Relaxed)
    }

    /// Whether a callback is done, or a buffer released.
    pub fn has_answered(&self) -> bool {
        self.news() != 0
    }

    pub fn forget_answer(&self) {
        self.news.store(0, Relaxed);
    }

    fn version(&self) -> u32 {
        // SAFETY: the proxy exists.
        unsafe { (self.library.functions.wl_proxy_get_version)(self.as_ptr()) }
    }

    fn send(&self, request: u32, arguments: &mut [wl_argument]) {
        // SAFETY: each caller below passes the arguments that the protocol lists for its request.
        unsafe {
            (self.library.functions.wl_proxy_marshal_array)(self.as_ptr(), request, arguments.as_mut_ptr())
        }
    }

    /// Version 1 of each interface is enough.
    fn make(
        &self,
        request: u32,
        arguments: &mut [wl_argument],
        interface: &'static wl_interface,
        ending: Ending,
    ) -> Option<Self> {
        let construct = &self.library.functions.wl_proxy_marshal_array_constructor_versioned;
        // SAFETY: as in `send`.
        let raw =
            NonNull::new(unsafe { construct(self.as_ptr(), request, arguments.as_mut_ptr(), interface, 1) })?;
        Some(Self { library: self.library, raw, ending, news: Box::default() })
    }

    fn heard_by(self, listener: wl_dispatcher_func_t) -> Self {
        let news = (&raw const *self.news).cast();
        // SAFETY: the proxy is new, and `news` stays in place until it is destroyed.
        unsafe {
            (self.library.functions.wl_proxy_add_dispatcher)(
                self.as_ptr(),
                listener,
                news,
                std::ptr::null_mut(),
            )
        };
        self
    }

    /// Of a display: a callback that answers once every earlier request is carried out.
    pub fn sync(&self) -> Option<Self> {
        const SYNC: u32 = 0;
        Some(self.make(SYNC, &mut [NEW_ID], self.library.callback, Ending::Silent)?.heard_by(note_event))
    }

    /// Of a display: a registry, whose news is the name of `wl_shm`.
    pub fn look_for_shm(&self) -> Option<Self> {
        const GET_REGISTRY: u32 = 1;
        Some(
            self.make(GET_REGISTRY, &mut [NEW_ID], self.library.registry, Ending::Silent)?
                .heard_by(note_name_of_shm),
        )
    }

    /// Of a registry.
    pub fn bind_shm(&self, name: u32) -> Option<Self> {
        const BIND: u32 = 0;
        let shm = self.library.shm;
        self.make(
            BIND,
            &mut [wl_argument { u: name }, wl_argument { s: shm.name }, int(1), NEW_ID],
            shm,
            Ending::Silent,
        )
    }

    /// Of `wl_shm`: a buffer of four bytes a pixel that fills the file.
    pub fn create_buffer(
        &self,
        file: BorrowedFd,
        [width, height]: [i32; 2],
        has_alpha: bool,
    ) -> Option<Self> {
        const CREATE_POOL: u32 = 0;
        const CREATE_BUFFER: u32 = 0;
        const DESTROY_POOL: u32 = 1;
        const DESTROY_BUFFER: u32 = 0;
        const ARGB8888: i32 = 0;
        const XRGB8888: i32 = 1;
        let of_pool = &mut [NEW_ID, wl_argument { h: file.as_raw_fd() }, int(4 * width * height)];
        let pool = self.make(CREATE_POOL, of_pool, self.library.pool, Ending::Request(DESTROY_POOL))?;
        let format = if has_alpha { ARGB8888 } else { XRGB8888 };
        let of_buffer = &mut [NEW_ID, int(0), int(width), int(height), int(4 * width), int(format)];
        let buffer =
            pool.make(CREATE_BUFFER, of_buffer, self.library.buffer, Ending::Request(DESTROY_BUFFER))?;
        Some(buffer.heard_by(note_event))
    }

    /// Of a surface. The offset moves its upper left corner.
    pub fn attach(&self, buffer: &Self, mut offset: [i32; 2]) {
        const ATTACH: u32 = 1;
        const OFFSET: u32 = 10;
        // Since this version, an offset beside the buffer is a protocol error.
        if self.version() >= 5 && offset != [0, 0] {
            self.send(OFFSET, &mut std::mem::take(&mut offset).map(int));
        }
        self.send(ATTACH, &mut [wl_argument { o: buffer.as_ptr().cast() }, int(offset[0]), int(offset[1])]);
    }

    /// Of a surface: left, top, width and height in the buffer's pixels.
    pub fn damage(&self, rects: impl Iterator<Item = [i32; 4]>) {
        const DAMAGE: u32 = 2;
        const DAMAGE_BUFFER: u32 = 9;
        if self.version() >= 4 {
            rects.for_each(|rect| self.send(DAMAGE_BUFFER, &mut rect.map(int)));
        } else {
            // This request counts in the surface's units, and only the program knows their scale.
            self.send(DAMAGE, &mut [0, 0, i32::MAX, i32::MAX].map(int));
        }
    }

    /// Of a surface: a callback that answers when it is time for the frame after the next commit.
    pub fn frame(&self) -> Option<Self> {
        const FRAME: u32 = 3;
        Some(self.make(FRAME, &mut [NEW_ID], self.library.callback, Ending::Silent)?.heard_by(note_event))
    }

    /// Of a surface.
    pub fn commit(&self) {
        const COMMIT: u32 = 6;
        self.send(COMMIT, &mut []);
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        if let Ending::Request(destroy) = self.ending {
            self.send(destroy, &mut []);
        }
        let functions = self.library.functions;
        let is_wrapper = matches!(self.ending, Ending::Wrapper);
        let destroy =
            if is_wrapper { &functions.wl_proxy_wrapper_destroy } else { &functions.wl_proxy_destroy };
        // SAFETY: the proxy is ours, and its connection is open.
        unsafe { destroy(self.as_ptr()) };
    }
}
