//! Symbols of the window systems' libraries, which are not linked.

use std::ffi::{CStr, c_void};
use std::ptr::NonNull;

/// Opens the library for good.
pub fn symbol(library: &CStr, name: &CStr) -> Option<NonNull<c_void>> {
    // SAFETY: both are C strings, and these libraries are safe to load at any time.
    unsafe {
        let library = NonNull::new(libc::dlopen(library.as_ptr(), libc::RTLD_LAZY))?;
        NonNull::new(libc::dlsym(library.as_ptr(), name.as_ptr()))
    }
}
