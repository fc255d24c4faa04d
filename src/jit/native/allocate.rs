//! Gives values the processor's registers while it assembles their instructions.
//!
//! When none is free, the value that is needed last gives way (Belady's rule). A label keeps the registers as the
//! first jump to it found them, and every other way there restores that.

use smallvec::SmallVec;

use super::assembler::{Assembler, Memory, Place};
use super::uses::{LATER, NEVER, Next, Uses};
use crate::graph::{Action, Graph, Home, Instruction, Value};

/// Those that variables leave free at the start of a loop.
const WORKING_REGISTERS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
struct Held {
    value: Value,
    /// Its home does not have it.
    is_dirty: bool,
}

/// A value that is alive and not in one of them is at home.
type Registers = SmallVec<[Option<Held>; 32]>;

struct Allocator<'a> {
    graph: &'a Graph,
    uses: &'a Uses,
    out: &'a mut Assembler,
    position: u32,
    held: Registers,
    is_reachable: bool,
    /// For each value, its next use.
    next: Vec<u32>,
    /// For each value, its slot in the scratch memory.
    slots: Vec<Option<u32>>,
    /// For each slot, the position after which it is free.
    slot_ends: Vec<u32>,
    /// For each value, the variable that it is copied to, or else itself.
    heirs: Vec<Value>,
    /// For each variable, its register at the start of its loop, or at the first jump that it lives through.
    preferred: Vec<Option<u8>>,
    labels: Vec<Option<Registers>>,
}

/// Returns how many slots that takes.
pub fn assemble(graph: &Graph, out: &mut Assembler) -> usize {
    let (uses, count) = (&Uses::of(graph), graph.values.len());
    let mut heirs: Vec<_> = (0..count as u32).map(Value).collect();
    for instruction in &graph.instructions {
        if let (Action::Copy, Some(result)) = (instruction.action, instruction.result) {
            heirs[instruction.operands[0].index()] = result;
        }
    }
    let mut allocator = Allocator {
        held: SmallVec::from_elem(None, out.target().registers()),
        graph,
        uses,
        out,
        position: 0,
        is_reachable: true,
        next: vec![NEVER; count],
        slots: vec![None; count],
        slot_ends: Vec::new(),
        heirs,
        preferred: vec![None; count],
        labels: vec![None; graph.labels as usize],
    };
    for (instruction, next) in graph.instructions.iter().zip(&uses.next) {
        if let Some(next) = next {
            allocator.assemble(instruction, *next);
        }
        allocator.position += 1;
    }
    allocator.slot_ends.len()
}

fn find(registers: &Registers, value: Value) -> Option<u8> {
    registers
        .iter()
        .position(|held| held.is_some_and(|held| held.value == value))
        .map(|register| register as u8)
}

impl Allocator<'_> {
    fn assemble(&mut self, instruction: &Instruction, next: Next) {
        match (instruction.action, instruction.result) {
            (Action::Copy, Some(result)) => self.copy(instruction.operands[0], result, next),
            (Action::Jump { label, bits }, _) => self.jump(instruction, label, bits, next),
            (Action::Bind(label), _) => self.bind(label),
            (Action::Loop(label), _) => self.begin_loop(label),
            (Action::Repeat(label), _) => {
                let start = self.labels[label as usize].take().expect("the loop has begun");
                self.restore(&start, self.position);
                self.out.repeat();
                self.is_reachable = false;
            }
            (Action::Call(function), _) => {
                (0..self.held.len() as u8).for_each(|register| self.evict(register));
                self.out.call(function);
            }
            _ => self.compute(instruction, next),
        }
    }

    fn compute(&mut self, instruction: &Instruction, next: Next) {
        let places = self.read(instruction, next);
        // A gather needs a register for its mask, and may share neither that nor its result's with its indices.
        let mut spare = 0;
        if matches!(instruction.action, Action::Gather | Action::Entries { .. }) {
            let indices = places[0].bit();
            let result = self.take(indices, None);
            spare = self.take(indices | 1 << result, None);
            self.preferred[instruction.result.expect("a gather has a result").index()] = Some(result);
        }
        self.release(instruction, next);
        let register = instruction.result.map(|result| self.define(result, next.result));
        self.out.perform(instruction, register.unwrap_or(0), &places, spare);
    }

    /// Brings the operands to where the instruction can take them.
    fn read(&mut self, instruction: &Instruction, next: Next) -> SmallVec<[Place; 3]> {
        let (mut operands, mut next) = (instruction.operands.clone(), next.operands);
        if let Action::Apply(op) = instruction.action
            && op.commutes()
            && self.can_stay_home(operands[0])
            && !self.can_stay_home(operands[1])
        {
            operands.swap(0, 1);
            next.swap(0, 1);
        }
        let mut pinned =
            operands.iter().filter_map(|&operand| find(&self.held, operand)).fold(0, |bits, r| bits | 1 << r);
        let from_memory = Assembler::memory_operand(instruction.action, operands.len());
        let mut places = SmallVec::<[Place; 3]>::new();
        for (position, (&operand, next)) in operands.iter().zip(next).enumerate() {
            let is_worth_loading = next < LATER && self.held.iter().filter(|held| held.is_none()).count() > 2;
            places.push(
                if from_memory == Some(position) && self.can_stay_home(operand) && !is_worth_loading {
                    Place::Memory(self.home(operand))
                } else {
                    Place::Register(self.load(operand, pinned))
                },
            );
            pinned |= places[position].bit();
        }
        places
    }

    fn can_stay_home(&self, value: Value) -> bool {
        find(&self.held, value).is_none()
            && !matches!(self.graph.traits(value).home, Home::Scalar(_) | Home::Field(_))
    }

    fn release(&mut self, instruction: &Instruction, next: Next) {
        for (&operand, next) in instruction.operands.iter().zip(next.operands) {
            self.note_use(operand, next);
        }
    }

    fn note_use(&mut self, value: Value, next: u32) {
        self.next[value.index()] = next;
        if next == NEVER {
            self.forget(value);
        }
    }

    fn forget(&mut self, value: Value) {
        if let Some(register) = find(&self.held, value) {
            self.held[usize::from(register)] = None;
        }
    }

    fn define(&mut self, value: Value, next: u32) -> u8 {
        let preferred = self.preferred[value.index()].or(self.preferred[self.heirs[value.index()].index()]);
        let register = self.take(0, preferred);
        self.held[usize::from(register)] = Some(Held { value, is_dirty: true });
        self.next[value.index()] = next;
        register
    }

    fn copy(&mut self, source: Value, result: Value, next: Next) {
        if source == result {
            return self.note_use(result, next.result);
        }
        self.forget(result);
        self.out.note_change(result);
        let (from, is_stored) = (self.load(source, 0), self.graph.traits(result).home != Home::Scratch);
        if is_stored {
            let home = self.home(result);
            self.out.store(home, from);
        }
        // What can be loaded again gives up its register too.
        let is_dirty = self.held[usize::from(from)].is_some_and(|held| held.is_dirty);
        if next.operands[0] == NEVER || !is_stored && !is_dirty && next.operands[0] > next.result {
            self.held[usize::from(from)] = Some(Held { value: result, is_dirty: !is_stored });
        } else if !is_stored {
            let to = self.take(1 << from, self.preferred[result.index()]);
            self.out.copy(to, from);
            self.held[usize::from(to)] = Some(Held { value: result, is_dirty: true });
        }
        self.note_use(source, next.operands[0]);
        self.note_use(result, next.result);
    }

    fn load(&mut self, value: Value, pinned: u32) -> u8 {
        find(&self.held, value).unwrap_or_else(|| {
            let (register, home) = (self.take(pinned, None), self.home(value));
            self.out.load(register, home);
            self.held[usize::from(register)] = Some(Held { value, is_dirty: false });
            register
        })
    }

    /// Frees a register that is not one of `pinned`.
    fn take(&mut self, pinned: u32, preferred: Option<u8>) -> u8 {
        let convenience = |&register: &u8| match self.held[usize::from(register)] {
            None => u64::MAX - u64::from(preferred != Some(register)),
            Some(Held { value, is_dirty }) => {
                u64::from(self.next[value.index()].wrapping_sub(self.position)) * if is_dirty { 1 } else { 3 }
            }
        };
        let allowed = (0..self.held.len() as u8).filter(|register| pinned >> register & 1 == 0);
        let register = allowed.max_by_key(convenience).expect("few are pinned");
        self.evict(register);
        register
    }

    fn evict(&mut self, register: u8) {
        self.clean(register);
        self.held[usize::from(register)] = None;
    }

    fn clean(&mut self, register: u8) {
        if let Some(Held { value, is_dirty: true }) = self.held[usize::from(register)] {
            let home = self.home(value);
            self.out.store(home, register);
            self.held[usize::from(register)] = Some(Held { value, is_dirty: false });
        }
    }

    fn home(&mut self, value: Value) -> Memory {
        let traits = self.graph.traits(value);
        match traits.home {
            Home::Scratch => Memory::Slot(*self.slots[value.index()].get_or_insert_with(|| {
                let free = self.slot_ends.iter().position(|&end| end < self.position);
                let slot = free.unwrap_or(self.slot_ends.len());
                self.slot_ends.resize(self.slot_ends.len().max(slot + 1), 0);
                self.slot_ends[slot] = self.uses.ends[value.index()];
                slot as u32
            })),
            Home::Constant(word) => Memory::Constant(word),
            Home::LaneNumbers => Memory::LaneNumbers,
            Home::Picks(picks) => Memory::Picks(picks),
            Home::Scalar(index) => Memory::Scalar(index),
            Home::Field(offset) => Memory::Field(offset),
            Home::Register(register) => Memory::Register(register, traits.part),
        }
    }

    /// Without what is not needed from a label on.
    fn held_for(&self, label: u32) -> Registers {
        let is_alive = |&Held { value, .. }: &Held| match self.graph.traits(value).is_variable {
            true => self.uses.alive[label as usize].iter().any(|alive| alive.0 == value),
            false => self.uses.ends[value.index()] >= self.uses.labels[label as usize].start,
        };
        self.held.iter().map(|held| held.filter(is_alive)).collect()
    }

    fn jump(&mut self, instruction: &Instruction, label: u32, bits: u32, next: Next) {
        let mask = instruction.operands.first().map(|&mask| (self.load(mask, 0), bits));
        let end = self.uses.labels[label as usize].start;
        assert!(self.position < end && end != NEVER, "jumps go forwards");
        let arriving = self.held_for(label);
        match self.labels[label as usize].clone() {
            None => {
                for (register, held) in (0..).zip(&arriving) {
                    if let Some(held) = held.filter(|held| self.graph.traits(held.value).is_variable) {
                        self.preferred[held.value.index()].get_or_insert(register);
                    }
                }
                self.labels[label as usize] = Some(arriving);
                self.out.jump(label, mask);
            }
            Some(wanted) => {
                let (staying, over) = (
                    std::mem::replace(&mut self.held, arriving),
                    mask.map(|mask| self.out.skip_if_any(mask)),
                );
                self.restore(&wanted, end);
                self.out.jump(label, None);
                over.into_iter().for_each(|over| self.out.land(over));
                self.held = staying;
            }
        }
        self.release(instruction, next);
        self.is_reachable = mask.is_some();
    }

    fn bind(&mut self, label: u32) {
        if let Some(wanted) = self.labels[label as usize].take() {
            if self.is_reachable {
                self.held = self.held_for(label);
                self.restore(&wanted, self.position);
            }
            (self.held, self.is_reachable) = (wanted, true);
        }
        self.note_alive(label);
        self.out.bind(label);
    }

    fn note_alive(&mut self, label: u32) {
        self.uses.alive[label as usize]
            .iter()
            .for_each(|&(variable, next)| self.next[variable.index()] = next);
    }

    /// The variables that the loop changes start in registers. All else starts at home, where it stays right.
    fn begin_loop(&mut self, label: u32) {
        self.note_alive(label);
        self.held = self.held_for(label);
        let range = &self.uses.labels[label as usize];
        let body = &self.graph.instructions[range.start as usize..range.end as usize];
        let is_changed =
            |alive: &(Value, u32)| body.iter().any(|instruction| instruction.result == Some(alive.0));
        let mut changed: Vec<_> =
            self.uses.alive[label as usize].iter().copied().filter(is_changed).collect();
        changed.sort_unstable_by_key(|alive| alive.1);
        changed.truncate(self.held.len() - WORKING_REGISTERS);
        for register in 0..self.held.len() {
            if self.held[register].is_some_and(|held| changed.iter().all(|alive| alive.0 != held.value)) {
                self.evict(register as u8);
            }
        }
        for (value, _) in changed {
            let register = self.load(value, 0);
            self.held[usize::from(register)] = Some(Held { value, is_dirty: true });
            self.preferred[value.index()] = Some(register);
        }
        self.labels[label as usize] = Some(self.held.clone());
        self.out.begin_loop();
    }

    /// Makes the registers hold what is `wanted`, and sends home what else may be needed from `position` on.
    fn restore(&mut self, wanted: &Registers, position: u32) {
        let registers = 0..self.held.len() as u8;
        for register in registers.clone() {
            let Some(Held { value, .. }) = self.held[usize::from(register)] else { continue };
            let goal = find(wanted, value).and_then(|goal| wanted[usize::from(goal)]);
            if self.uses.ends[value.index()] >= position && goal.is_none_or(|goal| !goal.is_dirty) {
                self.clean(register);
            }
            if goal.is_none() {
                self.held[usize::from(register)] = None;
            }
        }
        loop {
            let goal = |from: u8| Some((from, find(wanted, self.held[usize::from(from)]?.value)?));
            let mut moves = registers.clone().filter_map(goal).filter(|(from, to)| from != to);
            match (moves.clone().find(|&(_, to)| self.held[usize::from(to)].is_none()), moves.next()) {
                (Some((from, to)), _) => {
                    self.out.copy(to, from);
                    self.held.swap(from.into(), to.into());
                }
                // They go round in a circle.
                (None, Some((from, _))) => self.evict(from),
                (None, None) => break,
            }
        }
        for register in registers {
            if let (None, Some(Held { value, .. })) =
                (self.held[usize::from(register)], wanted[usize::from(register)])
            {
                let home = self.home(value);
                self.out.load(register, home);
            }
        }
        self.held = wanted.clone();
    }
}
