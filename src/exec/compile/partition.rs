//! Decides which steps become kernels, and puts the routine together again.

use std::ops::Range;

use ferrogl_base::could_allocate;
use ferrogl_ir::limits::LOOP_ITERATIONS;
use ferrogl_jit::{Builder, Kernels, Plan, Target};
use ferrogl_simd::Level;
use fixedbitset::FixedBitSet;

use super::liveness::alive;
use super::translate::{Inlined, translate};
use crate::program::Form;
use crate::routine::{Arithmetic, Condition, Kind, Operand, Region, Routine, Sampled, Spare, Step};

/// In instructions for one vector, as are all costs. Compiling this much takes about a tenth of a second.
const MOST_COST: usize = 1 << 16;
/// The processor's vectors that a kernel takes at a time. Fewer leave it waiting, and more do not fit its registers.
const VECTORS: usize = 4;
/// With more, the interpreter gains by testing each group apart for whether its lanes read the same entry.
const MOST_COLUMNS: usize = 4;
/// The code of a look-up that a run jumps over, as a multiple of what it takes.
const OTHER_WAYS: usize = 2;
/// Steps times slots, which is the bits that their liveness takes.
const MOST_LIVENESS: usize = 1 << 25;
/// Compiling recurses, perhaps on a small stack of the program's.
const MOST_DEPTH: usize = 80;
/// Generous, since running out of memory halfway cannot be survived.
const BYTES_FOR_COST: usize = 512;

#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    /// Of a kernel. It runs several times in a row, and should stay in the cache of decoded instructions.
    pub most_cost: usize,
    /// The groups that every kernel takes at a time, if they are not to choose.
    pub width: Option<usize>,
}

impl Strategy {
    pub const BEST: Self = Self { most_cost: 800, width: None };
}

pub struct Compiled {
    pub routine: Routine,
    pub kernels: Kernels,
}

/// `forms` is for each of the routine's openings. None if the routine is too large, or there can be no machine code.
pub fn compile(
    routine: &Routine,
    forms: &[Option<&dyn Form>],
    level: Level,
    strategy: Strategy,
) -> Option<Compiled> {
    let form_of = |sampled: &Sampled| {
        let index = usize::from(sampled.opening?);
        Some(Inlined { form: (*forms.get(index)?)?, source: forms[..index].iter().flatten().count() as u8 })
    };
    let inlined: Vec<_> = routine.samples.iter().map(form_of).collect();
    match compile_with(routine, &inlined, level, strategy) {
        // It may be the look-ups that make it too large.
        None if inlined.iter().any(Option::is_some) => compile(routine, &[], level, strategy),
        compiled => compiled,
    }
}

fn compile_with(
    routine: &Routine,
    inlined: &[Option<Inlined>],
    level: Level,
    strategy: Strategy,
) -> Option<Compiled> {
    let other_ways: usize = inlined.iter().flatten().map(|inlined| OTHER_WAYS * inlined.form.cost()).sum();
    let (cost, liveness) = (
        cost(&routine.steps, inlined) + other_ways,
        routine.steps.len().saturating_mul(routine.vectors + routine.scalars),
    );
    let is_small = cost <= MOST_COST && liveness <= MOST_LIVENESS && routine.depth <= MOST_DEPTH;
    let target = Target::of(level)
        .filter(|_| is_small && could_allocate((BYTES_FOR_COST * cost + liveness / 8) as u64))?;
    let rewritten = Routine { steps: Vec::new(), ..routine.clone() };
    let mut partition = Partition {
        routine,
        inlined,
        level,
        target,
        strategy,
        alive: alive(routine),
        rewritten,
        plans: Vec::new(),
    };
    partition.add(0..routine.steps.len());
    let kernels = Kernels::compile(target, partition.plans, &format!("{} shader", routine.stage))?;
    (kernels.scratch_registers() <= routine.scratch_registers())
        .then_some(Compiled { routine: partition.rewritten, kernels })
}

struct Partition<'a> {
    routine: &'a Routine,
    inlined: &'a [Option<Inlined<'a>>],
    level: Level,
    target: Target,
    strategy: Strategy,
    alive: Vec<FixedBitSet>,
    rewritten: Routine,
    plans: Vec<Plan>,
}

fn cost(steps: &[Step], inlined: &[Option<Inlined>]) -> usize {
    let cost = |step: &Step| match step {
        Step::Arithmetic(run) => run.len() * 3 / 2,
        Step::Series { .. } => 30,
        Step::Function { op, .. } => 2 * usize::from(op.row().cost),
        Step::Lookup { columns, .. } | Step::Fetch { columns, .. } => 4 * columns.len(),
        &Step::Sample(index) => inlined[index as usize].map_or(1, |inlined| inlined.form.cost()),
        Step::Load { .. } | Step::Store { .. } | Step::Clear(_) => 12,
        Step::If(..) | Step::Loop(_) => 12,
        Step::Break(_, exits) => 2 + exits.len(),
        _ => 1,
    };
    steps.iter().map(cost).sum()
}

fn is_scalar(step: &Step) -> bool {
    matches!(
        step,
        Step::ScalarApply { .. }
            | Step::ScalarCopy { .. }
            | Step::ScalarLookup { .. }
            | Step::ScalarFetch { .. }
    )
}

fn has_machine_code(step: &Step, inlined: &[Option<Inlined>]) -> bool {
    match step {
        &Step::Sample(index) => inlined[index as usize].is_some(),
        Step::Discard(_) | Step::Fetch { .. } | Step::ScalarFetch { .. } => false,
        Step::Lookup { columns, .. } => columns.len() <= MOST_COLUMNS,
        _ => true,
    }
}

impl Partition<'_> {
    fn add(&mut self, Range { mut start, end }: Range<usize>) {
        let steps = &self.routine.steps;
        while start < end {
            let after = self.kernel_end(start..end);
            if after > start {
                self.add_kernel(start..after);
                start = after;
            } else if let Step::If(_, region) | Step::Loop(region) = steps[start] {
                self.add_region(start, region);
                start = region.end as usize + 1;
            } else {
                self.rewritten.steps.push(steps[start].clone());
                start += 1;
            }
        }
    }

    /// How far a kernel can go. It takes a branch or a loop whole or not at all, and leaves leading scalars alone.
    fn kernel_end(&self, Range { start, end }: Range<usize>) -> usize {
        let (steps, mut after, mut total) = (&self.routine.steps, start, 0);
        while after < end && !is_scalar(&steps[start]) {
            let whole = match steps[after] {
                Step::If(_, region) | Step::Loop(region) => &steps[after..=region.end as usize],
                Step::Break(..) | Step::Repeat(_) => break,
                _ => &steps[after..=after],
            };
            // A kernel cannot take the condition of its first step from the interpreter.
            let is_tested = matches!(whole[0], Step::If(Condition { scalar: None, .. }, _));
            let is_allowed = whole.iter().all(|step| has_machine_code(step, self.inlined))
                && !(is_tested && after == start);
            total += if is_allowed { cost(whole, self.inlined) } else { break };
            if total > self.strategy.most_cost && (after > start || whole.len() > 1) {
                break;
            }
            after += whole.len();
        }
        after
    }

    fn add_region(&mut self, position: usize, region: Region) {
        let (opening, start) = (&self.routine.steps[position], self.rewritten.steps.len());
        self.rewritten.steps.push(opening.clone());
        self.add(position + 1..region.end as usize);
        let steps = &mut self.rewritten.steps;
        let end = steps.len() as u32;
        match &mut steps[start..] {
            [Step::Loop(region), .., repeat] => (region.end, *repeat) = (end, Step::Repeat(start as u32 + 1)),
            [Step::If(_, region), ..] => region.end = end,
            _ => unreachable!("it is a branch or a loop"),
        }
        steps.push(Step::End);
    }

    fn add_kernel(&mut self, range: Range<usize>) {
        let (routine, builder) = (self.routine, Builder::default());
        let steps = &routine.steps[range.clone()];
        let translation = translate(routine, range.clone(), &self.alive, self.inlined, self.level, &builder);
        let width = self.strategy.width.unwrap_or(VECTORS / self.target.vectors_in_group());
        self.rewritten.steps.push(Step::Kernel { index: self.plans.len() as u32, masks: translation.masks });
        self.plans.push(Plan { builder, width, most_iterations: LOOP_ITERATIONS });
        // A kernel runs several times, so it changes no scalar. Those of its loops are not needed afterwards.
        let mut loop_end = 0;
        for (step, position) in steps.iter().zip(range) {
            match step {
                Step::Loop(region) => loop_end = loop_end.max(region.end as usize),
                _ if is_scalar(step) && position >= loop_end => self.rewritten.steps.push(step.clone()),
                _ => {}
            }
        }
        if translation.leaves_condition {
            let (index, condition) =
                (self.rewritten.arithmetic.len() as u32, Operand::Register(routine.spare(Spare::Condition)));
            self.rewritten.arithmetic.push(Arithmetic {
                kind: Kind::Test,
                result: None,
                operands: [condition; 3],
            });
            self.rewritten.steps.push(Step::Arithmetic(index..index + 1));
        }
    }
}
