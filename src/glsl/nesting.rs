//! Keeps recursive passes from overflowing the host's stack.
//!
//! A pass starts on the caller's thread, where it may use only a little stack. The rare shader that needs
//! more is done again on a thread whose stack holds the deepest nesting allowed.

use std::cell::Cell;

use ferrogl_simd::FloatMode;

use ferrogl_ir::Headroom;
use ferrogl_ir::limits::NESTING;
use ferrogl_ir::{Position, Result, bail};

const HOST_BUDGET: usize = 32 << 10;
const OWN_STACK: usize = 64 << 20;

pub struct Nesting {
    start: usize,
    budget: usize,
    level: Cell<u32>,
    out_of_stack: Cell<bool>,
    too_deep: Cell<bool>,
}

/// One level of recursion, left on drop.
pub struct Level<'a>(&'a Nesting);

impl Drop for Level<'_> {
    fn drop(&mut self) {
        self.0.level.set(self.0.level.get() - 1);
    }
}

fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

impl Nesting {
    fn new(budget: usize) -> Self {
        Self {
            start: stack_position(),
            budget,
            level: Cell::new(0),
            out_of_stack: Cell::new(false),
            too_deep: Cell::new(false),
        }
    }

    /// Whether `enter` has failed.
    pub fn is_exceeded(&self) -> bool {
        self.out_of_stack.get() || self.too_deep.get()
    }

    pub fn enter(&self, position: Option<Position>) -> Result<Level<'_>> {
        if self.level.get() == NESTING {
            self.too_deep.set(true);
            bail!(position, "the shader is nested more than {NESTING} levels deep");
        }
        if self.start.abs_diff(stack_position()) > self.budget {
            self.out_of_stack.set(true);
            bail!(position, "the shader is nested too deeply for the available stack");
        }
        self.level.set(self.level.get() + 1);
        Ok(Level(self))
    }
}

pub fn with_enough_stack<T: Send>(pass: impl Fn(&Nesting) -> Result<T> + Sync) -> Result<T> {
    // Threads inherit the mode, in which folding a constant cannot trap.
    let _mode = FloatMode::enter();
    let on_host = Nesting::new(HOST_BUDGET);
    let result = pass(&on_host);
    if !on_host.out_of_stack.get() {
        return result;
    }
    ferrogl_base::thread::with_stack(OWN_STACK, || pass(&Nesting::new(OWN_STACK - (1 << 20))))
        .unwrap_or_else(|| Headroom::default().cover_bytes(OWN_STACK).and(result))
}
