//! The calling thread's current context.
//!
//! A shared library's `thread_local!` calls `__tls_get_addr` on each use, which would double the cost of
//! `glVertex`. With glibc on x86-64 the pointer is reached through a TLS descriptor instead. The loader puts it in
//! the static TLS block if there is room, and its offset is then the same for every thread. Unlike an
//! initial-exec variable, it lets the library load where there is none.

use crate::gl::Context;

#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
mod slot {
    use std::arch::{asm, global_asm};
    use std::sync::atomic::AtomicIsize;

    /// From the thread pointer. Zero unless it is known to be the same for every thread.
    static OFFSET: AtomicIsize = AtomicIsize::new(0);

    // `ferrogl_find_current` returns this thread's offset in `rax`, and changes no other register that holds an
    // argument. glibc before 2.40 may change vector registers when it allocates the variable.
    global_asm!(
        ".pushsection .tbss.ferrogl_current,\"awT\",@nobits",
        ".p2align 3",
        "ferrogl_current: .zero 8",
        ".popsection",
        ".pushsection .text.ferrogl_find_current,\"ax\",@progbits",
        ".globl ferrogl_find_current",
        ".hidden ferrogl_find_current",
        ".type ferrogl_find_current,@function",
        "ferrogl_find_current:",
        "push rbp",
        "mov rbp, rsp",
        "and rsp, -16",
        "sub rsp, 144",
        ".irp n,0,1,2,3,4,5,6,7",
        "movaps [rsp + 16 * \\n], xmm\\n",
        ".endr",
        "mov [rsp + 128], rcx",
        "lea rax, [rip + ferrogl_current@TLSDESC]",
        "mov rcx, rax",
        "call [rax + ferrogl_current@TLSCALL]",
        // In an executable the linker has put the offset in the descriptor's place.
        "cmp rax, rcx",
        "je 2f",
        // The second word of a static variable's descriptor is the offset, and that of any other is an address.
        "test rax, rax",
        "jns 3f",
        "cmp rax, [rcx + 8]",
        "jne 3f",
        "2: mov [rip + {offset}], rax",
        "3: mov rcx, [rsp + 128]",
        ".irp n,0,1,2,3,4,5,6,7",
        "movaps xmm\\n, [rsp + 16 * \\n]",
        ".endr",
        "leave",
        "ret",
        ".size ferrogl_find_current, . - ferrogl_find_current",
        ".popsection",
        offset = sym OFFSET,
    );

    #[inline(always)]
    fn offset() -> isize {
        let mut offset: isize;
        // SAFETY: reads `OFFSET`, which only ever takes one value. The call steps over the red zone, so that an entry
        // point needs no frame.
        unsafe {
            asm!("mov {}, [rip + {}]", out(reg) offset, sym OFFSET, options(nostack, preserves_flags, readonly, pure));
            if offset == 0 {
                std::hint::cold_path();
                asm!(
                    "add rsp, -128",
                    "call ferrogl_find_current",
                    "sub rsp, -128",
                    out("rax") offset,
                    out("xmm8") _, out("xmm9") _, out("xmm10") _, out("xmm11") _,
                    out("xmm12") _, out("xmm13") _, out("xmm14") _, out("xmm15") _,
                    options(nostack),
                );
            }
        }
        offset
    }

    #[inline(always)]
    pub fn get() -> usize {
        let value;
        // SAFETY: reads this thread's copy of the variable above.
        unsafe {
            asm!("mov {0}, fs:[{0}]", inout(reg) offset() => value, options(nostack, preserves_flags, readonly, pure));
        }
        value
    }

    pub fn set(value: usize) {
        // SAFETY: writes this thread's copy of the variable above.
        unsafe {
            asm!("mov fs:[{}], {}", in(reg) offset(), in(reg) value, options(nostack, preserves_flags))
        };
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
