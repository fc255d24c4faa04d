//! Gives values registers, reusing the one freed last so that the file stays in the first-level cache.

use ferrogl_exec::{self as render, Interface};
use rustc_hash::FxHashMap;

use super::Routine;
use super::hoist::Placement;
use super::select::Operation;
use super::step::{Kind, Operand, Step};
use crate::Stage;
use crate::error::{Result, bail};
use crate::ir::{Code, Instruction, Lod, Value};
use crate::limits::REGISTERS;

struct Allocator<'a> {
    code: &'a Code,
    live: &'a [bool],
    placement: &'a Placement,
    routine: Routine,
    /// Of each per-lane value.
    registers: Vec<u16>,
    free: Vec<u16>,
    constants: FxHashMap<Value, u16>,
    /// For each branch or loop that is open, the steps that need to know its end.
    open: Vec<Vec<usize>>,
}

pub fn allocate(
    stage: Stage,
    code: &Code,
    operations: &[Operation],
    live: &[bool],
    placement: &Placement,
) -> Result<Routine> {
    let memory = code.memory as usize;
    let interface =
        Interface { registers: memory, discards: code.discarded.is_some(), ..Interface::default() };
    let mut allocator = Allocator {
        code,
        live,
        placement,
        routine: Routine {
            stage,
            interface,
            constants: Vec::new(),
            steps: Vec::new(),
            samples: Vec::new(),
            memory,
        },
        registers: vec![0; live.len()],
        free: Vec::new(),
        constants: FxHashMap::default(),
        open: Vec::new(),
    };
    for (index, &instruction) in code.instructions.iter().enumerate() {
        if let (Instruction::Input(input), true) = (instruction, live[index]) {
            let register = allocator.define(Value(index as u32));
            allocator.routine.interface.inputs.push((input, register));
        }
    }
    for (operation, expiring) in operations.iter().zip(last_uses(code, operations)) {
        allocator.operation(operation, &expiring);
    }
    allocator.finish()
}

/// For each operation, the per-lane values that nothing after it reads.
fn last_uses(code: &Code, operations: &[Operation]) -> Vec<Vec<Value>> {
    let mut last = vec![None; code.instructions.len()];
    // Each loop around the operation, outermost first: where it ends, and what it reads from outside.
    let mut loops: Vec<(Value, Vec<Value>)> = Vec::new();
    for (position, operation) in operations.iter().enumerate() {
        for &operand in operation.operands[operation.is_chained.into()..]
            .iter()
            .filter(|operand| !code.uniform[operand.index()])
        {
            let is_input = matches!(code.instructions[operand.index()], Instruction::Input(_));
            match loops.iter_mut().find(|(start, _)| is_input || operand < *start) {
                Some((_, outside)) => outside.push(operand),
                None => last[operand.index()] = Some(position),
            }
        }
        match operation.kind {
            Kind::Loop => loops.push((operation.value, Vec::new())),
            Kind::EndLoop => {
                for value in loops.pop().into_iter().flat_map(|(_, outside)| outside) {
                    last[value.index()] = Some(position);
                }
            }
            _ => {}
        }
    }
    code.results().for_each(|value| last[value.index()] = None);
    let mut expiring = vec![Vec::new(); operations.len()];
    for (position, value) in last.into_iter().zip((0..).map(Value)) {
        position.inspect(|&position| expiring[position].push(value));
    }
    expiring
}

impl Allocator<'_> {
    /// Numbers wrap past the limit, which `finish` then reports.
    fn fresh(&mut self) -> u16 {
        self.free.pop().unwrap_or_else(|| {
            self.routine.interface.registers += 1;
            (self.routine.interface.registers - 1) as u16
        })
    }

    fn define(&mut self, value: Value) -> u16 {
        self.registers[value.index()] = self.fresh();
        self.registers[value.index()]
    }

    fn release(&mut self, values: &[Value]) {
        self.free.extend(values.iter().map(|value| self.registers[value.index()]));
    }

    fn operand(&mut self, value: Value) -> Operand {
        if !self.code.uniform[value.index()] {
            return Operand::Register(self.registers[value.index()]);
        }
        let operands = &mut self.routine.constants;
        let index = *self.constants.entry(value).or_insert_with(|| {
            operands.push(self.placement.index(value));
            (operands.len() - 1) as u16
        });
        Operand::Constant(index)
    }

    fn step(&mut self, kind: Kind, operands: &[Value]) -> Step {
        let mut step = Step { kind, result: None, argument: 0, extra: 0, operands: Default::default() };
        for (operand, &value) in step.operands.iter_mut().zip(operands) {
            *operand = self.operand(value);
        }
        step
    }

    /// The renderer reads registers only, so a uniform is copied to one, which is added to `copies`.
    fn register(&mut self, value: Value, copies: &mut Vec<(Value, u16)>) -> u16 {
        if !self.code.uniform[value.index()] {
            return self.registers[value.index()];
        }
        copies.iter().find(|copy| copy.0 == value).map(|copy| copy.1).unwrap_or_else(|| {
            let register = self.fresh();
            let step = Step { result: Some(register), ..self.step(Kind::Copy, &[value]) };
            self.routine.steps.push(step);
            copies.push((value, register));
            register
        })
    }

    fn operation(
        &mut self,
        &Operation { kind, value, ref operands, is_chained, is_kept }: &Operation,
        expiring: &[Value],
    ) {
        let instruction = self.code.instructions[value.index()];
        if let Instruction::Sample(index) = instruction {
            return self.sample(value, index as usize, expiring);
        }
        let mut step = self.step(kind, operands);
        if is_chained {
            step.operands[0] = Operand::Accumulator;
        }
        self.release(expiring);
        match instruction {
            Instruction::Assign { variable, .. } => step.result = Some(self.registers[variable.index()]),
            Instruction::Store { base, .. } => step.argument = base,
            Instruction::Clear { base, length } => (step.argument, step.extra) = (base, length),
            _ if kind.is_control() => self.link_control(&mut step),
            Instruction::Load { base, .. } => (step.result, step.argument) = (Some(self.define(value)), base),
            Instruction::Lookup { table, .. } => {
                let table = self.placement.tables[table as usize].clone();
                (step.result, step.argument, step.extra) =
                    (Some(self.define(value)), table.start, table.len() as u32);
            }
            _ => step.result = is_kept.then(|| self.define(value)),
        }
        self.routine.steps.push(step);
    }

    fn link_control(&mut self, step: &mut Step) {
        let here = self.routine.steps.len();
        if matches!(step.kind, Kind::If | Kind::Loop) {
            self.open.push(Vec::new());
        }
        step.extra = self.open.len() as u32 - 1;
        self.open[step.extra as usize].push(here);
        if matches!(step.kind, Kind::EndIf | Kind::EndLoop) {
            let members = self.open.pop().unwrap_or_default();
            step.argument = members[0] as u32 + 1;
            for &member in &members[..members.len() - 1] {
                self.routine.steps[member].argument = here as u32;
            }
        }
    }

    fn sample(&mut self, value: Value, index: usize, expiring: &[Value]) {
        let sample = self.code.samples[index];
        let mut copies = Vec::new();
        let mut register = |value| self.register(value, &mut copies);
        let last_axis = sample.sampler.target.dimensions() - 1;
        let mut vector = |values: [Value; 3]| [0, 1, 2].map(|axis| register(values[last_axis.min(axis)]));
        let coords = vector(sample.coords);
        let lod = match sample.lod {
            Lod::Implicit => render::Lod::Implicit,
            Lod::Bias(bias) => render::Lod::Bias(register(bias)),
            Lod::Explicit(level) => render::Lod::Explicit(register(level)),
            Lod::Gradients(dx, dy) => render::Lod::Gradients { dx: vector(dx), dy: vector(dy) },
        };
        let reference = if sample.sampler.shadow { register(sample.reference) } else { coords[0] };
        self.free.extend(copies.iter().map(|copy| copy.1));
        self.release(expiring);
        let result = [1, 2, 3, 4]
            .map(|n| Value(value.0 + n))
            .map(|texel| self.live[texel.index()].then(|| self.define(texel)));
        let step = Step { argument: self.routine.samples.len() as u32, ..self.step(Kind::Sample, &[]) };
        self.routine.steps.push(step);
        let lookup = render::Sample { unit: 0, coords, reference, lod, result };
        self.routine.samples.push((lookup, sample.sampler, self.placement.index(sample.unit)));
    }

    fn finish(mut self) -> Result<Routine> {
        let mut copies = Vec::new();
        for &(output, value) in &self.code.outputs {
            let register = self.register(value, &mut copies);
            self.routine.interface.outputs.push((output, register));
        }
        if let Some(discarded) = self.code.discarded {
            let step = self.step(Kind::Discard, &[discarded]);
            self.routine.steps.push(step);
        }
        let Routine { stage, interface, constants, .. } = &self.routine;
        if interface.registers.max(constants.len()) > REGISTERS {
            bail!(None, "the {stage} shader needs more than {REGISTERS} scalars at one time");
        }
        Ok(self.routine)
    }
}
