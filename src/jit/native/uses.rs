//! When each value is needed next.

use std::ops::Range;

use crate::graph::{Action, Graph, Home, Value};

pub const NEVER: u32 = u32::MAX;
/// In another iteration.
pub const LATER: u32 = NEVER - 1;

#[derive(Clone, Copy)]
pub struct Next {
    pub result: u32,
    pub operands: [u32; 3],
}

/// Positions are those of instructions.
pub struct Uses {
    /// For each instruction; none if nothing needs it.
    pub next: Vec<Option<Next>>,
    /// For each value, the last position at which it may be needed.
    pub ends: Vec<u32>,
    /// For each label, its position and that of its `Repeat`.
    pub labels: Vec<Range<u32>>,
    /// For each label, the variables that are alive there, with their next use.
    pub alive: Vec<Vec<(Value, u32)>>,
}

impl Uses {
    pub fn of(graph: &Graph) -> Self {
        let (mut starts, mut labels) =
            (vec![NEVER; graph.values.len()], vec![NEVER..NEVER; graph.labels as usize]);
        for (instruction, position) in graph.instructions.iter().zip(0..) {
            if let Some(result) = instruction.result {
                starts[result.index()] = starts[result.index()].min(position);
            }
            match instruction.action {
                Action::Bind(label) | Action::Loop(label) => labels[label as usize].start = position,
                Action::Repeat(label) => labels[label as usize].end = position,
                _ => {}
            }
        }
        let (next, ends) = (vec![None; graph.instructions.len()], vec![0; graph.values.len()]);
        let mut uses = Self { next, ends, alive: vec![Vec::new(); labels.len()], labels };
        let variables: Vec<_> = (0..graph.values.len() as u32)
            .map(Value)
            .filter(|&value| graph.traits(value).is_variable)
            .collect();
        while uses.sweep(graph, &starts, &variables) {}
        uses
    }

    /// Backwards. Says whether more variables turned out to be alive at the start of a loop.
    fn sweep(&mut self, graph: &Graph, starts: &[u32], variables: &[Value]) -> bool {
        let (mut next, mut has_grown) = (vec![NEVER; graph.values.len()], false);
        for (position, instruction) in graph.instructions.iter().enumerate().rev() {
            let here = position as u32;
            match instruction.action {
                Action::Bind(label) | Action::Loop(label) => {
                    let alive = variables.iter().map(|&variable| (variable, next[variable.index()]));
                    let alive: Vec<_> = alive.filter(|entry| entry.1 != NEVER).collect();
                    has_grown |= matches!(instruction.action, Action::Loop(_))
                        && alive.len() > self.alive[label as usize].len();
                    self.alive[label as usize] = alive;
                }
                Action::Jump { label, .. } | Action::Repeat(label) => {
                    if instruction.operands.is_empty() {
                        variables.iter().for_each(|variable| next[variable.index()] = NEVER);
                    }
                    for &(variable, wanted) in &self.alive[label as usize] {
                        next[variable.index()] = next[variable.index()].min(wanted.max(here));
                        self.ends[variable.index()] = self.ends[variable.index()].max(here);
                    }
                }
                _ => {}
            }
            if let Action::Repeat(label) = instruction.action {
                let start = self.labels[label as usize].start;
                let read =
                    graph.instructions[start as usize..position].iter().flat_map(|inner| &inner.operands);
                for &value in read.filter(|&&value| !graph.traits(value).is_variable) {
                    if !(start..here).contains(&starts[value.index()]) {
                        next[value.index()] = LATER;
                        self.ends[value.index()] = self.ends[value.index()].max(here);
                    }
                }
            }
            let result = instruction
                .result
                .map_or(NEVER, |result| std::mem::replace(&mut next[result.index()], NEVER));
            if result == NEVER
                && instruction.result.is_some_and(|result| graph.traits(result).home == Home::Scratch)
            {
                continue;
            }
            let operands =
                [0, 1, 2].map(|i| instruction.operands.get(i).map_or(NEVER, |operand| next[operand.index()]));
            self.next[position] = Some(Next { result, operands });
            instruction.operands.iter().for_each(|operand| next[operand.index()] = here);
            for value in instruction.operands.iter().chain(&instruction.result) {
                self.ends[value.index()] = self.ends[value.index()].max(here);
            }
        }
        has_grown
    }
}
