//! A compiled shader: checked, typed trees. Nodes live in flat lists, so that dropping one does not recurse.

use std::ops::Range;
use std::sync::Arc;

use super::builtin::variables::Binding;
use super::operation::{Binary, Operation};
use super::types::Type;
use crate::Stage;

pub type ExprId = usize;
pub type BlockId = usize;
pub type VariableId = usize;
pub type FunctionId = usize;

#[derive(Debug)]
pub struct Shader {
    pub stage: Stage,
    pub warnings: String,
    pub(super) all_invariant: bool,
    pub(super) expressions: Vec<Expr>,
    pub(super) blocks: Vec<Vec<Statement>>,
    pub(super) variables: Vec<Variable>,
    pub(super) functions: Vec<Function>,
    /// What the code does, in source order. Loops and functions own ranges of it.
    pub(super) effects: Vec<Effect>,
    /// The initializers of globals, which run before `main`.
    pub(super) prologue: Vec<(Statement, Range<usize>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Uses(VariableId),
    Writes(VariableId),
    Calls(FunctionId),
    Discards,
    Returns,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Local,
    Global,
    Const,
    Attribute,
    Uniform,
    Varying,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
    pub global: bool,
    pub read_only: bool,
    pub centroid: bool,
    pub invariant: bool,
    pub used: bool,
    pub binding: Option<Binding>,
    /// The initializer, if it is constant.
    pub value: Option<Arc<[f32]>>,
    pub initialized: bool,
    /// One more than the largest constant index applied to it.
    pub reach: usize,
    /// Uses other than with a constant index.
    pub whole_uses: usize,
    pub dynamically_indexed: bool,
}

impl Variable {
    pub fn new(name: &str, ty: Type, storage: Storage) -> Self {
        Self {
            name: name.into(),
            ty,
            storage,
            global: storage != Storage::Local,
            read_only: matches!(storage, Storage::Const | Storage::Attribute | Storage::Uniform),
            centroid: false,
            invariant: false,
            used: false,
            binding: None,
            value: None,
            initialized: false,
            reach: 0,
            whole_uses: 0,
            dynamically_indexed: false,
        }
    }

    /// How many leading elements of an array the code may touch, if that is not all of them.
    pub fn used_elements(&self) -> Option<usize> {
        (self.ty.is_array() && self.whole_uses == 0).then_some(self.reach)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub ty: Type,
    pub copy_in: bool,
    pub copy_out: bool,
    pub constant: bool,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub result: Type,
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
    Constant(Arc<[f32]>),
    Variable(VariableId),
    Index(ExprId, ExprId),
    /// With the field's offset.
    Field(ExprId, usize),
    Swizzle(ExprId, [u8; 4]),
    Apply(Operation, Vec<ExprId>),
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
    Call(FunctionId, Vec<ExprId>),
}

#[derive(Debug)]
pub enum Statement {
    Declare(VariableId, Option<ExprId>),
    Evaluate(ExprId),
    If(ExprId, BlockId, BlockId),
    Loop(Loop),
    Break,
    Continue,
    Discard,
    /// The function's result has been assigned.
    Return,
}

#[derive(Debug)]
pub struct Loop {
    /// Tested before each iteration.
    pub condition: Option<ExprId>,
    pub body: BlockId,
    pub step: Option<ExprId>,
    /// The condition of `do`, tested after each iteration.
    pub repeat: Option<ExprId>,
    pub effects: Range<usize>,
}
