//! A kernel while it is being recorded.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::graph::{Action, Graph, Home, Op, Value};

/// Its operations are those of `Vector`, and the methods for memory and control flow.
#[derive(Default)]
pub struct Builder(RefCell<Recording>);

#[derive(Default)]
struct Recording {
    graph: Graph,
    given: FxHashMap<Home, Value>,
    /// What has been computed since the last label or assignment.
    computed: FxHashMap<(Op, [Value; 3]), Value>,
    /// Counts those labels and assignments, and the offsets that have been set.
    stamp: u32,
}

pub struct Plan {
    pub builder: Builder,
    /// The groups that it takes at a time: 1, 2 or 4.
    pub width: usize,
    /// The iterations after which a loop makes the kernel give up.
    pub most_iterations: u32,
}

impl Builder {
    pub(crate) fn finish(self) -> Graph {
        self.0.into_inner().graph
    }

    pub(crate) fn with_graph<T>(&self, action: impl FnOnce(&mut Graph) -> T) -> T {
        action(&mut self.0.borrow_mut().graph)
    }

    /// A value that is at home from the start.
    pub(crate) fn given(&self, home: Home, is_shared: bool) -> Value {
        let Recording { graph, given, .. } = &mut *self.0.borrow_mut();
        *given.entry(home).or_insert_with(|| graph.value(home, is_shared))
    }

    pub(crate) fn operation(&self, op: Op, operands: &[Value]) -> Value {
        let Recording { graph, computed, .. } = &mut *self.0.borrow_mut();
        *computed.entry((op, [0, 1, 2].map(|position| operands[position % operands.len()]))).or_insert_with(
            || {
                let result = graph
                    .value(Home::Scratch, operands.iter().all(|&operand| graph.traits(operand).is_shared));
                graph.push(Action::Apply(op), Some(result), operands);
                result
            },
        )
    }

    /// Records an instruction after which no earlier result stands in for a new one.
    pub(crate) fn control(&self, action: Action, result: Option<Value>, operands: &[Value]) {
        let recording = &mut *self.0.borrow_mut();
        recording.computed.clear();
        recording.stamp += 1;
        recording.graph.push(action, result, operands);
    }

    /// Records code that may be jumped over. Afterwards, only what was computed before it stands in for anything.
    pub(crate) fn branching<T>(&self, body: impl FnOnce() -> T) -> T {
        let (stamp, computed) = {
            let before = self.0.borrow();
            (before.stamp, before.computed.clone())
        };
        let (result, recording) = (body(), &mut *self.0.borrow_mut());
        if recording.stamp == stamp {
            recording.computed = computed;
        } else {
            recording.computed.clear();
            recording.stamp += 1;
        }
        result
    }

    pub(crate) fn set_offsets(&self, offsets: Value) -> u32 {
        let recording = &mut *self.0.borrow_mut();
        recording.graph.push(Action::SetOffsets, None, &[offsets]);
        recording.stamp += 1;
        recording.stamp
    }

    /// Whether those offsets are the latest on every way here.
    pub(crate) fn has_offsets(&self, stamp: u32) -> bool {
        self.0.borrow().stamp == stamp
    }
}
