//! The generated entry points, and the tables that they call through.
//!
//! An entry point finds the thread's context and jumps to its slot in that context's table: one
//! table executes commands, the other compiles them into a display list. The slot's function makes
//! safe views of the pointers and calls a method of `Context`. The unsafe blocks in generated code
//! all rest on one promise: that the caller's pointers are as valid as the specification demands.

use super::current;
use crate::gl::{self, Command, Context, GlResult};
use std::ffi::{CStr, c_char, c_void};

#[allow(warnings, clippy::all)]
mod tables {
    use super::{Outcome, enter};
    use crate::abi::{types::*, views};
    use crate::gl::*;

    include!(concat!(env!("OUT_DIR"), "/tables.rs"));
}

#[allow(warnings, clippy::all)]
pub mod entry_points {
    use super::{Address, current, no_context, table};
    use crate::abi::{stack::align_stack, types::*};

    include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));
}

/// Programs linked with `-z now` need every name that another libGL exports.
#[cfg(unix)]
mod beyond_our_version {
    use super::{CStr, c_char, current, no_context};

    #[inline(never)]
    extern "C" fn unsupported(name: *const c_char) -> u64 {
        crate::abi::stack::align_stack();
        // SAFETY: the context is this thread's alone, and the name is a generated literal.
        unsafe {
            match current::get().as_mut() {
                Some(context) => {
                    context.reject_unsupported(CStr::from_ptr(name).to_str().unwrap_or_default())
                }
                None => no_context(name),
            }
        }
        0
    }

    include!(concat!(env!("OUT_DIR"), "/unsupported.rs"));
}

pub struct Address(pub *const c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for Address {}

#[inline(always)]
fn table(context: &Context) -> &'static tables::Table {
    &tables::TABLES[usize::from(context.is_compiling())]
}

/// # Safety
/// `name` is a C string.
#[cold]
unsafe extern "C" fn no_context(name: *const c_char) {
    // SAFETY: the caller's promise.
    gl::report_no_context(unsafe { CStr::from_ptr(name) });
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
    context.execute(command, &mut |context| body(context).map(|value| result = value));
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
