//! Appends instructions, computing each distinct one only once.

use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::code::{Code, Instruction};
use crate::error::Result;
use crate::headroom::Headroom;
use crate::interface::Stage;
use crate::op::{Law, Op};
use crate::sampling::Sample;
use crate::validate::checked;
use crate::value::{Scalar, Value, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
struct Key(Instruction, Option<Scalar>);

/// The commonest instructions take fewer rounds than their fields would.
impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let pair = |low: u32, high: u32| u64::from(low) | u64::from(high) << 32;
        match self.0 {
            Instruction::Apply(op, [a, b, c]) => (pair(a.0, b.0), pair(c.0, op as u32)).hash(state),
            Instruction::Constant(word) => word.hash(state),
            other => other.hash(state),
        }
    }
}

/// Folding needs the thread to be in `FloatMode`.
pub struct Builder {
    pub code: Code,
    /// Operations asked for, those that needed no instruction included.
    pub work: usize,
    /// Instructions so far that are not uniform, other than those that mark branches.
    pub varying_work: usize,
    known: FxHashMap<Key, Value>,
    /// The entries of `known` that end with their branch or loop, in order.
    scoped: Vec<Key>,
    /// For each open branch or loop, where its entries start in `scoped`.
    scopes: Vec<usize>,
    pub(super) tables: FxHashMap<Vec<Value>, u32>,
    pub(super) samples: FxHashMap<Sample, u32>,
    headroom: Headroom,
}

impl Builder {
    pub fn new(stage: Stage) -> Self {
        let (work, varying_work, known, scoped, scopes, tables, samples, headroom) = Default::default();
        let code = Code::empty(stage);
        let mut builder = Self { code, work, varying_work, known, scoped, scopes, tables, samples, headroom };
        builder.reserve(48);
        for (ty, word) in Value::FIXED {
            builder.word(ty, word);
        }
        builder
    }

    /// Makes room for this many instructions.
    pub fn reserve(&mut self, count: usize) {
        self.known.reserve(count);
        self.scoped.reserve(count);
        self.code.reserve(count);
    }

    pub fn finish(self) -> Code {
        checked(self.code)
    }

    /// Work that needs no instruction may still keep a value for each operation.
    pub fn check_memory(&mut self) -> Result<()> {
        self.headroom.cover(self.code.instructions.len() + self.work / 16)
    }

    pub fn definition(&self, value: Value) -> Instruction {
        self.code.instructions[value.index()]
    }

    pub fn type_of(&self, value: Value) -> Scalar {
        self.code.types[value.index()].expect("the instruction gives a value")
    }

    pub fn is_uniform(&self, value: Value) -> bool {
        self.code.uniform[value.index()]
    }

    /// A constant's bits, read as a `T`.
    pub fn as_constant<T: Word>(&self, value: Value) -> Option<T> {
        match self.definition(value) {
            Instruction::Constant(word) => Some(T::from_word(word)),
            _ => None,
        }
    }

    /// Appends an instruction that has an effect or reads something that changes.
    pub(crate) fn emit(&mut self, instruction: Instruction, ty: Option<Scalar>) -> Value {
        self.work += 1;
        self.varying_work += usize::from(!matches!(instruction, Instruction::If(_) | Instruction::EndIf));
        self.code.push(instruction, ty, false)
    }

    /// Appends an instruction unless an equal one is in reach.
    pub(crate) fn share(&mut self, instruction: Instruction, ty: Option<Scalar>, is_uniform: bool) -> Value {
        let entry = match self.known.entry(Key(instruction, ty)) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(entry) => entry,
        };
        self.work += 1;
        if !is_uniform && !matches!(instruction, Instruction::Input(_)) {
            self.varying_work += 1;
            self.scoped.push(Key(instruction, ty));
        }
        *entry.insert(self.code.push(instruction, ty, is_uniform))
    }

    pub(super) fn open_scope(&mut self) {
        self.scopes.push(self.scoped.len());
    }

    pub(super) fn close_scope(&mut self) {
        for key in self.scoped.drain(self.scopes.pop().expect("a branch or loop is open")..) {
            self.known.remove(&key);
        }
    }

    pub fn word(&mut self, ty: Scalar, word: u32) -> Value {
        self.share(Instruction::Constant(word), Some(ty), true)
    }

    /// The value whose bits are all zero.
    pub fn zero(&mut self, ty: Scalar) -> Value {
        match ty {
            Scalar::Bool => Value::FALSE,
            Scalar::Int => Value::INT_ZERO,
            Scalar::Float => Value::ZERO,
            Scalar::Uint => self.word(ty, 0),
        }
    }

    pub fn constant<T: Word>(&mut self, value: T) -> Value {
        self.word(T::SCALAR, value.to_word())
    }

    pub fn apply(&mut self, op: Op, mut operands: [Value; 3]) -> Value {
        self.work += 1;
        if op.row().laws.first() == Some(&Law::Commutes) {
            // Uniform operands go last, where simplifying and fusing look for them.
            let rank = |value| (self.as_constant::<u32>(value).is_some(), self.is_uniform(value), value);
            if rank(operands[0]) > rank(operands[1]) {
                operands.swap(0, 1);
            }
        }
        let folded = self.fold(op, operands);
        folded.or_else(|| self.simplify(op, operands)).unwrap_or_else(|| self.apply_exactly(op, operands))
    }

    /// Without algebra, so that the result is the row's to the bit.
    pub fn apply_exactly(&mut self, op: Op, operands: [Value; 3]) -> Value {
        self.fold(op, operands).unwrap_or_else(|| {
            let is_uniform = operands.iter().all(|&operand| self.is_uniform(operand));
            self.share(Instruction::Apply(op, operands), Some(self.result_type(op, operands)), is_uniform)
        })
    }

    fn result_type(&self, op: Op, operands: [Value; 3]) -> Scalar {
        op.row().result_type(operands.map(|operand| self.type_of(operand)))
    }

    fn fold(&mut self, op: Op, operands @ [a, b, c]: [Value; 3]) -> Option<Value> {
        let word = op.evaluate([self.as_constant(a)?, self.as_constant(b)?, self.as_constant(c)?]);
        Some(self.word(self.result_type(op, operands), word))
    }
}
