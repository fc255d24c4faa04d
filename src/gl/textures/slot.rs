//! The kinds of texture, and the targets and levels that name their images (OpenGL 2.1, section 3.8.1).

use crate::gl::capabilities::Capabilities;
use crate::gl::constants::*;
use crate::gl::enumerated::{Enumerated, enumerated};
use crate::gl::error::{GlResult, invalid_enum, invalid_value};
use crate::gl::types::*;
use ferrogl_render::{MAX_SIZE, TextureKind};

pub const MAX_3D_SIZE: u32 = 2048;
/// Of an array. Each face of a cube map array counts.
pub const MAX_LAYERS: u32 = 2048;

enumerated!(TextureKind {
    GL_TEXTURE_2D => D2,
    GL_TEXTURE_1D => D1,
    GL_TEXTURE_3D => D3,
    GL_TEXTURE_CUBE_MAP => Cube,
    GL_TEXTURE_RECTANGLE => Rectangle,
    GL_TEXTURE_1D_ARRAY => D1Array,
    GL_TEXTURE_2D_ARRAY => D2Array,
    GL_TEXTURE_CUBE_MAP_ARRAY => CubeArray,
    GL_TEXTURE_BUFFER => Buffer,
    GL_TEXTURE_2D_MULTISAMPLE => Multisample,
    GL_TEXTURE_2D_MULTISAMPLE_ARRAY => MultisampleArray,
    GL_TEXTURE_EXTERNAL_OES => External,
});

/// The kinds that fixed-function texturing can enable, and that can have a palette, come first and are this many.
pub const FIXED_KINDS: usize = TextureKind::Rectangle as usize + 1;

pub fn proxy_kind(target: GLenum) -> Option<TextureKind> {
    Some(match target {
        GL_PROXY_TEXTURE_1D => TextureKind::D1,
        GL_PROXY_TEXTURE_2D => TextureKind::D2,
        GL_PROXY_TEXTURE_3D => TextureKind::D3,
        GL_PROXY_TEXTURE_CUBE_MAP => TextureKind::Cube,
        GL_PROXY_TEXTURE_RECTANGLE => TextureKind::Rectangle,
        GL_PROXY_TEXTURE_1D_ARRAY => TextureKind::D1Array,
        GL_PROXY_TEXTURE_2D_ARRAY => TextureKind::D2Array,
        GL_PROXY_TEXTURE_CUBE_MAP_ARRAY => TextureKind::CubeArray,
        GL_PROXY_TEXTURE_2D_MULTISAMPLE => TextureKind::Multisample,
        GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY => TextureKind::MultisampleArray,
        _ => return None,
    })
}

/// Of an image, with its layers: the digit in the name of the command that specifies it.
pub fn dimensions(kind: TextureKind) -> usize {
    kind.axes() + usize::from(kind.is_array())
}

/// The images of one level. A cube map array has its faces as layers of one image.
pub fn faces(kind: TextureKind) -> usize {
    if kind == TextureKind::Cube { 6 } else { 1 }
}

pub fn max_size(kind: TextureKind) -> u32 {
    if kind == TextureKind::D3 { MAX_3D_SIZE } else { MAX_SIZE }
}

pub fn last_level(kind: TextureKind) -> usize {
    if kind.has_mipmaps() { max_size(kind).ilog2() as usize } else { 0 }
}

/// The `target` and `level` arguments that name one image of a texture.
#[derive(Clone, Copy, PartialEq)]
pub struct Slot {
    pub kind: TextureKind,
    pub face: usize,
    pub level: usize,
    pub(super) proxy: bool,
}

impl Slot {
    /// The image of a target or a proxy whose kind the command `takes`.
    pub(super) fn offered(
        capabilities: &Capabilities,
        target: GLenum,
        level: GLint,
        takes: impl FnOnce(TextureKind) -> bool,
    ) -> GlResult<Self> {
        let proxy = proxy_kind(capabilities.check("target", target)?);
        let (kind, face) = match target {
            GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                (TextureKind::Cube, (target - GL_TEXTURE_CUBE_MAP_POSITIVE_X) as usize)
            }
            GL_TEXTURE_CUBE_MAP => return Err(invalid_enum("target (it must name a face)", target)),
            _ => (proxy.map_or_else(|| TextureKind::parse("target", target), Ok)?, 0),
        };
        if !takes(kind) || kind == TextureKind::External {
            return Err(invalid_enum("target", target));
        }
        Ok(Self { face, proxy: proxy.is_some(), ..Self::new(kind, level)? })
    }

    /// The first face of a level.
    pub fn new(kind: TextureKind, level: GLint) -> GlResult<Self> {
        match usize::try_from(level) {
            Ok(level) if level <= last_level(kind) => Ok(Self { kind, face: 0, level, proxy: false }),
            _ => Err(invalid_value!("level is {level}, and must be from 0 to {}", last_level(kind))),
        }
    }

    /// For the commands that return texels.
    pub(super) fn readable(capabilities: &Capabilities, target: GLenum, level: GLint) -> GlResult<Self> {
        Self::offered(capabilities, target, level, |kind| kind.is_filtered() && proxy_kind(target).is_none())
    }

    pub(super) fn index(self) -> usize {
        self.level * faces(self.kind) + self.face
    }
}
