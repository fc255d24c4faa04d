//! Which of the renderer's state is out of date.

bitflags::bitflags! {
    /// What must be derived again before the next draw.
    #[derive(Clone, Copy, PartialEq)]
    pub struct Dirty: u32 {
        const VERTEX = 1;
        const RASTER = 1 << 1;
        const FRAGMENT = 1 << 2;
        /// Texture bindings, enables, parameters or images.
        const TEXTURES = 1 << 3;
        /// The draw framebuffer, its attachments or its draw buffers.
        const TARGET = 1 << 4;
        /// The programs in use, or their uniforms.
        const PROGRAMS = 1 << 5;
    }
}
