//! The functions by which an EGL program tells what part of a frame it changes.

use super::by_name::by_name;
use super::egl::{EGLBoolean, EGLDisplay, EGLSurface, EGLint, succeeded};
use super::egl_ext::on_display;
use crate::platform::Handle;
use crate::platform::egl::{Result, constants::*, require};

by_name!(eglSetDamageRegionKHR eglSwapBuffersWithDamageEXT eglSwapBuffersWithDamageKHR);

unsafe fn rectangles<'a>(rects: *const EGLint, count: EGLint) -> Result<&'a [[i32; 4]]> {
    require(count == 0 || count > 0 && !rects.is_null(), EGL_BAD_PARAMETER)?;
    // SAFETY: the caller's promise.
    Ok(if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(rects.cast(), count as usize) } })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglSwapBuffersWithDamageKHR(
    dpy: EGLDisplay,
    surface: EGLSurface,
    rects: *const EGLint,
    n_rects: EGLint,
) -> EGLBoolean {
    succeeded(on_display(dpy, |display| {
        // SAFETY: the caller's promise.
        display.swap_buffers(surface as Handle, unsafe { rectangles(rects, n_rects) }?)
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglSwapBuffersWithDamageEXT(
    dpy: EGLDisplay,
    surface: EGLSurface,
    rects: *const EGLint,
    n_rects: EGLint,
) -> EGLBoolean {
    // SAFETY: the caller's promise.
    unsafe { eglSwapBuffersWithDamageKHR(dpy, surface, rects, n_rects) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglSetDamageRegionKHR(
    dpy: EGLDisplay,
    surface: EGLSurface,
    rects: *mut EGLint,
    n_rects: EGLint,
) -> EGLBoolean {
    succeeded(on_display(dpy, |display| {
        // SAFETY: the caller's promise.
        unsafe { rectangles(rects, n_rects) }?;
        display.set_damage_region(surface as Handle)
    }))
}
