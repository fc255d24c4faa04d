//! The argument of an operation, as its scalars.

use ferrogl_ir::Value;

use crate::types::Type;

pub struct Operand<'a> {
    pub ty: &'a Type,
    pub values: Vec<Value>,
}

impl Operand<'_> {
    /// A scalar stands for every component.
    pub fn component(&self, index: usize) -> Value {
        self.values[if self.values.len() == 1 { 0 } else { index }]
    }
}
