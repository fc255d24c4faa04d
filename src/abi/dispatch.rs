//! The generated entry points, and the functions that they jump to.
//!
//! An entry point finds the thread's context, looks its command up in that context's table, and jumps
//! to the function that executes it or to the one that compiles it into a display list. Those make
//! safe views of the pointers and call a method of `Context`. The unsafe blocks in generated code
//! all rest on one promise: that the caller's pointers are as valid as the specification demands.
//!
//! They may unwind only so that a debug callback's C++ exception can pass. `Context::execute` stops every panic.

use super::current;
use crate::gl::{self, Command, Context, GlResult};
use std::ffi::{CStr, c_char, c_void};

#[allow(warnings, clippy::all)]
mod slots {
    use super::{Outcome, enter};
    use crate::abi::{types::*, views};
    use crate::gl::*;

    include!(concat!(env!("OUT_DIR"), "/slots.rs"));
}

#[allow(warnings, clippy::all)]
pub mod entry_points {
    use super::{Address, having, refuse, slots};
    use crate::abi::{stack::align_stack, types::*};

    include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));
}

/// Programs linked with `-z now` need every name that another libGL exports.
#[cfg(unix)]
mod beyond_our_version {
    use super::{c_char, refuse};

    #[inline(never)]
    extern "C-unwind" fn unsupported(name: *const c_char) -> u64 {
        crate::abi::stack::align_stack();
        // SAFETY: the name is a generated literal.
        unsafe { refuse(name) };
        0
    }

    include!(concat!(env!("OUT_DIR"), "/unsupported.rs"));
}

#[repr(transparent)]
pub struct Address(pub *const c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for Address {}

/// The thread's context, if it has the command of this number.
///
/// # Safety
/// The reference ends with the GL call.
#[inline(always)]
unsafe fn having<'a>(command: usize) -> Option<&'a mut Context> {
    // SAFETY: the context is this thread's alone.
    unsafe { current::get().as_mut() }.filter(|context| context.commands[command])
}

/// Reports a call that has no context, or whose context lacks the command.
///
/// # Safety
/// `name` is a C string.
#[cold]
#[inline(never)]
unsafe extern "C-unwind" fn refuse(name: *const c_char) {
    // SAFETY: the caller's promise, and the context is this thread's alone.
    match unsafe { (current::get().as_mut(), CStr::from_ptr(name)) } {
        (Some(context), name) => {
            context.refuse(name.to_str().unwrap_or_default());
            context.deliver_messages();
        }
        (None, name) => gl::report_no_context(name),
    }
}

/// Executes a command, and returns `failure` if it raises an error.
#[inline(always)]
fn enter<R>(
    context: &mut Context,
    command: &'static Command,
    failure: R,
    mut body: impl FnMut(&mut Context) -> GlResult<R>,
) -> R {
    let mut result = failure;
    let mut body = |context: &mut Context| body(context).map(|value| result = value);
    match command.computes {
        true => context.execute(command, &mut body),
        false => context.execute_in_line(command, body),
    }
    context.deliver_messages();
    result
}

/// What a method may return for a command whose C result is `R`.
trait Outcome<R> {
    fn outcome(self) -> GlResult<R>;
}

macro_rules! outcomes {
    ($($rust:ty => $c:ty),*) => {$(
        impl Outcome<$c> for $rust {
            #[inline(always)]
            fn outcome(self) -> GlResult<$c> {
                Ok(self.into())
            }
        }

        impl Outcome<$c> for GlResult<$rust> {
            #[inline(always)]
            fn outcome(self) -> GlResult<$c> {
                self.map(Into::into)
            }
        }
    )*};
}

outcomes!(() => (), bool => u8, u32 => u32, i32 => i32, usize => usize);
