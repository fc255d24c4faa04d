//! Posting the colour buffer (EGL 1.5, section 3.10), and the extensions for redrawing only what has changed.
//!
//! A swap leaves the back buffer as it is, so it is always preserved, and never older than one frame.

use super::constants::*;
use super::display::Initialized;
use super::objects::{EglSurface, Kind};
use super::surfaces::error_of_fault;
use super::{Result, require};
use crate::platform::context::{self, Api};
use crate::platform::surface::Output;
use crate::platform::x11::XID;
use crate::platform::{Handle, current, launcher};
use ferrogl_render::Rect;
use std::sync::Arc;

/// Each is x, y, width and height, from the lower left. None at all means everything.
fn damage(rects: &[[i32; 4]]) -> Option<Vec<Rect>> {
    let rect = |&[x, y, width, height]: &[i32; 4]| Rect::new(x, y, width.max(0) as u32, height.max(0) as u32);
    (!rects.is_empty()).then(|| rects.iter().map(rect).collect())
}

impl Initialized {
    fn current_surface(&self, handle: Handle) -> Result<Arc<EglSurface>> {
        self.surface(handle).and_then(|egl| {
            require(context::current_names(Api::Egl).draw == handle, EGL_BAD_SURFACE).map(|()| egl)
        })
    }

    /// Only a Wayland compositor is told what has changed.
    pub fn swap_buffers(&self, handle: Handle, changed: &[[i32; 4]]) -> Result {
        let egl = self.current_surface(handle)?;
        egl.state.lock().begin_frame();
        match (egl.kind, &egl.wayland) {
            (_, Some(window)) => window.swap(&egl.pacer, damage(changed)).map_err(error_of_fault)?,
            (Kind::Window(_), None) => egl.surface.swap(&egl.pacer),
            (Kind::Pbuffer, _) if current::with_gl(|gl| gl.take_front_drawn()) == Some(true) => {
                egl.surface.with_color(|frame| launcher::report_frame(frame, || false))
            }
            (Kind::Pixmap(_) | Kind::Pbuffer, _) => current::flush(),
        }
        Ok(())
    }

    /// Of the current surface.
    pub fn set_swap_interval(&self, interval: i32) -> Result {
        let names = context::current_names(Api::Egl);
        require(names.context != 0, EGL_BAD_CONTEXT)?;
        let egl = self.surface(names.draw)?;
        let most = egl.config.attribute(EGL_MAX_SWAP_INTERVAL).unwrap_or(0);
        egl.pacer.set_interval(interval.clamp(0, most) as u32);
        Ok(())
    }

    pub fn buffer_age(&self, handle: Handle) -> Result<i32> {
        let egl = self.current_surface(handle)?;
        egl.state.lock().has_told_age = true;
        // A resize that came to light in mid-frame would make the answer wrong.
        egl.surface.follow_size();
        Ok(egl.surface.holds_last_frame().into())
    }

    /// `EGL_KHR_partial_update`. The region saves nothing, since only tiles that are drawn on are touched anyway.
    pub fn set_damage_region(&self, handle: Handle) -> Result {
        let egl = self.surface(handle)?;
        let mut state = egl.state.lock();
        let is_postable = matches!(egl.kind, Kind::Window(_)) && egl.surface.config.double_buffered;
        let is_current = context::current_names(Api::Egl).draw == handle;
        require(is_postable && is_current && !state.is_preserved, EGL_BAD_MATCH)?;
        require(state.has_told_age && !state.has_damage_region, EGL_BAD_ACCESS)?;
        state.has_damage_region = true;
        Ok(())
    }

    pub fn copy_buffers(&self, handle: Handle, pixmap: XID) -> Result {
        let egl = self.current_surface(handle)?;
        let (mut canvas, geometry) = self.canvas(egl.config, Kind::Pixmap(pixmap))?;
        require(geometry.size() == egl.surface.size(), EGL_BAD_MATCH)?;
        egl.surface.with_color(|frame| _ = canvas.show(frame));
        canvas.wait();
        Ok(())
    }
}
