//! What every window-system call does on its way in and out.

#[cfg(unix)]
use super::{glvnd_stubs, thread_end};
use crate::abi::current;
use crate::abi::stack::align_stack;
use crate::platform;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs a window-system call. A panic stops here, and GL calls follow the context that it left current.
///
/// On i386 it is inlined, like the helpers that call it, so that the exported function aligns the stack.
#[cfg_attr(target_arch = "x86", inline(always))]
pub fn guard<T>(failure: T, call: impl FnOnce() -> T) -> T {
    align_stack();
    #[cfg(windows)]
    super::pin::pin_library();
    let result = catch_unwind(AssertUnwindSafe(call)).unwrap_or(failure);
    let context = platform::current_gl();
    #[cfg(unix)]
    if current::get().is_null() && !context.is_null() {
        thread_end::watch();
    }
    #[cfg(unix)]
    if current::get() != context {
        glvnd_stubs::follow(!context.is_null());
    }
    // SAFETY: the platform keeps the context alive and off other threads until this runs again.
    unsafe { current::set(context) };
    result
}

/// Writes a result, unless the program passed null for it.
pub unsafe fn store<T>(place: *mut T, value: T) {
    if !place.is_null() {
        // SAFETY: the caller's promise.
        unsafe { place.write(value) };
    }
}
