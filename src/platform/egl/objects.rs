//! What a display holds for the program: contexts, surfaces and fences.

use super::configs::EglConfig;
use crate::platform::Attributes;
use crate::platform::context::Context;
use crate::platform::pacer::Pacer;
use crate::platform::surface::Surface;
use crate::platform::x11::XID;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI32};

pub struct EglContext {
    /// Zero for one made without a config.
    pub(super) config_id: i32,
    pub(super) context: Arc<Context>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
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
    pub(super) pacer: Pacer,
    pub(super) mipmap_level: AtomicI32,
    pub(super) is_bound_to_texture: AtomicBool,
}
