//! Texture objects.

use super::buffer_store::BufferStore;
use super::level::{Level, Shape};
use super::parameters::Parameters;
use super::slot::Slot;
use crate::gl::capabilities::Profile;
use crate::gl::constants::*;
use crate::gl::debug::Label;
use crate::gl::error::{GlResult, invalid_operation};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::Table;
use crate::gl::types::*;
use ferrogl_render::{self as render, TextureKind};
use parking_lot::Mutex;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub struct TextureObject {
    pub name: GLuint,
    pub kind: TextureKind,
    pub state: Mutex<Texture>,
}

impl TextureObject {
    pub(super) fn new(name: GLuint, kind: TextureKind, profile: Profile) -> Arc<Self> {
        let parameters = Parameters::new(kind, profile);
        let first_format =
            || InternalFormat::known(if profile == Profile::Compatibility { GL_LUMINANCE8 } else { GL_R8 });
        let state = Texture {
            parameters,
            images: Vec::new(),
            buffer: (kind == TextureKind::Buffer).then(|| BufferStore::new(first_format(), None, None)),
            immutable_levels: None,
            palette: None,
            label: Label::new(),
            sampled: None,
        };
        Arc::new(Self { name, kind, state: Mutex::new(state) })
    }
}

pub struct Texture {
    pub(super) parameters: Parameters,
    /// By `Slot::index`.
    pub(super) images: Vec<Option<Level>>,
    /// What a buffer texture has instead.
    pub(super) buffer: Option<BufferStore>,
    /// How many levels `glTexStorage*` made, after which none can be redefined.
    pub immutable_levels: Option<usize>,
    pub palette: Option<Arc<Table>>,
    pub label: Label,
    /// What the renderer was last given; dropped by any change to that.
    pub(super) sampled: Option<Sampled>,
}

impl Texture {
    /// From the base level to the last that may be used. An immutable texture keeps both among its own.
    pub fn level_range(&self) -> RangeInclusive<usize> {
        let (base, max) = (self.parameters.base_level, self.parameters.max_level);
        match self.immutable_levels {
            Some(count) => base.min(count - 1)..=max.max(base).min(count - 1),
            None => base..=max,
        }
    }

    pub fn image(&self, slot: Slot) -> Option<&Level> {
        self.images.get(slot.index())?.as_ref()
    }

    pub fn defined_image(&mut self, slot: Slot) -> GlResult<&mut Level> {
        let image = self.images.get_mut(slot.index()).and_then(Option::as_mut);
        image.ok_or_else(|| invalid_operation!("level {} has not been defined", slot.level))
    }

    #[inline]
    pub(super) fn live_level(&mut self) -> Option<&mut Level> {
        self.images.first_mut()?.as_mut().filter(|level| level.live.is_some())
    }

    /// Whether a new image can take the memory of the old one.
    pub(super) fn can_reuse(&self, slot: Slot, shape: Shape) -> bool {
        self.image(slot).is_some_and(|level| level.shape == shape && level.live.is_none())
            && self.images.iter().flatten().all(|level| level.storage.sharing.is_none())
    }

    /// Returns the image that is replaced.
    pub(super) fn set_image(&mut self, slot: Slot, image: Level) -> Option<Level> {
        self.images.resize_with(self.images.len().max(slot.index() + 1), || None);
        self.sampled = None;
        self.images[slot.index()].replace(image)
    }
}

#[derive(Default)]
pub struct Sampled {
    /// The base level alone, and with its mipmaps.
    pub(super) textures: [Option<Arc<render::Texture>>; 2],
    /// Whether the second has all the mipmaps that it should.
    pub(super) has_all_levels: bool,
    /// What a paletted texture's levels were made with.
    pub(super) palette: Option<Arc<Table>>,
    /// Of those levels, until counted: they take the place of others that queued draws may hold.
    pub(super) new_bytes: u64,
}
