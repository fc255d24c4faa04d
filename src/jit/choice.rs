//! Several ways to the same values, of which all lanes take one.

use std::cell::RefCell;

use smallvec::SmallVec;

use crate::builder::Builder;
use crate::control::Label;
use crate::graph::{Action, Value};
use crate::vector::{Operand, Vector};

pub type Vectors<'a> = SmallVec<[Vector<'a>; 4]>;

pub struct Choice<'a> {
    builder: &'a Builder,
    end: Label,
    /// The variables that every way sets.
    results: RefCell<Vec<Value>>,
}

impl Builder {
    /// What `ways` gives, unless it has taken one of `Choice::when` before.
    pub fn choose<'a>(&'a self, ways: impl FnOnce(&Choice<'a>) -> Vectors<'a>) -> Vectors<'a> {
        let choice = Choice { builder: self, end: self.label(), results: RefCell::default() };
        self.branching(|| {
            let last = ways(&choice);
            if choice.results.borrow().is_empty() {
                return last;
            }
            choice.set(&last);
            self.with_graph(|graph| graph.push(Action::Bind(choice.end.0), None, &[]));
            choice.results.take().into_iter().map(|value| Vector { builder: self, value }).collect()
        })
    }

    /// Each vector goes through all of `body` before the next has its turn, since several would not fit the registers.
    pub fn at_a_stretch<T>(&self, body: impl FnOnce() -> T) -> T {
        let start = self.with_graph(|graph| graph.instructions.len());
        let result = body();
        self.with_graph(|graph| {
            graph.instructions.iter_mut().skip(start + 1).for_each(|later| later.follows = true)
        });
        result
    }
}

impl<'a> Choice<'a> {
    /// Takes `way` if a lane of `tested` has one of `bits`, in any of the groups that run together.
    pub fn when(&self, tested: Vector<'a>, bits: u32, way: impl FnOnce() -> Vectors<'a>) {
        let (builder, Label(label)) = (self.builder, self.builder.label());
        let tested = tested.vector(builder).value;
        builder.with_graph(|graph| graph.push(Action::Jump { label, bits }, None, &[tested]));
        builder.branching(|| {
            self.set(&way());
            builder.with_graph(|graph| {
                graph.push(Action::Jump { label: self.end.0, bits: 0 }, None, &[]);
                graph.push(Action::Bind(label), None, &[]);
            });
        });
    }

    fn set(&self, values: &[Vector<'a>]) {
        let results = &mut *self.results.borrow_mut();
        assert!(results.is_empty() || results.len() == values.len(), "every way gives as many");
        self.builder.with_graph(|graph| {
            results.resize_with(values.len(), || graph.variable(false));
            for (&result, value) in results.iter().zip(values) {
                graph.push(Action::Copy, Some(result), &[value.vector(self.builder).value]);
                graph.instructions.last_mut().expect("it was just pushed").follows = true;
            }
        });
    }
}
