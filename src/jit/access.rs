//! A kernel's reads and writes. Each notes how far it reaches, and limits its index to that.

use crate::builder::Builder;
use crate::graph::{Action, Home, Op};
use crate::run::Register;
use crate::vector::{Operand, Vector};

const WORDS_IN_REGISTER: u32 = (size_of::<Register>() / 4) as u32;

/// Registers `first..=last`. An index that is out of range names the nearest.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub first: u16,
    pub last: u16,
}

impl Builder {
    pub fn scalar(&self, index: u16) -> Vector<'_> {
        self.with_graph(|graph| graph.reach.scalars = graph.reach.scalars.max(usize::from(index) + 1));
        Vector { builder: self, value: self.given(Home::Scalar(index), true) }
    }

    /// What a register holds wherever the vector is used.
    pub fn register(&self, register: u16) -> Vector<'_> {
        self.reach(register);
        Vector { builder: self, value: self.given(Home::Register(register), false) }
    }

    /// The result is `value`, and can be used until the register is stored to again.
    pub fn store<'a>(&'a self, register: u16, value: Vector<'a>) -> Vector<'a> {
        self.reach(register);
        self.compute(Action::Copy, Home::Register(register), false, &[value])
    }

    /// One of `length` words of a table, from `start` on. An index that is out of range names the nearest.
    pub fn entry<'a>(&'a self, table: u8, start: u32, length: u32, index: Vector<'a>) -> Vector<'a> {
        assert!(length > 0 && start.max(length) < 1 << 24);
        self.with_graph(|graph| {
            let words = &mut graph.reach.tables[usize::from(table)];
            *words = (*words).max((start + length) as usize);
        });
        let action =
            if index.is_shared() { Action::Entry { table, start } } else { Action::Entries { table, start } };
        self.compute(action, Home::Scratch, index.is_shared(), &[limited(index, length - 1)])
    }

    pub fn load_indexed<'a>(&'a self, span: Span, index: Vector<'a>) -> Vector<'a> {
        let (first, index) = self.place(span, index);
        match index.is_shared() {
            true => self.compute(Action::LoadRow(first), Home::Scratch, false, &[index]),
            false => self.compute(Action::Gather, Home::Scratch, false, &[self.words_to(first, index)]),
        }
    }

    /// Stores for the lanes of `mask`. The others may overwrite the register `sink`.
    pub fn store_indexed<'a>(
        &'a self,
        span: Span,
        index: Vector<'a>,
        value: Vector<'a>,
        mask: Vector<'a>,
        sink: u16,
    ) {
        let (first, within) = self.place(span, index);
        let (action, operands) = if index.is_shared() {
            (Action::StoreRow(first), [within, mask.select(value, self.load_indexed(span, index))])
        } else {
            self.reach(sink);
            let within = mask.select(within, i32::from(sink) - i32::from(first));
            (Action::Scatter, [self.words_to(first, within), value])
        };
        let operands = operands.map(|operand| operand.vector(self).value);
        self.with_graph(|graph| graph.push(action, None, &operands));
    }

    fn reach(&self, register: u16) {
        self.with_graph(|graph| graph.reach.registers = graph.reach.registers.max(usize::from(register) + 1));
    }

    /// A register, and an index from there that stays within the span.
    fn place<'a>(&'a self, Span { first, last }: Span, index: Vector<'a>) -> (u16, Vector<'a>) {
        assert!(first <= last);
        self.reach(last);
        match index.as_constant() {
            Some(word) => (first + (word as i32).clamp(0, (last - first).into()) as u16, self.constant(0)),
            None => (first, limited(index, (last - first).into())),
        }
    }

    /// From a vector's place in the file's first register to each lane's word, `index` registers past `first`.
    fn words_to<'a>(&'a self, first: u16, index: Vector<'a>) -> Vector<'a> {
        let lanes = Vector { builder: self, value: self.given(Home::LaneNumbers, true) };
        (index << WORDS_IN_REGISTER.ilog2()).iadd(lanes.iadd(u32::from(first) * WORDS_IN_REGISTER))
    }
}

fn limited(index: Vector, last: u32) -> Vector {
    index.builder.apply(Op::Limit, &[index.imax(0), index.builder.constant(last)])
}
