//! Specifying texture images (OpenGL 3.3, sections 3.8.3 and 3.8.4).

use super::level::{Level, Shape, Texels};
use super::object::Texture;
use super::rules::{check_limits, sub_origin};
use super::slot::{Slot, dimensions, proxy_kind};
use crate::gl::capabilities::Capabilities;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;

use crate::gl::error::{GlResult, Name, invalid_enum, invalid_operation, invalid_value};
use crate::gl::formats::{Base, InternalFormat, check_suits, parse_format};
use crate::gl::transfer::{ClientImage, image_size};
use crate::gl::types::*;
use ferrogl_base::could_allocate;
use ferrogl_image::{Components, Encoding, PixelFormat, Swizzle};
use ferrogl_render::{MAX_SIZE, TextureKind};

/// The arguments that say which texels a command sets. `size` has 1 for the dimensions that it lacks.
#[derive(Clone, Copy)]
pub struct Specification {
    pub(in crate::gl) dimensions: usize,
    pub(super) target: GLenum,
    pub(super) level: GLint,
    pub(in crate::gl) size: [GLsizei; 3],
}

impl Specification {
    pub fn new(dimensions: usize, target: GLenum, level: GLint, size: [GLsizei; 3]) -> Self {
        Self { dimensions, target, level, size }
    }

    /// For the commands that are given texels.
    pub(super) fn slot_or_proxy(&self, capabilities: &Capabilities) -> GlResult<Slot> {
        self.parse(capabilities, TextureKind::is_filtered)
    }

    pub(in crate::gl) fn slot(&self, capabilities: &Capabilities) -> GlResult<Slot> {
        if self.is_proxy() {
            Err(invalid_enum("target", self.target))
        } else {
            self.slot_or_proxy(capabilities)
        }
    }

    pub(super) fn parse(
        &self,
        capabilities: &Capabilities,
        takes: fn(TextureKind) -> bool,
    ) -> GlResult<Slot> {
        Slot::offered(capabilities, self.target, self.level, |kind| {
            takes(kind) && dimensions(kind) == self.dimensions
        })
    }

    pub(super) fn is_proxy(&self) -> bool {
        proxy_kind(self.target).is_some()
    }
}

fn check_compatible(internal: &InternalFormat, format: PixelFormat) -> GlResult {
    let suits = match format.components {
        Components::Stencil if internal.has_depth() => false,
        Components::Stencil => return Err(invalid_enum("format", GL_STENCIL_INDEX)),
        Components::Depth | Components::DepthStencil => internal.has_depth(),
        Components::ColorIndex => !internal.has_depth(),
        _ => internal.channels().is_some(),
    };
    check_suits(format, internal, suits)?;
    if matches!(internal.base, Base::Index(_))
        && matches!(format.encoding, Encoding::Bitmap | Encoding::F16 | Encoding::F32)
    {
        return Err(invalid_operation!(
            "the indices of a paletted texture must be bytes, shorts or integers"
        ));
    }
    Ok(())
}

/// The paletted format that a proxy suggests when it is asked with `GL_COLOR_INDEX`.
fn suggested_index_format(format: PixelFormat) -> GLenum {
    if matches!(format.encoding, Encoding::U8 | Encoding::I8) {
        GL_COLOR_INDEX8_EXT
    } else {
        GL_COLOR_INDEX16_EXT
    }
}

impl Context {
    /// The size after convolution, which only colours that are not integers undergo.
    pub(in crate::gl) fn texel_size(
        &self,
        size: [u32; 3],
        format: &InternalFormat,
        dimensions: usize,
    ) -> [u32; 3] {
        if format.channels().is_some() && !format.is_integer() {
            self.convolved_size(size, dimensions)
        } else {
            size
        }
    }

    /// Returns whether a texture could have the image. If not, the proxy has none.
    pub(super) fn set_proxy(&mut self, slot: Slot, shape: Option<Shape>) -> bool {
        let shape = shape.filter(|shape| check_limits(slot, shape).is_ok() && could_allocate(shape.bytes()));
        self.textures.proxies.retain(|(known, _)| *known != slot);
        self.textures.proxies.extend(shape.map(|shape| (slot, shape)));
        shape.is_some()
    }

    /// Checks that the bound texture can be given a new image of this shape.
    pub(in crate::gl) fn check_definable(&self, slot: Slot, shape: &Shape) -> GlResult {
        if self.bound_texture(slot.kind).state.lock().immutable_levels.is_some() {
            return Err(invalid_operation!("the texture's storage is immutable"));
        }
        check_limits(slot, shape)
    }

    pub(in crate::gl) fn bound_shape(&self, slot: Slot) -> GlResult<Shape> {
        Ok(self.bound_texture(slot.kind).state.lock().defined_image(slot)?.shape)
    }

    /// Makes `level` the bound texture's image.
    pub(super) fn install(&mut self, slot: Slot, level: Level) -> GlResult {
        let object = self.bound_texture(slot.kind).clone();
        let mut texture = object.state.lock();
        let replaced = texture.set_image(slot, level);
        self.orphan(&mut texture)?;
        self.retire(&replaced);
        self.changed_shared(Dirty::TEXTURES | Dirty::TARGET);
        self.update_mipmap(&mut texture, slot)
    }

    /// Lets `change` alter the texels of one of the bound texture's images.
    pub(super) fn alter(
        &mut self,
        slot: Slot,
        change: impl FnOnce(&mut Self, &mut Level) -> GlResult,
    ) -> GlResult {
        let object = self.bound_texture(slot.kind).clone();
        let mut texture = object.state.lock();
        let level = texture.defined_image(slot)?;
        change(self, level)?;
        let format = level.shape.format;
        self.note_new_texels(&mut texture, &format);
        self.update_mipmap(&mut texture, slot)
    }

    /// The renderer sees new texels by itself, but not the colours of new indices.
    pub(in crate::gl) fn note_new_texels(&mut self, texture: &mut Texture, format: &InternalFormat) {
        if let Base::Index(_) = format.base {
            texture.sampled = None;
            self.changed_shared(Dirty::TEXTURES);
        }
    }

    pub(in crate::gl) fn define(&mut self, slot: Slot, shape: Shape, texels: &Texels) -> GlResult {
        let is_filled = texels.fill(&shape);
        // Video players define the same image for every frame.
        if is_filled && self.bound_texture(slot.kind).state.lock().can_reuse(slot, shape) {
            return self.alter(slot, |context, level| context.store_texels(level, [0; 3], texels));
        }
        if let Some(level) = Level::of_texels(shape, texels)? {
            return self.install(slot, level);
        }
        let mut level = Level::new(shape)?;
        if !is_filled {
            self.blank_level(&level)?;
        }
        self.store_texels(&mut level, [0; 3], texels)?;
        self.install(slot, level)
    }

    /// Calls `store` with the caller's image after pixel transfer, unless a sink takes it.
    fn with_client_texels(
        &mut self,
        specification: Specification,
        internal: &InternalFormat,
        image: &ClientImage,
        store: impl FnOnce(&mut Self, &Texels) -> GlResult,
    ) -> GlResult {
        let (format, dimensions) =
            (parse_format(self.capabilities, image.format, image.kind)?, specification.dimensions);
        let pixels =
            self.unpack(image, format, image_size(specification.size)?, &self.unpack_modes(dimensions))?;
        let Some(source) = pixels.as_ref().map(|pixels| pixels.view()) else {
            return store(self, &Texels::default());
        };
        let values = match internal.base {
            Base::Color(_) => self.transfer_colors(source, Swizzle::IDENTITY, dimensions)?,
            _ => Some(self.transfer_values(source, Swizzle::IDENTITY)),
        };
        let has_stencil = format.components == Components::DepthStencil;
        let stencil = has_stencil.then(|| self.transfer_values(source, Swizzle::IDENTITY));
        if values.is_none() { Ok(()) } else { store(self, &Texels { values, stencil, offset: [0; 3] }) }
    }

    pub fn tex_image(
        &mut self,
        specification: Specification,
        format: GLint,
        border: GLint,
        image: &ClientImage,
    ) -> GlResult {
        let (slot, size) = (specification.slot_or_proxy(self.capabilities)?, image_size(specification.size)?);
        if self.comes_with_palette(format as GLenum) {
            return Err(invalid_operation!("an image with a palette needs glCompressedTexImage2D"));
        }
        let client_format = parse_format(self.capabilities, image.format, image.kind)?;
        let name = match format as GLenum {
            GL_COLOR_INDEX if slot.proxy => suggested_index_format(client_format),
            name => name,
        };
        let mut format = InternalFormat::for_texture(self.capabilities, name)
            .ok_or_else(|| invalid_value!("{} is not an internal format", Name(format as GLenum)))?;
        if self.is_es() {
            format = format.filled_in_es([image.format, image.kind])?;
        }
        let shape =
            self.shape(slot, format, self.texel_size(size, &format, specification.dimensions), border)?;
        check_compatible(&format, client_format)?;
        if slot.proxy {
            self.set_proxy(slot, Some(shape));
            return Ok(());
        }
        self.check_definable(slot, &shape)?;
        self.with_client_texels(specification, &format, image, |context, texels| {
            context.define(slot, shape, texels)
        })
    }

    pub fn tex_sub_image(
        &mut self,
        specification: Specification,
        offset: [GLint; 3],
        image: &ClientImage,
    ) -> GlResult {
        let (slot, size) = (specification.slot(self.capabilities)?, image_size(specification.size)?);
        let (format, shape) =
            (parse_format(self.capabilities, image.format, image.kind)?, self.bound_shape(slot)?);
        check_compatible(&shape.format, format)?;
        if self.is_es() {
            shape.format.filled_in_es([image.format, image.kind])?;
        }
        let origin =
            sub_origin(&shape, offset, self.texel_size(size, &shape.format, specification.dimensions))?;
        self.with_client_texels(specification, &shape.format, image, |context, texels| {
            context.replace_texels(slot, &shape, origin, texels)
        })
    }

    pub(in crate::gl) fn replace_texels(
        &mut self,
        slot: Slot,
        shape: &Shape,
        origin: [u32; 3],
        texels: &Texels,
    ) -> GlResult {
        self.alter(slot, |context, level| {
            // Another thread may have redefined the image since the box was checked.
            if level.shape == *shape { context.store_texels(level, origin, texels) } else { Ok(()) }
        })
    }

    /// Compiles `glTexImage*` or `glTexSubImage*`.
    pub fn save_texels(
        &mut self,
        specification: Specification,
        image: &ClientImage,
        run: impl Fn(&mut Self, Specification, &ClientImage) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        if specification.is_proxy() {
            return self.execute_now(|context| run(context, specification, image));
        }
        // A size that is sure to be refused promises nothing about the memory behind the pointer.
        let saved = match specification.size.iter().any(|&side| side > 2 * MAX_SIZE as GLsizei) {
            true => image.without_data(),
            false => self.saved(image, specification.size, &self.unpack_modes(specification.dimensions))?,
        };
        self.record(move |context| run(context, specification, &saved))
    }
}
