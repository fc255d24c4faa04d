//! The entry points by which GLVND loads this library as its vendor for GLX and for EGL.
//!
//! Extension functions go to the program as they are, without a stub that picks among vendors: a
//! process that chooses ferrogl has no other.

use super::egl::{EGLBoolean, EGLDisplay, EGLenum, eglGetDisplay};
use super::egl_ext::{EGLAttrib, eglGetPlatformDisplay};
use super::glvnd_front::{EGL_FRONT, EglExports, Function};
use super::glx::{Bool, Display};
use super::proc_address::proc_address;
use crate::platform::egl::{constants::*, display::PLATFORM_EXTENSIONS};
use crate::platform::glx::BEHIND_GLVND;
use std::ffi::{c_char, c_int, c_void};
use std::sync::atomic::Ordering;

/// The leading members of each of GLVND's tables; it has zeroed the rest.
#[repr(C)]
pub struct GlxImports {
    is_screen_supported: extern "C" fn(*mut Display, c_int) -> Bool,
    get_proc_address: unsafe extern "C" fn(*const c_char) -> Function,
    get_dispatch_address: unsafe extern "C" fn(*const c_char) -> Function,
    set_dispatch_index: extern "C" fn(*const c_char, c_int),
}

#[repr(C)]
pub struct EglImports {
    get_platform_display: unsafe extern "C" fn(EGLenum, *mut c_void, *const EGLAttrib) -> EGLDisplay,
    get_supports_api: extern "C" fn(EGLenum) -> EGLBoolean,
    get_vendor_string: extern "C" fn(c_int) -> *const c_char,
    get_proc_address: unsafe extern "C" fn(*const c_char) -> Function,
    get_dispatch_address: unsafe extern "C" fn(*const c_char) -> Function,
    set_dispatch_index: extern "C" fn(*const c_char, c_int),
}

unsafe extern "C" fn get_proc_address(name: *const c_char) -> Function {
    // SAFETY: GLVND passes a C string.
    unsafe { proc_address(name) }
}

/// GLVND makes its own stubs for GL functions.
unsafe extern "C" fn get_dispatch_address(name: *const c_char) -> Function {
    // SAFETY: GLVND passes a C string.
    unsafe {
        let text = std::ffi::CStr::from_ptr(name).to_bytes();
        proc_address(name).filter(|_| text.starts_with(b"glX") || text.starts_with(b"egl"))
    }
}

extern "C" fn set_dispatch_index(_: *const c_char, _: c_int) {}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn __glx_Main(
    version: u32,
    _exports: *const c_void,
    _vendor: usize,
    imports: *mut GlxImports,
) -> Bool {
    extern "C" fn is_screen_supported(_: *mut Display, _: c_int) -> Bool {
        1
    }
    if version >> 16 != 1 {
        return 0;
    }
    BEHIND_GLVND.store(true, Ordering::Relaxed);
    // SAFETY: this major version of the table starts with these members.
    unsafe {
        imports.write(GlxImports {
            is_screen_supported,
            get_proc_address,
            get_dispatch_address,
            set_dispatch_index,
        })
    };
    1
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn __egl_Main(
    version: u32,
    exports: *const EglExports,
    vendor: usize,
    imports: *mut EglImports,
) -> EGLBoolean {
    unsafe extern "C" fn get_platform_display(
        platform: EGLenum,
        native: *mut c_void,
        list: *const EGLAttrib,
    ) -> EGLDisplay {
        // SAFETY: GLVND passes on the program's arguments.
        unsafe {
            if platform as i32 == EGL_NONE {
                eglGetDisplay(native)
            } else {
                eglGetPlatformDisplay(platform, native, list)
            }
        }
    }
    extern "C" fn get_supports_api(api: EGLenum) -> EGLBoolean {
        matches!(api as i32, EGL_OPENGL_API | EGL_OPENGL_ES_API).into()
    }
    extern "C" fn get_vendor_string(name: c_int) -> *const c_char {
        if name == 0 { PLATFORM_EXTENSIONS.as_ptr() } else { std::ptr::null() }
    }
    if version >> 16 != 0 {
        return 0;
    }
    // SAFETY: this major version of the tables starts with these members.
    unsafe {
        EGL_FRONT.get_or_init(|| (*exports, vendor));
        imports.write(EglImports {
            get_platform_display,
            get_supports_api,
            get_vendor_string,
            get_proc_address,
            get_dispatch_address,
            set_dispatch_index,
        });
    }
    1
}
