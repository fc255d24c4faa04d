//! What a stage takes from the fixed parts of the pipeline, and what it gives them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Vertex,
    Fragment,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Vertex { "vertex" } else { "fragment" })
    }
}

/// Texture coordinate sets, and texture units with an environment.
pub const TEXTURE_UNITS: usize = 8;
/// Texture units that programs can sample.
pub const IMAGE_UNITS: usize = 16;
pub const CLIP_PLANES: usize = 8;
pub const DRAW_BUFFERS: usize = 8;
/// Generic varyings, of four components each.
pub const GENERIC_VARYINGS: usize = 32;

/// A vertex attribute, and an index into `Current`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attribute(pub u8);

impl Attribute {
    /// Also generic attribute 0.
    pub const POSITION: Self = Self(0);
    pub const NORMAL: Self = Self(1);
    /// In index mode, the index.
    pub const COLOR: Self = Self(2);
    pub const SECONDARY_COLOR: Self = Self(3);
    pub const FOG_COORD: Self = Self(4);
    /// Not zero for a boundary edge.
    pub const EDGE_FLAG: Self = Self(5);
    pub const GENERICS: usize = 16;
    pub const COUNT: usize = 39;

    #[inline]
    pub const fn tex_coord(unit: usize) -> Self {
        Self(6 + unit as u8)
    }

    #[inline]
    pub const fn generic(index: usize) -> Self {
        if index == 0 { Self::POSITION } else { Self(13 + index as u8) }
    }

    #[inline]
    pub const fn material(back: bool, property: Material) -> Self {
        Self(29 + 5 * back as u8 + property as u8)
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Material {
    Ambient,
    Diffuse,
    Specular,
    Emission,
    /// The shininess, then the ambient, diffuse and specular colour indices.
    ShininessAndIndices,
}

/// Each is a float. The `u8` is a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Attribute(Attribute, u8),
    InstanceId,
    /// An element of the draw's modelview matrix, column by column.
    Modelview(u8),
    /// A component of the fixed-function clip position, so that both kinds of pass agree in depth.
    FixedPosition(u8),
    /// Colours are those of the side that faces the viewer, clamped to [0, 1] at the vertices.
    Varying(Varying, u8),
    /// A generic varying, taken where a partly covered pixel has a sample inside the primitive.
    Centroid(Varying, u8),
    /// The bits of a generic varying at the provoking vertex, which may be an integer's.
    Flat(Varying, u8),
    FragCoord(u8),
    /// 1 for the front, 0 for the back.
    FrontFacing,
    PointCoord(u8),
}

/// Each is a float. The last `u8` is a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    Position(u8),
    ClipVertex(u8),
    PointSize,
    Varying(Varying, u8),
    /// The back of `Varying::Color` or `Varying::SecondaryColor`.
    Back(Varying, u8),
    /// Goes to every draw buffer.
    FragColor(u8),
    FragData(u8, u8),
    FragDepth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Varying {
    Color,
    SecondaryColor,
    FogCoord,
    TexCoord(u8),
    Generic(u8),
}

/// Varyings of all kinds.
pub const SLOTS: usize = 3 + TEXTURE_UNITS + GENERIC_VARYINGS;

impl Varying {
    #[inline(always)]
    pub fn slot(self) -> usize {
        match self {
            Self::Color => 0,
            Self::SecondaryColor => 1,
            Self::FogCoord => 2,
            Self::TexCoord(unit) => 3 + usize::from(unit),
            Self::Generic(index) => 3 + TEXTURE_UNITS + usize::from(index),
        }
    }
}
