//! Binding a pixmap to a texture, and releasing it (`GLX_EXT_texture_from_pixmap`).

use super::constants::*;
use super::names::{self, Drawable, Kind};
use super::pixmap_texture::PixmapTexture;
use super::source::Source;
use super::{Error, Result, drawables};
use crate::gl::{self, GL_OUT_OF_MEMORY, LiveSource, ReadRow};
use crate::platform::context::{self, Api};
use crate::platform::current;
use crate::platform::frame::Size;
use crate::platform::x11::{Connection, XID};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

fn find_pixmap(connection: &Connection, id: XID) -> Result<(Arc<Drawable>, PixmapTexture)> {
    let found = names::find(connection, id).filter(|known| !known.is_destroyed.load(Relaxed));
    match found.as_ref().map(|known| known.kind).zip(found) {
        Some((Kind::Pixmap(texture), pixmap)) => Ok((pixmap, texture)),
        _ => Err(Error::GlxPixmap(id)),
    }
}

fn source_of(pixmap: &Drawable, buffer: i32) -> Result<&Source> {
    let source = pixmap.source.as_ref().ok_or(Error::Match)?;
    match buffer {
        GLX_FRONT_LEFT_EXT => Ok(source),
        GLX_BACK_LEFT_EXT if source.config.config.double_buffered => Ok(source),
        _ => Err(Error::Value(buffer)),
    }
}

fn define_texture(
    texture: PixmapTexture,
    size: Size,
    read_row: ReadRow,
    live: Option<Weak<LiveSource>>,
) -> Result {
    let define = |gl: &mut gl::Context| {
        gl.import_texture_image(texture.gl_target(), size, texture.has_alpha(), read_row, live)
    };
    current::with_gl(define).ok_or(Error::Alloc)?.map_err(|error| {
        gl::print(format!("glXBindTexImageEXT: {}", error.explanation()));
        if error.code() == GL_OUT_OF_MEMORY { Error::Alloc } else { Error::Match }
    })
}

pub fn bind(connection: &Connection, id: XID, buffer: i32) -> Result {
    if context::current_names(Api::Glx).context == 0 {
        return Ok(());
    }
    let (pixmap, texture) = find_pixmap(connection, id)?;
    let source = source_of(&pixmap, buffer)?;
    let size = source.reader.geometry.size();
    if pixmap.surface().is_some_and(|surface| surface.is_bound_here()) {
        current::flush();
    }
    if !pixmap.is_on(connection) {
        connection.sync();
    }
    // What GL draws cannot reach a pixmap whose ID the program has freed.
    let has_only_ours = || {
        pixmap.surface().is_some_and(|surface| !surface.config.double_buffered)
            && connection.geometry(pixmap.native).is_none()
    };
    if buffer == GLX_FRONT_LEFT_EXT && !has_only_ours() {
        return source
            .reader
            .read(|rows| define_texture(texture, size, rows, source.bind()))
            .ok_or(Error::GlxPixmap(id))?;
    }
    let width = size.0 as usize;
    let mut pixels = ferrogl_image::zeroed_vec(width * size.1 as usize).map_err(|_| Error::Alloc)?;
    drawables::pixmap_surface(&pixmap, source)?.with_color(|frame| {
        frame.read(|rows| pixels.chunks_mut(width).zip(rows).for_each(|(to, row)| to.copy_from_slice(row)));
    });
    define_texture(texture, size, &|y, row| row.copy_from_slice(&pixels[y * width..][..width]), None)
}

/// The texture keeps its copy, whose memory the next frame's binding uses again.
pub fn release(connection: &Connection, id: XID, buffer: i32) -> Result {
    source_of(&find_pixmap(connection, id)?.0, buffer).map(Source::release)
}
