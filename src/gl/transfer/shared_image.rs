//! An image that textures and renderbuffers of any context can have in common (OES_EGL_image).

use super::storage::{Sharing, Storage};
use crate::gl::error::{GlResult, invalid_value};
use crate::gl::formats::InternalFormat;
use std::sync::Arc;

pub struct SharedImage {
    pub(in crate::gl) format: InternalFormat,
    storage: Storage,
    /// Its siblings hold this weakly, which tells them whether it still exists.
    layer: Arc<u32>,
}

/// Why an object cannot be the source of one.
pub enum Unshareable {
    /// There is no such object, or it is not of a kind that can.
    Object,
    Level,
    /// It has a `SharedImage` already.
    Taken,
}

/// What a window system found for a program's handle.
pub type FoundImage = Option<Arc<SharedImage>>;

pub fn need_image(image: FoundImage) -> GlResult<Arc<SharedImage>> {
    image.ok_or_else(|| invalid_value!("image is not an EGLImage of the current display"))
}

impl SharedImage {
    /// From one layer of `source`.
    pub(in crate::gl) fn new(
        source: &mut Storage,
        format: InternalFormat,
        layer: u32,
    ) -> Result<Self, Unshareable> {
        let (own, layer) = (source.layer(), Arc::new(source.layer() + layer));
        if source.image.samples() > 1 {
            return Err(Unshareable::Object);
        }
        if source
            .sharing
            .as_ref()
            .and_then(|sharing| sharing.shared_layer.upgrade())
            .is_some_and(|it| it == layer)
        {
            return Err(Unshareable::Taken);
        }
        source.sharing = Some(Sharing { shared_layer: Arc::downgrade(&layer), own_layer: own });
        Ok(Self { format, storage: source.clone(), layer })
    }

    pub(in crate::gl) fn size(&self) -> [u32; 3] {
        [self.storage.image.width(), self.storage.image.height(), 1]
    }

    /// For an object that is to show it.
    pub(in crate::gl) fn storage(&self) -> Storage {
        let sharing = Sharing { shared_layer: Arc::downgrade(&self.layer), own_layer: *self.layer };
        Storage { sharing: Some(sharing), ..self.storage.clone() }
    }
}
