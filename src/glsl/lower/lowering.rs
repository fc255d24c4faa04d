//! What is known at a point of a stage.

use std::collections::BTreeMap;

use ferrogl_ir::limits::INLINED_SIZE;
use ferrogl_ir::{Builder, Result, Value, bail};
use rustc_hash::FxHashMap;

use super::place::Home;
use crate::nesting::Nesting;
use crate::tree::{Expr, ExprId};
use crate::unit::Unit;

// The first slots are flags, each of which implies those before it.
/// The invocation skips the rest of the `switch`, of the iteration, or of the function if it is in neither.
pub const JUMPED: usize = 0;
/// The jump goes past any `switch`.
pub const CONTINUED: usize = 1;
/// The invocation leaves the loop.
pub const BROKE: usize = 2;
pub const RETURNED: usize = 3;

/// The slots that some code wrote, with their last values.
pub type Changes = BTreeMap<usize, Value>;

/// A point that the slots can be taken back to.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

/// An open branch that leaves out the invocations where `jumped` holds.
pub struct Guard {
    pub jumped: Value,
    pub start: Checkpoint,
}

/// Which variables live in memory.
pub struct Placement {
    pub in_memory: Vec<bool>,
    /// Whether the stage will be lowered again if another turns out to belong there.
    pub is_trial: bool,
    pub has_changed: bool,
}

pub struct Lowering<'a> {
    pub b: Builder,
    pub unit: &'a Unit<'a>,
    pub nesting: &'a Nesting,
    pub placement: &'a mut Placement,
    /// The shader whose code is being lowered.
    pub shader: usize,
    pub homes: Vec<Option<Home<'a>>>,
    pub slots: Vec<Value>,
    /// Slots with the values that they had before each write, so that a branch can be undone.
    journal: Vec<(usize, Value)>,
    pub guards: Vec<Guard>,
    pub loops: usize,
    /// While a loop's iterations are being counted, nothing has an effect.
    pub is_counting: bool,
    /// Indices so far that would be dear if they were not known.
    pub dear_indices: usize,
    /// The bounds of the counts of emitted vertices so far.
    pub counts: FxHashMap<Value, (usize, usize)>,
}

impl<'a> Lowering<'a> {
    pub fn new(unit: &'a Unit<'a>, nesting: &'a Nesting, placement: &'a mut Placement) -> Self {
        let mut b = Builder::new(unit.stage());
        // Enough for most, and too little to need asking for.
        b.reserve(unit.shaders.iter().map(|shader| 3 * shader.expressions.len()).sum::<usize>().min(2048));
        Self {
            b,
            unit,
            nesting,
            placement,
            shader: 0,
            homes: vec![None; unit.variables.len()],
            slots: vec![Value::FALSE; RETURNED + 1],
            journal: Vec::new(),
            guards: Vec::new(),
            loops: 0,
            is_counting: false,
            dear_indices: 0,
            counts: FxHashMap::default(),
        }
    }

    pub fn charge(&mut self, work: usize) -> Result<()> {
        self.b.work += work;
        if self.b.work > INLINED_SIZE {
            bail!(
                None,
                "with its calls inlined, the {} shader exceeds {INLINED_SIZE} operations",
                self.b.code.stage
            );
        }
        self.b.check_memory()
    }

    pub fn node(&self, id: ExprId) -> &'a Expr {
        &self.unit.shaders[self.shader].expressions[id]
    }

    pub fn set(&mut self, slot: usize, value: Value) {
        if self.slots[slot] != value {
            self.journal.push((slot, std::mem::replace(&mut self.slots[slot], value)));
        }
    }

    /// Sets a flag, and those that it implies.
    pub fn raise(&mut self, flag: usize, value: Value) {
        (0..=flag).for_each(|flag| self.set(flag, value));
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.journal.len())
    }

    pub fn undo(&mut self, start: Checkpoint) -> Changes {
        let mut changes = Changes::new();
        for (slot, old) in self.journal.drain(start.0..).rev() {
            let new = std::mem::replace(&mut self.slots[slot], old);
            changes.entry(slot).or_insert(new);
        }
        changes
    }
}
