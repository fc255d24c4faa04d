//! The machine code for each action, given the places of its operands.

use std::mem::offset_of;

use ferrogl_simd::{LANES, Lanes};
use iced_x86::Code::{self, *};
use iced_x86::Register::{
    self, EAX, EBX, ECX, EDX, K1, R12, R13, R14, R15, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::encodings::{
    BROADCAST, Codes, FIRST_LANE, INSERT_RECORD, LOAD, LOAD_RECORD, STORE, compares, encoding,
};
use super::frame::{self, Frame, MOST_LOOPS, MOST_WIDTH};
use super::masks::Masks;
use super::target::Target;
use super::writer::Argument::{self, Address, Byte, Masked, Word};
use super::writer::{Jump, Writer, at};
use crate::graph::{Action, Function, Graph, Instruction, Op, SIGN, Value};
use crate::source::Source;

const FRAME: Register = RDI;
const SCALARS: Register = RSI;
const CONSTANTS: Register = RDX;
const FUEL: Register = EBX;
const SOURCES: Register = R12;
const ROWS: [Register; 2] = [R13, R14];
/// For each four lanes of a vector, the offset of one.
const OFFSETS: [Register; 4] = [RAX, RCX, R15, RBP];
/// What a kernel must give back as it was, if it reads sources. Otherwise it is only the first two.
const PRESERVED: [Register; 6] = [RBX, RBP, R12, R13, R14, R15];
/// Where each group that is being run lies in the file's first register.
const GROUP_STARTS: [Register; MOST_WIDTH] = [Register::R8, Register::R9, Register::R10, Register::R11];
const REGISTER_BYTES: usize = size_of::<crate::run::Register>();
const GROUP_BYTES: usize = size_of::<Lanes<u32>>();
/// A smaller source stays in the second-level cache.
const CACHED_BYTES: u32 = 384 << 10;

#[derive(Clone, Copy)]
pub enum Memory {
    Slot(u32),
    Constant(u32),
    LaneNumbers,
    Picks([u8; 4]),
    Scalar(u16),
    Field(u16),
    /// With the part.
    Register(u16, u8),
}

#[derive(Clone, Copy)]
pub enum Place {
    Register(u8),
    Memory(Memory),
}

impl Place {
    /// Its bit in a set of registers.
    pub fn bit(self) -> u32 {
        if let Self::Register(register) = self { 1 << register } else { 0 }
    }
}

pub struct Assembler {
    target: Target,
    out: Writer,
    /// The lanes' numbers, then a vector for each constant.
    constants: Vec<u32>,
    constant_offsets: FxHashMap<[u32; 4], usize>,
    kernel: Kernel,
}

/// The kernel under way.
#[derive(Default)]
struct Kernel {
    width: usize,
    most_iterations: u32,
    /// Where it takes the next groups.
    top: usize,
    /// The jumps to each label.
    labels: Vec<Vec<Jump>>,
    /// The start of each loop around the current instruction.
    loops: Vec<usize>,
    out_of_fuel: Vec<Jump>,
    preserved: &'static [Register],
    known: Known,
}

/// What the registers hold besides values, since the last label or call.
#[derive(Default)]
struct Known {
    index: Option<Index>,
    /// The source whose rows `ROWS` hold.
    rows: Option<u8>,
    masks: Masks,
}

/// What `rax` holds.
#[derive(Clone, Copy, PartialEq)]
enum Index {
    /// A shared value, and how far it has been shifted.
    Shared(Value, u8),
    /// Together with the rest of `OFFSETS`.
    Offsets { part: u8, lane: u8 },
}

macro_rules! write {
    ($assembler:expr, $code:expr $(, $argument:expr)*) => {{
        let (code, arguments) = ($code, [$(Argument::from($argument)),*]);
        $assembler.out.write(code, &arguments)
    }};
}

impl Assembler {
    /// Starts with what kernels call functions through, which `rax` and `rcx` give with the width.
    pub fn new(target: Target) -> Self {
        let (out, constants) = (Writer::new(), (0..LANES as u32).collect());
        let mut this = Self {
            target,
            out,
            constants,
            constant_offsets: FxHashMap::default(),
            kernel: Kernel::default(),
        };
        // An odd number, which aligns the stack.
        let saved = [FRAME, SCALARS, CONSTANTS].into_iter().chain(GROUP_STARTS);
        saved.clone().for_each(|register| write!(this, Push_r64, register));
        write!(this, Mov_r64_rm64, RSI, RAX);
        write!(this, Mov_r32_rm32, EDX, ECX);
        write!(this, Mov_r64_imm64, RAX, Address(frame::call as *const () as usize));
        write!(this, VEX_Vzeroupper);
        write!(this, Call_rm64, RAX);
        saved.rev().for_each(|register| write!(this, Pop_r64, register));
        write!(this, Retnq);
        this
    }

    pub fn target(&self) -> Target {
        self.target
    }

    pub fn finish(mut self) -> (Vec<u8>, Box<[Lanes<u32>]>) {
        self.constants.resize(self.constants.len().next_multiple_of(LANES), 0);
        (self.out.finish(), self.constants.as_chunks().0.iter().map(|&words| Lanes(words)).collect())
    }

    /// Returns its offset.
    pub fn begin_kernel(&mut self, width: usize, graph: &Graph, most_iterations: u32) -> usize {
        let (start, has_sources) = (self.out.position(), graph.reach.sources > 0);
        let preserved = if has_sources { &PRESERVED[..] } else { &PRESERVED[..2] };
        // An odd number, which aligns the stack. On top are the groups that are left.
        preserved.iter().chain([&RCX]).for_each(|&register| write!(self, Push_r64, register));
        if has_sources {
            write!(self, Mov_r64_rm64, SOURCES, at(FRAME, offset_of!(Frame, sources)));
        }
        let (labels, top) = ((0..graph.labels).map(|_| Vec::new()).collect(), self.out.position());
        self.kernel = Kernel { width, most_iterations, top, labels, preserved, ..Kernel::default() };
        for &group in &GROUP_STARTS[..width] {
            write!(self, Tzcnt_r64_rm64, group, RCX);
            write!(self, VEX_Blsr_r32_rm32, ECX, ECX);
            write!(self, Shl_rm64_imm8, group, Byte(GROUP_BYTES.ilog2() as u8));
            write!(self, Add_r64_rm64, group, at(FRAME, offset_of!(Frame, registers)));
        }
        write!(self, Mov_rm32_r32, at(RSP, 0), ECX);
        write!(self, Mov_r32_rm32, FUEL, at(FRAME, offset_of!(Frame, fuel)));
        start
    }

    pub fn end_kernel(&mut self) {
        let Kernel { top, labels, loops, out_of_fuel, preserved, .. } = std::mem::take(&mut self.kernel);
        assert!(loops.is_empty() && labels.iter().all(Vec::is_empty), "every jump has landed");
        let fuel_left = at(FRAME, offset_of!(Frame, fuel_left));
        if !out_of_fuel.is_empty() {
            write!(self, Cmp_r32_rm32, FUEL, fuel_left);
            write!(self, Cmova_r32_rm32, FUEL, fuel_left);
            write!(self, Mov_rm32_r32, fuel_left, FUEL);
        }
        write!(self, Mov_r32_rm32, ECX, at(RSP, 0));
        write!(self, Test_rm32_r32, ECX, ECX);
        self.out.jump_to(Jne_rel32_64, top);
        let end = self.out.position();
        preserved.iter().chain([&RCX]).rev().for_each(|&register| write!(self, Pop_r64, register));
        write!(self, VEX_Vzeroupper);
        write!(self, Retnq);
        if !out_of_fuel.is_empty() {
            out_of_fuel.into_iter().for_each(|jump| self.out.land(jump));
            write!(self, Mov_rm32_imm32, fuel_left, Word(0));
            self.out.jump_to(Jmp_rel32_64, end);
        }
    }

    pub fn load(&mut self, to: u8, from: Memory) {
        let codes = if matches!(from, Memory::Scalar(_) | Memory::Field(_)) { BROADCAST } else { LOAD };
        write!(self, self.pick(codes), self.vector(to), self.address(from));
    }

    pub fn store(&mut self, to: Memory, from: u8) {
        write!(self, self.pick(STORE), self.address(to), self.vector(from));
    }

    pub fn copy(&mut self, to: u8, from: u8) {
        write!(self, self.pick(LOAD), self.vector(to), self.vector(from));
    }

    /// For a variable that is about to be set.
    pub fn note_change(&mut self, value: Value) {
        self.kernel.known.masks.forget(value);
    }

    /// The position of the operand that may be a whole vector in memory.
    pub fn memory_operand(action: Action, operands: usize) -> Option<usize> {
        match action {
            Action::Apply(Op::ShiftLeftBy(_) | Op::ShiftInSignBy(_) | Op::ShiftInZerosBy(_)) => None,
            Action::Apply(Op::FromHalf | Op::FirstLane) => None,
            Action::Apply(_) => Some(1.min(operands - 1)),
            // A constant, which needs no loading.
            Action::LoadRow(_) | Action::StoreRow(_) | Action::Entry { .. } => Some(0),
            _ => None,
        }
    }

    /// A gather also overwrites `spare`.
    pub fn perform(&mut self, instruction: &Instruction, result: u8, places: &[Place], spare: u8) {
        let (result, part) = (self.vector(result), instruction.part);
        let operands: SmallVec<[_; 3]> = places.iter().map(|&place| self.operand(place)).collect();
        match instruction.action {
            Action::Apply(Op::Blend) if self.target.is_avx512() => {
                let mask = self.signs(instruction.operands[2], operands[2]);
                write!(
                    self,
                    self.pick(encoding(Op::Blend).0),
                    Masked(result, mask),
                    operands[0],
                    operands[1]
                );
            }
            Action::Apply(op) if self.target.is_avx512() && compares(op) => {
                let mask = self.kernel.known.masks.take(instruction.result.expect("it has a result"));
                self.apply(op, mask, &operands);
                write!(self, EVEX_Vpmovm2d_zmm_kr, result, mask);
            }
            Action::Apply(op) => self.apply(op, result, &operands),
            Action::Entry { table, start } => {
                self.index(instruction.operands[0], operands[0], 0);
                self.table(table);
                let entry = Argument::Memory { base: RCX, index: RAX, scale: 4, offset: 4 * start as usize };
                write!(self, self.pick(BROADCAST), result, entry);
            }
            Action::Entries { table, start } => {
                self.table(table);
                self.gather(result, (RCX, 4 * start as usize), places[0], spare);
            }
            Action::LoadRow(first) => {
                write!(self, self.pick(LOAD), result, self.row(first, instruction, places[0]))
            }
            Action::StoreRow(first) => {
                write!(self, self.pick(STORE), self.row(first, instruction, places[0]), operands[1])
            }
            Action::Gather => self.gather(result, self.start_of(part), places[0], spare),
            Action::Scatter => self.scatter(part, [operands[0], operands[1]]),
            Action::SetOffsets => {
                write!(self, self.pick(STORE), at(FRAME, self.offsets(part)), operands[0]);
                self.kernel.known.index = None;
            }
            Action::Read { source, row, lane, skipped } => {
                self.aim(source, part, lane);
                self.read(result, ROWS[usize::from(row)], skipped.into());
            }
            Action::Prefetch { source, rows } if part == 0 && self.kernel.width > 1 => {
                self.prefetch(source, rows.into())
            }
            Action::Prefetch { .. } => {}
            Action::Argument(position) => {
                write!(self, self.pick(STORE), at(FRAME, self.argument(position.into(), part)), operands[0])
            }
            Action::Answer => write!(self, self.pick(LOAD), result, at(FRAME, self.argument(0, part))),
            _ => unreachable!("the allocator takes the others apart"),
        }
    }

    pub fn call(&mut self, function: Function) {
        self.kernel.known = Known::default();
        write!(self, Mov_r64_imm64, RAX, Address(function as usize));
        write!(self, Mov_r32_imm32, ECX, Word(self.kernel.width as u32));
        self.out.jump_to(Call_rel32_64, 0);
    }

    /// With a mask, only if none of its lanes has one of the bits.
    pub fn jump(&mut self, label: u32, mask: Option<(u8, u32)>) {
        mask.into_iter().for_each(|mask| self.test(mask));
        let jump = self.out.jump(if mask.is_some() { Je_rel32_64 } else { Jmp_rel32_64 });
        self.kernel.labels[label as usize].push(jump);
    }

    pub fn skip_if_any(&mut self, mask: (u8, u32)) -> Jump {
        self.test(mask);
        self.out.jump(Jne_rel32_64)
    }

    pub fn land(&mut self, jump: Jump) {
        self.kernel.known = Known::default();
        self.out.land(jump);
    }

    pub fn bind(&mut self, label: u32) {
        std::mem::take(&mut self.kernel.labels[label as usize]).into_iter().for_each(|jump| self.land(jump));
    }

    pub fn begin_loop(&mut self) {
        write!(self, Mov_rm32_imm32, self.iterations_left(), Word(self.kernel.most_iterations));
        self.kernel.loops.push(self.out.position());
        self.kernel.known = Known::default();
    }

    pub fn repeat(&mut self) {
        let start = self.kernel.loops.pop().expect("a loop has begun");
        write!(self, Dec_rm32, self.iterations_left());
        self.kernel.out_of_fuel.push(self.out.jump(Je_rel32_64));
        write!(self, Dec_rm32, FUEL);
        self.out.jump_to(Jne_rel32_64, start);
        self.kernel.out_of_fuel.push(self.out.jump(Jmp_rel32_64));
    }

    fn iterations_left(&self) -> Argument {
        assert!(self.kernel.loops.len() < MOST_LOOPS);
        at(FRAME, offset_of!(Frame, iterations_left) + 4 * self.kernel.loops.len())
    }

    fn apply(&mut self, op: Op, result: Register, operands: &[Argument]) {
        let (codes, immediate) = encoding(op);
        let mut arguments: SmallVec<[_; 5]> = SmallVec::from_slice(&[result.into()]);
        arguments.extend(operands.iter().copied().chain(immediate.map(Byte)));
        if op == Op::FromHalf {
            let halves = self.pack_halves(result, operands[0]);
            write!(self, self.pick(codes), result, halves);
        } else if let (Op::FirstLane, Argument::Register(vector)) = (op, operands[0]) {
            write!(self, self.pick(codes), result, start_of_vector(vector, Register::XMM0));
        } else {
            self.out.write(self.pick(codes), &arguments);
        }
    }

    /// A mask register that has them.
    fn signs(&mut self, value: Value, vector: Argument) -> Register {
        self.kernel.known.masks.find(value).unwrap_or_else(|| {
            let mask = self.kernel.known.masks.take(value);
            write!(self, EVEX_Vpmovd2m_kr_zmm, mask, vector);
            mask
        })
    }

    /// Returns the half of `to` that then has them.
    fn pack_halves(&mut self, to: Register, from: Argument) -> Register {
        if self.target.is_avx512() {
            write!(self, EVEX_Vpmovdw_ymmm256_k1z_zmm, start_of_vector(to, Register::YMM0), from);
            return start_of_vector(to, Register::YMM0);
        }
        write!(self, VEX_Vpackusdw_ymm_ymm_ymmm256, to, from, from);
        write!(self, VEX_Vpermq_ymm_ymmm256_imm8, to, to, Byte(0b1000));
        start_of_vector(to, Register::XMM0)
    }

    /// Sets the zero flag if no lane has one of the bits.
    fn test(&mut self, (mask, bits): (u8, u32)) {
        let mask = self.vector(mask);
        match (self.target.is_avx512(), bits) {
            (true, SIGN) => write!(self, EVEX_Vpmovd2m_kr_zmm, K1, mask),
            (true, _) => write!(self, EVEX_Vptestmd_kr_k1_zmm_zmmm512b32, K1, mask, self.constant([bits; 4])),
            (false, SIGN) => write!(self, VEX_Vtestps_ymm_ymmm256, mask, mask),
            (false, _) => write!(self, VEX_Vptest_ymm_ymmm256, mask, self.constant([bits; 4])),
        }
        if self.target.is_avx512() {
            write!(self, VEX_Kortestw_kr_kr, K1, K1);
        }
    }

    /// Goes on from the first group's rows of lanes by eight times the step to the second group's.
    fn prefetch(&mut self, source: u8, rows: usize) {
        self.find_rows(source);
        let (first, last) =
            (self.offsets(0), usize::from(source) * size_of::<Source>() + offset_of!(Source, last));
        write!(self, Cmp_rm32_imm32, at(SOURCES, last), Word(CACHED_BYTES));
        let over = self.out.jump(Jb_rel32_64);
        write!(self, Mov_r32_rm32, EAX, at(FRAME, first + GROUP_BYTES));
        write!(self, Sub_r32_rm32, EAX, at(FRAME, first));
        write!(self, Shl_rm32_imm8, EAX, Byte(3));
        for lanes in (0..GROUP_BYTES).step_by(16) {
            write!(self, Mov_r32_rm32, ECX, at(FRAME, first + lanes));
            write!(self, Add_r32_rm32, ECX, EAX);
            for &base in &ROWS[..rows] {
                write!(self, Prefetcht0_m8, Argument::Memory { base, index: RCX, scale: 1, offset: 0 });
            }
        }
        self.out.land(over);
        self.kernel.known.index = None;
    }

    fn find_rows(&mut self, source: u8) {
        if self.kernel.known.rows.replace(source) != Some(source) {
            let rows = usize::from(source) * size_of::<Source>() + offset_of!(Source, rows);
            (0..2).for_each(|row| write!(self, Mov_r64_rm64, ROWS[row], at(SOURCES, rows + 8 * row)));
        }
    }

    /// Fills `ROWS` and `OFFSETS`.
    fn aim(&mut self, source: u8, part: u8, lane: u8) {
        self.find_rows(source);
        if self.kernel.known.index.replace(Index::Offsets { part, lane })
            != Some(Index::Offsets { part, lane })
        {
            for (quarter, register) in (0..self.target.vector_bytes / 16).zip(OFFSETS) {
                let offset = at(FRAME, self.offsets(part) + 16 * quarter + 4 * usize::from(lane));
                write!(self, Mov_r32_rm32, EAX + (register as u32 - RAX as u32), offset);
            }
        }
    }

    fn read(&mut self, result: Register, base: Register, offset: usize) {
        let record = |index| Argument::Memory { base, index, scale: 1, offset };
        write!(self, self.pick(LOAD_RECORD), start_of_vector(result, Register::XMM0), record(OFFSETS[0]));
        for (quarter, index) in (0..self.target.vector_bytes as u8 / 16).zip(OFFSETS).skip(1) {
            write!(self, self.pick(INSERT_RECORD), result, result, record(index), Byte(quarter));
        }
    }

    fn gather(&mut self, result: Register, (base, offset): (Register, usize), indices: Place, spare: u8) {
        let Place::Register(indices) = indices else { unreachable!("they have been loaded") };
        let (words, spare) =
            (Argument::Memory { base, index: self.vector(indices), scale: 4, offset }, self.vector(spare));
        // Or else it would wait for whatever the register held.
        self.apply(Op::Xor, result, &[result.into(); 2]);
        if self.target.is_avx512() {
            write!(self, VEX_Kxnorw_kr_kr_kr, K1, Register::K0, Register::K0);
            write!(self, EVEX_Vpgatherdd_zmm_k1_vm32z, Masked(result, K1), words);
        } else {
            self.apply(Op::IEqual, spare, &[spare.into(); 2]);
            write!(self, VEX_Vpgatherdd_ymm_vm32y_ymm, result, words, spare);
        }
    }

    fn scatter(&mut self, part: u8, operands: [Argument; 2]) {
        let ([indices, values], (base, offset)) =
            ([0, 1].map(|position| self.argument(position, part)), self.start_of(part));
        write!(self, self.pick(STORE), at(FRAME, indices), operands[0]);
        write!(self, self.pick(STORE), at(FRAME, values), operands[1]);
        for lane in (0..self.target.vector_bytes).step_by(4) {
            write!(self, Mov_r32_rm32, EAX, at(FRAME, indices + lane));
            write!(self, Mov_r32_rm32, ECX, at(FRAME, values + lane));
            write!(self, Mov_rm32_r32, Argument::Memory { base, index: RAX, scale: 4, offset }, ECX);
        }
        self.kernel.known.index = None;
    }

    fn row(&mut self, first: u16, instruction: &Instruction, index: Place) -> Argument {
        let (base, offset) = self.start_of(instruction.part);
        let offset = offset + usize::from(first) * REGISTER_BYTES;
        if let Place::Memory(Memory::Constant(0)) = index {
            return at(base, offset);
        }
        let index = self.operand(index);
        self.index(instruction.operands[0], index, REGISTER_BYTES.ilog2() as u8);
        Argument::Memory { base, index: RAX, scale: 1, offset }
    }

    /// Puts a shared value in `rax`, shifted to the left.
    fn index(&mut self, value: Value, operand: Argument, shift: u8) {
        if self.kernel.known.index.replace(Index::Shared(value, shift)) == Some(Index::Shared(value, shift)) {
            return;
        }
        match operand {
            Argument::Register(vector) => {
                write!(self, self.pick(FIRST_LANE), EAX, start_of_vector(vector, Register::XMM0))
            }
            _ => write!(self, Mov_r32_rm32, EAX, operand),
        }
        if shift != 0 {
            write!(self, Shl_rm32_imm8, EAX, Byte(shift));
        }
    }

    fn table(&mut self, table: u8) {
        self.kernel.known.index.take_if(|index| matches!(index, Index::Offsets { .. }));
        write!(self, Mov_r64_rm64, RCX, at(FRAME, offset_of!(Frame, tables) + 8 * usize::from(table)));
    }

    fn argument(&self, position: usize, part: u8) -> usize {
        offset_of!(Frame, arguments)
            + position * MOST_WIDTH * GROUP_BYTES
            + usize::from(part) * self.target.vector_bytes
    }

    fn offsets(&self, part: u8) -> usize {
        offset_of!(Frame, offsets) + usize::from(part) * self.target.vector_bytes
    }

    /// Where a part lies in the file's first register.
    fn start_of(&self, part: u8) -> (Register, usize) {
        let offset = usize::from(part) * self.target.vector_bytes;
        (GROUP_STARTS[offset / GROUP_BYTES], offset % GROUP_BYTES)
    }

    fn pick(&self, codes: Codes) -> Code {
        codes[usize::from(self.target.is_avx512())]
    }

    fn vector(&self, register: u8) -> Register {
        (if self.target.is_avx512() { Register::ZMM0 } else { Register::YMM0 }) + u32::from(register)
    }

    fn operand(&mut self, place: Place) -> Argument {
        match place {
            Place::Register(register) => self.vector(register).into(),
            Place::Memory(memory) => self.address(memory),
        }
    }

    fn address(&mut self, memory: Memory) -> Argument {
        let bytes = self.target.vector_bytes;
        match memory {
            Memory::Slot(slot) => at(FRAME, size_of::<Frame>() + slot as usize * bytes),
            Memory::Constant(word) => self.constant([word; 4]),
            Memory::Picks(picks) => {
                self.constant([0, 4, 8, 12].map(|start| u32::from_le_bytes(picks.map(|pick| pick | start))))
            }
            Memory::Field(offset) => at(SOURCES, offset.into()),
            Memory::LaneNumbers => at(CONSTANTS, 0),
            Memory::Scalar(index) => at(SCALARS, 4 * usize::from(index)),
            Memory::Register(register, part) => {
                let (base, offset) = self.start_of(part);
                at(base, offset + usize::from(register) * REGISTER_BYTES)
            }
        }
    }

    /// A vector that repeats these words.
    fn constant(&mut self, words: [u32; 4]) -> Argument {
        let bytes = self.target.vector_bytes;
        let add = || {
            self.constants.extend(words.iter().cycle().take(bytes / 4));
            4 * self.constants.len() - bytes
        };
        at(CONSTANTS, *self.constant_offsets.entry(words).or_insert_with(add))
    }
}

/// The low part of a vector, as a register of the kind that starts with `first`.
fn start_of_vector(vector: Register, first: Register) -> Register {
    first + (vector as u32 - Register::XMM0 as u32) % 32
}
