//! Variables, and what they stand for outside the shader.

use std::sync::Arc;

use ferrogl_ir::{Carried, Input, Output, Parameter, Position, Result, bail};

use crate::types::{Precision, Type};

/// The hidden `ivec2` of a geometry shader: how many vertices it has emitted, and whether it has since ended a strip.
pub const EMISSION: &str = "gl_Emission#";
/// The hidden array of the vertices that it has emitted, which the linker gives its type.
pub const EMITTED: &str = "gl_Emitted#";

/// Where each scalar of a variable comes from or goes.
#[derive(Clone, Debug)]
pub enum Binding {
    Inputs(Vec<Input>),
    Outputs(Vec<Output>),
    /// It passes between stages. A geometry shader's input has these for each vertex.
    Carried(Vec<Carried>),
    Parameters(Vec<Parameter>),
    /// A member of a uniform block, with the word of each scalar. An array of blocks takes buffers from `first` on.
    Buffer {
        first: u16,
        words: Arc<[u32]>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Storage {
    Local,
    Global,
    Const,
    Uniform,
    In,
    Out,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    Smooth,
    Flat,
    NoPerspective,
}

/// The conventions of `gl_FragCoord`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coordinates {
    pub origin_upper_left: bool,
    pub pixel_center_integer: bool,
}

/// What qualifiers say of a variable, besides its storage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Qualities {
    pub centroid: bool,
    pub invariant: bool,
    pub interpolation: Option<Interpolation>,
    /// Kept only in GLSL ES. Every precision computes alike.
    pub precision: Option<Precision>,
    pub location: Option<usize>,
    /// Which source of blending a fragment output is.
    pub source: Option<usize>,
    /// The texture unit that a sampler starts with.
    pub unit: Option<usize>,
    pub row_major: bool,
    /// For a `gl_FragCoord` that is declared again.
    pub coordinates: Option<Coordinates>,
}

/// The dimension that a variable has from an array of blocks, or as a geometry shader's input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outer {
    /// 0 until it is known.
    pub length: usize,
    /// One more than the largest constant index.
    pub reach: usize,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// `Block.member` in a block with an instance name.
    pub name: String,
    /// Without `outer`, until the linker takes that in.
    pub ty: Type,
    pub outer: Option<Outer>,
    pub storage: Storage,
    /// The name of the block that it is a member of.
    pub block: Option<Arc<str>>,
    pub global: bool,
    pub read_only: bool,
    pub qualities: Qualities,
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
            outer: None,
            storage,
            block: None,
            global: storage != Storage::Local,
            read_only: matches!(storage, Storage::Const | Storage::In | Storage::Uniform),
            qualities: Qualities::default(),
            used: false,
            binding: None,
            value: None,
            initialized: false,
            reach: 0,
            whole_uses: 0,
            dynamically_indexed: false,
        }
    }

    pub fn is_builtin(&self) -> bool {
        self.name.starts_with("gl_")
    }

    /// Without the name of its block.
    pub fn short_name(&self) -> &str {
        self.name.split_once('.').map_or(&self.name, |(_, member)| member)
    }

    pub fn whole_type(&self) -> Type {
        self.outer.map_or_else(|| self.ty.clone(), |outer| self.ty.clone().array(outer.length))
    }

    /// The most elements that a built-in array without a size may come to have.
    pub fn longest(&self) -> Option<usize> {
        match &self.binding {
            Some(Binding::Carried(scalars)) => Some(scalars.len() / self.ty.element().size()),
            _ => None,
        }
    }

    /// Gives an array without a declared size the size that its uses need.
    pub fn settle_size(&mut self) {
        if self.ty.is_unsized() {
            self.ty = self.ty.element().clone().array(self.reach.max(1));
        }
    }

    /// Sizes an input of a geometry shader for its primitive.
    pub fn take_vertices(&mut self, vertices: usize, position: Option<Position>) -> Result<()> {
        let Some(outer) = &mut self.outer else { return Ok(()) };
        if outer.length != 0 && outer.length != vertices || outer.reach > vertices {
            bail!(
                position,
                "the input primitive has {vertices} vertices, but `{}` is sized or indexed for {}",
                self.name,
                outer.length.max(outer.reach)
            );
        }
        outer.length = vertices;
        Ok(())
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
