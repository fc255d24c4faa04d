//! Buffer textures (OpenGL 3.3, section 3.8.7), with ARB_texture_buffer_range.

use super::buffer_store::{BufferStore, query_buffer_store};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, non_negative, one_of};
use crate::gl::formats::InternalFormat;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::{Channels, Format, Number, Size};
use ferrogl_render::{self as render, TexelBuffer, TextureKind};
use std::sync::Arc;

const OFFSET_ALIGNMENT: usize = 16;

const NORMALIZED_FORMATS: [GLenum; 14] = [
    GL_R8,
    GL_R16,
    GL_RG8,
    GL_RG16,
    GL_RGBA8,
    GL_RGBA16,
    GL_ALPHA8,
    GL_ALPHA16,
    GL_LUMINANCE8,
    GL_LUMINANCE16,
    GL_LUMINANCE8_ALPHA8,
    GL_LUMINANCE16_ALPHA16,
    GL_INTENSITY8,
    GL_INTENSITY16,
];

fn suits_buffer(name: GLenum, format: &InternalFormat) -> bool {
    match format.stored.number() {
        Number::Unsigned => NORMALIZED_FORMATS.contains(&name),
        Number::Half | Number::Float | Number::Uint | Number::Int => match format.channels() {
            Some(Channels::Rgb) => format.stored.size() == Size::B12,
            channels => {
                channels.is_some() && format.compression.is_none() && format.stored != Format::Rgb10A2U
            }
        },
        Number::Signed | Number::SmallFloat | Number::SharedExponent => false,
    }
}

impl Context {
    /// Without a `part`, which is an offset and a size, the texture follows the size of the buffer.
    pub fn tex_buffer(
        &mut self,
        target: GLenum,
        format: GLenum,
        name: GLuint,
        part: Option<(GLintptr, GLsizeiptr)>,
    ) -> GlResult {
        one_of("target", target, &[GL_TEXTURE_BUFFER])?;
        let format = InternalFormat::offered(self.capabilities, format)
            .filter(|offered| suits_buffer(format, offered))
            .ok_or_else(|| invalid_enum("internalformat (of a buffer texture)", format))?;
        let buffer = self.shared.buffers.lock().get(name).cloned();
        if name != 0 && buffer.is_none() {
            return Err(invalid_operation!("{name} is not a buffer object"));
        }
        let mut range = None;
        if let (Some(buffer), Some((offset, size))) = (&buffer, part) {
            let start = non_negative("offset", offset)?;
            let (end, limit) = (start + non_negative("size", size)?, buffer.size());
            if !start.is_multiple_of(OFFSET_ALIGNMENT) {
                return Err(invalid_value!("offset {offset} is not a multiple of {OFFSET_ALIGNMENT}"));
            } else if size == 0 || end > limit {
                return Err(invalid_value!(
                    "bytes {start} to {end} are none, or not all among the buffer's {limit}"
                ));
            }
            range = Some(start..end);
        }
        self.bound_texture(TextureKind::Buffer).state.lock().buffer =
            Some(BufferStore::new(format, buffer, range));
        self.changed_shared(Dirty::TEXTURES);
        Ok(())
    }

    pub(super) fn buffer_texture_for_draw(&mut self, unit: usize) -> GlResult<Arc<render::Texture>> {
        let object = self.textures.bound(unit, TextureKind::Buffer).clone();
        let mut texture = object.state.lock();
        let Some(store) = &mut texture.buffer else { return Err(invalid_operation!("it has no buffer")) };
        let version = store.buffer.as_ref().and_then(|buffer| buffer.version());
        self.textures.sampled_buffers.extend(store.buffer.clone().map(|buffer| (buffer, version)));
        let (texels, new_bytes) = store.texture(version)?;
        self.renderer.retire(new_bytes);
        Ok(texels)
    }

    /// Commands that change a buffer do not look for the textures that use it.
    #[inline]
    pub(in crate::gl) fn have_buffer_textures_changed(&self) -> bool {
        self.textures
            .sampled_buffers
            .iter()
            .any(|(buffer, version)| version.is_none() || buffer.version() != *version)
    }

    pub(in crate::gl) fn query_buffer_textures(&self, pname: GLenum) -> Option<Value> {
        let texture = || self.bound_texture(TextureKind::Buffer).state.lock();
        queries! { pname;
            GL_MAX_TEXTURE_BUFFER_SIZE => TexelBuffer::MOST_TEXELS,
            GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT => OFFSET_ALIGNMENT,
            GL_TEXTURE_BUFFER_DATA_STORE_BINDING => query_buffer_store(texture().buffer.as_ref(), pname)?,
            GL_TEXTURE_BUFFER_FORMAT_ARB => texture().buffer.as_ref().map_or(GL_NONE, |store| store.format.name),
        }
    }
}
