//! Windows, pixmaps and pbuffers (GLX 1.4, sections 3.3.4 to 3.3.6 and 3.3.10).

use super::constants::*;
use super::names::{self, Drawable, Kind};
use super::pixmap_texture::PixmapTexture;
use super::source::Source;
use super::{Error, Result};
use crate::platform::context::{self, Api};
use crate::platform::pacer::MAX_INTERVAL;
use crate::platform::surface::Surface;
use crate::platform::x11::{Canvas, Connection, Geometry, PixmapReader, ScreenConfig, XID};
use crate::platform::{Attributes, current};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// A surface that is shown through this connection. It has the buffers of `twin`, if there is one.
fn native_surface(
    connection: &Arc<Connection>,
    native: XID,
    geometry: Geometry,
    config: &ScreenConfig,
    twin: Option<&Arc<Surface>>,
) -> Result<Arc<Surface>> {
    let canvas = Box::new(Canvas::new(connection, native, geometry, config.visual).ok_or(Error::Match)?);
    match twin {
        Some(twin) => Ok(twin.twin(canvas)).inspect(|surface| _ = surface.follow_size()),
        None => Surface::new(config.config, geometry.size(), Some(canvas)).ok_or(Error::Alloc),
    }
}

/// Compositors never draw to their many pixmaps, so one with a source gets its buffers when they are needed.
pub(super) fn pixmap_surface(
    pixmap: &Drawable,
    Source { config, reader, .. }: &Source,
) -> Result<Arc<Surface>> {
    if let Some(surface) = pixmap.surface() {
        return Ok(surface.clone());
    }
    let surface = native_surface(&pixmap.connection, pixmap.native, reader.geometry, config, None)?;
    reader.read(|read_row| surface.with_color(|frame| frame.write(read_row)));
    Ok(pixmap.surface.get_or_init(|| (surface, config.id)).0.clone())
}

/// The surface that a context of `config` draws to as `id`.
pub fn surface_for(connection: &Arc<Connection>, id: XID, config: &ScreenConfig) -> Result<Arc<Surface>> {
    let all = names::find_all(connection, id);
    let suits =
        |known: &&Arc<Drawable>| known.surface().is_some_and(|surface| surface.config.covers(config.config));
    // The program chose the config of all but a plain window, whose frames must also keep their order among the
    // requests of the connection that draws them.
    let chosen = all
        .iter()
        .find(|known| known.kind != Kind::PlainWindow && (known.id == id || known.is_live_glx_window()));
    if let Some((pixmap, source)) = chosen.and_then(|known| Some((known, known.source.as_ref()?))) {
        return pixmap_surface(pixmap, source);
    }
    let usable = chosen.or_else(|| all.iter().filter(suits).find(|known| known.is_on(connection)));
    if let Some((known, surface)) = usable.and_then(|known| Some((known, known.surface()?))) {
        let is_gone = !surface.follow_size() && !known.is_pixmap();
        return if is_gone { Err(Error::Drawable(id)) } else { Ok(surface.clone()) };
    }
    let geometry = connection.geometry(id).ok_or(Error::Drawable(id))?;
    let twin = all.iter().find(suits).and_then(|known| known.surface());
    let surface = native_surface(connection, id, geometry, config, twin)?;
    names::add(connection, id, Kind::PlainWindow, Some((surface.clone(), config.id)));
    all.iter()
        .filter(|known| known.kind == Kind::PlainWindow && known.is_on(connection))
        .for_each(names::remove);
    Ok(surface)
}

pub fn create_window(connection: &Arc<Connection>, config: &ScreenConfig, window: XID) -> Result<XID> {
    let geometry = connection.geometry(window).ok_or(Error::Window(window))?;
    let all = names::find_all(connection, window);
    if all.iter().any(|known| !known.is_window() || known.is_live_glx_window()) {
        return Err(Error::Alloc);
    }
    let twin = all.iter().filter_map(|known| known.surface()).find(|surface| surface.config == config.config);
    let surface = native_surface(connection, window, geometry, config, twin)?;
    let id = names::add(connection, window, Kind::Window, Some((surface, config.id))).id;
    all.iter().for_each(|older| older.is_destroyed.store(true, Relaxed));
    names::sweep();
    Ok(id)
}

pub fn create_pixmap(
    connection: &Arc<Connection>,
    config: &ScreenConfig,
    pixmap: XID,
    attributes: &Attributes,
) -> Result<XID> {
    let geometry = connection.geometry(pixmap).ok_or(Error::Pixmap(pixmap))?;
    let texture = PixmapTexture::parse(attributes, config.config, geometry.size())?;
    let kind = Kind::Pixmap(texture);
    if texture.can_bind() {
        let reader = PixmapReader::new(connection, pixmap, geometry, config.visual).ok_or(Error::Match)?;
        let source = Source::new(*config, reader);
        return Ok(names::add_with_source(connection, pixmap, kind, None, Some(source)).id);
    }
    let surface = native_surface(connection, pixmap, geometry, config, None)?;
    surface.fetch();
    Ok(names::add(connection, pixmap, kind, Some((surface, config.id))).id)
}

pub fn create_pbuffer(
    connection: &Arc<Connection>,
    config: &ScreenConfig,
    attributes: &Attributes,
) -> Result<XID> {
    let side =
        |name| attributes.get(name).map_or(Ok(0), |side| u32::try_from(side).map_err(|_| Error::Value(side)));
    let (size, largest) =
        ((side(GLX_PBUFFER_WIDTH)?, side(GLX_PBUFFER_HEIGHT)?), attributes.is_set(GLX_LARGEST_PBUFFER));
    let surface = Surface::offscreen(config.config, size, largest).ok_or(Error::Alloc)?;
    Ok(names::add(connection, 0, Kind::Pbuffer { largest }, Some((surface, config.id))).id)
}

/// Returns whether `id` was such a drawable.
pub fn destroy(connection: &Connection, id: XID, is_of_kind: fn(Kind) -> bool) -> bool {
    let found = names::find(connection, id).filter(|known| known.id == id && is_of_kind(known.kind));
    // A `GLXWindow` ends with its X window.
    let existed = found.is_some_and(|known| {
        !known.is_destroyed.swap(true, Relaxed)
            && (known.kind != Kind::Window || connection.geometry(known.native).is_some())
    });
    names::sweep();
    existed
}

/// Any X window is a drawable, even before it has buffers.
fn find_or_add(connection: &Arc<Connection>, id: XID) -> Result<Arc<Drawable>> {
    let add = || connection.window_visual(id).map(|_| names::add(connection, id, Kind::PlainWindow, None));
    names::find(connection, id).or_else(add).ok_or(Error::Drawable(id))
}

/// `None` for an attribute that the drawable lacks.
pub fn query(connection: &Arc<Connection>, id: XID, name: i32) -> Result<Option<u32>> {
    let drawable = find_or_add(connection, id)?;
    let size = || match (&drawable.source, drawable.surface()) {
        (Some(source), _) => Some(source.reader.geometry.size()),
        (_, Some(surface)) => (surface.follow_size() || drawable.is_pixmap()).then(|| surface.size()),
        (None, None) => connection.geometry(id).map(Geometry::size),
    };
    Ok(match (name, drawable.kind) {
        (GLX_WIDTH, _) => Some(size().ok_or(Error::Drawable(id))?.0),
        (GLX_HEIGHT, _) => Some(size().ok_or(Error::Drawable(id))?.1),
        (GLX_FBCONFIG_ID, _) => {
            let of_visual = || Some(connection.config_of_visual_id(connection.window_visual(id)?)?.id);
            let of_source = drawable.source.as_ref().map(|source| source.config.id);
            drawable
                .surface
                .get()
                .map(|&(_, config)| config)
                .or(of_source)
                .or_else(of_visual)
                .map(|id| id as u32)
        }
        (GLX_EVENT_MASK, _) => Some(drawable.settings.event_mask.load(Relaxed)),
        (GLX_SWAP_INTERVAL_EXT, _) => Some(drawable.settings.pacer.interval()),
        (GLX_MAX_SWAP_INTERVAL_EXT, _) => Some(MAX_INTERVAL),
        (GLX_PRESERVED_CONTENTS, Kind::Pbuffer { .. }) => Some(1),
        (GLX_LARGEST_PBUFFER, Kind::Pbuffer { largest }) => Some(largest.into()),
        (_, Kind::Pixmap(texture)) => texture.query(name).map(|value| value as u32),
        _ => None,
    })
}

/// The only event is the loss of a pbuffer's contents, and ours are never lost.
pub fn select_events(connection: &Arc<Connection>, id: XID, mask: u32) -> Result {
    find_or_add(connection, id).map(|drawable| drawable.settings.event_mask.store(mask, Relaxed))
}

pub fn set_swap_interval(connection: &Arc<Connection>, id: XID, interval: i32) -> Result {
    let interval = u32::try_from(interval).map_err(|_| Error::Value(interval))?;
    find_or_add(connection, id).map_err(|_| Error::Window(id))?.settings.pacer.set_interval(interval);
    Ok(())
}

pub fn swap_buffers(connection: &Arc<Connection>, id: XID) -> Result {
    let drawable = find_or_add(connection, id)?;
    let Some(surface) = drawable.surface().filter(|_| !drawable.is_pixmap()) else {
        current::flush();
        return Ok(());
    };
    surface.swap(&drawable.settings.pacer);
    if !drawable.is_on(connection) {
        drawable.connection.sync();
    }
    Ok(())
}

/// Makes what X has drawn into the current drawable, and into bound pixmaps, visible to GL.
pub fn wait_for_x(connection: &Connection) {
    current::with_gl(|gl| gl.expire_live_images());
    let drawable = names::find(connection, context::current_names(Api::Glx).draw as XID);
    let Some((drawable, surface)) = drawable.as_ref().and_then(|known| Some((known, known.surface()?)))
    else {
        return connection.sync();
    };
    surface.follow_size();
    if drawable.is_pixmap() || !surface.config.double_buffered {
        surface.fetch();
    }
}
