//! Variables, jumps, loops and calls.

use crate::builder::Builder;
use crate::graph::{Action, Function, Home, SIGN};
use crate::vector::{Operand, Vector};

/// A place further on, in the same loop or one around it.
#[derive(Clone, Copy)]
pub struct Label(pub(crate) u32);

#[derive(Clone, Copy)]
pub struct Variable<'a>(Vector<'a>);

impl<'a> Variable<'a> {
    /// What it holds wherever the vector is used. `Vector::kept` is what it holds now.
    pub fn get(self) -> Vector<'a> {
        self.0
    }

    pub fn set(self, to: impl Operand<'a>) {
        let to = self.0.and_also(to);
        assert!(to.is_shared() || !self.0.is_shared(), "a shared variable takes only shared values");
        self.0.builder.control(Action::Copy, Some(self.0.value), &[to.value]);
    }
}

impl Builder {
    /// One that is shared holds the same in all lanes.
    pub fn variable<'a>(&'a self, first: impl Operand<'a>, is_shared: bool) -> Variable<'a> {
        let value = self.with_graph(|graph| graph.variable(is_shared));
        let variable = Variable(Vector { builder: self, value });
        variable.set(first);
        variable
    }

    pub fn label(&self) -> Label {
        self.with_graph(|graph| {
            graph.labels += 1;
            Label(graph.labels - 1)
        })
    }

    pub fn jump(&self, to: Label) {
        self.control(Action::Jump { label: to.0, bits: 0 }, None, &[]);
    }

    /// Unless a lane of `mask` is set, in any of the groups that run together.
    pub fn jump_if_none<'a>(&'a self, mask: Vector<'a>, to: Label) {
        self.control(Action::Jump { label: to.0, bits: SIGN }, None, &[mask.vector(self).value]);
    }

    /// Values whose computation was jumped over hold anything from here on.
    pub fn bind(&self, label: Label) {
        self.control(Action::Bind(label.0), None, &[]);
    }

    /// Records `body`, to be run if a lane of `mask` is set.
    pub fn if_any<'a>(&'a self, mask: Vector<'a>, body: impl FnOnce()) {
        let end = self.label();
        self.jump_if_none(mask, end);
        body();
        self.bind(end);
    }

    /// Records `body`, to be run until it jumps to `end`. Only variables carry values out of it.
    pub fn repeat_until(&self, end: Label, body: impl FnOnce()) {
        let Label(start) = self.label();
        self.control(Action::Loop(start), None, &[]);
        body();
        self.control(Action::Repeat(start), None, &[]);
        self.bind(end);
    }

    /// Slow, since it takes all of the processor's registers.
    pub fn call<'a>(&'a self, function: Function, operands: [Vector<'a>; 2]) -> Vector<'a> {
        for (position, operand) in (0..).zip(operands) {
            self.control(Action::Argument(position), None, &[operand.vector(self).value]);
        }
        self.control(Action::Call(function), None, &[]);
        self.compute(Action::Answer, Home::Scratch, operands.iter().all(|operand| operand.is_shared()), &[])
    }
}
