//! Encodes instructions and jumps.

use iced_x86::{Code, Encoder, Instruction, OpKind, Register};

#[derive(Clone, Copy)]
pub enum Argument {
    Register(Register),
    /// Written in the lanes that a mask register has.
    Masked(Register, Register),
    Memory {
        base: Register,
        index: Register,
        scale: u32,
        offset: usize,
    },
    Byte(u8),
    Word(u32),
    Address(usize),
}

impl From<Register> for Argument {
    fn from(register: Register) -> Self {
        Self::Register(register)
    }
}

pub fn at(base: Register, offset: usize) -> Argument {
    Argument::Memory { base, index: Register::None, scale: 1, offset }
}

/// A jump whose destination is yet to be set.
#[must_use]
pub struct Jump(usize);

pub struct Writer {
    encoder: Encoder,
    length: usize,
    /// The end of each jump, and its destination.
    jumps: Vec<(usize, usize)>,
}

impl Writer {
    pub fn new() -> Self {
        Self { encoder: Encoder::new(64), length: 0, jumps: Vec::new() }
    }

    pub fn position(&self) -> usize {
        self.length
    }

    pub fn write(&mut self, code: Code, arguments: &[Argument]) {
        let mut instruction = Instruction::new();
        instruction.set_code(code);
        for (operand, &argument) in (0..).zip(arguments) {
            let kind = match argument {
                Argument::Register(register) => {
                    instruction.set_op_register(operand, register);
                    OpKind::Register
                }
                Argument::Masked(register, mask) => {
                    instruction.set_op_register(operand, register);
                    instruction.set_op_mask(mask);
                    OpKind::Register
                }
                Argument::Memory { base, index, scale, offset } => {
                    instruction.set_memory_base(base);
                    instruction.set_memory_index(index);
                    instruction.set_memory_index_scale(scale);
                    instruction.set_memory_displacement64(offset as u64);
                    // The encoder takes the shortest that will do.
                    instruction.set_memory_displ_size((offset != 0).into());
                    OpKind::Memory
                }
                Argument::Byte(byte) => {
                    instruction.set_immediate8(byte);
                    OpKind::Immediate8
                }
                Argument::Word(word) => {
                    instruction.set_immediate32(word);
                    OpKind::Immediate32
                }
                Argument::Address(address) => {
                    instruction.set_immediate64(address as u64);
                    OpKind::Immediate64
                }
            };
            instruction.set_op_kind(operand, kind);
        }
        self.encode(&instruction);
    }

    /// `code` has a displacement of 32 bits.
    pub fn jump(&mut self, code: Code) -> Jump {
        self.encode(&Instruction::with_branch(code, 0).expect("it is a jump"));
        Jump(self.length)
    }

    pub fn jump_to(&mut self, code: Code, destination: usize) {
        let Jump(end) = self.jump(code);
        self.jumps.push((end, destination));
    }

    /// Makes a jump come here.
    pub fn land(&mut self, Jump(end): Jump) {
        self.jumps.push((end, self.length));
    }

    pub fn finish(mut self) -> Vec<u8> {
        let mut bytes = self.encoder.take_buffer();
        for (end, destination) in self.jumps {
            bytes[end - 4..end].copy_from_slice(&(destination.wrapping_sub(end) as u32).to_le_bytes());
        }
        bytes
    }

    fn encode(&mut self, instruction: &Instruction) {
        self.length +=
            self.encoder.encode(instruction, self.length as u64).expect("the operands suit the instruction");
    }
}
