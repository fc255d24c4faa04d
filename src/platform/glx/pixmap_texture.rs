//! What makes a GLX pixmap a texture's image (`GLX_EXT_texture_from_pixmap`).

use super::constants::*;
use super::{Error, Result};
use crate::gl::{self, GLenum};
use crate::platform::Attributes;
use crate::platform::config::{Config, MAX_SIZE};
use crate::platform::frame::Size;

/// The extension's attributes of a config. Row 0 of a texture is the pixmap's top, as programs assume.
pub fn config_attribute(config: Config, name: i32) -> Option<i32> {
    const TARGETS: i32 = GLX_TEXTURE_1D_BIT_EXT | GLX_TEXTURE_2D_BIT_EXT | GLX_TEXTURE_RECTANGLE_BIT_EXT;
    let can_bind = i32::from(!config.index_mode);
    Some(match name {
        GLX_BIND_TO_TEXTURE_RGB_EXT | GLX_BIND_TO_MIPMAP_TEXTURE_EXT | GLX_Y_INVERTED_EXT => can_bind,
        GLX_BIND_TO_TEXTURE_RGBA_EXT => config.alpha.into(),
        GLX_BIND_TO_TEXTURE_TARGETS_EXT => can_bind * TARGETS,
        _ => return None,
    })
}

/// The attributes of `glXCreatePixmap`.
#[derive(Clone, Copy, PartialEq)]
pub struct PixmapTexture {
    format: i32,
    target: i32,
    has_mipmaps: bool,
}

impl PixmapTexture {
    /// Other names in the list are ignored, as they are before this extension.
    pub fn parse(attributes: &Attributes, config: Config, (width, height): Size) -> Result<Self> {
        let given = |name, default, allowed: std::ops::RangeInclusive<i32>| {
            let value = attributes.get(name).unwrap_or(default);
            if allowed.contains(&value) { Ok(value) } else { Err(Error::Value(value)) }
        };
        let formats = GLX_TEXTURE_FORMAT_NONE_EXT..=GLX_TEXTURE_FORMAT_RGBA_EXT;
        let targets = GLX_TEXTURE_1D_EXT..=GLX_TEXTURE_RECTANGLE_EXT;
        let texture = Self {
            format: given(GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_NONE_EXT, formats)?,
            target: given(GLX_TEXTURE_TARGET_EXT, GLX_TEXTURE_2D_EXT, targets)?,
            has_mipmaps: attributes.get(GLX_MIPMAP_TEXTURE_EXT).is_some_and(|value| value != 0),
        };
        let needs = [
            (texture.can_bind(), GLX_BIND_TO_TEXTURE_RGB_EXT),
            (texture.has_alpha(), GLX_BIND_TO_TEXTURE_RGBA_EXT),
            (texture.has_mipmaps, GLX_BIND_TO_MIPMAP_TEXTURE_EXT),
            (attributes.get(GLX_TEXTURE_TARGET_EXT).is_some(), GLX_BIND_TO_TEXTURE_TARGETS_EXT),
        ];
        if needs.iter().any(|&(is_needed, name)| is_needed && config_attribute(config, name) == Some(0)) {
            return Err(Error::Config);
        }
        let most_rows = if texture.target == GLX_TEXTURE_1D_EXT { 1 } else { MAX_SIZE };
        if texture.can_bind() && (width > MAX_SIZE || height > most_rows) {
            return Err(Error::Value(texture.target));
        }
        Ok(texture)
    }

    pub fn can_bind(self) -> bool {
        self.format != GLX_TEXTURE_FORMAT_NONE_EXT
    }

    pub fn has_alpha(self) -> bool {
        self.format == GLX_TEXTURE_FORMAT_RGBA_EXT
    }

    pub fn gl_target(self) -> GLenum {
        match self.target {
            GLX_TEXTURE_1D_EXT => gl::GL_TEXTURE_1D,
            GLX_TEXTURE_2D_EXT => gl::GL_TEXTURE_2D,
            _ => gl::GL_TEXTURE_RECTANGLE,
        }
    }

    pub fn query(self, name: i32) -> Option<i32> {
        match name {
            GLX_TEXTURE_FORMAT_EXT => Some(self.format),
            GLX_TEXTURE_TARGET_EXT => Some(self.target),
            GLX_MIPMAP_TEXTURE_EXT => Some(self.has_mipmaps.into()),
            // It is a config's attribute, but programs ask the pixmap.
            GLX_Y_INVERTED_EXT => Some(1),
            _ => None,
        }
    }
}
