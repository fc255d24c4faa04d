//! The images' share of the attribute stacks (OpenGL 2.1, section 6.1.15).

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::framebuffers::ClearValues;
use crate::gl::textures::{SavedUnit, TextureEnables};
use crate::gl::transfer::{ImagingEnables, ImagingModes, PixelModes};
use crate::gl::types::*;
use ferrogl_image::Store;
use ferrogl_render::DRAW_BUFFERS;

pub struct SavedImages {
    clear: ClearValues,
    draw_buffers: [GLenum; DRAW_BUFFERS],
    pixel_mode: Option<Box<PixelMode>>,
    imaging_enables: ImagingEnables,
    texture_enables: TextureEnables,
    textures: Vec<SavedUnit>,
}

struct PixelMode {
    pixel: PixelModes,
    imaging: ImagingModes,
    read_buffer: GLenum,
}

pub struct SavedClientImages {
    pack: Store,
    unpack: Store,
}

impl Context {
    pub fn save_image_attribs(&mut self, mask: GLbitfield) -> SavedImages {
        let selection = self.buffer_selection();
        let Self { textures, pixel, imaging, framebuffer, .. } = self;
        SavedImages {
            clear: framebuffer.clear,
            draw_buffers: selection.draw,
            pixel_mode: (mask & GL_PIXEL_MODE_BIT != 0).then(|| {
                Box::new(PixelMode {
                    pixel: pixel.modes,
                    imaging: imaging.modes,
                    read_buffer: selection.read,
                })
            }),
            imaging_enables: imaging.enabled,
            texture_enables: textures.enabled,
            textures: if mask & GL_TEXTURE_BIT != 0 { textures.save_units() } else { Vec::new() },
        }
    }

    /// `saved` may come from another context, through `glXCopyContext`.
    pub fn restore_image_attribs(&mut self, mask: GLbitfield, saved: SavedImages) {
        let has = |bits: GLbitfield| mask & bits != 0;
        self.framebuffer.clear.restore(mask, &saved.clear);
        if has(GL_COLOR_BUFFER_BIT) {
            self.restore_draw_buffers(saved.draw_buffers);
        }
        if let Some(mode) = saved.pixel_mode {
            (self.pixel.modes, self.imaging.modes) = (mode.pixel, mode.imaging);
            self.restore_read_buffer(mode.read_buffer);
        }
        if has(GL_PIXEL_MODE_BIT | GL_ENABLE_BIT) {
            self.imaging.enabled = saved.imaging_enables;
        }
        if has(GL_TEXTURE_BIT | GL_ENABLE_BIT) && self.textures.enabled != saved.texture_enables {
            self.textures.enabled = saved.texture_enables;
            self.dirty |= Dirty::TEXTURES;
        }
        if has(GL_TEXTURE_BIT) {
            self.restore_texture_units(saved.textures);
        }
    }

    /// For `GL_CLIENT_PIXEL_STORE_BIT`; the pixel buffer bindings are saved by the caller.
    pub fn save_pixel_store(&self) -> SavedClientImages {
        SavedClientImages { pack: self.pixel.pack, unpack: self.pixel.unpack }
    }

    pub fn restore_pixel_store(&mut self, saved: SavedClientImages) {
        (self.pixel.pack, self.pixel.unpack) = (saved.pack, saved.unpack);
    }
}
