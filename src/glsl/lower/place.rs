//! Where variables live, and the parts of them that expressions name.

use ferrogl_ir::Value;
use smallvec::SmallVec;

use crate::types::Type;

/// A dynamic index into slots costs a select for each element, so larger variables may go to memory.
pub const MAX_SELECTED_SCALARS: usize = 64;

/// `first` is where the variable starts, which for a borrowed argument may be within another.
#[derive(Clone, Copy)]
pub enum Home<'a> {
    /// `owner` is the variable that the slots were made for.
    Slots {
        first: usize,
        owner: usize,
    },
    Memory {
        first: usize,
        array: u16,
    },
    /// An input or a uniform.
    Bound {
        first: usize,
        variable: usize,
    },
    Constant(&'a [u32]),
}

impl Home<'_> {
    pub fn offset_by(mut self, scalars: usize) -> Self {
        match &mut self {
            Self::Slots { first, .. } | Self::Memory { first, .. } | Self::Bound { first, .. } => {
                *first += scalars
            }
            Self::Constant(words) => *words = &words[scalars..],
        }
        self
    }
}

pub enum Root<'a> {
    Home(Home<'a>),
    Temporary(Vec<Value>),
}

pub struct Place<'a> {
    pub root: Root<'a>,
    /// The variable that it is a part of.
    pub variable: Option<usize>,
    pub ty: &'a Type,
    /// Where in the root the place may start; `selector` says at which.
    pub starts: SmallVec<[usize; 1]>,
    pub selector: Value,
    pub swizzle: Option<[u8; 4]>,
}

impl<'a> Place<'a> {
    pub fn new(root: Root<'a>, ty: &'a Type) -> Self {
        Self { root, variable: None, ty, starts: [0].into(), selector: Value::INT_ZERO, swizzle: None }
    }

    /// Of one of the place's scalars from its start.
    pub fn offset(&self, scalar: usize) -> usize {
        self.swizzle.map_or(scalar, |order| order[scalar].into())
    }

    /// Narrows the place to a value of type `ty` at any one of `firsts`.
    pub fn narrow(&mut self, firsts: impl Iterator<Item = usize> + Clone, ty: &'a Type) {
        let this = &*self;
        let starts =
            this.starts.iter().flat_map(|start| firsts.clone().map(move |first| start + this.offset(first)));
        (self.starts, self.ty, self.swizzle) = (starts.collect(), ty, None);
    }
}
