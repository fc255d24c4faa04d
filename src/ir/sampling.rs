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
    /// One image of two dimensions, which the window system provides.
    External,
}

impl Target {
    pub const ALL: [Self; 12] = {
        use Target::*;
        [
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
            External,
        ]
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

    /// With the layer.
    #[inline]
    pub fn coordinates(self) -> usize {
        self.dimensions() + usize::from(self.is_array())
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
        self.is_filtered() && !matches!(self, Self::Rectangle | Self::External)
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

/// What a look-up does with a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Filter,
    /// Filters comparisons into one result, whatever the depth mode.
    Compare,
    /// This component of the four texels that linear filtering would take from the base level.
    Gather(u8),
    /// One texel as it is. The operands are `Int`s.
    Fetch,
    /// The sides and the layers of a level, as `Int`s.
    Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lod {
    /// The base level, unless the look-up filters.
    Implicit,
    Bias(Value),
    /// Of a multisample texture, the sample.
    Explicit(Value),
    Gradients([Value; 3], [Value; 3]),
}

/// Operands that the sampler's type has no use for are `Value::ZERO`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sample {
    pub sampler: SamplerType,
    pub access: Access,
    /// A uniform `Int`.
    pub unit: Value,
    /// The place or direction, then the layer.
    pub coords: [Value; 4],
    pub reference: Value,
    pub lod: Lod,
    /// In texels. A fetch has it in its coordinates instead.
    pub offset: [i8; 3],
}

impl Sample {
    /// A plain look-up, at the first of these coordinates.
    pub fn new(sampler: SamplerType, unit: Value, coords: &[Value]) -> Self {
        let coords = &coords[..coords.len().min(sampler.target.coordinates())];
        Self {
            sampler,
            access: Access::Filter,
            unit,
            coords: std::array::from_fn(|index| *coords.get(index).unwrap_or(&Value::ZERO)),
            reference: Value::ZERO,
            lod: Lod::Implicit,
            offset: [0; 3],
        }
    }

    pub fn filters(&self) -> bool {
        matches!(self.access, Access::Filter | Access::Compare)
    }

    /// Whether its level follows from the coordinates of neighbouring pixels.
    pub fn takes_derivatives(&self) -> bool {
        self.filters() && matches!(self.lod, Lod::Implicit | Lod::Bias(_))
    }

    /// How many of `coords` it reads.
    pub fn coordinates(&self) -> usize {
        if self.access == Access::Size { 0 } else { self.sampler.target.coordinates() }
    }

    pub fn reads_reference(&self) -> bool {
        self.sampler.shadow && self.access != Access::Size
    }

    /// Of all but the unit.
    pub(crate) fn operand_type(&self) -> Scalar {
        if matches!(self.access, Access::Fetch | Access::Size) { Scalar::Int } else { Scalar::Float }
    }

    pub(crate) fn result_type(&self) -> Scalar {
        if self.access == Access::Size { Scalar::Int } else { self.sampler.scalar }
    }

    pub fn usage(&self) -> Usage {
        let fetches = self.access == Access::Fetch;
        Usage { sampler: self.sampler, fetches, fetches_mipmaps: fetches && self.lod != Lod::Implicit }
    }

    /// Visits the unit first.
    pub(crate) fn operands(&mut self, mut visit: impl FnMut(&mut Value)) {
        let (coordinates, reads_reference) = (self.coordinates(), self.reads_reference());
        let reference = reads_reference.then_some(&mut self.reference);
        [&mut self.unit]
            .into_iter()
            .chain(reference)
            .chain(&mut self.coords[..coordinates])
            .for_each(&mut visit);
        match &mut self.lod {
            Lod::Implicit => {}
            Lod::Bias(value) | Lod::Explicit(value) => visit(value),
            Lod::Gradients(dx, dy) => dx.iter_mut().chain(dy).for_each(visit),
        }
    }
}

/// What look-ups expect of a texture unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Usage {
    pub sampler: SamplerType,
    pub fetches: bool,
    /// Fetches reach the levels above the base, even if the filters do not.
    pub fetches_mipmaps: bool,
}

impl Usage {
    /// Adds what another look-up expects, unless its sampler has another type.
    pub fn join(&mut self, other: Self) -> bool {
        let agrees = self.sampler == other.sampler;
        self.fetches |= agrees && other.fetches;
        self.fetches_mipmaps |= agrees && other.fetches_mipmaps;
        agrees
    }
}
