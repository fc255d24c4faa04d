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
