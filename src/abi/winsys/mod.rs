//! The exported symbols of GLX, EGL, OSMesa and WGL.
//!
//! Every unsafe function here has one precondition: its pointers are as valid as its specification
//! demands. cbindgen reads these files, so signatures use the C headers' type names.
#![allow(non_snake_case, non_camel_case_types, clippy::upper_case_acronyms)]

mod attribute_lists;
mod by_name;
mod client;
#[cfg(unix)]
mod egl;
#[cfg(unix)]
mod egl_damage;
#[cfg(unix)]
mod egl_ext;
#[cfg(unix)]
mod egl_images;
#[cfg(unix)]
mod glvnd;
#[cfg(unix)]
mod glvnd_front;
#[cfg(unix)]
mod glvnd_glx;
#[cfg(unix)]
mod glvnd_stubs;
#[cfg(unix)]
mod glx;
#[cfg(unix)]
mod glx_ext;
#[cfg(unix)]
mod glx_unsupported;
mod guard;
mod osmesa;
#[cfg(windows)]
mod pin;
mod proc_address;
#[cfg(unix)]
mod sanitizer;
#[cfg(unix)]
mod thread_end;
#[cfg(windows)]
mod wgl;
