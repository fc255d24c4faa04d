//! Operators, constructors and built-in calls as scalar operations. Constant expressions use the same code.

use ferrogl_ir::{Builder, Value};

use crate::builtin::functions::Builtin;
use crate::operand::Operand;
use crate::types::{Shape, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
}

impl Binary {
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            "&" => Self::And,
            "|" => Self::Or,
            "^" => Self::Xor,
            "<<" => Self::ShiftLeft,
            ">>" => Self::ShiftRight,
            "<" => Self::Less,
            "<=" => Self::LessEqual,
            ">" => Self::Greater,
            ">=" => Self::GreaterEqual,
            "==" => Self::Equal,
            "!=" => Self::NotEqual,
            _ => return None,
        })
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }

    pub fn needs_integers(self) -> bool {
        self.is_shift() || matches!(self, Self::Remainder | Self::And | Self::Or | Self::Xor)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Negate,
    Not,
    Complement,
    Binary(Binary),
    Construct,
    Builtin(Builtin),
}

impl Operation {
    pub fn expand(self, b: &mut Builder, operands: &[Operand], result: &Type) -> Vec<Value> {
        match self {
            Self::Negate => operands[0].values.iter().map(|&value| b.neg(value)).collect(),
            Self::Complement => operands[0].values.iter().map(|&value| b.bit_not(value)).collect(),
            Self::Not => vec![b.not(operands[0].values[0])],
            Self::Binary(operator) => binary(b, operator, &operands[0], &operands[1], result),
            Self::Construct => match result.shape() {
                Some(shape) => construct(b, shape, operands),
                None => operands.iter().flat_map(|operand| operand.values.iter().copied()).collect(),
            },
            Self::Builtin(function) => function.expand(b, operands, result),
        }
    }
}

fn binary(b: &mut Builder, operator: Binary, left: &Operand, right: &Operand, result: &Type) -> Vec<Value> {
    if matches!(operator, Binary::Equal | Binary::NotEqual) {
        let equal = left.values.iter().zip(&right.values).fold(Value::TRUE, |all, (&left, &right)| {
            let equal = b.equal(left, right);
            b.and(all, equal)
        });
        return vec![if operator == Binary::Equal { equal } else { b.not(equal) }];
    }
    if let (Binary::Multiply, Some(l), Some(r)) = (operator, left.ty.shape(), right.ty.shape())
        && (l.is_matrix() || r.is_matrix())
        && l.size().min(r.size()) > 1
    {
        return matrix_product(b, &left.values, &right.values, r.rows.into());
    }
    let component = |index| {
        let (x, y) = (left.component(index), right.component(index));
        match operator {
            Binary::Add => b.add(x, y),
            Binary::Subtract => b.sub(x, y),
            Binary::Multiply => b.mul(x, y),
            Binary::Divide => b.div(x, y),
            Binary::Remainder => b.remainder(x, y),
            Binary::And => b.bit_and(x, y),
            Binary::Or => b.bit_or(x, y),
            Binary::Xor => b.bit_xor(x, y),
            Binary::ShiftLeft => b.shift_left(x, y),
            Binary::ShiftRight => b.shift_right(x, y),
            Binary::Less => b.less(x, y),
            Binary::LessEqual => b.less_equal(x, y),
            Binary::Greater => b.less(y, x),
            _ => b.less_equal(y, x),
        }
    };
    (0..result.size()).map(component).collect()
}

/// A vector on the left is a row. `inner` is the length of the right side's columns.
fn matrix_product(b: &mut Builder, left: &[Value], right: &[Value], inner: usize) -> Vec<Value> {
    let rows = left.len() / inner;
    let mut product = Vec::new();
    for column in right.chunks(inner) {
        for row in 0..rows {
            let row: Vec<_> = left[row..].iter().step_by(rows).copied().collect();
            product.push(b.dot(&row, column));
        }
    }
    product
}

fn construct(b: &mut Builder, shape: Shape, operands: &[Operand]) -> Vec<Value> {
    let values = operands.iter().flat_map(|operand| &operand.values);
    let given: Vec<_> = values.map(|&value| b.convert(value, shape.scalar)).collect();
    let source_matrix = operands[0].ty.shape().filter(|source| source.is_matrix() && shape.is_matrix());
    let component = |index: usize| {
        let (column, row) = (index as u8 / shape.rows, index as u8 % shape.rows);
        match source_matrix {
            Some(source) if column < source.columns && row < source.rows => {
                given[usize::from(column * source.rows + row)]
            }
            Some(_) if column == row => Value::ONE,
            None if given.len() > 1 => given[index],
            None if column == row || !shape.is_matrix() => given[0],
            _ => Value::ZERO,
        }
    };
    (0..shape.size()).map(component).collect()
}
