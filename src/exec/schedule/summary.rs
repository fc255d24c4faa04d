//! What the renderer wants to know of a stage before it runs it.

use ferrogl_ir::Instruction;

use super::operation::Facts;
use crate::program::Interface;

/// In additions.
const LOOKUP_COST: usize = 50;
/// A guess, for the loops that have not been unrolled.
const ITERATIONS: usize = 8;

/// Without its registers.
pub fn summary(facts: &Facts) -> Interface {
    let (mut interface, mut loops) = (Interface::default(), 0);
    for (value, instruction) in facts.code.each() {
        match instruction {
            Instruction::Discard(_) => interface.discards = true,
            Instruction::Derivative(..) => interface.takes_derivatives = true,
            Instruction::Loop => loops += 1,
            Instruction::EndLoop => loops -= 1,
            _ => interface.takes_levels |= facts.code.takes_derivatives(instruction),
        }
        let cost = match instruction {
            Instruction::Input(_) | Instruction::Texel(..) => 0,
            _ if !facts.diverges(value) => 0,
            Instruction::Apply(op, _) => op.row().cost.into(),
            Instruction::Sample(_) => LOOKUP_COST,
            _ => 2,
        };
        interface.cost += if loops > 0 { ITERATIONS * cost } else { cost };
    }
    interface
}
