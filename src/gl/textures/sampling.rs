//! What the renderer is given to sample.

use super::binding::TextureState;
use super::completeness::{Incomplete, needs_mipmap};
use super::level::{Level, Shape};
use super::object::{Sampled, Texture};
use super::parameters::repeats;
use super::sampler_state::SamplerState;
use super::slot::FIXED_KINDS;
use crate::gl::context::Context;
use crate::gl::enables::Enable;
use crate::gl::error::{GlResult, invalid_operation};
use crate::gl::formats::Base;
use crate::gl::transfer::{Table, new_pixels};
use ferrogl_image::{Channels, Class, Format, Pixels, pack_bgra8};
use ferrogl_ir::Usage;
use ferrogl_render::{self as render, Filter, Image, Rect, Sampling, TextureKind, Threads, Wrap};
use std::sync::Arc;

/// When several are enabled, the first applies.
const PRECEDENCE: [TextureKind; FIXED_KINDS] =
    [TextureKind::Cube, TextureKind::D3, TextureKind::Rectangle, TextureKind::D2, TextureKind::D1];

impl Texture {
    /// The palette that applies: `shared`, if that is enabled.
    pub(super) fn palette<'a>(&'a self, shared: Option<&'a Arc<Table>>) -> Option<&'a Arc<Table>> {
        shared.or(self.palette.as_ref()).filter(|palette| !palette.entries.is_empty())
    }

    /// The base level, or as much of the mipmap as there is.
    fn sampled(
        &mut self,
        kind: TextureKind,
        with_mipmap: bool,
        shared: Option<&Arc<Table>>,
    ) -> Result<(Arc<render::Texture>, &mut Sampled), Incomplete> {
        let is_stale =
            |used: &Arc<Table>| self.palette(shared).is_none_or(|palette| !Arc::ptr_eq(used, palette));
        if self.sampled.as_ref().is_some_and(|sampled| sampled.palette.as_ref().is_some_and(is_stale)) {
            self.sampled = None;
        }
        let which = usize::from(with_mipmap);
        if let Some(texture) = self.sampled.as_ref().and_then(|sampled| sampled.textures[which].clone()) {
            return Ok((texture, self.sampled.get_or_insert_default()));
        }
        let base = self.base_shape(kind)?;
        let (levels, wholeness) =
            if with_mipmap { self.mipmap(kind, base, &self.parameters.sampler) } else { (1, Ok(())) };
        let palette = match base.format.base {
            Base::Index(_) => Some(self.palette(shared).ok_or(Incomplete::NoPalette)?.clone()),
            _ => None,
        };
        let texture = Arc::new(self.derive_texture(kind, &base, levels, palette.as_deref())?);
        let sampled = self.sampled.get_or_insert_default();
        sampled.textures[which] = Some(texture.clone());
        sampled.has_all_levels |= with_mipmap && wholeness.is_ok();
        sampled.new_bytes += palette.as_ref().map_or(0, |_| 4 * base.bytes());
        sampled.palette = palette;
        Ok((texture, sampled))
    }

    fn derive_texture(
        &self,
        kind: TextureKind,
        base: &Shape,
        levels: usize,
        palette: Option<&Table>,
    ) -> Result<render::Texture, Incomplete> {
        let first_slice = self.first_images(kind, 1).next().map_or(0, |level| level.storage.layer());
        let levels = self.first_images(kind, levels);
        let (images, channels) = if let Some(palette) = palette {
            let colors = levels.map(|level| apply_palette(level, palette).map(Image::from).ok());
            (colors.collect::<Option<_>>().ok_or(Incomplete::OutOfMemory)?, palette.format.channels)
        } else if self.samples_stencil(base) {
            let stencil =
                |level: &Level| level.storage.stencil.as_ref().unwrap_or(&level.storage.image).clone();
            (levels.map(stencil).collect(), Channels::Red)
        } else {
            let images = levels.map(|level| level.storage.image.clone()).collect();
            let depth_mode = self.parameters.depth_mode.map_or_else(|| es_depth_mode(base), |mode| mode.0);
            (images, base.format.channels().unwrap_or(depth_mode))
        };
        let (border, srgb) = (base.border[0] != 0, base.format.srgb);
        Ok(render::Texture { border, srgb, first_slice, ..render::Texture::new(kind, images, channels) })
    }

    /// With the bytes that were made for it.
    fn for_sampler(
        &mut self,
        kind: TextureKind,
        sampler: &SamplerState,
        fetches_mipmaps: bool,
        shared: Option<&Arc<Table>>,
    ) -> Result<(Arc<render::Texture>, u64), Incomplete> {
        let needs_mipmap = needs_mipmap(kind, sampler);
        let (texture, sampled) =
            self.sampled(kind, needs_mipmap || fetches_mipmaps && kind.has_mipmaps(), shared)?;
        let new_bytes = std::mem::take(&mut sampled.new_bytes);
        if needs_mipmap && !sampled.has_all_levels {
            self.mipmap(kind, self.base_shape(kind)?, sampler).1?;
        }
        let is_integer = matches!(texture.levels[0].format().class(), Class::Integer | Class::Index);
        match is_integer && kind.is_filtered() && sampler.blends() {
            true => Err(Incomplete::BlendsIntegers),
            false => Ok((texture, new_bytes)),
        }
    }
}

/// The unsized formats come from OES_depth_texture, which makes them grey.
fn es_depth_mode(base: &Shape) -> Channels {
    if base.format.is_sized() { Channels::Red } else { Channels::Luminance }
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
        usage: Option<Usage>,
    ) -> Option<(Arc<render::Texture>, Sampling)> {
        let enabled = || {
            let is_on = |kind: &TextureKind| {
                self.textures.enabled.targets.get(unit).is_some_and(|on| on[*kind as usize])
            };
            PRECEDENCE.into_iter().find(is_on)
        };
        let kind = usage.map(|usage| usage.sampler.target).or_else(enabled)?;
        let found = match kind {
            TextureKind::Buffer => (self.buffer_texture_for_draw(unit).map_err(|_| Incomplete::OutOfMemory))
                .map(|texture| (texture, Sampling::new(Filter::Nearest, [Wrap::ClampToEdge; 3]))),
            _ => self.images_for_draw(unit, kind, usage),
        };
        let name = self.textures.bound(unit, kind).name;
        let explain = |reason: &Incomplete| {
            self.notice(|_| {
                format!("texture {name} on unit {unit} is incomplete, and so not applied: {reason}")
            });
        };
        found.inspect_err(explain).ok()
    }

    fn images_for_draw(
        &mut self,
        unit: usize,
        kind: TextureKind,
        usage: Option<Usage>,
    ) -> Result<(Arc<render::Texture>, Sampling), Incomplete> {
        let textures = &self.textures;
        let mut state = textures.bound(unit, kind).state.lock();
        let sampler = textures.sampler(unit).map_or(state.parameters.sampler, |object| *object.state.lock());
        let fetches_mipmaps = usage.is_some_and(|usage| usage.fetches_mipmaps);
        let (texture, new_bytes) =
            state.for_sampler(kind, &sampler, fetches_mipmaps, textures.enabled_shared_palette())?;
        if self.is_es() && texture.levels[0].format().depth().is_some() {
            state.check_depth_filter_in_es(kind, &sampler)?;
        }
        let mut sampling = Sampling { swizzle: state.parameters.swizzle, ..sampler.sampling() };
        let is_live = state.live_level().is_some();
        drop(state);
        if is_live {
            self.refresh_live_image(unit, kind);
        }
        self.retire_bytes(new_bytes);
        sampling.lod_bias += self.state.tex_env[unit].lod_bias;
        sampling.is_seamless = self.is_on(Enable::SEAMLESS_CUBE_MAP) || self.is_es();
        if let Some(usage) = usage {
            sampling.compare = sampling.compare.filter(|_| usage.sampler.shadow);
            sampling.decodes_srgb |= usage.fetches;
        }
        // A sampler object starts out with modes that a rectangle cannot have, and programs leave them so.
        if !kind.has_mipmaps() {
            sampling.wrap = sampling.wrap.map(|wrap| if repeats(wrap) { Wrap::ClampToEdge } else { wrap });
            sampling.mip_filter = None;
        }
        Ok((texture, sampling))
    }
}
