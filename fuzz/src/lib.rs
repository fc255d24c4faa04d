//! What the fuzz targets share. They call ferrogl through its C symbols, as a program would.
//!
//! Every unsafe block here rests on one promise: the pointers are as valid as the specification demands.
//! libfuzzer-sys aborts on any panic, so one that ferrogl would stop at its boundary is a finding too.

extern crate ferrogl;

pub mod commands;
#[allow(warnings, clippy::all)]
pub mod gl;
pub mod input;
pub mod pools;
pub mod scene;

/// Large allocations fail, as under a cap on memory, and ferrogl must go on. Locals stay on the real
/// stack, whose depth the shader compiler measures.
#[unsafe(no_mangle)]
extern "C" fn __asan_default_options() -> *const std::ffi::c_char {
    c"allocator_may_return_null=1:max_allocation_size_mb=128:quarantine_size_mb=64:malloc_context_size=8:\
      detect_stack_use_after_return=0"
        .as_ptr()
}

/// With `TRACE` set, prints a step of the input that is being reproduced.
#[macro_export]
macro_rules! trace {
    ($($text:tt)+) => {{
        static IS_WANTED: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
        if *IS_WANTED.get_or_init(|| std::env::var_os("TRACE").is_some()) {
            eprintln!($($text)+);
        }
    }};
}
