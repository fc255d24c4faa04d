//! The functions that make and destroy EGL images.

use super::attribute_lists::attributes;
use super::by_name::by_name;
use super::egl::{EGLBoolean, EGLClientBuffer, EGLContext, EGLDisplay, EGLenum, EGLint, handle, succeeded};
use super::egl_ext::{EGLAttrib, on_display};
use crate::platform::Handle;
use crate::platform::egl::constants::*;
use std::ffi::c_void;

pub type EGLImage = *mut c_void;
pub type EGLImageKHR = *mut c_void;

by_name!(eglCreateImage eglCreateImageKHR eglDestroyImage eglDestroyImageKHR);

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateImage(
    dpy: EGLDisplay,
    ctx: EGLContext,
    target: EGLenum,
    buffer: EGLClientBuffer,
    attrib_list: *const EGLAttrib,
) -> EGLImage {
    handle(on_display(dpy, |display| {
        // SAFETY: the caller's promise.
        display.create_image(ctx as Handle, target as i32, buffer.addr(), &unsafe {
            attributes(attrib_list, EGL_NONE)
        })
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateImageKHR(
    dpy: EGLDisplay,
    ctx: EGLContext,
    target: EGLenum,
    buffer: EGLClientBuffer,
    attrib_list: *const EGLint,
) -> EGLImageKHR {
    handle(on_display(dpy, |display| {
        // SAFETY: the caller's promise.
        display.create_image(ctx as Handle, target as i32, buffer.addr(), &unsafe {
            attributes(attrib_list, EGL_NONE)
        })
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyImage(dpy: EGLDisplay, image: EGLImage) -> EGLBoolean {
    succeeded(on_display(dpy, |display| display.destroy_image(image as Handle)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyImageKHR(dpy: EGLDisplay, image: EGLImageKHR) -> EGLBoolean {
    succeeded(on_display(dpy, |display| display.destroy_image(image as Handle)))
}
