//! Copying from the read framebuffer to a texture (OpenGL 2.1, section 3.8.2).

use crate::gl::context::Context;
use crate::gl::error::{GlResult, Name, invalid_enum, invalid_operation};
use crate::gl::formats::{Base, InternalFormat, numbered_channels};
use crate::gl::textures::{Specification, Texels, sub_origin};
use crate::gl::transfer::image_size;
use crate::gl::types::*;
use ferrogl_image::Components;
use ferrogl_render::Rect;

impl Context {
    /// Calls `store` with a rectangle of the read framebuffer after pixel transfer, unless a sink takes it.
    fn with_framebuffer_texels(
        &mut self,
        specification: Specification,
        internal: &InternalFormat,
        [x, y]: [GLint; 2],
        store: impl FnOnce(&mut Self, &Texels) -> GlResult,
    ) -> GlResult {
        let [width, height, _] = image_size(specification.size)?;
        let surfaces = self.read_surfaces(match internal.base {
            Base::Color(_) => Components::Rgba,
            Base::Index(_) => {
                return Err(invalid_operation!("a paletted image cannot be copied from the framebuffer"));
            }
            Base::DepthStencil => Components::DepthStencil,
            _ => Components::Depth,
        })?;
        if let Some(source) =
            surfaces[0].as_ref().filter(|it| it.format.is_integer() != internal.is_integer())
        {
            let (source, internal) = (Name(source.format.name), Name(internal.name));
            return Err(invalid_operation!(
                "only one of the read buffer's {source} and {internal} holds integers"
            ));
        }
        let mut reads = Vec::new();
        for surface in surfaces.iter().flatten() {
            reads.extend(self.read_back(surface, Rect::new(x, y, width, height))?);
        }
        let Some(first) = reads.first() else { return store(self, &Texels::default()) };
        let values = match internal.base {
            Base::Color(_) => first.colors(self, specification.dimensions.min(2))?,
            _ => Some(first.values(self)),
        };
        let stencil = reads.get(1).map(|read| read.values(self));
        if values.is_none() { Ok(()) } else { store(self, &Texels { values, stencil, offset: first.offset }) }
    }

    /// In OpenGL ES, which copies only colours, that of the read buffer.
    fn es_source_format(&mut self) -> GlResult<Option<InternalFormat>> {
        let surfaces = self.is_es().then(|| self.read_surfaces(Components::Rgba)).transpose()?;
        Ok(surfaces.and_then(|[color, _]| Some(color?.format)))
    }

    pub fn copy_tex_image(
        &mut self,
        specification: Specification,
        format: GLenum,
        border: GLint,
        corner: [GLint; 2],
    ) -> GlResult {
        let (slot, size) = (specification.slot(self.capabilities)?, image_size(specification.size)?);
        let mut format = InternalFormat::for_texture(self.capabilities, format)
            .filter(|parsed| numbered_channels(format).is_none() && !matches!(parsed.base, Base::Index(_)))
            .ok_or_else(|| invalid_enum("internalformat", format))?;
        if let Some(source) = self.es_source_format()? {
            format = format.copied_in_es(&source)?;
        }
        let shape =
            self.shape(slot, format, self.texel_size(size, &format, specification.dimensions), border)?;
        self.check_definable(slot, &shape)?;
        self.with_framebuffer_texels(specification, &format, corner, |context, texels| {
            context.define(slot, shape, texels)
        })
    }

    pub fn copy_tex_sub_image(
        &mut self,
        specification: Specification,
        offset: [GLint; 3],
        corner: [GLint; 2],
    ) -> GlResult {
        let (slot, size) = (specification.slot(self.capabilities)?, image_size(specification.size)?);
        let shape = self.bound_shape(slot)?;
        if let Some(source) = self.es_source_format()? {
            shape.format.check_copy_in_es(&source)?;
        }
        let origin = sub_origin(
            &shape,
            offset,
            self.texel_size(size, &shape.format, specification.dimensions.min(2)),
        )?;
        self.with_framebuffer_texels(specification, &shape.format, corner, |context, texels| {
            context.replace_texels(slot, &shape, origin, texels)
        })
    }
}
