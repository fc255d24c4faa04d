//! Windows, pixmaps and pbuffers (GLX 1.4, sections 3.3.4 to 3.3.6 and 3.3.10).

use super::constants::*;
use super::{Error, Result};
use crate::platform::context::{self, Api};
use crate::platform::current;
use crate::platform::surface::Surface;
use crate::platform::x11::{Canvas, Connection, Geometry, ScreenConfig, XID};
use crate::platform::{Attributes, Global};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// An X window used as it is, which we learn of when it is first made current.
    PlainWindow,
    Window,
    Pixmap,
    Pbuffer {
        largest: bool,
    },
}

struct Drawable {
    connection: Arc<Connection>,
    id: XID,
    /// The X window or pixmap behind it, or zero.
    native: XID,
    kind: Kind,
    config_id: i32,
    surface: Arc<Surface>,
    event_mask: AtomicU32,
    swap_interval: AtomicU32,
}

impl Drawable {
    fn is_on(&self, connection: &Connection) -> bool {
        std::ptr::eq(&*self.connection, connection)
    }
}

static DRAWABLES: Global<Vec<Arc<Drawable>>> = Global::new(Vec::new());

/// A `GLXWindow` also answers to its X window's ID. This connection's own drawables come first.
fn find(connection: &Connection, id: XID) -> Option<Arc<Drawable>> {
    let is_it = |known: &Drawable| known.id == id || (known.kind == Kind::Window && known.native == id);
    let is_there = |known: &&Arc<Drawable>| is_it(known) && known.connection.server == connection.server;
    DRAWABLES.with(|all| all.iter().filter(is_there).min_by_key(|known| !known.is_on(connection)).cloned())
}

/// They are dropped outside the lock, because that talks to the server.
fn remove_where(unwanted: impl Fn(&Arc<Drawable>) -> bool) {
    DRAWABLES.with(|all| all.extract_if(.., |known| unwanted(known)).collect::<Vec<_>>());
}

fn remove(drawable: &Arc<Drawable>) {
    remove_where(|known| Arc::ptr_eq(known, drawable));
}

pub fn close_display(connection: &Connection) {
    remove_where(|known| known.is_on(connection));
}

/// Nobody tells us when an X window is destroyed, so each new window is a time to look.
fn forget_destroyed_windows(connection: &Arc<Connection>) {
    let is_idle = |known: &&Arc<Drawable>| {
        matches!(known.kind, Kind::PlainWindow | Kind::Window)
            && known.is_on(connection)
            && !known.surface.is_current()
    };
    let idle: Vec<_> = DRAWABLES.with(|all| all.iter().filter(is_idle).cloned().collect());
    idle.iter().filter(|window| connection.geometry(window.native).is_none()).for_each(remove);
}

fn add(
    connection: &Arc<Connection>,
    native: XID,
    kind: Kind,
    config_id: i32,
    surface: Arc<Surface>,
) -> Arc<Drawable> {
    let id = if kind == Kind::PlainWindow { native } else { connection.fresh_id() };
    let (connection, event_mask, swap_interval) = (connection.clone(), 0.into(), 0.into());
    let drawable =
        Arc::new(Drawable { connection, id, native, kind, config_id, surface, event_mask, swap_interval });
    DRAWABLES.with(|all| all.push(drawable.clone()));
    drawable
}

fn add_native(
    connection: &Arc<Connection>,
    native: XID,
    geometry: Geometry,
    kind: Kind,
    config: &ScreenConfig,
) -> Result<Arc<Drawable>> {
    let canvas = Canvas::new(connection, native, geometry, config.visual).ok_or(Error::Match)?;
    let surface = Surface::new(config.config, geometry.size(), Some(Box::new(canvas))).ok_or(Error::Alloc)?;
    if kind == Kind::Pixmap {
        surface.fetch();
    } else {
        forget_destroyed_windows(connection);
    }
    Ok(add(connection, native, kind, config.id, surface))
}

/// The surface that a context of `config` draws to as `id`.
pub fn surface_for(connection: &Arc<Connection>, id: XID, config: &ScreenConfig) -> Result<Arc<Surface>> {
    // Frames must keep their order among the requests of the connection that draws them.
    let is_usable = |known: &Arc<Drawable>| known.kind != Kind::PlainWindow || known.is_on(connection);
    if let Some(known) = find(connection, id).filter(is_usable) {
        if known.kind != Kind::PlainWindow || known.surface.config.covers(config.config) {
            let is_gone = !known.surface.follow_size() && known.kind != Kind::Pixmap;
            return if is_gone { Err(Error::Drawable(id)) } else { Ok(known.surface.clone()) };
        }
        remove(&known);
    }
    let geometry = connection.geometry(id).ok_or(Error::Drawable(id))?;
    Ok(add_native(connection, id, geometry, Kind::PlainWindow, config)?.surface.clone())
}

pub fn create_window(connection: &Arc<Connection>, config: &ScreenConfig, window: XID) -> Result<XID> {
    let geometry = connection.geometry(window).ok_or(Error::Window(window))?;
    match find(connection, window) {
        Some(known) if known.kind == Kind::PlainWindow => remove(&known),
        Some(_) => return Err(Error::Alloc),
        None => {}
    }
    Ok(add_native(connection, window, geometry, Kind::Window, config)?.id)
}

pub fn create_pixmap(connection: &Arc<Connection>, config: &ScreenConfig, pixmap: XID) -> Result<XID> {
    let geometry = connection.geometry(pixmap).ok_or(Error::Pixmap(pixmap))?;
    Ok(add_native(connection, pixmap, geometry, Kind::Pixmap, config)?.id)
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
    Ok(add(connection, 0, Kind::Pbuffer { largest }, config.id, surface).id)
}

/// Returns whether `id` was such a drawable. Contexts that have it current keep its buffers.
pub fn destroy(connection: &Connection, id: XID, is_of_kind: fn(Kind) -> bool) -> bool {
    // A `GLXWindow` ends with its X window.
    let existed =
        |known: Arc<Drawable>| known.kind != Kind::Window || connection.geometry(known.native).is_some();
    find(connection, id)
        .filter(|known| known.id == id && is_of_kind(known.kind))
        .inspect(remove)
        .is_some_and(existed)
}

/// `None` for an attribute that the drawable lacks.
pub fn query(connection: &Connection, id: XID, name: i32) -> Result<Option<u32>> {
    let Some(drawable) = find(connection, id) else {
        return query_unused_window(connection, id, name);
    };
    if matches!(name, GLX_WIDTH | GLX_HEIGHT)
        && !drawable.surface.follow_size()
        && drawable.kind != Kind::Pixmap
    {
        return Err(Error::Drawable(id));
    }
    Ok(match (name, drawable.kind) {
        (GLX_WIDTH, _) => Some(drawable.surface.size().0),
        (GLX_HEIGHT, _) => Some(drawable.surface.size().1),
        (GLX_FBCONFIG_ID, _) => Some(drawable.config_id as u32),
        (GLX_EVENT_MASK, _) => Some(drawable.event_mask.load(Relaxed)),
        (GLX_SWAP_INTERVAL_EXT, _) => Some(drawable.swap_interval.load(Relaxed)),
        (GLX_MAX_SWAP_INTERVAL_EXT, _) => Some(i32::MAX as u32),
        (GLX_PRESERVED_CONTENTS, Kind::Pbuffer { .. }) => Some(1),
        (GLX_LARGEST_PBUFFER, Kind::Pbuffer { largest }) => Some(largest.into()),
        _ => None,
    })
}

fn query_unused_window(connection: &Connection, id: XID, name: i32) -> Result<Option<u32>> {
    let (geometry, visual) =
        connection.geometry(id).zip(connection.window_visual(id)).ok_or(Error::Drawable(id))?;
    let config = || {
        let screen = connection.screen_of_root(geometry.root)?;
        connection.config_of_visual(
            screen,
            connection.visuals(screen).into_iter().find(|known| known.id == visual)?,
        )
    };
    Ok(match name {
        GLX_WIDTH => Some(geometry.width),
        GLX_HEIGHT => Some(geometry.height),
        GLX_FBCONFIG_ID => config().map(|config| config.id as u32),
        GLX_EVENT_MASK | GLX_SWAP_INTERVAL_EXT => Some(0),
        GLX_MAX_SWAP_INTERVAL_EXT => Some(i32::MAX as u32),
        _ => None,
    })
}

/// `None` for an X window that has never been current, and so has no buffers.
fn find_or_unused(connection: &Connection, id: XID) -> Result<Option<Arc<Drawable>>> {
    match find(connection, id) {
        None if connection.window_visual(id).is_none() => Err(Error::Drawable(id)),
        found => Ok(found),
    }
}

/// The only event is the loss of a pbuffer's contents, and ours are never lost.
pub fn select_events(connection: &Connection, id: XID, mask: u32) -> Result {
    find_or_unused(connection, id)?.inspect(|drawable| drawable.event_mask.store(mask, Relaxed));
    Ok(())
}

/// The core protocol tells of no vertical retrace, so the interval delays nothing.
pub fn set_swap_interval(connection: &Connection, id: XID, interval: i32) -> Result {
    let interval = u32::try_from(interval).map_err(|_| Error::Value(interval))?;
    let drawable = find_or_unused(connection, id).map_err(|_| Error::Window(id))?;
    drawable.inspect(|drawable| drawable.swap_interval.store(interval, Relaxed));
    Ok(())
}

pub fn swap_buffers(connection: &Connection, id: XID) -> Result {
    match find_or_unused(connection, id) {
        Ok(Some(drawable)) if drawable.kind != Kind::Pixmap => {
            drawable.surface.swap();
            if !drawable.is_on(connection) {
                drawable.connection.sync();
            }
        }
        // It may have been destroyed while it is current.
        Err(error) if context::current_names(Api::Glx).draw != id as usize => return Err(error),
        _ => current::flush(),
    }
    Ok(())
}

/// Makes what X has drawn into the current drawable visible to GL.
pub fn wait_for_x(connection: &Connection) {
    match find(connection, context::current_names(Api::Glx).draw as XID) {
        Some(drawable) if drawable.kind == Kind::Pixmap || !drawable.surface.config.double_buffered => {
            drawable.surface.follow_size();
            drawable.surface.fetch();
        }
        Some(drawable) => drop(drawable.surface.follow_size()),
        None => connection.sync(),
    }
}
