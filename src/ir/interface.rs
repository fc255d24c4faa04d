//! What a stage takes from the fixed parts of the pipeline, and what it gives them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Vertex,
    Fragment,
    Geometry,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Vertex => "vertex",
            Self::Fragment => "fragment",
            Self::Geometry => "geometry",
        })
    }
}

/// Texture coordinate sets, and texture units with an environment.
pub const TEXTURE_UNITS: usize = 8;
/// Texture units that programs can sample, all stages together.
pub const IMAGE_UNITS: usize = 96;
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

/// Each has the type of a float, and holds an integer's bits where it stands for one. The last `u8` is a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Attribute(Attribute, u8),
    VertexId,
    InstanceId,
    /// In a geometry shader, the number of the primitive within its instance of the draw.
    PrimitiveId,
    /// In a geometry shader, what the vertex stage gave for one vertex of the primitive.
    Vertex(u8, Carried),
    /// An element of the draw's modelview matrix, column by column.
    Modelview(u8),
    /// A component of the fixed-function clip position, so that both kinds of pass agree in depth.
    FixedPosition(u8),
    /// Colours are those of the side that faces the viewer, clamped to [0, 1] at the vertices.
    Varying(Varying, u8),
    /// A colour that is blended whatever the shade model.
    Smooth(Varying, u8),
    /// Taken where a partly covered pixel has a sample inside the primitive.
    Centroid(Varying, u8),
    /// Blended linearly in window space.
    NoPerspective(Varying, u8),
    NoPerspectiveCentroid(Varying, u8),
    /// The bits at the provoking vertex, which may be an integer's.
    Flat(Varying, u8),
    FragCoord(u8),
    /// 1 for the front, 0 for the back.
    FrontFacing,
    PointCoord(u8),
}

/// Typed as an `Input` is.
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
    /// The second source of dual-source blending.
    SecondSource(u8),
    FragDepth,
    /// How many vertices a geometry shader has emitted, as an integer no greater than its maximum.
    EmittedCount,
    /// An output of the vertex that it emitted after this many others.
    Emitted(u16, Carried),
    /// Has a bit set if a strip ends with that vertex. The last vertex ends one regardless.
    EndsStrip(u16),
}

/// The outputs that belong to a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Carried {
    Position(u8),
    ClipVertex(u8),
    PointSize,
    Varying(Varying, u8),
    Back(Varying, u8),
}

impl Output {
    pub fn carried(self) -> Option<Carried> {
        Some(match self {
            Self::Position(component) => Carried::Position(component),
            Self::ClipVertex(component) => Carried::ClipVertex(component),
            Self::PointSize => Carried::PointSize,
            Self::Varying(varying, component) => Carried::Varying(varying, component),
            Self::Back(varying, component) => Carried::Back(varying, component),
            _ => return None,
        })
    }
}

impl From<Carried> for Output {
    fn from(carried: Carried) -> Self {
        match carried {
            Carried::Position(component) => Self::Position(component),
            Carried::ClipVertex(component) => Self::ClipVertex(component),
            Carried::PointSize => Self::PointSize,
            Carried::Varying(varying, component) => Self::Varying(varying, component),
            Carried::Back(varying, component) => Self::Back(varying, component),
        }
    }
}

/// The layout qualifiers of a geometry shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GeometryLayout {
    pub input: Primitive,
    /// Points, or strips of lines or triangles.
    pub output: Primitive,
    pub max_vertices: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Points,
    Lines,
    Triangles,
    LinesAdjacency,
    TrianglesAdjacency,
}

impl Primitive {
    pub const fn vertices(self) -> usize {
        match self {
            Self::Points => 1,
            Self::Lines => 2,
            Self::Triangles => 3,
            Self::LinesAdjacency => 4,
            Self::TrianglesAdjacency => 6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Varying {
    Color,
    SecondaryColor,
    FogCoord,
    TexCoord(u8),
    Generic(u8),
    /// Four distances each.
    ClipDistances(u8),
    /// An integer. Without a geometry shader, the renderer supplies it to a fragment shader's `Input::Flat`.
    PrimitiveId,
    /// An integer, from a geometry shader.
    Layer,
}

/// Varyings of all kinds.
pub const SLOTS: usize = Varying::Layer.slot() + 1;

impl Varying {
    #[inline(always)]
    pub const fn slot(self) -> usize {
        const GENERIC: usize = 3 + TEXTURE_UNITS;
        const CLIP_DISTANCES: usize = GENERIC + GENERIC_VARYINGS;
        const PRIMITIVE_ID: usize = CLIP_DISTANCES + CLIP_PLANES / 4;
        match self {
            Self::Color => 0,
            Self::SecondaryColor => 1,
            Self::FogCoord => 2,
            Self::TexCoord(unit) => 3 + unit as usize,
            Self::Generic(index) => GENERIC + index as usize,
            Self::ClipDistances(index) => CLIP_DISTANCES + index as usize,
            Self::PrimitiveId => PRIMITIVE_ID,
            Self::Layer => PRIMITIVE_ID + 1,
        }
    }
}
