//! The OpenGL state that shaders read, in the four-component vectors of ARB_vertex_program.

/// A `u8` is the number of a light, plane or texture unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    MatrixRow {
        matrix: Matrix,
        inverse: bool,
        transpose: bool,
        row: u8,
    },
    /// The rescale factor of the modelview matrix, in x.
    NormalScale,
    /// Near, far, far - near, 1.
    DepthRange,
    /// The height of the framebuffer that is drawn to, in x.
    TargetHeight,
    ClipPlane(u8),
    /// Size, minimum, maximum, fade threshold.
    PointSize,
    /// Constant, linear, quadratic, 1.
    PointAttenuation,
    Material(Side, Reflectance),
    Emission(Side),
    /// Shininess, 0, 0, 1.
    Shininess(Side),
    Light(u8, Reflectance),
    LightPosition(u8),
    LightHalfVector(u8),
    /// Constant, linear, quadratic, spot exponent.
    LightAttenuation(u8),
    /// The direction, and the cosine of the cutoff.
    SpotDirection(u8),
    /// In degrees, in x.
    SpotCutoff(u8),
    LightModelAmbient,
    SceneColor(Side),
    LightProduct(u8, Side, Reflectance),
    TexEnvColor(u8),
    /// Of a unit and a coordinate.
    EyePlane(u8, u8),
    ObjectPlane(u8, u8),
    FogColor,
    /// Density, start, end, 1 / (end - start).
    FogParameters,
    Env(u16),
    Local(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Matrix {
    Modelview,
    Projection,
    ModelviewProjection,
    Texture(u8),
    Program(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Front,
    Back,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reflectance {
    Ambient,
    Diffuse,
    Specular,
}
