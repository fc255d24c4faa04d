//! Specifying texture images (OpenGL 2.1, sections 3.8.1 and 3.8.2).

use super::level::{Level, Shape, Texels};
use super::slot::{Slot, dimensions, max_size, proxy_kind};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enumerated::Enumerated;
use crate::gl::error::{GlResult, Name, gl_error, invalid_enum, invalid_operation, invalid_value};
use crate::gl::formats::{Base, InternalFormat, parse_format};
use crate::gl::transfer::{ClientImage, image_size};
use crate::gl::types::*;
use ferrogl_base::{OutOfMemory, could_allocate, fits_one_image};
use ferrogl_image::{Components, PixelFormat, Swizzle};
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

    pub(in crate::gl) fn slot(&self) -> GlResult<Slot> {
        Slot::parse(self.target, self.level, Some(self.dimensions))
    }

    pub(super) fn slot_or_proxy(&self) -> GlResult<Slot> {
        Slot::parse_or_proxy(self.target, self.level, Some(self.dimensions))
    }

    pub(super) fn is_proxy(&self) -> bool {
        proxy_kind(self.target).is_some()
    }
}

pub fn texture_format(name: GLenum) -> Option<InternalFormat> {
    InternalFormat::parse(name).filter(|format| format.base != Base::Stencil)
}

/// Checks the rules that hold for proxies too.
pub fn shape(slot: Slot, format: InternalFormat, size: [u32; 3], border: GLint) -> GlResult<Shape> {
    let is_rectangle = slot.kind == TextureKind::Rectangle;
    if border != 0 && (border != 1 || is_rectangle) {
        return Err(invalid_value!(
            "border is {border}, and must be 0{}",
            if is_rectangle { "" } else { " or 1" }
        ));
    }
    if slot.kind == TextureKind::Cube && size[0] != size[1] {
        return Err(invalid_value!("the faces of a cube map must be square"));
    }
    let suits_kind = match slot.kind {
        // Depth cube maps belong to OpenGL 3.0, but programs use them without asking.
        TextureKind::D2 | TextureKind::Cube => true,
        TextureKind::D1 => format.compression.is_none(),
        TextureKind::Rectangle => format.compression.is_none() && !matches!(format.base, Base::Index(_)),
        TextureKind::D3 => format.compression.is_none() && !format.has_depth(),
        _ => false,
    };
    if !suits_kind {
        let code = if format.has_depth() { GL_INVALID_OPERATION } else { GL_INVALID_ENUM };
        return Err(gl_error!(code, "{} cannot hold {}", Name(slot.kind.to_gl()), Name(format.name)));
    }
    if format.compression.is_some() && border != 0 {
        return Err(invalid_operation!("a compressed image cannot have a border"));
    }
    let border = [0, 1, 2].map(|axis| if axis < dimensions(slot.kind) { border as u32 } else { 0 });
    if (0..3).any(|axis| size[axis] < 2 * border[axis]) {
        return Err(invalid_value!("the size must include the border"));
    }
    Ok(Shape { format, size, border })
}

/// Checks the rules that a proxy reports instead of raising.
pub fn check_limits(slot: Slot, shape: &Shape) -> GlResult {
    let (size, limit) = (shape.inner_size(), max_size(slot.kind) >> slot.level);
    if size.iter().any(|&side| side > limit) {
        return Err(invalid_value!("the size is {size:?}, and the limit of a side at this level is {limit}"));
    }
    if !fits_one_image(shape.bytes()) {
        return Err(OutOfMemory.into());
    }
    Ok(())
}

fn check_compatible(internal: &InternalFormat, format: PixelFormat) -> GlResult {
    let suits = match format.components {
        Components::Stencil if internal.has_depth() => false,
        Components::Stencil => return Err(invalid_enum("format", GL_STENCIL_INDEX)),
        Components::Depth | Components::DepthStencil => internal.has_depth(),
        Components::ColorIndex => !internal.has_depth(),
        _ => internal.channels().is_some(),
    };
    if !suits {
        let (format, internal) = (Name(format.components.to_gl()), Name(internal.name));
        return Err(invalid_operation!("format {format} does not suit internal format {internal}"));
    }
    Ok(())
}

/// Where a box starts, counted from the corner of the border, if it fits the image.
pub fn sub_origin(shape: &Shape, offset: [GLint; 3], size: [u32; 3]) -> GlResult<[u32; 3]> {
    let mut origin = [0; 3];
    for axis in 0..3 {
        let start = i64::from(offset[axis]) + i64::from(shape.border[axis]);
        if start < 0 || start + i64::from(size[axis]) > i64::from(shape.size[axis]) {
            return Err(invalid_value!(
                "{size:?} texels at {offset:?} do not fit an image of {:?}",
                shape.size
            ));
        }
        origin[axis] = start as u32;
    }
    let is_aligned = |axis: usize| {
        origin[axis].is_multiple_of(4)
            && (size[axis].is_multiple_of(4) || origin[axis] + size[axis] == shape.size[axis])
    };
    if shape.format.compression.is_some() && !(is_aligned(0) && is_aligned(1)) {
        return Err(invalid_operation!("a compressed image is changed in whole blocks of 4 by 4 texels"));
    }
    Ok(origin)
}

impl Context {
    /// The size after convolution, which only colours undergo.
    pub(in crate::gl) fn texel_size(
        &self,
        size: [u32; 3],
        format: &InternalFormat,
        dimensions: usize,
    ) -> [u32; 3] {
        if format.channels().is_some() { self.convolved_size(size, dimensions) } else { size }
    }

    pub(super) fn set_proxy(&mut self, slot: Slot, shape: Shape) {
        let proxies = &mut self.textures.proxies;
        proxies.retain(|(known, _)| *known != slot);
        proxies.extend(
            (check_limits(slot, &shape).is_ok() && could_allocate(shape.bytes())).then_some((slot, shape)),
        );
    }

    pub(in crate::gl) fn bound_shape(&self, slot: Slot) -> GlResult<Shape> {
        Ok(self.bound_texture(slot.kind).state.lock().defined_image(slot)?.shape)
    }

    /// Makes `level` the bound texture's image.
    pub(super) fn install(&mut self, slot: Slot, level: Level) -> GlResult {
        let object = self.bound_texture(slot.kind).clone();
        let mut texture = object.state.lock();
        let replaced = texture.set_image(slot, level);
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
        if let Base::Index(_) = level.shape.format.base {
            texture.sampled = None;
            self.changed_shared(Dirty::TEXTURES);
        }
        self.update_mipmap(&mut texture, slot)
    }

    pub(in crate::gl) fn define(&mut self, slot: Slot, shape: Shape, texels: &Texels) -> GlResult {
        let is_filled = texels.fill(&shape);
        // Video players define the same image for every frame.
        let old_shape = self.bound_texture(slot.kind).state.lock().image(slot).map(|level| level.shape);
        if is_filled && old_shape == Some(shape) {
            return self.alter(slot, |context, level| context.store_texels(level, [0; 3], texels));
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
        let (format, dimensions) = (parse_format(image.format, image.kind)?, specification.dimensions);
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
        let (slot, size) = (specification.slot_or_proxy()?, image_size(specification.size)?);
        let client_format = parse_format(image.format, image.kind)?;
        let format = texture_format(format as GLenum)
            .ok_or_else(|| invalid_value!("{} is not an internal format", Name(format as GLenum)))?;
        let shape = shape(slot, format, self.texel_size(size, &format, specification.dimensions), border)?;
        check_compatible(&format, client_format)?;
        if slot.proxy {
            self.set_proxy(slot, shape);
            return Ok(());
        }
        check_limits(slot, &shape)?;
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
        let (slot, size) = (specification.slot()?, image_size(specification.size)?);
        let (format, shape) = (parse_format(image.format, image.kind)?, self.bound_shape(slot)?);
        check_compatible(&shape.format, format)?;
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
