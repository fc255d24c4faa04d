//! Repeats a graph for each of the vectors that run together, its parts.

use crate::graph::{Action, Graph, Home, Instruction, Op, Traits, Value};

/// One part takes this many instructions before the next has its turn. The processor looks far enough ahead to
/// overlap them, and fewer values are alive than if they took turns at every instruction.
const TURN: usize = 6;

pub fn interleave(single: &Graph, parts: u8) -> Graph {
    let each = |&traits| (0..parts).map(move |part| Traits { part, ..traits });
    let values = single.values.iter().flat_map(each).collect();
    let mut graph = Graph { values, instructions: Vec::new(), ..*single };
    let of = |value: Value, part: u8| {
        Value(value.0 * u32::from(parts) + if single.traits(value).is_shared { 0 } else { part.into() })
    };
    let stands_alone = |instruction: &Instruction| match instruction.action {
        Action::Call(_) | Action::Jump { .. } | Action::Bind(_) | Action::Loop(_) | Action::Repeat(_) => true,
        // Every part must have read it first.
        _ => instruction
            .result
            .map(|result| single.traits(result))
            .is_some_and(|t| t.is_shared && t.is_variable),
    };
    for stretch in single.instructions.chunk_by(|a, b| !stands_alone(a) && !stands_alone(b)) {
        if let [Instruction { action: action @ Action::Jump { .. }, operands, .. }] = stretch
            && let [mask] = operands[..]
            && !single.traits(mask).is_shared
        {
            let any = union(&mut graph, (0..parts).map(|part| of(mask, part)).collect());
            graph.push(*action, None, &[any]);
            continue;
        }
        for (turn, part) in turns(stretch).flat_map(|turn| (0..parts).map(move |part| (turn, part))) {
            for instruction @ Instruction { action, result, operands, .. } in turn {
                let is_once =
                    stands_alone(instruction) || result.is_some_and(|result| single.traits(result).is_shared);
                if part == 0 || !is_once {
                    let operands = operands.iter().map(|&operand| of(operand, part)).collect();
                    let result = result.map(|result| of(result, part));
                    graph.instructions.push(Instruction {
                        action: *action,
                        result,
                        operands,
                        part,
                        follows: false,
                    });
                }
            }
        }
    }
    graph
}

fn turns(mut left: &[Instruction]) -> impl Iterator<Item = &[Instruction]> {
    std::iter::from_fn(move || {
        let followers = left.iter().skip(1).take_while(|instruction| instruction.follows).count();
        let loose = left.windows(2).take(TURN).take_while(|pair| !pair[1].follows).count();
        let length = if followers > 0 { 1 + followers } else { loose.max(1) };
        left.split_off(..left.len().min(length)).filter(|turn| !turn.is_empty())
    })
}

fn union(graph: &mut Graph, masks: Vec<Value>) -> Value {
    let or = |a, b| {
        let both = graph.value(Home::Scratch, true);
        graph.push(Action::Apply(Op::Or), Some(both), &[a, b]);
        both
    };
    masks.into_iter().reduce(or).expect("there is a part")
}
