//! Texture look-ups.

use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    D1,
    D2,
    D3,
    Cube,
    Rectangle,
}

impl Target {
    pub fn dimensions(self) -> usize {
        match self {
            Self::D1 => 1,
            Self::D2 | Self::Rectangle => 2,
            Self::D3 | Self::Cube => 3,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    pub target: Target,
    pub shadow: bool,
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
