//! Several ways to the same values, of which all lanes take one.

use std::cell::OnceCell;

use smallvec::SmallVec;

use crate::builder::Builder;
use crate::control::Label;
use crate::graph::{Action, Home, Op, Value};
use crate::vector::{Operand, Vector};

pub type Vectors<'a> = SmallVec<[Vector<'a>; 4]>;

pub struct Choice<'a> {
    builder: &'a Builder,
    end: Label,
    /// The variables that every way sets, once one has.
    results: OnceCell<Vec<Value>>,
}

impl Builder {
    /// What `ways` gives, unless it has taken one of `Choice::when` before.
    pub fn choose<'a>(&'a self, ways: impl FnOnce(&Choice<'a>) -> Vectors<'a>) -> Vectors<'a> {
        let choice = Choice { builder: self, end: self.label(), results: OnceCell::new() };
        self.branching(|| {
            let last = ways(&choice);
            if choice.results.get().is_none() {
                return last;
            }
            choice.set(&last);
            self.with_graph(|graph| graph.push(Action::Bind(choice.end.0), None, &[]));
            choice.results.get().into_iter().flatten().map(|&value| Vector { builder: self, value }).collect()
        })
    }

    /// What `access` gives for `index`. It gets a shared one, which is several times as fast, if all the `lanes` agree.
    pub fn indexing<'a>(
        &'a self,
        index: Vector<'a>,
        lanes: impl FnOnce() -> Vector<'a>,
        access: impl Fn(Vector<'a>) -> Vectors<'a>,
    ) -> Vectors<'a> {
        if index.is_shared() {
            return access(index);
        }
        let first = self.compute(Action::Apply(Op::FirstLane), Home::Scratch, true, &[index]);
        self.choose(|choice| {
            choice.when((index ^ first) & lanes(), !0, || access(index));
            access(first)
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
        self.builder.with_graph(|graph| {
            let results = self.results.get_or_init(|| values.iter().map(|_| graph.variable(false)).collect());
            assert!(results.len() == values.len(), "every way gives as many");
            for (&result, value) in results.iter().zip(values) {
                graph.push(Action::Copy, Some(result), &[value.vector(self.builder).value]);
                graph.instructions.last_mut().expect("it was just pushed").follows = true;
            }
        });
    }
}
