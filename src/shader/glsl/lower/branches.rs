//! Branches and jumps. A jump raises flags, and what follows it becomes a branch on them.

use std::collections::BTreeMap;

use super::Lowering;
use crate::error::Result;
use crate::ir::{Instruction, Scope, Value};

// The first slots are flags. Each of the first three implies those before it.
/// The lane skips the rest of the iteration, or of the function if it is in no loop.
pub const JUMPED: usize = 0;
/// The lane leaves the loop.
pub const BROKE: usize = 1;
pub const RETURNED: usize = 2;
pub const DISCARDED: usize = 3;
pub const FLAGS: usize = 4;

/// The slots that some code wrote, with their last values.
pub type Changes = BTreeMap<usize, Value>;

/// A point that the slots can be taken back to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    journal: usize,
    scope: Scope,
    path: Value,
}

pub struct Branch {
    condition: Value,
    start: Checkpoint,
}

impl Lowering<'_> {
    pub(super) fn set(&mut self, slot: usize, value: Value) {
        if self.slots[slot] != value {
            self.journal.push((slot, std::mem::replace(&mut self.slots[slot], value)));
        }
    }

    pub(super) fn lower_flags(&mut self) {
        [JUMPED, BROKE, RETURNED].into_iter().for_each(|flag| self.set(flag, Value::ZERO));
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { journal: self.journal.len(), scope: self.b.open_scope(), path: self.path }
    }

    pub(super) fn undo(&mut self, start: Checkpoint) -> Changes {
        self.b.close_scope(start.scope);
        self.path = start.path;
        let mut changes = Changes::new();
        for (slot, old) in self.journal.drain(start.journal..).rev() {
            let new = std::mem::replace(&mut self.slots[slot], old);
            changes.entry(slot).or_insert(new);
        }
        changes
    }

    fn enter(&mut self, condition: Value) -> Branch {
        let path = self.b.and(self.path, condition);
        let start = self.checkpoint();
        self.path = path;
        self.b.emit(Instruction::If(path));
        Branch { condition, start }
    }

    fn leave(&mut self, branch: &Branch) -> Changes {
        self.b.emit(Instruction::EndIf);
        self.undo(branch.start)
    }

    fn join(&mut self, condition: Value, yes: Changes, mut no: Changes) -> Result<()> {
        for (slot, yes) in yes {
            let no = no.remove(&slot).unwrap_or(self.slots[slot]);
            let value = self.b.select(condition, yes, no);
            self.set(slot, value);
        }
        for (slot, no) in no {
            let value = self.b.select(condition, self.slots[slot], no);
            self.set(slot, value);
        }
        self.charge(0)
    }

    /// Lowers both sides of a branch, or only one if the condition is constant, and picks between their values.
    pub(super) fn fork(
        &mut self,
        condition: Value,
        side: impl Fn(&mut Self, bool) -> Result<Vec<Value>>,
    ) -> Result<Vec<Value>> {
        if let Some(constant) = self.b.as_constant(condition) {
            return side(self, constant != 0.0);
        }
        let branch = self.enter(condition);
        let yes = side(self, true)?;
        let yes_changes = self.leave(&branch);
        let opposite = self.b.not(condition);
        let branch = self.enter(opposite);
        let no = side(self, false)?;
        let no_changes = self.leave(&branch);
        self.join(condition, yes_changes, no_changes)?;
        Ok(yes.into_iter().zip(no).map(|(yes, no)| self.b.select(condition, yes, no)).collect())
    }

    /// Leaves the lanes that have jumped out of what follows. False if that is all of them.
    pub(super) fn guard(&mut self) -> bool {
        match self.slots[JUMPED] {
            Value::ZERO => true,
            Value::ONE => false,
            jumped => {
                let running = self.b.not(jumped);
                let guard = self.enter(running);
                self.guards.push(guard);
                self.lower_flags();
                true
            }
        }
    }

    /// Ends guards until `open` are left.
    pub(super) fn close_guards(&mut self, open: usize) -> Result<()> {
        for guard in self.guards.split_off(open).iter().rev() {
            let changes = self.leave(guard);
            self.join(guard.condition, changes, Changes::new())?;
        }
        Ok(())
    }
}
