//! A compiled shader: checked, typed trees. Nodes live in flat lists, so that dropping one does not recurse.

use std::ops::Range;
use std::sync::Arc;

use ferrogl_ir::{Primitive, Stage};

use crate::dialect::Dialect;
use crate::interface::Interface;
use crate::operation::{Binary, Operation};
use crate::types::{Precision, Type};
use crate::variable::Variable;

pub type ExprId = usize;
pub type BlockId = usize;
pub type VariableId = usize;
pub type FunctionId = usize;

#[derive(Debug)]
pub struct Shader {
    pub stage: Stage,
    pub warnings: String,
    pub(crate) dialect: Dialect,
    pub(crate) all_invariant: bool,
    pub(crate) geometry: PartialLayout,
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) expressions: Vec<Expr>,
    pub(crate) blocks: Vec<Vec<Statement>>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) functions: Vec<Function>,
    /// What the code does, in source order. Loops and functions own ranges of it.
    pub(crate) effects: Vec<Effect>,
    /// The initializers of globals, which run before `main`.
    pub(crate) prologue: Vec<(Statement, Range<usize>)>,
}

/// What one geometry shader says of the stage's layout.
#[derive(Clone, Copy, Debug, Default)]
pub struct PartialLayout {
    pub input: Option<Primitive>,
    pub output: Option<Primitive>,
    pub max_vertices: Option<usize>,
}

/// Takes in what another declaration says of something. False if that differs from what is known.
pub fn agree<T: Copy + PartialEq>(known: &mut Option<T>, other: Option<T>) -> bool {
    other.is_none_or(|other| *known.get_or_insert(other) == other)
}

impl Shader {
    /// The variable that an expression names a part of.
    pub(crate) fn root_variable(&self, mut expression: ExprId) -> Option<VariableId> {
        loop {
            match self.expressions[expression].kind {
                ExprKind::Variable(id) => return Some(id),
                ExprKind::Index(whole, _) | ExprKind::Field(whole, _) | ExprKind::Swizzle(whole, _) => {
                    expression = whole
                }
                _ => return None,
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Uses(VariableId),
    Writes(VariableId),
    Calls(FunctionId),
    Returns,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub ty: Type,
    pub copy_in: bool,
    pub copy_out: bool,
    pub constant: bool,
    pub precision: Option<Precision>,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub result: Type,
    /// Of the result.
    pub precision: Option<Precision>,
    pub parameters: Vec<Parameter>,
    pub body: Option<Body>,
}

#[derive(Debug)]
pub struct Body {
    pub parameters: Vec<VariableId>,
    /// Holds what `return` gives.
    pub result: VariableId,
    pub block: BlockId,
    pub effects: Range<usize>,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
}

#[derive(Debug)]
pub enum ExprKind {
    /// The bits of its scalars.
    Constant(Arc<[u32]>),
    Variable(VariableId),
    Index(ExprId, ExprId),
    /// With the field's offset.
    Field(ExprId, usize),
    Swizzle(ExprId, [u8; 4]),
    /// An interface block, with its index. Only its members have values.
    Instance(usize, Option<ExprId>),
    Apply(Operation, Vec<ExprId>),
    /// `modf`, with where the whole part goes.
    Split(ExprId, ExprId),
    EmitVertex,
    EndPrimitive,
    /// `gives_old` is for the postfix `++` and `--`.
    Assign {
        target: ExprId,
        operator: Option<Binary>,
        value: ExprId,
        gives_old: bool,
    },
    /// Also stands for `&&` and `||`.
    Conditional(ExprId, ExprId, ExprId),
    Sequence(ExprId, ExprId),
    /// With the effects of the arguments.
    Call(FunctionId, Vec<ExprId>, Range<usize>),
}

#[derive(Debug)]
pub enum Statement {
    Declare(VariableId, Option<ExprId>),
    Evaluate(ExprId),
    If(ExprId, BlockId, BlockId),
    Switch(ExprId, Vec<Case>),
    Loop(Loop),
    /// The `break` of a `switch`.
    EndSwitch,
    Break,
    Continue,
    Discard,
    /// The function's result has been assigned.
    Return,
}

#[derive(Debug)]
pub struct Case {
    /// `None` is `default`.
    pub labels: Vec<Option<u32>>,
    pub block: BlockId,
    pub falls_through: bool,
}

#[derive(Debug)]
pub struct Loop {
    /// Tested before each iteration.
    pub condition: Option<ExprId>,
    pub body: BlockId,
    pub step: Option<ExprId>,
    /// The condition of `do`, tested after each iteration.
    pub repeat: Option<ExprId>,
    pub condition_calls: bool,
    /// The variables that are declared inside it.
    pub locals: Range<VariableId>,
    pub effects: Range<usize>,
}
