//! Lets other threads have a context that its thread left current. `exit` does not do this, so that
//! its handlers can still draw.

use crate::abi::{current, stack::align_stack};
use crate::platform::{self, Global};
use std::ffi::c_void;

/// The key's values. Destructors run in rounds, and the program's own may need the context in the first.
const LIVING: usize = 1;
const ENDING: usize = 2;

pub fn watch() {
    ferrogl_render::adopt_thread();
    mark(LIVING);
}

fn mark(stage: usize) {
    static KEY: Global<Option<Option<libc::pthread_key_t>>> = Global::new(None);
    let create = || {
        let mut key = 0;
        // SAFETY: the destructor stays mapped, because the library is never unloaded.
        (unsafe { libc::pthread_key_create(&mut key, Some(destructor)) } == 0).then_some(key)
    };
    if let Some(key) = KEY.get_or_make(create) {
        // SAFETY: the key exists, and its value is never followed.
        unsafe { libc::pthread_setspecific(key, stage as _) };
    }
}

extern "C" fn destructor(stage: *mut c_void) {
    align_stack();
    if stage as usize == LIVING {
        return mark(ENDING);
    }
    let _ = std::panic::catch_unwind(platform::abandon);
    // SAFETY: it is null.
    unsafe { current::set(std::ptr::null_mut()) };
}
