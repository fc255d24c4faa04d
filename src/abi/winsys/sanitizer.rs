//! Lets a program built with AddressSanitizer start while this library is preloaded.

/// The runtime finds this only where we come before it, and a program's own definition comes before ours.
#[unsafe(no_mangle)]
extern "C" fn __asan_default_options() -> *const std::ffi::c_char {
    c"verify_asan_link_order=0".as_ptr()
}
