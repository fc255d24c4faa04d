//! Texture completeness (OpenGL 3.3, section 3.8.14).

use super::level::{Level, Shape};
use super::object::Texture;
use super::sampler_state::SamplerState;
use super::slot::{Slot, faces, last_level};
use crate::gl::constants::*;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::Name;
use crate::gl::types::GLenum;
use ferrogl_render::TextureKind;
use std::fmt;

#[derive(Clone, Copy)]
pub enum Incomplete {
    Missing(usize),
    UnlikeFaces(usize),
    /// The filter, the level, and the shape that it needs.
    NoMipmap(GLenum, usize, Shape),
    NoLevels,
    BlendsIntegers,
    BlendsDepths,
    NoPalette,
    OutOfMemory,
}

impl fmt::Display for Incomplete {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::UnlikeFaces(level) => write!(f, "the six faces of level {level} are not alike"),
            Self::Missing(level) => write!(f, "level {level} is missing or empty"),
            Self::NoMipmap(filter, level, Shape { format, size: [width, height, depth], border, .. }) => {
                write!(
                    f,
                    "{} needs level {level} to be {width}x{height}x{depth} of {} with border {}; \
                 without mipmaps, set GL_TEXTURE_MIN_FILTER to GL_LINEAR or GL_NEAREST",
                    Name(*filter),
                    Name(format.name),
                    border[0]
                )
            }
            Self::NoLevels => write!(f, "GL_TEXTURE_BASE_LEVEL is above GL_TEXTURE_MAX_LEVEL"),
            Self::BlendsIntegers => write!(
                f,
                "it holds integers, so GL_TEXTURE_MAG_FILTER must be GL_NEAREST, and GL_TEXTURE_MIN_FILTER that or \
                 GL_NEAREST_MIPMAP_NEAREST"
            ),
            Self::BlendsDepths => write!(
                f,
                "OpenGL ES filters depths only to compare them; set GL_TEXTURE_COMPARE_MODE, or both filters to \
                 GL_NEAREST"
            ),
            Self::NoPalette => write!(f, "its palette is empty"),
            Self::OutOfMemory => write!(f, "there is not enough memory to prepare its texels"),
        }
    }
}

impl Texture {
    /// The shape that all faces of a level share.
    pub(super) fn level_shape(&self, kind: TextureKind, level: usize) -> Result<Shape, Incomplete> {
        let shape = |face| self.image(Slot { kind, face, level, proxy: false }).map(|image| image.shape);
        let first =
            shape(0).filter(|first| !first.inner_size().contains(&0)).ok_or(Incomplete::Missing(level))?;
        let alike = (1..faces(kind)).all(|face| shape(face).is_some_and(|other| other.matches(&first)));
        if alike { Ok(first) } else { Err(Incomplete::UnlikeFaces(level)) }
    }

    pub(super) fn base_shape(&self, kind: TextureKind) -> Result<Shape, Incomplete> {
        let base = *self.level_range().start();
        if base > last_level(kind) { Err(Incomplete::Missing(base)) } else { self.level_shape(kind, base) }
    }

    /// How many levels from the base on make a mipmap, and whether those are all that it needs.
    pub(super) fn mipmap(
        &self,
        kind: TextureKind,
        mut shape: Shape,
        sampler: &SamplerState,
    ) -> (usize, Result<(), Incomplete>) {
        let (base, max) = self.level_range().into_inner();
        let mut last = base;
        while let Some(halved) = shape.halved().filter(|_| last < max.min(last_level(kind))) {
            if !self.level_shape(kind, last + 1).is_ok_and(|level| level.matches(&halved)) {
                return (
                    last + 1 - base,
                    Err(Incomplete::NoMipmap(sampler.min_filter.to_gl(), last + 1, halved)),
                );
            }
            (shape, last) = (halved, last + 1);
        }
        (last + 1 - base, if base > max { Err(Incomplete::NoLevels) } else { Ok(()) })
    }

    /// The images of so many levels from the base on.
    pub(super) fn first_images(&self, kind: TextureKind, levels: usize) -> impl Iterator<Item = &Level> {
        self.images[self.level_range().start() * faces(kind)..][..levels * faces(kind)].iter().flatten()
    }

    /// Whether the images that its own filters need are there.
    pub fn check_complete(&self, kind: TextureKind) -> Result<(), Incomplete> {
        let (base, sampler) = (self.base_shape(kind)?, &self.parameters.sampler);
        if needs_mipmap(kind, sampler) { self.mipmap(kind, base, sampler).1 } else { Ok(()) }
    }

    /// For a depth texture (ES 3.0, section 3.8.13).
    pub(super) fn check_depth_filter_in_es(
        &self,
        kind: TextureKind,
        sampler: &SamplerState,
    ) -> Result<(), Incomplete> {
        match sampler.blends() && !sampler.compares() && self.base_shape(kind)?.format.is_sized() {
            true => Err(Incomplete::BlendsDepths),
            false => Ok(()),
        }
    }

    pub(super) fn samples_stencil(&self, base: &Shape) -> bool {
        base.format.has_stencil() && self.parameters.depth_stencil_mode == GL_STENCIL_INDEX
    }
}

pub fn needs_mipmap(kind: TextureKind, sampler: &SamplerState) -> bool {
    kind.has_mipmaps() && sampler.min_filter.1.is_some()
}
