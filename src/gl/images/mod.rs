//! Textures, pixel paths and framebuffers.

use super::*;

pub struct ImageState {}

impl ImageState {
    pub fn new(_shared: &Shared) -> Self {
        Self {}
    }
}

#[derive(Default)]
pub struct SharedImages {}

pub struct SavedImages {}

pub struct SavedClientImages {}

impl Context {
    /// `None` for a name that belongs to another topic.
    pub fn query_images(&mut self, _pname: GLenum) -> GlResult<Option<Value>> {
        Ok(None)
    }

    /// The flag behind a capability, for `glEnable`, `glIsEnabled` and `glGet*`, and what it dirties.
    pub fn image_capability(&mut self, _cap: GLenum) -> GlResult<Option<(&mut bool, Dirty)>> {
        Ok(None)
    }

    pub fn save_image_attribs(&mut self, _mask: GLbitfield) -> SavedImages {
        SavedImages {}
    }

    /// `saved` may come from another context, through `glXCopyContext`.
    pub fn restore_image_attribs(&mut self, _mask: GLbitfield, _saved: SavedImages) {}

    /// For `GL_CLIENT_PIXEL_STORE_BIT`; the pixel buffer bindings are saved by the caller.
    pub fn save_pixel_store(&self) -> SavedClientImages {
        SavedClientImages {}
    }

    pub fn restore_pixel_store(&mut self, _saved: SavedClientImages) {}

    /// Visits the debug label of a texture, renderbuffer or framebuffer, if it exists.
    pub fn visit_image_label(
        &mut self,
        _identifier: GLenum,
        _name: GLuint,
        _visit: &mut dyn FnMut(&mut Label),
    ) {
    }

    /// Lets the window system show the front buffer, for `glFlush` and `glFinish`.
    pub fn flush_window(&mut self, _finish: bool) {}

    /// Lets the window system notice a new size, for `glViewport`.
    pub fn poll_window_size(&mut self) {}
}

impl Context {
    pub fn draw_target(&mut self) -> GlResult<render::Target> {
        Ok(Default::default())
    }
    pub fn drew(&mut self) {}
    pub fn enabled_texture_units(&self) -> u32 {
        0
    }
    pub fn texture_for_draw(
        &mut self,
        _: usize,
        _: Option<render::TextureKind>,
    ) -> Option<(std::sync::Arc<render::Texture>, render::Channels)> {
        None
    }
}
