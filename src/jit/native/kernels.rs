//! Machine code, and the checks that make running it safe.

use ferrogl_simd::Lanes;

use super::allocate::assemble;
use super::assembler::Assembler;
use super::frame::{Entry, Frame, MOST_WIDTH};
use super::interleave::interleave;
use super::memory::Executable;
use super::perf_map;
use super::target::Target;
use crate::builder::Plan;
use crate::graph::Reach;
use crate::run::{Arguments, Register};

struct Kernel {
    start: usize,
    width: u32,
    reach: Reach,
}

/// Those of one shader, which share their pages and their constants.
pub struct Kernels {
    code: Executable,
    /// Apart from the code, so that a shader's numbers cannot be run as instructions.
    constants: Box<[Lanes<u32>]>,
    kernels: Vec<Kernel>,
    scratch_registers: usize,
}

impl Kernels {
    /// None if there is no memory for them. A profiler shows them under `name`.
    pub fn compile(target: Target, plans: Vec<Plan>, name: &str) -> Option<Self> {
        let (mut out, mut kernels, mut slots) = (Assembler::new(target), Vec::new(), 0);
        for Plan { builder, width, most_iterations } in plans {
            assert!(width.is_power_of_two() && width <= MOST_WIDTH);
            let graph = interleave(&builder.finish(), (width * target.vectors_in_group()) as u8);
            let start = out.begin_kernel(width, &graph, most_iterations);
            slots = slots.max(assemble(&graph, &mut out));
            out.end_kernel();
            kernels.push(Kernel { start, width: width as u32, reach: graph.reach });
        }
        let (bytes, constants) = out.finish();
        let code = Executable::new(&bytes)?;
        perf_map::add(name, code.start(), kernels.iter().map(|kernel| kernel.start).chain([bytes.len()]));
        let scratch_registers =
            (size_of::<Frame>() + slots * target.vector_bytes).div_ceil(size_of::<Register>());
        Some(Self { code, constants, kernels, scratch_registers })
    }

    /// The least length of `Arguments::scratch`.
    pub fn scratch_registers(&self) -> usize {
        self.scratch_registers
    }

    /// Returns the fuel that every lane has left. Zero means that the kernel gave up, and the registers hold anything.
    #[inline]
    pub fn run(&self, kernel: usize, arguments: Arguments) -> u32 {
        let Arguments { registers, scalars, tables, sources, scratch, mut groups, fuel } = arguments;
        let Kernel { start, width, reach } = self.kernels[kernel];
        assert!(registers.len() >= reach.registers && scalars.len() >= reach.scalars);
        assert!(tables.iter().zip(reach.tables).all(|(table, words)| table.len() >= words));
        assert!(sources.len() >= reach.sources && scratch.len() >= self.scratch_registers);
        if groups == 0 || fuel == 0 {
            return fuel;
        }
        for _ in 0..groups.count_ones().wrapping_neg() & (width - 1) {
            groups |= groups + 1;
        }
        let frame = scratch.as_mut_ptr().cast::<Frame>();
        // SAFETY: the scratch memory is aligned, and has room for a frame, which may hold any bits. The kernel begins at
        // `start` and is for an instruction set that the processor has. It takes `width` groups at a time, and stays
        // within the frame, its slots, the constants, its reach and the bytes of the sources.
        unsafe {
            ((*frame).registers, (*frame).tables) = (registers.as_mut_ptr(), tables.map(<[u32]>::as_ptr));
            ((*frame).sources, (*frame).fuel, (*frame).fuel_left) = (sources.as_ptr().cast(), fuel, fuel);
            let entry = std::mem::transmute::<*const u8, Entry>(self.code.start().add(start));
            entry(frame, scalars.as_ptr(), self.constants.as_ptr(), groups.into());
            (*frame).fuel_left
        }
    }
}
