//! Copying bits between textures and renderbuffers (ARB_copy_image).

use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, Name, invalid_enum, invalid_operation, invalid_value};
use crate::gl::formats::{Base, InternalFormat};
use crate::gl::names::Names;
use crate::gl::textures::{Level, Shape, Slot, TextureObject, box_origin, check_whole_blocks};
use crate::gl::transfer::{Storage, image_size};
use crate::gl::types::*;
use ferrogl_image::{Channels, Compression, Format};
use ferrogl_render::TextureKind;
use std::sync::Arc;

/// The arguments that name one end of a copy.
#[derive(Clone, Copy)]
pub struct ImagePlace {
    name: GLuint,
    target: GLenum,
    level: GLint,
    offset: [GLint; 3],
}

impl ImagePlace {
    pub fn new(name: GLuint, target: GLenum, level: GLint, offset: [GLint; 3]) -> Self {
        Self { name, target, level, offset }
    }
}

enum Owner {
    Texture(Arc<TextureObject>, Slot),
    Renderbuffer(Storage),
}

/// One end of a copy. In its shape, faces and layers always lie along the third axis.
struct End {
    owner: Owner,
    shape: Shape,
}

impl End {
    fn is(&self, kind: TextureKind) -> bool {
        matches!(&self.owner, Owner::Texture(object, _) if object.kind == kind)
    }

    fn origin(&self, offset: [GLint; 3], size: [u32; 3]) -> GlResult<[u32; 3]> {
        let origin = box_origin(&self.shape, offset, size, GL_INVALID_VALUE)?;
        check_whole_blocks(&self.shape, origin, size, GL_INVALID_VALUE)?;
        Ok(origin)
    }

    /// Calls `visit` with the image that holds a box, and its origin there.
    fn with_level<T>(
        &self,
        [x, y, z]: [u32; 3],
        visit: impl FnOnce(&mut Level, [u32; 3]) -> GlResult<T>,
    ) -> GlResult<T> {
        let (object, mut slot) = match &self.owner {
            Owner::Texture(object, slot) => (object, *slot),
            Owner::Renderbuffer(storage) => {
                return visit(&mut Level::with_storage(self.shape, storage.clone())?, [x, y, z]);
            }
        };
        let mut texture = object.state.lock();
        if texture.stacked_shape(slot).map(|shape| layered(shape, slot.kind)) != Some(self.shape) {
            return Err(invalid_operation!("another thread has redefined texture {}", object.name));
        }
        let origin = match slot.kind {
            TextureKind::Cube => {
                slot.face = z as usize;
                [x, y, 0]
            }
            TextureKind::D1Array => [x, z, 0],
            _ => [x, y, z],
        };
        visit(texture.defined_image(slot)?, origin)
    }
}

fn layered(mut shape: Shape, kind: TextureKind) -> Shape {
    if kind == TextureKind::D1Array {
        shape.size.swap(1, 2);
    }
    shape
}

/// Formats of one class can be seen as each other (OpenGL 4.3, table 8.21).
#[derive(PartialEq)]
enum ViewClass {
    Bytes(usize),
    Blocks(Compression),
}

fn view_class(format: &InternalFormat) -> Option<ViewClass> {
    use {Channels::*, Compression::*};
    let is_small = matches!(format.stored, Format::Rgb332 | Format::Rgb565 | Format::Rgba4 | Format::Rgb5A1);
    Some(match (format.compression, format.base) {
        (Some(compression), _) => ViewClass::Blocks(match compression {
            Rgtc1 { .. } => Rgtc1 { signed: false },
            Rgtc2 { .. } => Rgtc2 { signed: false },
            EacR11 { .. } => EacR11 { signed: false },
            EacRg11 { .. } => EacRg11 { signed: false },
            other => other,
        }),
        (_, Base::Color(Red | Rg | Rgb | Rgba)) if !is_small && format.name != GL_RGB10 => {
            ViewClass::Bytes(format.unit().size().bytes())
        }
        _ => return None,
    })
}

fn are_compatible(from: &InternalFormat, to: &InternalFormat) -> bool {
    use ViewClass::*;
    from.matches(to)
        || match (view_class(from), view_class(to)) {
            (Some(Bytes(bytes)), Some(Blocks(blocks))) | (Some(Blocks(blocks)), Some(Bytes(bytes))) => {
                bytes == blocks.block_bytes()
            }
            (from, to) => from.is_some() && from == to,
        }
}

/// The texels that the units of a box of the source fill. A block at an image's edge may be partly outside it.
fn target_size(source: &Shape, target: &Shape, offset: [GLint; 3], size: [u32; 3]) -> [u32; 3] {
    let mut size = if source.format.compression.is_some() { Compression::blocks(size) } else { size };
    for axis in (0..2).filter(|_| target.format.compression.is_some()) {
        let (whole, room) = (size[axis] * 4, target.size[axis].saturating_sub(offset[axis].max(0) as u32));
        size[axis] = if whole == room.next_multiple_of(4) { room } else { whole };
    }
    size
}

/// A name that has only been generated counts as an object without images.
fn existing<T: Clone>(names: &Names<T>, what: &str, name: GLuint) -> GlResult<T> {
    names.get(name).cloned().ok_or_else(|| match names.is_used(name) {
        true => invalid_operation!("{what} {name} has never been bound, and has no images"),
        false => invalid_value!("{name} is not the name of a {what}"),
    })
}

impl Context {
    fn end_of_copy(&self, ImagePlace { name, target, level, .. }: ImagePlace) -> GlResult<End> {
        let no_level = || invalid_value!("{} {name} has no level {level}", Name(target));
        if target == GL_RENDERBUFFER {
            let object = existing(&self.shared.renderbuffers.lock(), "renderbuffer", name)?;
            let state = object.state.lock();
            let storage = state
                .storage
                .clone()
                .ok_or_else(|| invalid_operation!("renderbuffer {name} has no storage"))?;
            let mut shape =
                Shape::new(TextureKind::D2, state.format, [storage.image.width(), storage.image.height(), 1]);
            shape.samples = if storage.image.samples() > 1 { storage.image.samples() } else { 0 };
            return (level == 0)
                .then_some(End { owner: Owner::Renderbuffer(storage), shape })
                .ok_or_else(no_level);
        }
        let kind = self.texture_kind(target)?;
        if kind == TextureKind::Buffer {
            return Err(invalid_enum("target", target));
        }
        let object = existing(&self.shared.textures.lock(), "texture", name)?;
        if object.kind != kind {
            return Err(invalid_enum("target for that texture", target));
        }
        let (slot, texture) = (Slot::new(kind, level)?, object.state.lock());
        texture
            .check_complete(kind)
            .map_err(|reason| invalid_operation!("texture {name} is incomplete: {reason}"))?;
        let shape = layered(texture.stacked_shape(slot).ok_or_else(no_level)?, kind);
        Ok(End { owner: Owner::Texture(object.clone(), slot), shape })
    }

    pub fn copy_image(&mut self, from: ImagePlace, to: ImagePlace, size: [GLsizei; 3]) -> GlResult {
        let (source, target, size) = (self.end_of_copy(from)?, self.end_of_copy(to)?, image_size(size)?);
        let start = source.origin(from.offset, size)?;
        let covered = target_size(&source.shape, &target.shape, to.offset, size);
        let corner = target.origin(to.offset, covered)?;
        if !are_compatible(&source.shape.format, &target.shape.format) {
            let (from, to) = (Name(source.shape.format.name), Name(target.shape.format.name));
            return Err(invalid_operation!("the bits of {from} cannot be copied to {to}"));
        }
        if source.shape.samples != target.shape.samples {
            return Err(invalid_operation!("only one of the images is multisampled"));
        }
        if size.contains(&0) {
            return Ok(());
        }
        let is_apart = |end: &End| end.is(TextureKind::Cube) || end.is(TextureKind::D1Array);
        let depth = if is_apart(&source) || is_apart(&target) { 1 } else { size[2] };
        for z in (0..size[2]).step_by(depth as usize) {
            let [start, corner] = [start, corner].map(|[x, y, first]| [x, y, first + z]);
            let changing = target.with_level(corner, |level, _| Ok(level.storage.image.clone()))?;
            let raw = source.with_level(start, |level, origin| {
                self.read_raw(level, origin, [size[0], size[1], depth], &changing)
            })?;
            target.with_level(corner, |level, origin| {
                self.write_raw(level, origin, [covered[0], covered[1], depth], &raw)
            })?;
        }
        if let Owner::Texture(object, _) = &target.owner {
            self.note_new_texels(&mut object.state.lock(), &target.shape.format);
        }
        Ok(())
    }
}
