//! Where a pixmap that can be bound to a texture has its pixels.
//!
//! The specification wants a program to bind a pixmap again after each change. Drivers that share its memory
//! need no such thing, and picom and KWin bind only once. So a pixmap's first binding follows its changes.

use crate::gl::LiveSource;
use crate::platform::x11::{PixmapReader, ScreenConfig};
use parking_lot::Mutex;
use std::sync::{Arc, Weak};

pub struct Source {
    pub config: ScreenConfig,
    pub reader: Arc<PixmapReader>,
    binding: Mutex<Binding>,
}

enum Binding {
    NotYet,
    First { _followed: Arc<LiveSource> },
    Later,
}

impl Source {
    pub fn new(config: ScreenConfig, reader: PixmapReader) -> Self {
        Self { config, reader: Arc::new(reader), binding: Mutex::new(Binding::NotYet) }
    }

    /// What the texture is to follow. A program that binds again needs nothing, and is spared the reading.
    pub fn bind(&self) -> Option<Weak<LiveSource>> {
        let mut binding = self.binding.lock();
        let Binding::NotYet = std::mem::replace(&mut *binding, Binding::Later) else { return None };
        let reader = self.reader.clone();
        let followed: Arc<LiveSource> = Arc::new(move |use_rows| _ = reader.read(use_rows));
        let weak = Arc::downgrade(&followed);
        *binding = Binding::First { _followed: followed };
        Some(weak)
    }

    pub fn release(&self) {
        let mut binding = self.binding.lock();
        if let Binding::First { .. } = *binding {
            *binding = Binding::Later;
        }
    }
}
