//! The matrix functions (GLSL 3.30, section 8.5).

use ferrogl_ir::{Builder, Value};

use crate::operand::Operand;

pub fn outer_product(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let pairs = operands[1].values.iter().flat_map(|&r| operands[0].values.iter().map(move |&c| (c, r)));
    pairs.map(|(c, r)| b.mul(c, r)).collect()
}

pub fn transpose(_: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let rows = operands[0].ty.shape().map_or(1, |shape| shape.rows.into());
    (0..rows).flat_map(|row| operands[0].values[row..].iter().step_by(rows).copied()).collect()
}

/// The signed determinant of a square matrix without one of its columns and rows.
fn cofactor(b: &mut Builder, matrix: &[Value], column: usize, row: usize) -> Value {
    let side = matrix.len().isqrt();
    let kept = (0..matrix.len()).filter(|index| index / side != column && index % side != row);
    let minor = determinant(b, &kept.map(|index| matrix[index]).collect::<Vec<_>>());
    if (column + row) % 2 == 1 { b.neg(minor) } else { minor }
}

/// The builder shares the minors that come up more than once.
pub fn determinant(b: &mut Builder, matrix: &[Value]) -> Value {
    if let [only] = *matrix {
        return only;
    }
    let side = matrix.len().isqrt();
    let cofactors: Vec<_> = (0..side).map(|row| cofactor(b, matrix, 0, row)).collect();
    b.dot(&matrix[..side], &cofactors)
}

pub fn inverse(b: &mut Builder, operands: &[Operand]) -> Vec<Value> {
    let matrix = &operands[0].values;
    let (side, determinant) = (matrix.len().isqrt(), determinant(b, matrix));
    let factor = b.div(Value::ONE, determinant);
    let element = |index| {
        let cofactor = cofactor(b, matrix, index % side, index / side);
        b.mul(cofactor, factor)
    };
    (0..matrix.len()).map(element).collect()
}
