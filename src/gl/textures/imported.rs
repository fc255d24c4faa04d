//! Texture images that a window system supplies. Pixel storage, pixel transfer and display lists do not apply.

use super::level::{Level, Live, LiveSource, ReadRow, Shape};
use super::slot::Slot;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::GlResult;
use crate::gl::formats::InternalFormat;
use crate::gl::types::*;
use ferrogl_render::{TextureKind, Threads};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};

const OPAQUE: u32 = 0xFF00_0000;

/// Counts the flushes and swaps of all contexts, since any of them may sample a live image.
static FRAME: AtomicUsize = AtomicUsize::new(0);

impl Context {
    /// Defines level 0 of the bound texture. While `source` exists, each frame that samples it reads it again.
    #[cfg_attr(windows, allow(dead_code, reason = "WGL binds no images"))]
    pub fn import_texture_image(
        &mut self,
        target: GLenum,
        (width, height): (u32, u32),
        has_alpha: bool,
        read_row: ReadRow,
        source: Option<Weak<LiveSource>>,
    ) -> GlResult {
        let slot = Slot::new(self.texture_kind(target)?, 0)?;
        let format = InternalFormat::known(if has_alpha { GL_RGBA8 } else { GL_RGB8 });
        let shape = Shape::new(slot.kind, format, [width, height, 1]);
        self.check_definable(slot, &shape)?;
        // Compositors import the same image for every frame.
        if source.is_none() && self.bound_texture(slot.kind).state.lock().can_reuse(slot, shape) {
            return self.alter(slot, |context, level| {
                // Another thread may have redefined it meanwhile.
                if level.shape == shape { context.copy_rows(level, read_row) } else { Ok(()) }
            });
        }
        let mut level = Level::new(shape)?;
        self.copy_rows(&level, read_row)?;
        level.live = source.map(|source| Live { source, frame: FRAME.load(Relaxed) });
        self.install(slot, level)
    }

    fn copy_rows(&mut self, level: &Level, read_row: ReadRow) -> GlResult {
        let has_alpha = level.shape.format.name == GL_RGBA8;
        self.overwrite(&level.storage.image, level.slices([0; 3], level.shape.size), |all| {
            all.for_each_row(&Threads, &|y, _, row| {
                let row = bytemuck::cast_slice_mut(row);
                read_row(y as usize, row);
                if !has_alpha {
                    row.iter_mut().for_each(|texel| *texel |= OPAQUE);
                }
            });
        })
    }

    /// Has the next draw that samples a live image read it again.
    #[inline]
    pub fn expire_live_images(&mut self) {
        FRAME.fetch_add(1, Relaxed);
        if std::mem::take(&mut self.textures.samples_live_image) {
            self.dirty |= Dirty::TEXTURES;
        }
    }

    /// Reads a unit's live image, unless this frame has. If that fails, the old texels stay.
    #[cold]
    pub(super) fn refresh_live_image(&mut self, unit: usize, kind: TextureKind) {
        self.textures.samples_live_image = true;
        let (object, frame) = (self.textures.bound(unit, kind).clone(), FRAME.load(Relaxed));
        let expired = object.state.lock().live_level().and_then(|level| {
            let live = level.live.as_mut()?;
            live.source.upgrade().filter(|_| std::mem::replace(&mut live.frame, frame) != frame)
        });
        let Some(source) = expired else { return };
        // The texture is not locked while the window system is asked, and so may have been redefined.
        let is_ours = |live: &Live| live.source.ptr_eq(&Arc::downgrade(&source));
        source(&mut |read_row| {
            let mut texture = object.state.lock();
            if let Some(level) = texture.live_level().filter(|level| level.live.as_ref().is_some_and(is_ours))
            {
                let _ = self.copy_rows(level, read_row);
            }
        });
    }
}
