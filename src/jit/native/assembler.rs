//! The machine code for each action, given the places of its operands.

use std::mem::offset_of;

use ferrogl_simd::{LANES, Lanes};
use iced_x86::Code::{self, *};
use iced_x86::Register::{self, EAX, EBP, EBX, ECX, EDX, K1, RAX, RBP, RBX, RCX, RDI, RDX, RSI};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::encodings::{BROADCAST, Codes, FIRST_LANE, LOAD, STORE, compares, encoding};
use super::frame::{self, Frame, MOST_LOOPS, MOST_WIDTH};
use super::target::Target;
use super::writer::Argument::{self, Address, Byte, Masked, Word};
use super::writer::{Jump, Writer, at};
use crate::graph::{Action, Function, Instruction, Op, Value};

const FRAME: Register = RDI;
const SCALARS: Register = RSI;
const CONSTANTS: Register = RDX;
const FUEL: Register = EBX;
const GROUPS_LEFT: Register = EBP;
/// Where each group that is being run lies in the file's first register.
const GROUP_STARTS: [Register; MOST_WIDTH] = [Register::R8, Register::R9, Register::R10, Register::R11];
const REGISTER_BYTES: usize = size_of::<crate::run::Register>();
const GROUP_BYTES: usize = size_of::<Lanes<u32>>();

#[derive(Clone, Copy)]
pub enum Memory {
    Slot(u32),
    Constant(u32),
    LaneNumbers,
    Scalar(u16),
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
    constant_offsets: FxHashMap<u32, usize>,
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
    /// The index that `rax` holds, and how far it has been shifted.
    index: Option<(Value, u8)>,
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
    pub fn begin_kernel(&mut self, width: usize, labels: u32, most_iterations: u32) -> usize {
        let start = self.out.position();
        // An odd number, which aligns the stack.
        [RBX, RBP, RAX].into_iter().for_each(|register| write!(self, Push_r64, register));
        write!(self, Mov_r32_rm32, GROUPS_LEFT, ECX);
        let (labels, top) = ((0..labels).map(|_| Vec::new()).collect(), self.out.position());
        self.kernel = Kernel { width, most_iterations, top, labels, ..Kernel::default() };
        for &group in &GROUP_STARTS[..width] {
            write!(self, Tzcnt_r64_rm64, group, RBP);
            write!(self, VEX_Blsr_r32_rm32, GROUPS_LEFT, GROUPS_LEFT);
            write!(self, Shl_rm64_imm8, group, Byte(GROUP_BYTES.ilog2() as u8));
            write!(self, Add_r64_rm64, group, at(FRAME, offset_of!(Frame, registers)));
        }
        write!(self, Mov_r32_rm32, FUEL, at(FRAME, offset_of!(Frame, fuel)));
        start
    }

    pub fn end_kernel(&mut self) {
        let Kernel { top, labels, loops, out_of_fuel, .. } = std::mem::take(&mut self.kernel);
        assert!(loops.is_empty() && labels.iter().all(Vec::is_empty), "every jump has landed");
        let fuel_left = at(FRAME, offset_of!(Frame, fuel_left));
        if !out_of_fuel.is_empty() {
            write!(self, Cmp_r32_rm32, FUEL, fuel_left);
            write!(self, Cmova_r32_rm32, FUEL, fuel_left);
            write!(self, Mov_rm32_r32, fuel_left, FUEL);
        }
        write!(self, Test_rm32_r32, GROUPS_LEFT, GROUPS_LEFT);
        self.out.jump_to(Jne_rel32_64, top);
        let end = self.out.position();
        [RAX, RBP, RBX].into_iter().for_each(|register| write!(self, Pop_r64, register));
        write!(self, VEX_Vzeroupper);
        write!(self, Retnq);
        if !out_of_fuel.is_empty() {
            out_of_fuel.into_iter().for_each(|jump| self.out.land(jump));
            write!(self, Mov_rm32_imm32, fuel_left, Word(0));
            self.out.jump_to(Jmp_rel32_64, end);
        }
    }

    pub fn load(&mut self, to: u8, from: Memory) {
        let codes = if matches!(from, Memory::Scalar(_)) { BROADCAST } else { LOAD };
        write!(self, self.pick(codes), self.vector(to), self.address(from));
    }

    pub fn store(&mut self, to: Memory, from: u8) {
        write!(self, self.pick(STORE), self.address(to), self.vector(from));
    }

    pub fn copy(&mut self, to: u8, from: u8) {
        write!(self, self.pick(LOAD), self.vector(to), self.vector(from));
    }

    /// The position of the operand that may be a whole vector in memory.
    pub fn memory_operand(action: Action, operands: usize) -> Option<usize> {
        match action {
            Action::Apply(Op::ShiftLeftBy(_) | Op::ShiftInSignBy(_) | Op::ShiftInZerosBy(_)) => None,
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
            Action::Argument(position) => {
                write!(self, self.pick(STORE), at(FRAME, self.argument(position.into(), part)), operands[0])
            }
            Action::Answer => write!(self, self.pick(LOAD), result, at(FRAME, self.argument(0, part))),
            _ => unreachable!("the allocator takes the others apart"),
        }
    }

    pub fn call(&mut self, function: Function) {
        self.kernel.index = None;
        write!(self, Mov_r64_imm64, RAX, Address(function as usize));
        write!(self, Mov_r32_imm32, ECX, Word(self.kernel.width as u32));
        self.out.jump_to(Call_rel32_64, 0);
    }

    /// With a mask, only if none of its lanes is set.
    pub fn jump(&mut self, label: u32, mask: Option<u8>) {
        mask.into_iter().for_each(|mask| self.test(mask));
        let jump = self.out.jump(if mask.is_some() { Je_rel32_64 } else { Jmp_rel32_64 });
        self.kernel.labels[label as usize].push(jump);
    }

    pub fn skip_if_any(&mut self, mask: u8) -> Jump {
        self.test(mask);
        self.out.jump(Jne_rel32_64)
    }

    pub fn land(&mut self, jump: Jump) {
        self.kernel.index = None;
        self.out.land(jump);
    }

    pub fn bind(&mut self, label: u32) {
        std::mem::take(&mut self.kernel.labels[label as usize]).into_iter().for_each(|jump| self.land(jump));
    }

    pub fn begin_loop(&mut self) {
        write!(self, Mov_rm32_imm32, self.iterations_left(), Word(self.kernel.most_iterations));
        self.kernel.loops.push(self.out.position());
        self.kernel.index = None;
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
        if self.target.is_avx512() && op == Op::Blend {
            write!(self, EVEX_Vpmovd2m_kr_zmm, K1, operands[2]);
            write!(self, self.pick(codes), Masked(result, K1), operands[0], operands[1]);
        } else if self.target.is_avx512() && compares(op) {
            arguments[0] = K1.into();
            self.out.write(self.pick(codes), &arguments);
            write!(self, EVEX_Vpmovm2d_zmm_kr, result, K1);
        } else {
            self.out.write(self.pick(codes), &arguments);
        }
    }

    /// Sets the zero flag if no lane is negative.
    fn test(&mut self, mask: u8) {
        if self.target.is_avx512() {
            write!(self, EVEX_Vpmovd2m_kr_zmm, K1, self.vector(mask));
            write!(self, VEX_Kortestw_kr_kr, K1, K1);
        } else {
            write!(self, VEX_Vtestps_ymm_ymmm256, self.vector(mask), self.vector(mask));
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
        self.kernel.index = None;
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
        if self.kernel.index.replace((value, shift)) == Some((value, shift)) {
            return;
        }
        match operand {
            Argument::Register(vector) => write!(
                self,
                self.pick(FIRST_LANE),
                EAX,
                Register::XMM0 + (vector as u32 - self.vector(0) as u32)
            ),
            _ => write!(self, Mov_r32_rm32, EAX, operand),
        }
        if shift != 0 {
            write!(self, Shl_rm32_imm8, EAX, Byte(shift));
        }
    }

    fn table(&mut self, table: u8) {
        write!(self, Mov_r64_rm64, RCX, at(FRAME, offset_of!(Frame, tables) + 8 * usize::from(table)));
    }

    fn argument(&self, position: usize, part: u8) -> usize {
        offset_of!(Frame, arguments)
            + position * MOST_WIDTH * GROUP_BYTES
            + usize::from(part) * self.target.vector_bytes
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
            Memory::Constant(word) => at(
                CONSTANTS,
                *self.constant_offsets.entry(word).or_insert_with(|| {
                    self.constants.extend(std::iter::repeat_n(word, bytes / 4));
                    4 * self.constants.len() - bytes
                }),
            ),
            Memory::LaneNumbers => at(CONSTANTS, 0),
            Memory::Scalar(index) => at(SCALARS, 4 * usize::from(index)),
            Memory::Register(register, part) => {
                let (base, offset) = self.start_of(part);
                at(base, offset + usize::from(register) * REGISTER_BYTES)
            }
        }
    }
}
