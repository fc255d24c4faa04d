//! The versions and extensions of the language: which a context offers, and which a shader selects.

use std::fmt;
use std::ops::RangeInclusive;

use ferrogl_ir::{Error, Result};

/// In `Dialect::since`, for an API in which no version has a feature.
pub const NEVER: u32 = u32::MAX;
/// Those past 3.30 are for contexts that claim more than there is. They have what the extensions give of them.
pub const DESKTOP_VERSIONS: [u32; 13] = [110, 120, 130, 140, 150, 330, 400, 410, 420, 430, 440, 450, 460];
pub const ES_VERSIONS: [u32; 2] = [100, 300];
pub const LENIENT_NOTE: &str = "\nnote: FERROGL_LENIENT=1 accepts this, as some other drivers do";

const NO_ES: RangeInclusive<u32> = 0..=0;

macro_rules! extensions {
    ($($variant:ident = $name:literal, $first:expr, $es:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Extension { $($variant,)+ }

        /// Each with its name, the first desktop version that can enable it, and the ES versions that can.
        const EXTENSIONS: &[(Extension, &str, u32, RangeInclusive<u32>)] =
            &[$((Extension::$variant, $name, $first, $es),)+];
    };
}

extensions! {
    Compatibility = "GL_ARB_compatibility", 140, NO_ES;
    DrawBuffers = "GL_ARB_draw_buffers", 110, NO_ES;
    DrawInstanced = "GL_ARB_draw_instanced", 110, NO_ES;
    DrawInstancedExt = "GL_EXT_draw_instanced", 110, 100..=100;
    ExplicitAttribLocation = "GL_ARB_explicit_attrib_location", 110, NO_ES;
    ExplicitUniformLocation = "GL_ARB_explicit_uniform_location", 110, NO_ES;
    FragmentCoordConventions = "GL_ARB_fragment_coord_conventions", 110, NO_ES;
    GpuShader4 = "GL_EXT_gpu_shader4", 110, NO_ES;
    Pack420 = "GL_ARB_shading_language_420pack", 110, NO_ES;
    Packing = "GL_ARB_shading_language_packing", 110, NO_ES;
    ShaderBitEncoding = "GL_ARB_shader_bit_encoding", 110, NO_ES;
    TextureArray = "GL_EXT_texture_array", 110, NO_ES;
    TextureCubeMapArray = "GL_ARB_texture_cube_map_array", 110, NO_ES;
    TextureGather = "GL_ARB_texture_gather", 110, NO_ES;
    TextureLod = "GL_ARB_shader_texture_lod", 110, NO_ES;
    TextureMultisample = "GL_ARB_texture_multisample", 110, NO_ES;
    TextureRectangle = "GL_ARB_texture_rectangle", 110, NO_ES;
    UniformBufferObject = "GL_ARB_uniform_buffer_object", 110, NO_ES;
    BlendFuncExtended = "GL_EXT_blend_func_extended", NEVER, 100..=320;
    Derivatives = "GL_OES_standard_derivatives", NEVER, 100..=100;
    DrawBuffersExt = "GL_EXT_draw_buffers", NEVER, 100..=100;
    External = "GL_OES_EGL_image_external", NEVER, 100..=100;
    ExternalEssl3 = "GL_OES_EGL_image_external_essl3", NEVER, 300..=320;
    FragDepth = "GL_EXT_frag_depth", NEVER, 100..=100;
    Texture3D = "GL_OES_texture_3D", NEVER, 100..=100;
    TextureLodExt = "GL_EXT_shader_texture_lod", NEVER, 100..=100;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extensions(u32);

impl Extensions {
    /// Those that are on without `#extension`, in a version of desktop GLSL.
    pub(crate) fn of_version(version: u32) -> Self {
        use Extension::*;
        // Programs use rectangle textures without asking for them, as every driver allows.
        let firsts = [
            (TextureRectangle, 110),
            (TextureCubeMapArray, 400),
            (TextureGather, 400),
            (Packing, 400),
            (Pack420, 420),
            (ExplicitUniformLocation, 430),
        ];
        Self(
            firsts
                .into_iter()
                .fold(0, |all, (extension, first)| all | u32::from(version >= first) << extension as u32),
        )
    }

    /// Those whose names pass a test.
    pub fn named(mut test: impl FnMut(&str) -> bool) -> Self {
        Self(EXTENSIONS.iter().fold(0, |all, row| all | u32::from(test(row.1)) << row.0 as u32))
    }

    pub fn contains(self, extension: Extension) -> bool {
        self.0 >> extension as u32 & 1 != 0
    }

    pub(crate) fn set(&mut self, extension: Extension, is_on: bool) {
        self.0 = self.0 & !(1 << extension as u32) | u32::from(is_on) << extension as u32;
    }
}

/// What a context compiles.
#[derive(Clone, Copy, Debug)]
pub struct Support {
    /// The newest desktop version, or 0 for none.
    pub version: u32,
    /// The newest ES version, or 0 for none.
    pub es_version: u32,
    /// Whether the context has the fixed functions.
    pub compatibility: bool,
    pub extensions: Extensions,
    /// Whether to accept what other drivers accept against the specification.
    pub lenient: bool,
}

impl Support {
    pub const ALL: Self = Self {
        version: 330,
        es_version: 300,
        compatibility: true,
        extensions: Extensions(!0),
        lenient: false,
    };

    /// The extensions that a shader can enable, with their names.
    pub(crate) fn extensions_for(self, dialect: Dialect) -> impl Iterator<Item = (Extension, &'static str)> {
        let needs_fixed_functions =
            |extension| matches!(extension, Extension::Compatibility | Extension::GpuShader4);
        let offered = EXTENSIONS.iter().filter(move |&&(extension, _, first, ref es)| {
            self.extensions.contains(extension)
                && if dialect.es { es.contains(&dialect.version) } else { dialect.version >= first }
                && (self.compatibility || !needs_fixed_functions(extension))
        });
        offered.map(|row| (row.0, row.1))
    }
}

/// What `#version` and `#extension` select.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub version: u32,
    pub es: bool,
    /// Whether the built-ins of the fixed functions are there.
    pub compatibility: bool,
    pub extensions: Extensions,
    pub lenient: bool,
}

impl Dialect {
    /// Whether it has what came with these versions of desktop GLSL and of GLSL ES.
    pub fn since(self, desktop: u32, es: u32) -> bool {
        self.version >= if self.es { es } else { desktop }
    }

    pub fn has(self, extension: Extension) -> bool {
        self.extensions.contains(extension)
    }

    /// Whether sloppy directives are refused. Old shaders were written against drivers that let them pass.
    pub fn is_strict(self) -> bool {
        self.enforces(130, 100)
    }

    /// Whether it refuses what these versions were the first to forbid.
    pub fn enforces(self, desktop: u32, es: u32) -> bool {
        self.since(desktop, es) && !self.lenient
    }

    /// A fault of a program that does not stop a lenient link.
    pub fn tolerate(self, fault: fmt::Arguments) -> Result<()> {
        match self.lenient {
            true => Ok(()),
            false => Err(Box::new(Error { remarks: LENIENT_NOTE.into(), ..*Error::new(None, fault) })),
        }
    }

    /// Unsigned types, bit operations, and integers that pass between stages.
    pub fn has_full_integers(self) -> bool {
        self.since(130, 300) || self.has(Extension::GpuShader4)
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "GLSL {}{}.{:02}", if self.es { "ES " } else { "" }, self.version / 100, self.version % 100)
    }
}
