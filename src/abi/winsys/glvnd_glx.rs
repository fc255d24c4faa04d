//! What the GLX stubs of the system's `libGL.so.1` need from `libGLX.so.0`, whose place this library takes.

use super::glvnd_front::Function;
use super::glx;
use super::proc_address::{self, proc_address};
use crate::abi::dispatch::Address;
use std::ffi::{c_char, c_void};

macro_rules! addresses {
    ($($module:ident: $($function:ident)*,)*) => { [$($(Address($module::$function as _),)*)*] };
}

#[unsafe(no_mangle)]
static __GLXGL_CORE_FUNCTIONS: [Address; 39] = addresses! {
    glx: glXChooseFBConfig glXChooseVisual glXCopyContext glXCreateContext glXCreateGLXPixmap glXCreateNewContext
        glXCreatePbuffer glXCreatePixmap glXCreateWindow glXDestroyContext glXDestroyGLXPixmap glXDestroyPbuffer
        glXDestroyPixmap glXDestroyWindow glXGetClientString glXGetConfig glXGetCurrentContext
        glXGetCurrentDrawable glXGetCurrentReadDrawable glXGetFBConfigAttrib glXGetFBConfigs,
    proc_address: glXGetProcAddress glXGetProcAddressARB,
    glx: glXGetSelectedEvent glXGetVisualFromFBConfig glXIsDirect glXMakeContextCurrent glXMakeCurrent
        glXQueryContext glXQueryDrawable glXQueryExtension glXQueryExtensionsString glXQueryServerString
        glXQueryVersion glXSelectEvent glXSwapBuffers glXUseXFont glXWaitGL glXWaitX,
};

/// The other two arguments are a place to keep the result, and a lock for it. Stubs use only what is returned.
#[unsafe(no_mangle)]
unsafe extern "C" fn __glXGLLoadGLXFunction(
    name: *const c_char,
    _: *mut Function,
    _: *mut c_void,
) -> Function {
    // SAFETY: the stub passes its name.
    unsafe { proc_address(name) }
}
