//! What a context has bound for drawing and for reading.

use super::clear::ClearValues;
use super::object::FramebufferObject;
use super::renderbuffer::RenderbufferObject;
use super::selection::Selection;
use super::side::Side;
use super::target::{Buffers, ColorKinds};
use super::watcher::Watcher;
use super::window::{WindowBinding, WindowFormat};
use std::sync::Arc;

#[derive(Default)]
pub struct FramebufferState {
    pub clear: ClearValues,
    /// What the renderer was last told to draw into.
    pub target: Buffers,
    /// By `Side`; `None` for the window.
    pub(super) objects: [Option<Arc<FramebufferObject>>; 2],
    pub(super) renderbuffer: Option<Arc<RenderbufferObject>>,
    /// By `Side`.
    pub(super) windows: [Option<WindowBinding>; 2],
    pub(super) window_selection: Selection,
    /// By `Side`: whether the program has named the window's buffer.
    pub(super) has_chosen: [bool; 2],
    pub(super) has_had_window: bool,
    /// The draw window's count of resizes when `target` was derived.
    pub(super) seen_resizes: usize,
    pub(super) front_drawn: bool,
    pub(super) watcher: Option<Watcher>,
    /// By `Occasion`.
    pub(super) has_drawn_since: [bool; 2],
    /// What the renderer's other state was derived for.
    pub(super) derived_kinds: ColorKinds,
}

impl FramebufferState {
    pub(super) fn object(&self, side: Side) -> Option<&Arc<FramebufferObject>> {
        self.objects[side as usize].as_ref()
    }

    pub(super) fn window(&self, side: Side) -> Option<&WindowBinding> {
        self.windows[side as usize].as_ref()
    }

    pub(super) fn window_format(&self, side: Side) -> Option<WindowFormat> {
        self.window(side).map(WindowBinding::format)
    }
}
