//! Repeats a graph for each of the vectors that run together, its parts.

use crate::graph::{Action, Graph, Home, Instruction, Op, Traits, Value};

/// One part takes this many instructions before the next has its turn. The processor looks far enough ahead to
/// overlap them, and fewer values are alive than if they took turns at every instruction.
const TURN: usize = 2;
/// Each part lags this many turns behind the one before, so that one divides while the others have something else to
/// do. It is less in a short stretch, where they would mostly run alone.
const LAG: usize = 5;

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
    // A read waits long for its offsets, so the other parts compute theirs meanwhile.
    let ends_stretch = |last: &Instruction| stands_alone(last) || matches!(last.action, Action::SetOffsets);
    for stretch in single.instructions.chunk_by(|a, b| !ends_stretch(a) && !stands_alone(b)) {
        if let [Instruction { action: action @ Action::Jump { .. }, operands, .. }] = stretch
            && let [mask] = operands[..]
            && !single.traits(mask).is_shared
        {
            let any = union(&mut graph, (0..parts).map(|part| of(mask, part)).collect());
            graph.push(*action, None, &[any]);
            continue;
        }
        for (turn, part) in staggered(&Vec::from_iter(turns(stretch)), parts) {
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

/// Each turn with each part. The first part always leads.
fn staggered<T: Copy>(turns: &[T], parts: u8) -> impl Iterator<Item = (T, u8)> {
    let lag = LAG.min(turns.len() / (2 * usize::from(parts)));
    let due =
        move |time: usize, part: u8| Some((*turns.get(time.checked_sub(lag * usize::from(part))?)?, part));
    (0..turns.len() + lag * usize::from(parts))
        .flat_map(move |time| (0..parts).filter_map(move |part| due(time, part)))
}

fn union(graph: &mut Graph, masks: Vec<Value>) -> Value {
    let or = |a, b| {
        let both = graph.value(Home::Scratch, true);
        graph.push(Action::Apply(Op::Or), Some(both), &[a, b]);
        both
    };
    masks.into_iter().reduce(or).expect("there is a part")
}
