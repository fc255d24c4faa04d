//! Texture images that a window system supplies. Pixel storage, pixel transfer and display lists do not apply.

use super::level::{Level, Shape};
use super::slot::Slot;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::GlResult;
use crate::gl::formats::InternalFormat;
use crate::gl::types::*;
use ferrogl_render::Threads;

const OPAQUE: u32 = 0xFF00_0000;

impl Context {
    /// Defines level 0 of the bound texture. `read_row` fills a row, by its number, with `0xAARRGGBB`.
    pub fn import_texture_image(
        &mut self,
        target: GLenum,
        (width, height): (u32, u32),
        has_alpha: bool,
        read_row: &(dyn Fn(usize, &mut [u32]) + Sync),
    ) -> GlResult {
        let slot = Slot::new(self.texture_kind(target)?, 0)?;
        let format = InternalFormat::known(if has_alpha { GL_RGBA8 } else { GL_RGB8 });
        let shape = Shape::new(slot.kind, format, [width, height, 1]);
        self.check_definable(slot, &shape)?;
        let fill = |context: &mut Self, level: &mut Level| {
            context.overwrite(&level.storage.image, ([0; 3], shape.size), |all| {
                all.for_each_row(&Threads, &|y, _, row| {
                    let row = bytemuck::cast_slice_mut(row);
                    read_row(y as usize, row);
                    if !has_alpha {
                        row.iter_mut().for_each(|texel| *texel |= OPAQUE);
                    }
                });
            })
        };
        // Compositors import the same image for every frame.
        if self.bound_texture(slot.kind).state.lock().can_reuse(slot, shape) {
            // Another thread may redefine it meanwhile.
            return self.alter(
                slot,
                |context, level| if level.shape == shape { fill(context, level) } else { Ok(()) },
            );
        }
        let mut level = Level::new(shape)?;
        fill(self, &mut level)?;
        self.install(slot, level)
    }
}
