//! Serves the GL stubs of the system's `libGL.so.1` and `libOpenGL.so.0`, when GLVND's own GLX and EGL are not used.
//!
//! They go through a table that a window-system library gives to `libGLdispatch.so.0` for each thread.

use super::glvnd_front::EGL_FRONT;
use crate::abi::gl_proc_address;
use crate::platform::Global;
use crate::platform::glx::BEHIND_GLVND;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{NonNull, null, null_mut};
use std::sync::atomic::Ordering;

const DISPATCH_LIBRARY: &CStr = c"libGLdispatch.so.0";
/// GLVND's own are 0 for GLX and 1 for EGL.
const OUR_TAG: c_int = 0x6665;

#[repr(C)]
struct ThreadState {
    tag: c_int,
    on_thread_end: unsafe extern "C" fn(*mut ThreadState),
    private: *mut c_void,
}

/// Version 1 of the interface, with our table and our number as a vendor.
#[derive(Clone, Copy)]
struct Dispatch {
    thread_state: extern "C" fn() -> *mut ThreadState,
    make_current: unsafe extern "C" fn(*mut ThreadState, usize, c_int, *const c_void) -> u8,
    lose_current: extern "C" fn(),
    table: usize,
    vendor: c_int,
}

static DISPATCH: Global<Option<Option<Dispatch>>> = Global::new(None);

/// Unlike `dlopen`, this searches no folders.
fn is_dispatch_loaded() -> bool {
    unsafe extern "C" fn is_it(object: *mut libc::dl_phdr_info, _: usize, _: *mut c_void) -> c_int {
        // SAFETY: the loader describes an object, whose name is null or a C string.
        let name = unsafe { (*object).dlpi_name.as_ref().map(|name| CStr::from_ptr(name)) };
        name.is_some_and(|name| name.to_bytes().ends_with(DISPATCH_LIBRARY.to_bytes())).into()
    }
    // SAFETY: the callback uses no argument of ours.
    unsafe { libc::dl_iterate_phdr(Some(is_it), null_mut()) != 0 }
}

impl Dispatch {
    fn open() -> Option<Self> {
        type Find = unsafe extern "C" fn(*const c_char, *mut c_void) -> *const c_void;
        unsafe extern "C" fn find(name: *const c_char, _: *mut c_void) -> *const c_void {
            // SAFETY: GLVND passes a C string.
            gl_proc_address(unsafe { CStr::from_ptr(name) }.to_bytes()).unwrap_or_default()
        }
        // SAFETY: each function has its type in that version, and the library is never closed.
        unsafe {
            let library =
                NonNull::new(libc::dlopen(DISPATCH_LIBRARY.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD))?;
            macro_rules! function {
                ($name:literal) => {
                    std::mem::transmute_copy(&NonNull::new(libc::dlsym(library.as_ptr(), $name.as_ptr()))?)
                };
            }
            let version: extern "C" fn() -> c_int = function!(c"__glDispatchGetABIVersion");
            let initialize: extern "C" fn() = function!(c"__glDispatchInit");
            let new_vendor: extern "C" fn() -> c_int = function!(c"__glDispatchNewVendorID");
            let new_table: extern "C" fn(Find, *mut c_void) -> usize = function!(c"__glDispatchCreateTable");
            (version() == 1).then(|| initialize())?;
            Some(Self {
                thread_state: function!(c"__glDispatchGetCurrentThreadState"),
                make_current: function!(c"__glDispatchMakeCurrent"),
                lose_current: function!(c"__glDispatchLoseCurrent"),
                table: Some(new_table(find, null_mut())).filter(|&table| table != 0)?,
                vendor: new_vendor(),
            })
        }
    }
}

unsafe extern "C" fn free_state(state: *mut ThreadState) {
    // SAFETY: it came from `follow`, and GLVND has let go of it.
    drop(unsafe { Box::from_raw(state) });
}

/// Points this thread's stubs at us while it has a context. As GLVND's vendor, we leave that to GLVND.
pub fn follow(has_context: bool) {
    if BEHIND_GLVND.load(Ordering::Relaxed) || EGL_FRONT.get().is_some() {
        return;
    }
    // Inside the lock, because a `fork` must not come while the loader's list is being walked.
    let is_wanted = DISPATCH.with(|known| known.is_some() || has_context && is_dispatch_loaded());
    let Some(dispatch) = is_wanted.then(|| DISPATCH.get_or_make(Dispatch::open)).flatten() else { return };
    let state = (dispatch.thread_state)();
    // SAFETY: every thread state starts with its tag, and ours lives until GLVND lets go of it.
    unsafe {
        if has_context && state.is_null() {
            let state = Box::into_raw(Box::new(ThreadState {
                tag: OUR_TAG,
                on_thread_end: free_state,
                private: null_mut(),
            }));
            if (dispatch.make_current)(state, dispatch.table, dispatch.vendor, null()) == 0 {
                free_state(state);
            }
        } else if !has_context && !state.is_null() && (*state).tag == OUR_TAG {
            (dispatch.lose_current)();
            free_state(state);
        }
    }
}
