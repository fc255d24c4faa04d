//! Branches and jumps. A jump raises flags, and what follows it becomes a branch on them.

use ferrogl_ir::{Result, Value};

use super::lowering::{CONTINUED, Changes, Guard, JUMPED, Lowering, RETURNED};

use crate::tree::{Case, ExprId};

impl Lowering<'_> {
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
        if let Some(holds) = self.b.as_constant(condition) {
            return side(self, holds);
        }
        let start = self.checkpoint();
        self.b.begin_if(condition, true);
        let (yes, yes_changes) = (side(self, true)?, self.undo(start));
        self.b.end_if();
        self.b.begin_if(condition, false);
        let (no, no_changes) = (side(self, false)?, self.undo(start));
        self.b.end_if();
        self.join(condition, yes_changes, no_changes)?;
        Ok(yes.into_iter().zip(no).map(|(yes, no)| self.b.select(condition, yes, no)).collect())
    }

    /// A case that ends in its only `break` is a plain branch.
    pub(super) fn switch(&mut self, selector: ExprId, cases: &[Case]) -> Result<()> {
        let (selector, open) = (self.evaluate(selector)?[0], self.guards.len());
        let mut falls = Value::FALSE;
        for case in cases {
            if !self.guard() {
                break;
            }
            let mut taken = self.is_any_label(selector, std::slice::from_ref(case));
            if case.labels.contains(&None) {
                let is_named = self.is_any_label(selector, cases);
                let is_other = self.b.not(is_named);
                taken = self.b.or(taken, is_other);
            }
            taken = self.b.or(falls, taken);
            self.fork(taken, |this, taken| {
                if taken { this.block(case.block) } else { Ok(()) }.map(|()| Vec::new())
            })?;
            falls = if case.falls_through { taken } else { Value::FALSE };
        }
        self.close_guards(open)?;
        self.set(JUMPED, self.slots[CONTINUED]);
        Ok(())
    }

    fn is_any_label(&mut self, selector: Value, cases: &[Case]) -> Value {
        cases.iter().flat_map(|case| &case.labels).flatten().fold(Value::FALSE, |any, &label| {
            let label = self.b.word(self.b.type_of(selector), label);
            let is_equal = self.b.equal(selector, label);
            self.b.or(any, is_equal)
        })
    }

    /// Leaves the invocations that have jumped out of what follows. False if that is all of them.
    pub(super) fn guard(&mut self) -> bool {
        match self.slots[JUMPED] {
            Value::FALSE => true,
            Value::TRUE => false,
            jumped => {
                self.b.begin_if(jumped, false);
                self.guards.push(Guard { jumped, start: self.checkpoint() });
                self.raise(RETURNED, Value::FALSE);
                true
            }
        }
    }

    /// Ends guards until `open` are left.
    pub(super) fn close_guards(&mut self, open: usize) -> Result<()> {
        for guard in self.guards.split_off(open).iter().rev() {
            self.b.end_if();
            let changes = self.undo(guard.start);
            self.join(guard.jumped, Changes::new(), changes)?;
        }
        Ok(())
    }
}
