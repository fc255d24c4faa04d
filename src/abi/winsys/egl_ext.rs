//! The functions of EGL 1.5, and of the extensions that they came from.

use super::attribute_lists::attributes;
use super::by_name::by_name;
use super::egl::{
    EGLBoolean, EGLConfig, EGLDisplay, EGLNativeWindowType, EGLSurface, EGLenum, EGLint, answer, call,
    create_surface, handle, list, on, succeeded, x11_connection,
};
use super::glvnd_front;
use crate::platform::egl::display::{self, DEVICE, Initialized};
use crate::platform::egl::objects::Kind;
use crate::platform::egl::platforms::Platform;
use crate::platform::egl::{Result, constants::*, require};
use crate::platform::x11::may_be_xcb_connection;
use crate::platform::{Handle, report_refusal, wayland};
use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;

pub type EGLAttrib = isize;
pub type EGLDeviceEXT = *mut c_void;
pub type EGLSync = *mut c_void;
pub type EGLSyncKHR = *mut c_void;
pub type EGLTime = u64;
pub type EGLTimeKHR = u64;

by_name! {
    eglClientWaitSync eglClientWaitSyncKHR eglCreatePlatformPixmapSurface
    eglCreatePlatformPixmapSurfaceEXT eglCreatePlatformWindowSurface eglCreatePlatformWindowSurfaceEXT
    eglCreateSync eglCreateSyncKHR eglDestroySync eglDestroySyncKHR eglGetPlatformDisplay
    eglGetPlatformDisplayEXT eglGetSyncAttrib eglGetSyncAttribKHR eglQueryDeviceAttribEXT eglQueryDevicesEXT
    eglQueryDeviceStringEXT eglQueryDisplayAttribEXT eglWaitSync eglWaitSyncKHR
}

/// GLVND passes these functions to the program as they are, so they tell it whom to ask for the error.
#[cfg_attr(target_arch = "x86", inline(always))]
pub(super) fn on_display<T>(dpy: EGLDisplay, body: impl FnOnce(&Initialized) -> Result<T>) -> Option<T> {
    glvnd_front::claim_error();
    on(dpy, body)
}

#[cfg_attr(target_arch = "x86", inline(always))]
unsafe fn platform_display<T: Copy + TryInto<i32>>(
    platform: EGLenum,
    native: *mut c_void,
    list: *const T,
) -> EGLDisplay {
    // SAFETY: the caller's promise.
    handle(call(|| unsafe {
        let platform = match (platform as i32, native as Handle) {
            (EGL_PLATFORM_X11_EXT, _) => Platform::X11(x11_connection(native)?),
            (EGL_PLATFORM_XCB_EXT, 0) => Platform::Xcb(None),
            (EGL_PLATFORM_XCB_EXT, address) if may_be_xcb_connection(native) => Platform::Xcb(Some(address)),
            (EGL_PLATFORM_WAYLAND_EXT, 0) => Platform::Wayland(None),
            (EGL_PLATFORM_WAYLAND_EXT, address) if wayland::is_display(address) => {
                Platform::Wayland(Some(address))
            }
            (EGL_PLATFORM_SURFACELESS_MESA, 0) => Platform::Surfaceless,
            (EGL_PLATFORM_DEVICE_EXT, DEVICE) => Platform::Device,
            (
                EGL_PLATFORM_XCB_EXT
                | EGL_PLATFORM_WAYLAND_EXT
                | EGL_PLATFORM_SURFACELESS_MESA
                | EGL_PLATFORM_DEVICE_EXT,
                _,
            ) => {
                return Err(EGL_BAD_PARAMETER);
            }
            _ => {
                report_refusal(
                    &format!("EGL's platform {platform:#x}"),
                    "the X11, XCB, Wayland, surfaceless and device platforms",
                );
                return Err(EGL_BAD_PARAMETER);
            }
        };
        display::get(platform, &attributes(list, EGL_NONE))
    }))
}

/// On X these functions take a pointer to the ID, and on Wayland the window itself.
#[cfg_attr(target_arch = "x86", inline(always))]
unsafe fn platform_surface<T: Copy + TryInto<i32>>(
    dpy: EGLDisplay,
    config: EGLConfig,
    kind: fn(EGLNativeWindowType) -> Kind,
    native: *mut c_void,
    list: *const T,
) -> EGLSurface {
    // SAFETY: the caller's promise.
    let read = |display: &Initialized| unsafe {
        Ok(match display.platform {
            _ if display.server.x11().is_none() || native.is_null() => native as EGLNativeWindowType,
            Platform::Xcb(_) => native.cast::<u32>().read() as EGLNativeWindowType,
            _ => native.cast::<EGLNativeWindowType>().read(),
        })
    };
    // SAFETY: the caller's promise.
    unsafe { create_surface(dpy, config, kind(on(dpy, read).unwrap_or(0)), list) }
}

#[cfg_attr(target_arch = "x86", inline(always))]
unsafe fn create_sync<T: Copy + TryInto<i32>>(
    dpy: EGLDisplay,
    kind: EGLenum,
    list: *const T,
    bad_kind: i32,
) -> EGLSync {
    handle(on_display(dpy, |display| {
        // SAFETY: the caller's promise.
        display.create_sync(kind as i32, &unsafe { attributes(list, EGL_NONE) }, bad_kind)
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetPlatformDisplay(
    platform: EGLenum,
    native_display: *mut c_void,
    attrib_list: *const EGLAttrib,
) -> EGLDisplay {
    // SAFETY: the caller's promise.
    unsafe { platform_display(platform, native_display, attrib_list) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetPlatformDisplayEXT(
    platform: EGLenum,
    native_display: *mut c_void,
    attrib_list: *const EGLint,
) -> EGLDisplay {
    // SAFETY: the caller's promise.
    unsafe { platform_display(platform, native_display, attrib_list) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePlatformWindowSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    native_window: *mut c_void,
    attrib_list: *const EGLAttrib,
) -> EGLSurface {
    // SAFETY: the caller's promise.
    unsafe { platform_surface(dpy, config, Kind::Window, native_window, attrib_list) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePlatformWindowSurfaceEXT(
    dpy: EGLDisplay,
    config: EGLConfig,
    native_window: *mut c_void,
    attrib_list: *const EGLint,
) -> EGLSurface {
    // SAFETY: the caller's promise.
    unsafe { platform_surface(dpy, config, Kind::Window, native_window, attrib_list) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePlatformPixmapSurface(
    dpy: EGLDisplay,
    config: EGLConfig,
    native_pixmap: *mut c_void,
    attrib_list: *const EGLAttrib,
) -> EGLSurface {
    // SAFETY: the caller's promise.
    unsafe { platform_surface(dpy, config, Kind::Pixmap, native_pixmap, attrib_list) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreatePlatformPixmapSurfaceEXT(
    dpy: EGLDisplay,
    config: EGLConfig,
    native_pixmap: *mut c_void,
    attrib_list: *const EGLint,
) -> EGLSurface {
    // SAFETY: the caller's promise.
    unsafe { platform_surface(dpy, config, Kind::Pixmap, native_pixmap, attrib_list) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQueryDevicesEXT(
    max_devices: EGLint,
    devices: *mut EGLDeviceEXT,
    num_devices: *mut EGLint,
) -> EGLBoolean {
    succeeded(call(|| {
        require(devices.is_null() || max_devices > 0, EGL_BAD_PARAMETER)?;
        // SAFETY: the caller's promise.
        unsafe { list(&[DEVICE], devices, max_devices, num_devices) }
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQueryDeviceStringEXT(device: EGLDeviceEXT, name: EGLint) -> *const c_char {
    glvnd_front::claim_error();
    call(|| display::device_string(device as Handle, name)).map_or(null(), CStr::as_ptr)
}

// A software device has no attributes.
#[unsafe(no_mangle)]
pub extern "C" fn eglQueryDeviceAttribEXT(
    device: EGLDeviceEXT,
    _attribute: EGLint,
    _value: *mut EGLAttrib,
) -> EGLBoolean {
    glvnd_front::claim_error();
    succeeded(call(|| Err(if device as Handle == DEVICE { EGL_BAD_ATTRIBUTE } else { EGL_BAD_DEVICE_EXT })))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQueryDisplayAttribEXT(
    dpy: EGLDisplay,
    attribute: EGLint,
    value: *mut EGLAttrib,
) -> EGLBoolean {
    succeeded(on_display(dpy, |_| {
        require(attribute == EGL_DEVICE_EXT, EGL_BAD_ATTRIBUTE)?;
        // SAFETY: the caller's promise.
        unsafe { answer(value, DEVICE as EGLAttrib) }
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateSync(
    dpy: EGLDisplay,
    kind: EGLenum,
    attrib_list: *const EGLAttrib,
) -> EGLSync {
    // SAFETY: the caller's promise.
    unsafe { create_sync(dpy, kind, attrib_list, EGL_BAD_PARAMETER) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateSyncKHR(
    dpy: EGLDisplay,
    kind: EGLenum,
    attrib_list: *const EGLint,
) -> EGLSyncKHR {
    // SAFETY: the caller's promise.
    unsafe { create_sync(dpy, kind, attrib_list, EGL_BAD_ATTRIBUTE) }
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroySync(dpy: EGLDisplay, sync: EGLSync) -> EGLBoolean {
    succeeded(on_display(dpy, |display| {
        require(display.syncs.remove(sync as Handle).is_some(), EGL_BAD_PARAMETER)
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroySyncKHR(dpy: EGLDisplay, sync: EGLSyncKHR) -> EGLBoolean {
    eglDestroySync(dpy, sync)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglClientWaitSync(
    dpy: EGLDisplay,
    sync: EGLSync,
    _flags: EGLint,
    timeout: EGLTime,
) -> EGLint {
    let is_done = on_display(dpy, |display| {
        let fence = display.fence(sync as Handle)?;
        Ok(fence.is_done() || timeout > 0 && fence.wait_for(std::time::Duration::from_nanos(timeout)))
    });
    is_done.map_or(
        EGL_FALSE,
        |is_done| if is_done { EGL_CONDITION_SATISFIED_KHR } else { EGL_TIMEOUT_EXPIRED_KHR },
    )
}

#[unsafe(no_mangle)]
pub extern "C" fn eglClientWaitSyncKHR(
    dpy: EGLDisplay,
    sync: EGLSyncKHR,
    flags: EGLint,
    timeout: EGLTimeKHR,
) -> EGLint {
    eglClientWaitSync(dpy, sync, flags, timeout)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitSync(dpy: EGLDisplay, sync: EGLSync, flags: EGLint) -> EGLBoolean {
    succeeded(on_display(dpy, |display| display.wait_sync(sync as Handle, flags)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitSyncKHR(dpy: EGLDisplay, sync: EGLSyncKHR, flags: EGLint) -> EGLint {
    eglWaitSync(dpy, sync, flags) as EGLint
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetSyncAttrib(
    dpy: EGLDisplay,
    sync: EGLSync,
    attribute: EGLint,
    value: *mut EGLAttrib,
) -> EGLBoolean {
    // SAFETY: the caller's promise.
    succeeded(on_display(dpy, |display| unsafe {
        answer(value, display.sync_attribute(sync as Handle, attribute)? as EGLAttrib)
    }))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetSyncAttribKHR(
    dpy: EGLDisplay,
    sync: EGLSyncKHR,
    attribute: EGLint,
    value: *mut EGLint,
) -> EGLBoolean {
    // SAFETY: the caller's promise.
    succeeded(on_display(dpy, |display| unsafe {
        answer(value, display.sync_attribute(sync as Handle, attribute)?)
    }))
}
