//! What a display holds for the program: contexts, surfaces and fences.

use super::configs::EglConfig;
use crate::platform::Attributes;
use crate::platform::context::Context;
use crate::platform::pacer::Pacer;
use crate::platform::surface::Surface;
use crate::platform::wayland;
use crate::platform::x11::XID;
use parking_lot::Mutex;
use std::sync::Arc;

pub struct EglContext {
    /// Zero for one made without a config.
    pub(super) config_id: i32,
    pub(super) context: Arc<Context>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// On Wayland, the address of a `wl_egl_window`.
    Window(XID),
    Pixmap(XID),
    Pbuffer,
}

pub struct EglSurface {
    pub(super) kind: Kind,
    pub(super) config: EglConfig,
    /// As given at creation.
    pub(super) attributes: Attributes,
    pub(super) surface: Arc<Surface>,
    pub(super) wayland: Option<wayland::Window>,
    pub(super) pacer: Pacer,
    pub(super) state: Mutex<SurfaceState>,
}

#[derive(Default)]
pub(super) struct SurfaceState {
    pub mipmap_level: i32,
    pub is_bound_to_texture: bool,
    /// What the program has asked for. Every surface is.
    pub is_preserved: bool,
    pub has_told_age: bool,
    pub has_damage_region: bool,
}

impl SurfaceState {
    pub fn begin_frame(&mut self) {
        (self.has_told_age, self.has_damage_region) = (false, false);
    }
}
