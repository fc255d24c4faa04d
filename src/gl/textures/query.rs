//! Texture queries (OpenGL 2.1, sections 6.1.3 and 6.1.4).

use super::buffer_store::query_buffer_store;
use super::sampling::apply_palette;
use super::slot::{MAX_3D_SIZE, MAX_LAYERS, Slot, dimensions};
use crate::client::Out;
use crate::gl::capabilities::Profile;
use crate::gl::constants::*;
use crate::gl::context::Context;

use crate::gl::error::{GlResult, invalid_enum, invalid_operation, non_negative, one_of};
use crate::gl::formats::{
    Base, InternalFormat, check_suits, general_compressed_formats, parse_format, sizes_of,
};
use crate::gl::transfer::Destination;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{Channels, Components, Conversion, Format, Swizzle, convert, join_depth_and_stencil};
use ferrogl_render::{MAX_ANISOTROPY, MAX_SIZE, Rect, SAMPLES, Threads};
use std::sync::Arc;

impl Context {
    pub fn get_tex_image(
        &mut self,
        target: GLenum,
        level: GLint,
        [format, kind]: [GLenum; 2],
        pointer: Destination,
    ) -> GlResult {
        let (slot, format) = (
            Slot::readable(self.capabilities, target, level)?,
            parse_format(self.capabilities, format, kind)?,
        );
        let object = self.bound_texture(slot.kind).clone();
        let texture = object.state.lock();
        if format.components == Components::Stencil {
            return Err(invalid_enum("format", GL_STENCIL_INDEX));
        }
        let Some(level) = texture.image(slot) else { return Ok(()) };
        let internal = level.shape.format;
        let suits = match format.components {
            Components::Depth => internal.has_depth(),
            Components::DepthStencil => internal.has_stencil(),
            Components::ColorIndex if matches!(internal.base, Base::Index(_)) => true,
            Components::ColorIndex => return Err(invalid_enum("format", GL_COLOR_INDEX)),
            _ => !internal.has_depth(),
        };
        check_suits(format, &internal, suits)?;
        self.watch_texture_read(&level.storage.image);
        let (mut channels, mut stored) = (internal.channels(), internal.pixel_format());
        let mut halves = vec![self.renderer.read(&level.storage.image, Rect::EVERYTHING)];
        if let (Components::DepthStencil, Some(stencil)) = (format.components, &level.storage.stencil) {
            halves.push(self.renderer.read(stencil, Rect::EVERYTHING));
        }
        if format.components.is_color() && channels.is_none() {
            let palette = texture.palette(self.textures.enabled_shared_palette());
            let palette = palette.ok_or_else(|| invalid_operation!("the texture's palette is empty"))?;
            (halves[0], channels) = (Arc::new(apply_palette(level, palette)?), Some(palette.format.channels));
            stored = halves[0].format().into();
        }
        let conversion =
            Conversion { before: channels.map_or(Swizzle::IDENTITY, Channels::reading), ..Conversion::COPY };
        self.pack(pointer, format, level.shape.size, &self.pack_modes(dimensions(slot.kind)), |_, target| {
            match &halves[..] {
                [depths, stencil] => {
                    join_depth_and_stencil([depths.view(), stencil.view()], target, &Threads)
                }
                _ => convert(halves[0].view().cast(stored), target, &conversion, &Threads),
            }
            Ok(())
        })
    }

    pub fn get_tex_level_parameter(
        &mut self,
        target: GLenum,
        level: GLint,
        pname: GLenum,
    ) -> GlResult<Value> {
        let slot = Slot::offered(self.capabilities, target, level, |_| true)?;
        let (textures, texture) = (&self.textures, self.bound_texture(slot.kind).state.lock());
        let shape = match slot.proxy {
            true => textures.proxies.iter().find(|(known, _)| *known == slot).map(|(_, shape)| *shape),
            false => texture.image(slot).map(|image| image.shape),
        };
        let buffer = texture.buffer.as_ref();
        let format = shape.map(|shape| shape.format).or(buffer.map(|store| store.format));
        let index_bits =
            if let Some(Base::Index(bits)) = format.map(|format| format.base) { bits } else { 0 };
        let sizes = || {
            let mut sizes = format.map_or([0; 8], |format| format.sizes());
            if let Some(palette) =
                texture.palette(textures.enabled_shared_palette()).filter(|_| index_bits != 0 && !slot.proxy)
            {
                sizes[..6].copy_from_slice(&sizes_of(palette.format.channels, 8));
            }
            sizes
        };
        let size = shape.map(|shape| shape.size).or(buffer.map(|store| [store.texel_count() as u32, 1, 1]));
        let side = |axis: usize| size.map_or(0, |size| size[axis]);
        let no_format = match self.capabilities.kind.profile {
            _ if slot.proxy => 0,
            Profile::Compatibility => 1,
            _ => GL_RGBA,
        };
        let value = queries! { self.capabilities.check("pname", pname)?;
            GL_TEXTURE_WIDTH => side(0),
            GL_TEXTURE_HEIGHT => side(1),
            GL_TEXTURE_DEPTH => side(2),
            GL_TEXTURE_BORDER => shape.map_or(0, |shape| shape.border[0]),
            GL_TEXTURE_SAMPLES => shape.map_or(0, |shape| shape.samples),
            GL_TEXTURE_FIXED_SAMPLE_LOCATIONS => shape.is_none_or(|shape| shape.fixed_locations),
            GL_TEXTURE_INTERNAL_FORMAT => format.map_or(no_format, |format| format.name),
            GL_TEXTURE_RED_SIZE..=GL_TEXTURE_INTENSITY_SIZE => sizes()[(pname - GL_TEXTURE_RED_SIZE) as usize],
            GL_TEXTURE_DEPTH_SIZE => sizes()[6],
            GL_TEXTURE_STENCIL_SIZE => sizes()[7],
            GL_TEXTURE_INDEX_SIZE_EXT => index_bits,
            GL_TEXTURE_SHARED_SIZE => if format.is_some_and(|format| format.stored == Format::Rgb9E5) { 5 } else { 0 },
            GL_TEXTURE_RED_TYPE..=GL_TEXTURE_DEPTH_TYPE => {
                let is_present = sizes()[(pname - GL_TEXTURE_RED_TYPE) as usize] != 0;
                format.filter(|_| is_present).map_or(GL_NONE, |format| format.component_type())
            },
            GL_TEXTURE_COMPRESSED => format.is_some_and(|format| format.compression.is_some()),
            GL_TEXTURE_COMPRESSED_IMAGE_SIZE => {
                let blocks = shape.and_then(|shape| shape.blocks()).filter(|_| !slot.proxy);
                blocks.ok_or_else(|| invalid_operation!("the image is a proxy, or is not compressed"))?.extent()
            },
        };
        value.or_else(|| query_buffer_store(buffer, pname)).ok_or_else(|| invalid_enum("pname", pname))
    }

    /// There is only one count of samples.
    pub fn get_internal_format(
        &mut self,
        target: GLenum,
        format: GLenum,
        pname: GLenum,
        count: GLsizei,
        params: Out<GLint>,
    ) -> GlResult {
        let targets = [GL_RENDERBUFFER, GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_2D_MULTISAMPLE_ARRAY];
        one_of("target", self.capabilities.check("target", target)?, &targets)?;
        // Unsized formats that can be drawn into stand for sized ones.
        let sized = if self.is_es() && matches!(format, GL_RGB | GL_RGBA) { GL_RGBA8 } else { format };
        let format = InternalFormat::renderable(self.capabilities, sized)
            .ok_or_else(|| invalid_enum("internalformat", format))?;
        let has_samples = format.can_have_samples(self.capabilities);
        let value = match pname {
            GL_NUM_SAMPLE_COUNTS => Some(has_samples.into()),
            GL_SAMPLES => has_samples.then_some(SAMPLES as GLint),
            _ => return Err(invalid_enum("pname", pname)),
        };
        params.put(value.into_iter().take(non_negative("bufSize", count)?));
        Ok(())
    }

    pub(in crate::gl) fn query_textures(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_MAX_TEXTURE_SIZE | GL_MAX_CUBE_MAP_TEXTURE_SIZE | GL_MAX_RECTANGLE_TEXTURE_SIZE_ARB => MAX_SIZE,
            GL_MAX_3D_TEXTURE_SIZE => MAX_3D_SIZE,
            GL_MAX_ARRAY_TEXTURE_LAYERS => MAX_LAYERS,
            GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT => MAX_ANISOTROPY,
            GL_NUM_COMPRESSED_TEXTURE_FORMATS => general_compressed_formats(self.capabilities).count(),
            GL_COMPRESSED_TEXTURE_FORMATS => Value::list(general_compressed_formats(self.capabilities)),
            GL_MAX_COLOR_TEXTURE_SAMPLES | GL_MAX_DEPTH_TEXTURE_SAMPLES | GL_MAX_INTEGER_SAMPLES => SAMPLES,
        }
    }
}
