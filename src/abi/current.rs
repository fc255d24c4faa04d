//! The calling thread's current context.
//!
//! A shared library's `thread_local!` calls `__tls_get_addr` on each use, which would double the
//! cost of `glVertex`. With glibc on x86-64 the pointer lives in the static TLS block instead, where
//! the loader keeps room for libraries that are opened late.

use crate::gl::Context;

#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
mod slot {
    use std::arch::{asm, global_asm};

    global_asm!(
        ".pushsection .tbss.ferrogl_current,\"awT\",@nobits",
        ".p2align 3",
        ".globl ferrogl_current",
        ".hidden ferrogl_current",
        ".type ferrogl_current,@object",
        "ferrogl_current: .zero 8",
        ".popsection",
    );

    #[inline(always)]
    pub fn get() -> usize {
        let value;
        // SAFETY: reads this thread's copy of the variable above.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + ferrogl_current@GOTTPOFF]",
                "mov {0}, qword ptr fs:[{0}]",
                out(reg) value,
                options(nostack, preserves_flags, readonly, pure),
            );
        }
        value
    }

    pub fn set(value: usize) {
        // SAFETY: writes this thread's copy of the variable above.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + ferrogl_current@GOTTPOFF]",
                "mov qword ptr fs:[{0}], {1}",
                out(reg) _,
                in(reg) value,
                options(nostack, preserves_flags),
            );
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64")))]
mod slot {
    thread_local!(static CURRENT: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

    #[inline(always)]
    pub fn get() -> usize {
        CURRENT.get()
    }

    pub fn set(value: usize) {
        CURRENT.set(value);
    }
}

/// The context that this thread's GL calls go to, or null.
#[inline(always)]
pub fn get() -> *mut Context {
    slot::get() as *mut Context
}

/// # Safety
/// `context` is null, or stays valid and unused by other threads until it is replaced.
pub unsafe fn set(context: *mut Context) {
    slot::set(context as usize);
}
