//! The exported symbols of GLX, EGL, OSMesa and WGL.
//!
//! Every unsafe function here has one precondition: its pointers are as valid as its specification
//! demands. cbindgen reads these files, so signatures use the C headers' type names.
#![allow(non_snake_case, non_camel_case_types, clippy::upper_case_acronyms)]

mod attribute_lists;
mod client;
#[cfg(unix)]
mod egl;
#[cfg(unix)]
mod egl_ext;
#[cfg(unix)]
mod glvnd;
#[cfg(unix)]
mod glx;
#[cfg(unix)]
mod glx_ext;
#[cfg(unix)]
mod glx_unsupported;
mod osmesa;
#[cfg(unix)]
mod thread_end;
#[cfg(windows)]
mod wgl;

use super::current;
use super::stack::align_stack;
use crate::platform;
use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs a window-system call. A panic stops here, and GL calls follow the context that it left current.
///
/// On i386 it is inlined, like the helpers that call it, so that the exported function aligns the stack.
#[cfg_attr(target_arch = "x86", inline(always))]
fn guard<T>(failure: T, call: impl FnOnce() -> T) -> T {
    align_stack();
    let result = catch_unwind(AssertUnwindSafe(call)).unwrap_or(failure);
    let context = platform::current_gl();
    #[cfg(unix)]
    if current::get().is_null() && !context.is_null() {
        thread_end::watch();
    }
    // SAFETY: the platform keeps the context alive and off other threads until this runs again.
    unsafe { current::set(context) };
    result
}

/// Writes a result, unless the program passed null for it.
unsafe fn store<T>(place: *mut T, value: T) {
    if !place.is_null() {
        // SAFETY: the caller's promise.
        unsafe { place.write(value) };
    }
}

/// Defines `address`, which finds the module's functions by name.
macro_rules! by_name {
    ($($function:ident)*) => {
        pub(super) fn address(name: &str) -> Option<*const std::ffi::c_void> {
            match name {
                $(stringify!($function) => Some($function as *const _),)*
                _ => None,
            }
        }
    };
}
use by_name;

/// Serves every GetProcAddress, with or without a context, because programs mix them.
unsafe fn proc_address(name: *const c_char) -> Option<unsafe extern "C" fn()> {
    align_stack();
    #[cfg(unix)]
    let tables = [osmesa::address, glx::address, glx_ext::address, egl::address, egl_ext::address];
    #[cfg(windows)]
    let tables = [osmesa::address, wgl::address];
    // SAFETY: the name is null or a C string.
    let name = unsafe { CStr::from_ptr(name.as_ref()?) }.to_str().ok()?;
    let address =
        super::gl_proc_address(name.as_bytes()).or_else(|| tables.iter().find_map(|table| table(name)))?;
    // SAFETY: it is a function's address, which the program casts to the function's own type.
    Some(unsafe { std::mem::transmute::<*const c_void, unsafe extern "C" fn()>(address) })
}
