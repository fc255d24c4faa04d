//! Boxes of textures that commands give by name, with the faces of a cube map as its layers.

use super::level::Shape;
use super::object::{Texture, TextureObject};
use super::slot::{Slot, faces};
use crate::gl::context::Context;
use crate::gl::error::GlResult;
use crate::gl::types::*;
use ferrogl_render::TextureKind;
use std::sync::Arc;

impl Context {
    pub(in crate::gl) fn named_texture(&self, name: GLuint) -> Option<Arc<TextureObject>> {
        self.shared.textures.lock().get(name).cloned()
    }
}

impl Texture {
    /// The shape of a whole level, if each of its faces has been defined alike.
    pub fn stacked_shape(&self, level: Slot) -> Option<Shape> {
        let shape = |face| self.image(Slot { face, ..level }).map(|image| image.shape);
        let (first, count) = (shape(0)?, faces(level.kind));
        let [width, height, depth] = first.size;
        (1..count)
            .all(|face| shape(face).is_some_and(|other| other.matches(&first)))
            .then_some(Shape { size: [width, height, depth * count as u32], ..first })
    }
}

impl Slot {
    /// Calls `visit` with each image that a box of the `stacked_shape` touches, and the box's origin and size there.
    pub(super) fn for_each_part(
        self,
        ([x, y, z], [width, height, depth]): ([u32; 3], [u32; 3]),
        mut visit: impl FnMut(Self, [u32; 3], [u32; 3]) -> GlResult,
    ) -> GlResult {
        if self.kind != TextureKind::Cube {
            return visit(self, [x, y, z], [width, height, depth]);
        }
        (z..z + depth)
            .try_for_each(|face| visit(Self { face: face as usize, ..self }, [x, y, 0], [width, height, 1]))
    }
}
