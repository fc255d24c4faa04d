//! The registers of a program, as the stages around it fill and read them.

use ferrogl_base::or_unwind;
use ferrogl_exec::{GROUPS, Given, Interface, Opened, Program, Register};
use ferrogl_ir::Stage;
use ferrogl_sampler::{Lookup, ProgramTextures};
use ferrogl_simd::{F32, Isa, Level, unrolled};

use crate::pipeline::{OutputRegisters, Resources};

#[inline(always)]
pub fn read_output<S: Isa>(registers: &[Register], output: &OutputRegisters, group: usize) -> [F32<S>; 4] {
    unrolled!(4, |i| match output[i] {
        Some(register) => F32::load(&registers[usize::from(register)][group]),
        None => F32::splat((i / 3) as f32),
    })
}

/// Runs a vertex or geometry program on every lane of the first `groups`.
pub fn run_once<S: Isa>(
    program: &dyn Program,
    (&Resources { ref uniforms, samplers }, stage): (&Resources, Stage),
    lookup: &mut Lookup,
    registers: &mut [Register],
    groups: usize,
) {
    let uniforms = &uniforms[stage as usize];
    let textures = &ProgramTextures::new(Level::of::<S>(), samplers, lookup, false);
    let (mut opened, live) = (Opened::default(), &mut [!0; GROUPS][..groups]);
    program.open(uniforms, samplers, &mut opened);
    program.run(Given { uniforms, opened: &opened, textures }, registers, live);
}

#[inline(always)]
pub fn prepare_registers<'a>(file: &'a mut Vec<Register>, interface: &Interface) -> &'a mut [Register] {
    if file.len() < interface.registers {
        or_unwind(file.try_reserve_exact(interface.registers - file.len()));
        file.resize(interface.registers, bytemuck::Zeroable::zeroed());
    }
    &mut file[..interface.registers]
}
