//! The buffer object that a buffer texture has its texels in (OpenGL 3.3, section 3.8.7).

use crate::gl::buffers::{Binding, Version, bound_name};
use crate::gl::constants::*;
use crate::gl::error::GlResult;
use crate::gl::formats::InternalFormat;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_image::Channels;
use ferrogl_render::{self as render, TexelBuffer, TextureKind};
use std::ops::Range;
use std::sync::{Arc, Weak};

pub struct BufferStore {
    pub format: InternalFormat,
    pub(super) buffer: Binding,
    /// None follows the buffer's size.
    part: Option<Range<usize>>,
    /// What the renderer was last given. Keeping that alive would make every change to the buffer copy it.
    sampled: Option<(Version, Weak<render::Texture>)>,
}

impl BufferStore {
    pub fn new(format: InternalFormat, buffer: Binding, part: Option<Range<usize>>) -> Self {
        Self { format, buffer, part, sampled: None }
    }

    fn range(&self, length: usize) -> Range<usize> {
        self.part.as_ref().map_or(0..length, |part| part.start.min(length)..part.end.min(length))
    }

    fn buffer_size(&self) -> usize {
        self.buffer.as_ref().map_or(0, |buffer| buffer.size())
    }

    pub fn texel_count(&self) -> usize {
        (self.range(self.buffer_size()).len() / self.format.stored.bytes_per_pixel())
            .min(TexelBuffer::MOST_TEXELS)
    }

    /// The texels as the buffer's `version` has them, and how many bytes that keeps which were not kept before.
    pub fn texture(&mut self, version: Option<Version>) -> GlResult<(Arc<render::Texture>, usize)> {
        let known = self.sampled.as_ref().filter(|(known, _)| Some(*known) == version);
        if let Some(texture) = known.and_then(|(_, texture)| texture.upgrade()) {
            return Ok((texture, 0));
        }
        let part = self.buffer.as_ref().map(|buffer| buffer.share_texels(|length| self.range(length)));
        let (bytes, range, new_bytes) = part.transpose()?.unwrap_or_default();
        let texture = Arc::new(render::Texture {
            buffer: Some(TexelBuffer { bytes, range, format: self.format.stored }),
            ..render::Texture::new(
                TextureKind::Buffer,
                Vec::new(),
                self.format.channels().unwrap_or(Channels::Red),
            )
        });
        self.sampled = version.map(|version| (version, Arc::downgrade(&texture)));
        Ok((texture, new_bytes))
    }
}

/// A texture of another kind answers as one without a buffer.
pub fn query_buffer_store(store: Option<&BufferStore>, pname: GLenum) -> Option<Value> {
    let part = |store: &BufferStore| store.part.clone().unwrap_or_else(|| 0..store.buffer_size());
    queries! { pname;
        GL_TEXTURE_BUFFER_DATA_STORE_BINDING => store.map_or(0, |store| bound_name(&store.buffer)),
        GL_TEXTURE_BUFFER_OFFSET => store.map_or(0, |store| part(store).start),
        GL_TEXTURE_BUFFER_SIZE => store.map_or(0, |store| part(store).len()),
    }
}
