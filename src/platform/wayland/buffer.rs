//! The memory of one frame, shared with the compositor.

use super::proxy::Proxy;
use crate::platform::frame::{Frame, Size};
use crate::platform::mapping::Mapping;
use ferrogl_render::Shown;
use std::os::fd::AsFd;

/// It may be dropped while the compositor has it, since its pixels then stay as they are.
pub struct Buffer {
    pub proxy: Proxy,
    pub size: Size,
    pub memory: Mapping,
    shown: Shown,
    was_lent: bool,
}

impl Buffer {
    pub fn new(shm: &Proxy, size: Size, has_alpha: bool) -> Option<Self> {
        let (file, memory) = Mapping::of_new_file(4 * size.0 as usize * size.1 as usize)?;
        let proxy = shm.create_buffer(file.as_fd(), [size.0 as i32, size.1 as i32], has_alpha)?;
        Some(Self { proxy, size, memory, shown: Shown::default(), was_lent: false })
    }

    pub fn is_free(&self) -> bool {
        !self.was_lent || self.proxy.has_answered()
    }

    pub fn fill(&mut self, frame: &mut Frame) {
        frame.copy_to(self.memory.words(), &mut self.shown);
    }

    /// Until the compositor releases it.
    pub fn lend(&mut self) -> &Proxy {
        self.was_lent = true;
        self.proxy.forget_answer();
        &self.proxy
    }
}
