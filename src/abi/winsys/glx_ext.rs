//! The functions of GLX's extensions.

use super::attribute_lists::{attributes, known_attributes};
use super::by_name::by_name;
use super::glx::{
    Bool, Display, GLXContext, GLXDrawable, GLXFBConfig, GLXPixmap, Pixmap, XID, XVisualInfo,
    glXChooseFBConfig, glXCreateNewContext, glXCreatePbuffer, glXCreatePixmap, glXDestroyPbuffer,
    glXGetCurrentContext, glXGetCurrentDisplay, glXGetCurrentDrawable, glXGetCurrentReadDrawable,
    glXGetFBConfigAttrib, glXGetSelectedEvent, glXGetVisualFromFBConfig, glXMakeContextCurrent,
    glXQueryDrawable, glXSelectEvent, request, request_on_current, visual_config,
};
use crate::platform::Handle;
use crate::platform::glx::{Request, constants::*, contexts, drawables, tex_image};
use std::ffi::{c_int, c_uint, c_ulong};
use std::ptr::null;

pub type GLXFBConfigSGIX = GLXFBConfig;
pub type GLXPbufferSGIX = XID;

by_name! {
    glXChooseFBConfigSGIX glXCreateContextAttribsARB glXCreateContextWithConfigSGIX glXCreateGLXPbufferSGIX
    glXCreateGLXPixmapWithConfigSGIX glXDestroyGLXPbufferSGIX glXGetCurrentDisplayEXT glXGetCurrentReadDrawableSGI
    glXGetFBConfigAttribSGIX glXGetFBConfigFromVisualSGIX glXGetSelectedEventSGIX glXGetSwapIntervalMESA
    glXGetVisualFromFBConfigSGIX glXMakeCurrentReadSGI glXQueryGLXPbufferSGIX glXSelectEventSGIX
    glXSwapIntervalEXT glXSwapIntervalMESA glXSwapIntervalSGI glXBindTexImageEXT glXReleaseTexImageEXT
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateContextAttribsARB(
    dpy: *mut Display,
    config: GLXFBConfig,
    shareList: GLXContext,
    _direct: Bool,
    attribList: *const c_int,
) -> GLXContext {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::CreateContextAttribs, |connection| {
            let config = super::glx::config(connection, config)?;
            contexts::create(
                connection,
                config,
                shareList as Handle,
                &known_attributes(attribList, 0, contexts::ATTRIBUTES),
            )
        })
    }
    .unwrap_or(0) as GLXContext
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXBindTexImageEXT(
    dpy: *mut Display,
    drawable: GLXDrawable,
    buffer: c_int,
    _attribList: *const c_int,
) {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::VendorPrivate, |connection| tex_image::bind(connection, drawable, buffer))
    };
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXReleaseTexImageEXT(dpy: *mut Display, drawable: GLXDrawable, buffer: c_int) {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::VendorPrivate, |connection| tex_image::release(connection, drawable, buffer))
    };
}

/// Declared `void`, but SDL 1.2 reads a status from it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXSwapIntervalEXT(
    dpy: *mut Display,
    drawable: GLXDrawable,
    interval: c_int,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::VendorPrivate, |connection| {
            drawables::set_swap_interval(connection, drawable, interval)
        })
    }
    .map_or(GLX_BAD_VALUE, |()| 0)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXSwapIntervalMESA(interval: c_uint) -> c_int {
    match c_int::try_from(interval) {
        _ if glXGetCurrentContext().is_null() => GLX_BAD_CONTEXT,
        Ok(interval) => request_on_current(Request::VendorPrivate, |connection| {
            drawables::set_swap_interval(connection, glXGetCurrentDrawable(), interval)
        })
        .map_or(GLX_BAD_VALUE, |()| 0),
        Err(_) => GLX_BAD_VALUE,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn glXSwapIntervalSGI(interval: c_int) -> c_int {
    if interval > 0 { glXSwapIntervalMESA(interval as c_uint) } else { GLX_BAD_VALUE }
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetSwapIntervalMESA() -> c_int {
    let interval = request_on_current(Request::GetDrawableAttributes, |connection| {
        drawables::query(connection, glXGetCurrentDrawable(), GLX_SWAP_INTERVAL_EXT)
    });
    interval.flatten().unwrap_or(0) as c_int
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentDisplayEXT() -> *mut Display {
    glXGetCurrentDisplay()
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentReadDrawableSGI() -> GLXDrawable {
    glXGetCurrentReadDrawable()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXMakeCurrentReadSGI(
    dpy: *mut Display,
    draw: GLXDrawable,
    read: GLXDrawable,
    ctx: GLXContext,
) -> Bool {
    // SAFETY: the caller's promise.
    unsafe { glXMakeContextCurrent(dpy, draw, read, ctx) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXChooseFBConfigSGIX(
    dpy: *mut Display,
    screen: c_int,
    attribList: *mut c_int,
    count: *mut c_int,
) -> *mut GLXFBConfigSGIX {
    // SAFETY: the caller's promise.
    unsafe { glXChooseFBConfig(dpy, screen, attribList, count) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetFBConfigAttribSGIX(
    dpy: *mut Display,
    config: GLXFBConfigSGIX,
    attribute: c_int,
    value: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { glXGetFBConfigAttrib(dpy, config, attribute, value) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetVisualFromFBConfigSGIX(
    dpy: *mut Display,
    config: GLXFBConfigSGIX,
) -> *mut XVisualInfo {
    // SAFETY: the caller's promise.
    unsafe { glXGetVisualFromFBConfig(dpy, config) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetFBConfigFromVisualSGIX(
    dpy: *mut Display,
    visual: *mut XVisualInfo,
) -> GLXFBConfigSGIX {
    // SAFETY: the caller's promise.
    unsafe { visual_config(dpy, visual) }.map_or(0, |config| config.handle) as _
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateContextWithConfigSGIX(
    dpy: *mut Display,
    config: GLXFBConfigSGIX,
    renderType: c_int,
    shareList: GLXContext,
    direct: Bool,
) -> GLXContext {
    // SAFETY: the caller's promise.
    unsafe { glXCreateNewContext(dpy, config, renderType, shareList, direct) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateGLXPixmapWithConfigSGIX(
    dpy: *mut Display,
    config: GLXFBConfigSGIX,
    pixmap: Pixmap,
) -> GLXPixmap {
    // SAFETY: the caller's promise.
    unsafe { glXCreatePixmap(dpy, config, pixmap, null()) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateGLXPbufferSGIX(
    dpy: *mut Display,
    config: GLXFBConfigSGIX,
    width: c_uint,
    height: c_uint,
    attribList: *mut c_int,
) -> GLXPbufferSGIX {
    // SAFETY: the caller's promise, and a terminated list.
    unsafe {
        let largest = attributes(attribList, 0).is_set(GLX_LARGEST_PBUFFER).into();
        let list =
            [GLX_PBUFFER_WIDTH, width as _, GLX_PBUFFER_HEIGHT, height as _, GLX_LARGEST_PBUFFER, largest, 0];
        glXCreatePbuffer(dpy, config, list.as_ptr())
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXDestroyGLXPbufferSGIX(dpy: *mut Display, pbuffer: GLXPbufferSGIX) {
    // SAFETY: the caller's promise.
    unsafe { glXDestroyPbuffer(dpy, pbuffer) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXQueryGLXPbufferSGIX(
    dpy: *mut Display,
    pbuffer: GLXPbufferSGIX,
    attribute: c_int,
    value: *mut c_uint,
) {
    // SAFETY: the caller's promise.
    unsafe { glXQueryDrawable(dpy, pbuffer, attribute, value) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXSelectEventSGIX(dpy: *mut Display, drawable: GLXDrawable, mask: c_ulong) {
    // SAFETY: the caller's promise.
    unsafe { glXSelectEvent(dpy, drawable, mask) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetSelectedEventSGIX(
    dpy: *mut Display,
    drawable: GLXDrawable,
    mask: *mut c_ulong,
) {
    // SAFETY: the caller's promise.
    unsafe { glXGetSelectedEvent(dpy, drawable, mask) }
}
