//! Every window system's GetProcAddress.

use super::by_name::by_name;
use super::osmesa::{self, OSMESAproc};
#[cfg(windows)]
use super::wgl;
use crate::abi::stack::align_stack;
use std::ffi::{CStr, c_char, c_void};
#[cfg(unix)]
use {
    super::egl::{self, __eglMustCastToProperFunctionPointerType, call},
    super::glx::{self, __GLXextFuncPtr},
    super::{egl_damage, egl_ext, egl_images, glx_ext},
    crate::abi::types::GLubyte,
};

#[cfg(unix)]
by_name!(eglGetProcAddress glXGetProcAddress glXGetProcAddressARB OSMesaGetProcAddress);
#[cfg(windows)]
by_name!(OSMesaGetProcAddress);

/// Serves every GetProcAddress, with or without a context, because programs mix them.
pub(super) unsafe fn proc_address(name: *const c_char) -> Option<unsafe extern "C" fn()> {
    align_stack();
    #[cfg(unix)]
    let tables = [
        address,
        osmesa::address,
        glx::address,
        glx_ext::address,
        egl::address,
        egl_damage::address,
        egl_ext::address,
        egl_images::address,
    ];
    #[cfg(windows)]
    let tables = [address, osmesa::address, wgl::address];
    // SAFETY: the name is null or a C string.
    let name = unsafe { CStr::from_ptr(name.as_ref()?) }.to_str().ok()?;
    let address = crate::abi::gl_proc_address(name.as_bytes())
        .or_else(|| tables.iter().find_map(|table| table(name)))?;
    // SAFETY: it is a function's address, which the program casts to the function's own type.
    Some(unsafe { std::mem::transmute::<*const c_void, unsafe extern "C" fn()>(address) })
}

#[cfg(unix)]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetProcAddress(
    procname: *const c_char,
) -> __eglMustCastToProperFunctionPointerType {
    // SAFETY: the caller's promise.
    call(|| Ok(unsafe { proc_address(procname) }))?
}

#[cfg(unix)]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetProcAddress(name: *const GLubyte) -> __GLXextFuncPtr {
    // SAFETY: the caller's promise.
    unsafe { proc_address(name.cast()) }
}

#[cfg(unix)]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetProcAddressARB(name: *const GLubyte) -> __GLXextFuncPtr {
    // SAFETY: the caller's promise.
    unsafe { proc_address(name.cast()) }
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn OSMesaGetProcAddress(funcName: *const c_char) -> OSMESAproc {
    // SAFETY: the caller's promise.
    unsafe { proc_address(funcName) }
}

#[cfg(windows)]
#[unsafe(no_mangle)]
pub unsafe extern "system" fn wglGetProcAddress(name: *const c_char) -> Option<unsafe extern "C" fn()> {
    // SAFETY: the caller's promise.
    unsafe { proc_address(name) }
}
