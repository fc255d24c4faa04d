//! Variables, and what they stand for outside the shader.

use std::sync::Arc;

use ferrogl_ir::{Input, Output, Parameter};

use crate::types::Type;

/// Where each scalar of a variable comes from or goes.
#[derive(Clone, Debug)]
pub enum Binding {
    Inputs(Vec<Input>),
    Outputs(Vec<Output>),
    Parameters(Vec<Parameter>),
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
    pub value: Option<Arc<[u32]>>,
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

    /// Whether an invocation could keep it in an array of words.
    pub fn fits_memory(&self) -> bool {
        self.binding.is_none() && !self.ty.has_sampler()
    }

    /// How many leading elements of an array the code may touch, if that is not all of them.
    pub fn used_elements(&self) -> Option<usize> {
        (self.ty.is_array() && self.whole_uses == 0).then_some(self.reach)
    }
}
