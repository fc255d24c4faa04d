//! Texture look-ups.

use crate::value::{Scalar, Value};

/// A kind of texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    D1,
    D2,
    D3,
    Cube,
    Rectangle,
    D1Array,
    D2Array,
    CubeArray,
    Buffer,
    Multisample,
    MultisampleArray,
}

impl Target {
    pub const ALL: [Self; 11] = {
        use Target::*;
        [D1, D2, D3, Cube, Rectangle, D1Array, D2Array, CubeArray, Buffer, Multisample, MultisampleArray]
    };

    /// The axes that filters and mipmaps work along. An array's layers lie along the next one.
    #[inline]
    pub fn axes(self) -> usize {
        match self {
            Self::D1 | Self::D1Array | Self::Buffer => 1,
            Self::D3 => 3,
            _ => 2,
        }
    }

    /// The coordinates of a place or a direction, without the layer.
    #[inline]
    pub fn dimensions(self) -> usize {
        if self.is_cube() { 3 } else { self.axes() }
    }

    #[inline]
    pub fn is_array(self) -> bool {
        matches!(self, Self::D1Array | Self::D2Array | Self::CubeArray | Self::MultisampleArray)
    }

    #[inline]
    pub fn is_cube(self) -> bool {
        matches!(self, Self::Cube | Self::CubeArray)
    }

    #[inline]
    pub fn is_multisample(self) -> bool {
        matches!(self, Self::Multisample | Self::MultisampleArray)
    }

    /// The others have no sampler state, and their texels can only be fetched.
    #[inline]
    pub fn is_filtered(self) -> bool {
        self != Self::Buffer && !self.is_multisample()
    }

    #[inline]
    pub fn has_mipmaps(self) -> bool {
        self.is_filtered() && self != Self::Rectangle
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    pub target: Target,
    pub shadow: bool,
    /// Of its results.
    pub scalar: Scalar,
}

impl SamplerType {
    pub const fn float(target: Target, shadow: bool) -> Self {
        Self { target, shadow, scalar: Scalar::Float }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lod {
    Implicit,
    Bias(Value),
    Explicit(Value),
    Gradients([Value; 3], [Value; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sample {
    pub sampler: SamplerType,
    /// A uniform `Int`. The other operands are floats.
    pub unit: Value,
    pub coords: [Value; 3],
    pub reference: Value,
    pub lod: Lod,
}

impl Sample {
    /// Whether its level follows from the coordinates of neighbouring pixels.
    pub fn takes_derivatives(&self) -> bool {
        matches!(self.lod, Lod::Implicit | Lod::Bias(_))
    }

    /// Visits the unit first.
    pub(crate) fn operands(&mut self, mut visit: impl FnMut(&mut Value)) {
        [&mut self.unit, &mut self.reference].into_iter().chain(&mut self.coords).for_each(&mut visit);
        match &mut self.lod {
            Lod::Implicit => {}
            Lod::Bias(value) | Lod::Explicit(value) => visit(value),
            Lod::Gradients(dx, dy) => dx.iter_mut().chain(dy).for_each(visit),
        }
    }
}
