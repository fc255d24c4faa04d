//! Completeness (OpenGL 2.1, section 3.8.10), and what the renderer is given to sample.

use super::binding::TextureState;
use super::level::{Level, Shape};
use super::object::{Sampled, Texture};
use super::parameters::Parameters;
use super::slot::{FIXED_KINDS, Slot, faces, last_level};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, Name, invalid_operation};
use crate::gl::formats::Base;
use crate::gl::transfer::{Table, new_pixels};
use crate::gl::types::*;
use ferrogl_image::{Format, Pixels, pack_bgra8};
use ferrogl_render::{self as render, Image, Rect, TextureKind, Threads};
use std::fmt;
use std::sync::Arc;

/// When several are enabled, the first applies.
const PRECEDENCE: [TextureKind; FIXED_KINDS] =
    [TextureKind::Cube, TextureKind::D3, TextureKind::Rectangle, TextureKind::D2, TextureKind::D1];

#[derive(Clone, Copy)]
pub enum Incomplete {
    Missing(usize),
    UnlikeFaces(usize),
    /// The minification filter, and the level and shape that it needs.
    NoMipmap(GLenum, usize, Shape),
    NoLevels,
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
            Self::NoPalette => write!(f, "its palette is empty"),
            Self::OutOfMemory => write!(f, "there is not enough memory to apply its palette"),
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

    /// The base level's shape, and every image that filtering can reach.
    fn reachable(&self, kind: TextureKind) -> Result<(Shape, impl Iterator<Item = &Level>), Incomplete> {
        let ((base_level, max_level), Parameters { min_filter, .. }) =
            (self.level_range().into_inner(), self.parameters);
        if base_level > last_level(kind) {
            return Err(Incomplete::Missing(base_level));
        }
        let base = self.level_shape(kind, base_level)?;
        let (mut shape, mut last) = (base, base_level);
        if min_filter.1.is_some() {
            if base_level > max_level {
                return Err(Incomplete::NoLevels);
            }
            while let Some(halved) = shape.halved().filter(|_| last < max_level) {
                (shape, last) = (halved, last + 1);
                if !self.level_shape(kind, last).is_ok_and(|level| level.matches(&shape)) {
                    return Err(Incomplete::NoMipmap(min_filter.to_gl(), last, shape));
                }
            }
        }
        Ok((base, self.images[base_level * faces(kind)..(last + 1) * faces(kind)].iter().flatten()))
    }

    pub fn check_complete(&self, kind: TextureKind) -> Result<(), Incomplete> {
        if kind.has_mipmaps() { self.reachable(kind).map(drop) } else { self.level_shape(kind, 0).map(drop) }
    }

    /// The palette that applies: `shared`, if that is enabled.
    pub(super) fn palette<'a>(&'a self, shared: Option<&'a Arc<Table>>) -> Option<&'a Arc<Table>> {
        shared.or(self.palette.as_ref()).filter(|palette| !palette.entries.is_empty())
    }

    fn sampled(
        &mut self,
        kind: TextureKind,
        shared: Option<&Arc<Table>>,
    ) -> Result<&mut Sampled, Incomplete> {
        let is_stale =
            |used: &Arc<Table>| self.palette(shared).is_none_or(|palette| !Arc::ptr_eq(used, palette));
        if self.sampled.as_ref().is_none_or(|sampled| sampled.palette.as_ref().is_some_and(is_stale)) {
            self.sampled = Some(self.derive_sampled(kind, shared)?);
        }
        self.sampled.as_mut().ok_or(Incomplete::NoLevels)
    }

    fn derive_sampled(&self, kind: TextureKind, shared: Option<&Arc<Table>>) -> Result<Sampled, Incomplete> {
        let (base @ Shape { format, border, .. }, levels) = self.reachable(kind)?;
        let parameters = &self.parameters;
        let (levels, channels, palette) = match format.base {
            Base::Index(_) => {
                let palette = self.palette(shared).ok_or(Incomplete::NoPalette)?;
                let colors = levels.map(|level| apply_palette(level, palette).map(Image::from).ok());
                let colors = colors.collect::<Option<_>>().ok_or(Incomplete::OutOfMemory)?;
                (colors, palette.format.channels, Some(palette.clone()))
            }
            _ => {
                let images = levels.map(|level| level.storage.image.clone()).collect();
                (images, format.channels().unwrap_or(parameters.depth_mode.0), None)
            }
        };
        let texture = render::Texture { kind, levels, border: border[0] != 0, srgb: format.srgb, channels };
        let sampling = render::Sampling {
            wrap: parameters.wrap,
            mag_filter: parameters.mag_filter,
            min_filter: parameters.min_filter.0,
            mip_filter: parameters.min_filter.1,
            border_color: parameters.border_color.into(),
            min_lod: parameters.min_lod,
            max_lod: parameters.max_lod,
            lod_bias: parameters.lod_bias,
            max_anisotropy: parameters.max_anisotropy,
            compare: (parameters.compare_mode != GL_NONE).then_some(parameters.compare_func),
        };
        let new_bytes = palette.as_ref().map_or(0, |_| 4 * base.bytes());
        Ok(Sampled { texture: Arc::new(texture), sampling, palette, new_bytes })
    }
}

/// The colours of a paletted level.
pub fn apply_palette(level: &Level, palette: &Table) -> GlResult<Pixels> {
    let Base::Index(bits) = level.shape.format.base else {
        return Err(invalid_operation!("it has no indices"));
    };
    let mask = ((1 << bits) - 1) & (palette.entries.len() - 1);
    let table: Vec<u32> = palette.entries[..=mask].iter().map(|&color| pack_bgra8(color)).collect();
    let indices = level.storage.image.snapshot(Rect::EVERYTHING);
    let mut colors = new_pixels(Format::Bgra8, level.shape.size)?;
    colors.view_mut().for_each_row(&Threads, &|y, z, row| {
        let pixels = bytemuck::cast_slice_mut(row).iter_mut();
        match indices.format().is_deep() {
            true => pixels
                .zip(indices.row::<u16>(y, z))
                .for_each(|(pixel, &index)| *pixel = table[usize::from(index) & mask]),
            false => pixels
                .zip(indices.row::<u8>(y, z))
                .for_each(|(pixel, &index)| *pixel = table[usize::from(index) & mask]),
        }
    });
    Ok(colors)
}

impl TextureState {
    pub(super) fn enabled_shared_palette(&self) -> Option<&Arc<Table>> {
        self.enabled.shared_palette.then_some(&self.shared_palette)
    }
}

impl Context {
    /// A bit for each unit that has a target enabled.
    pub fn enabled_texture_units(&self) -> u32 {
        let units = self.textures.enabled.targets.iter().enumerate();
        units.fold(0, |mask, (unit, targets)| mask | u32::from(*targets != [false; FIXED_KINDS]) << unit)
    }

    /// A unit's texture of the `wanted` kind, or else of the enabled one, if it is complete.
    pub fn texture_for_draw(
        &mut self,
        unit: usize,
        usage: Option<ferrogl_ir::Usage>,
    ) -> Option<(Arc<render::Texture>, render::Sampling)> {
        let textures = &self.textures;
        let enabled = || {
            PRECEDENCE
                .into_iter()
                .find(|&kind| textures.enabled.targets.get(unit).is_some_and(|on| on[kind as usize]))
        };
        let object = textures.bound(unit, usage.map(|usage| usage.sampler.target).or_else(enabled)?);
        let name = object.name;
        let found =
            object.state.lock().sampled(object.kind, textures.enabled_shared_palette()).map(|sampled| {
                (sampled.texture.clone(), sampled.sampling, std::mem::take(&mut sampled.new_bytes))
            });
        match found {
            Ok((texture, mut sampling, new_bytes)) => {
                self.retire_bytes(new_bytes);
                sampling.lod_bias += self.state.tex_env[unit].lod_bias;
                Some((texture, sampling))
            }
            Err(reason) => {
                self.notice(|_| {
                    format!("texture {name} on unit {unit} is incomplete, and so not applied: {reason}")
                });
                None
            }
        }
    }
}
