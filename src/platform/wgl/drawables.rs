//! The windows and bitmaps that have been given a pixel format.

use super::canvas::{Canvas, Target};
use super::{Result, formats};
use crate::platform::handles::Handles;
use crate::platform::pacer::Pacer;
use crate::platform::surface::Surface;
use std::sync::Arc;
use windows_sys::Win32::Foundation::{
    ERROR_INVALID_HANDLE, ERROR_INVALID_PIXEL_FORMAT, ERROR_NOT_ENOUGH_MEMORY,
};
use windows_sys::Win32::Graphics::Gdi::HDC;

pub struct Drawable {
    target: Target,
    pub format: i32,
    pub surface: Arc<Surface>,
    pub pacer: Pacer,
}

static DRAWABLES: Handles<Drawable> = Handles::new();

/// All device contexts of one window share its format and buffers.
pub fn find(dc: HDC) -> Result<Arc<Drawable>> {
    let target = Target::of(dc).ok_or(ERROR_INVALID_HANDLE)?;
    DRAWABLES.find(|known| known.target == target).map(|(_, known)| known).ok_or(ERROR_INVALID_PIXEL_FORMAT)
}

/// A format is set once for all.
pub fn set_format(dc: HDC, format: i32) -> Result {
    // Nobody tells us when a window is destroyed, so each new one is a time to look.
    DRAWABLES.remove_where(|known| known.target.size().is_none());
    if let Ok(known) = find(dc) {
        return if known.format == format { Ok(()) } else { Err(ERROR_INVALID_PIXEL_FORMAT) };
    }
    let (target, config) = (Target::of(dc).ok_or(ERROR_INVALID_HANDLE)?, formats::config(format)?);
    let canvas = Box::new(Canvas::new(target, config.index_mode));
    let surface = Surface::new(config, target.size().unwrap_or_default(), Some(canvas))
        .ok_or(ERROR_NOT_ENOUGH_MEMORY)?;
    DRAWABLES.add(Drawable { target, format, surface, pacer: Pacer::default() });
    Ok(())
}

impl Drawable {
    /// Takes on the target's size and, for a bitmap, what GDI has drawn there.
    pub fn catch_up(&self) {
        self.surface.follow_size();
        if matches!(self.target, Target::Bitmap(_)) {
            self.surface.fetch();
        }
    }
}
