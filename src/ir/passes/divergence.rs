//! Which values differ between invocations.

use crate::code::{Code, Instruction};

/// How often a value must be computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rate {
    Draw,
    /// The same in all invocations that are at the same iteration of the loops around it, as a counter is.
    Iteration,
    Invocation,
}

/// Each sweep carries divergence once more round the loops. Longer chains of variables are given up on.
const SWEEPS: usize = 8;

/// For each instruction. Invocations leave a loop at different times, so its outcomes always diverge, and
/// its variables need not.
pub fn rates(code: &Code) -> Vec<Rate> {
    let mut rates = vec![Rate::Draw; code.instructions.len()];
    if (0..SWEEPS).all(|_| sweep(code, &mut rates, Rate::Iteration)) {
        sweep(code, &mut rates, Rate::Invocation);
    }
    rates
}

/// Whether a variable turned out to diverge. `least` is the rate that variables have at least.
fn sweep(code: &Code, rates: &mut [Rate], least: Rate) -> bool {
    let mut has_changed = false;
    for (value, instruction) in code.each().filter(|(value, _)| !code.uniform[value.index()]) {
        use Instruction::*;
        let mut rate = match instruction {
            Apply(..) | Lookup { .. } | Fetch { .. } | Copy(_) | Next { .. } => Rate::Iteration,
            Variable(_) => least.max(rates[value.index()]),
            _ => Rate::Invocation,
        };
        code.operands(instruction, |operand| rate = rate.max(rates[operand.index()]));
        rates[value.index()] = rate;
        if let Next { variable, .. } = instruction {
            has_changed |= std::mem::replace(&mut rates[variable.index()], rate) != rate;
        }
    }
    has_changed
}
