//! The functions of EGL up to 1.4.

use super::attribute_lists::{attributes, known_attributes};
use super::by_name::by_name;
use super::glvnd_front;
use super::guard::{guard, store};
use crate::platform::egl::display::{self, Initialized};
use crate::platform::egl::objects::Kind;
use crate::platform::egl::platforms::Platform;
use crate::platform::egl::{self, LAST_ERROR, constants::*, contexts, require};
use crate::platform::x11::{Connection, is_xlib_display};
use crate::platform::{self, Api, Attributes, Handle, Names, wayland};
use std::ffi::{CStr, c_char, c_uint, c_void};
use std::ptr::null;
use std::sync::Arc;

pub type EGLint = i32;
pub type EGLBoolean = c_uint;
pub type EGLenum = c_uint;
pub type EGLDisplay = *mut c_void;
pub type EGLConfig = *mut c_void;
pub type EGLContext = *mut c_void;
pub type EGLSurface = *mut c_void;
pub type EGLClientBuffer = *mut c_void;
pub type EGLNativeDisplayType = *mut c_void;
pub type EGLNativeWindowType = std::ffi::c_ulong;
pub type EGLNativePixmapType = std::ffi::c_ulong;
pub type __eglMustCastToProperFunctionPointerType = Option<unsafe extern "C" fn()>;

by_name! {
    eglBindAPI eglBindTexImage eglChooseConfig eglCopyBuffers eglCreateContext eglCreatePbufferFromClientBuffer
    eglCreatePbufferSurface eglCreatePixmapSurface eglCreateWindowSurface eglDestroyContext eglDestroySurface
    eglGetConfigAttrib eglGetConfigs eglGetCurrentContext eglGetCurrentDisplay eglGetCurrentSurface eglGetDisplay
    eglGetError eglInitialize eglMakeCurrent eglQueryAPI eglQueryContext eglQueryString
    eglQuerySurface eglReleaseTexImage eglReleaseThread eglSurfaceAttrib eglSwapBuffers eglSwapInterval
    eglTerminate eglWaitClient eglWaitGL eglWaitNative
}

/// Runs a call and records its outcome for `eglGetError`.
#[cfg_attr(target_arch = "x86", inline(always))]
pub(super) fn call<T>(call: impl FnOnce() -> egl::Result<T>) -> Option<T> {
    let result = guard(Err(EGL_BAD_ALLOC), call);
    LAST_ERROR.set(result.as_ref().err().copied().unwrap_or(EGL_SUCCESS));
    result.ok()
}

#[cfg_attr(target_arch = "x86", inline(always))]
pub(super) fn on<T>(dpy: EGLDisplay, body: impl FnOnce(&Initialized) -> egl::Result<T>) -> Option<T> {
    call(|| body(&*display::initialized(dpy as Handle)?))
}

pub(super) fn succeeded(result: Option<()>) -> EGLBoolean {
    result.is_some().into()
}

pub(super) fn handle(result: Option<Handle>) -> *mut c_void {
    result.unwrap_or(0) as _
}

/// Writes a result that the program must have a place for.
pub(super) unsafe fn answer<T>(place: *mut T, value: T) -> egl::Result {
    // SAFETY: the caller's promise.
    unsafe { store(place, value) };
    require(!place.is_null(), EGL_BAD_PARAMETER)
}

/// Fills the program's array, or only counts if it passed none.
pub(super) unsafe fn list(
    all: &[Handle],
    array: *mut *mut c_void,
    size: EGLint,
    count: *mut EGLint,
) -> egl::Result {
    let fitting = if array.is_null() { all.len() } else { all.len().min(size.max(0) as usize) };
    // SAFETY: the array has room for `size` entries; the rest is the caller's promise.
    unsafe {
        answer(count, fitting as EGLint)?;
        if !array.is_null() {
            all[..fitting]
                .iter()
                .enumerate()
                .for_each(|(index, &handle)| array.add(index).write(handle as _));
        }
    }
    Ok(())
}

/// The connection of an Xlib display; `None` for the default one.
pub(super) unsafe fn x11_connection(native: *mut c_void) -> egl::Result<Option<Arc<Connection>>> {
    if native.is_null() {
        return Ok(None);
    }
    require(Connection::known(native.cast()).is_some() || is_xlib_display(native), EGL_BAD_PARAMETER)?;
    // SAFETY: it is a display, which the caller promises to be open.
    unsafe { Connection::of(native.cast()) }.map(Some).ok_or(EGL_BAD_PARAMETER)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetError() -> EGLint {
    LAST_ERROR.replace(EGL_SUCCESS)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetDisplay(display_id: EGLNativeDisplayType) -> EGLDisplay {
    handle(call(|| {
        let platform = match display_id as Handle {
            0 => Platform::of_default_display(),
            display::DEVICE => Platform::Device,
            address if wayland::is_display(address) => Platform::Wayland(Some(address)),
            // SAFETY: the caller's promise.
            _ => Platform::X11(unsafe { x11_connection(display_id) }?),
        };
        display::get(platform, &Attributes::default())
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglInitialize(
    dpy: EGLDisplay,
    major: *mut EGLint,
    minor: *mut EGLint,
) -> EGLBoolean {
    // SAFETY: the caller's promise.
    succeeded(call(|| display::initialize(dpy as Handle)).map(|()| unsafe {
        store(major, 1);
        store(minor, 5);
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglTerminate(dpy: EGLDisplay) -> EGLBoolean {
    succeeded(call(|| display::terminate(dpy as Handle)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQueryString(dpy: EGLDisplay, name: EGLint) -> *const c_char {
    call(|| display::string(dpy as Handle, name)).map_or(null(), CStr::as_ptr)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetConfigs(
    dpy: EGLDisplay,
    configs: *mut EGLConfig,
    config_size: EGLint,
    num_config: *mut EGLint,
) -> EGLBoolean {
    succeeded(on(dpy, |display| {
        let all: Vec<_> = display.configs.iter().map(|config| config.handle).collect();
        // SAFETY: the caller's promise.
        unsafe { list(&all, configs, config_size, num_config) }
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglChooseConfig(
    dpy: EGLDisplay,
    attrib_list: *const EGLint,
    configs: *mut EGLConfig,
    config_size: EGLint,
    num_config: *mut EGLint,
) -> EGLBoolean {
    // SAFETY: the caller's promise.
    succeeded(on(dpy, |display| unsafe {
        list(&display.choose_configs(&attributes(attrib_list, EGL_NONE))?, configs, config_size, num_config)
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetConfigAttrib(
    dpy: EGLDisplay,
    config: EGLConfig,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    // SAFETY: the caller's promise.
    succeeded(on(dpy, |display| unsafe {
        answer(value, display.config(config as Handle)?.attribute(attribute).ok_or(EGL_BAD_ATTRIBUTE)?)
    }))
}

#[cfg_attr(target_arch = "x86", inline(always))]
pub(super) unsafe fn create_surface<T: Copy + TryInto<i32>>(
    dpy: EGLDisplay,
    config: EGLConfig,
    kind: Kind,
    list: *const T,
) -> EGLSurface {
    handle(on(dpy, |display| {
        // SAFETY: the caller's promise.
        display.create_surface(config as Handle, kind, unsafe { attributes(list, EGL_NONE) })
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateWindowSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    win: EGLNativeWindowType,
    attrib_list: *const EGLint,
) -> EGLSurface {
    // SAFETY: the caller's promise.
    unsafe { create_surface(dpy, config, Kind::Window(win), attrib_list) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePixmapSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    pixmap: EGLNativePixmapType,
    attrib_list: *const EGLint,
) -> EGLSurface {
    // SAFETY: the caller's promise.
    unsafe { create_surface(dpy, config, Kind::Pixmap(pixmap), attrib_list) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePbufferSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    attrib_list: *const EGLint,
) -> EGLSurface {
    // SAFETY: the caller's promise.
    unsafe { create_surface(dpy, config, Kind::Pbuffer, attrib_list) }
}

// Only OpenVG has such buffers.
#[unsafe(no_mangle)]
pub extern "C" fn eglCreatePbufferFromClientBuffer(
    dpy: EGLDisplay,
    _buftype: EGLenum,
    _buffer: EGLClientBuffer,
    _config: EGLConfig,
    _attrib_list: *const EGLint,
) -> EGLSurface {
    handle(on(dpy, |_| Err(EGL_BAD_PARAMETER)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroySurface(dpy: EGLDisplay, surface: EGLSurface) -> EGLBoolean {
    succeeded(on(dpy, |display| {
        require(display.surfaces.remove(surface as Handle).is_some(), EGL_BAD_SURFACE)
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQuerySurface(
    dpy: EGLDisplay,
    surface: EGLSurface,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    // SAFETY: the caller's promise.
    let write = |result| unsafe { answer(value, result) };
    succeeded(on(dpy, |display| display.query_surface(surface as Handle, attribute)?.map_or(Ok(()), write)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSurfaceAttrib(
    dpy: EGLDisplay,
    surface: EGLSurface,
    attribute: EGLint,
    value: EGLint,
) -> EGLBoolean {
    succeeded(on(dpy, |display| display.set_surface_attribute(surface as Handle, attribute, value)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglBindTexImage(dpy: EGLDisplay, surface: EGLSurface, buffer: EGLint) -> EGLBoolean {
    succeeded(on(dpy, |display| display.bind_texture_image(surface as Handle, buffer)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglReleaseTexImage(dpy: EGLDisplay, surface: EGLSurface, buffer: EGLint) -> EGLBoolean {
    succeeded(on(dpy, |display| display.release_texture_image(surface as Handle, buffer)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglBindAPI(api: EGLenum) -> EGLBoolean {
    succeeded(call(|| egl::bind_api(api as i32)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQueryAPI() -> EGLenum {
    call(|| Ok(egl::bound_api())).unwrap_or(EGL_NONE) as EGLenum
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateContext(
    dpy: EGLDisplay,
    config: EGLConfig,
    share_context: EGLContext,
    attrib_list: *const EGLint,
) -> EGLContext {
    glvnd_front::follow_bound_api();
    // SAFETY: the caller's promise.
    let attributes = unsafe { known_attributes(attrib_list, EGL_NONE, contexts::ATTRIBUTES) };
    handle(on(dpy, |display| display.create_context(config as Handle, share_context as Handle, &attributes)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyContext(dpy: EGLDisplay, ctx: EGLContext) -> EGLBoolean {
    succeeded(on(dpy, |display| require(display.contexts.remove(ctx as Handle).is_some(), EGL_BAD_CONTEXT)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglMakeCurrent(
    dpy: EGLDisplay,
    draw: EGLSurface,
    read: EGLSurface,
    ctx: EGLContext,
) -> EGLBoolean {
    succeeded(call(|| {
        contexts::make_current(Names {
            display: dpy as _,
            context: ctx as _,
            draw: draw as _,
            read: read as _,
        })
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQueryContext(
    dpy: EGLDisplay,
    ctx: EGLContext,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    // SAFETY: the caller's promise.
    succeeded(on(dpy, |display| unsafe { answer(value, display.query_context(ctx as Handle, attribute)?) }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentContext() -> EGLContext {
    handle(call(|| Ok(platform::current_names(Api::Egl).context)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentDisplay() -> EGLDisplay {
    handle(call(|| Ok(platform::current_names(Api::Egl).display)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentSurface(readdraw: EGLint) -> EGLSurface {
    handle(call(|| match readdraw {
        EGL_DRAW => Ok(platform::current_names(Api::Egl).draw),
        EGL_READ => Ok(platform::current_names(Api::Egl).read),
        _ => Err(EGL_BAD_PARAMETER),
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglReleaseThread() -> EGLBoolean {
    succeeded(call(|| {
        egl::release_thread();
        Ok(())
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitClient() -> EGLBoolean {
    succeeded(call(|| {
        platform::finish();
        Ok(())
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitGL() -> EGLBoolean {
    eglWaitClient()
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitNative(engine: EGLint) -> EGLBoolean {
    succeeded(call(|| {
        require(engine == EGL_CORE_NATIVE_ENGINE, EGL_BAD_PARAMETER)?;
        display::initialized(platform::current_names(Api::Egl).display)
            .map_or(Ok(()), |display| display.wait_native())
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSwapBuffers(dpy: EGLDisplay, surface: EGLSurface) -> EGLBoolean {
    succeeded(on(dpy, |display| display.swap_buffers(surface as Handle, &[])))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCopyBuffers(
    dpy: EGLDisplay,
    surface: EGLSurface,
    target: EGLNativePixmapType,
) -> EGLBoolean {
    succeeded(on(dpy, |display| display.copy_buffers(surface as Handle, target)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSwapInterval(dpy: EGLDisplay, interval: EGLint) -> EGLBoolean {
    succeeded(on(dpy, |display| display.set_swap_interval(interval)))
}
