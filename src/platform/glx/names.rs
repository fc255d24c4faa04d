//! The IDs by which a program knows drawables, and what stands behind each.
//!
//! One X window can go by several: its own ID on each connection, and that of a `GLXWindow`.

use super::pixmap_texture::PixmapTexture;
use super::source::Source;
use crate::platform::Global;
use crate::platform::pacer::Pacer;
use crate::platform::surface::Surface;
use crate::platform::x11::{Connection, XID};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// An X window used as it is, which we learn of when the program first names it.
    PlainWindow,
    Window,
    Pixmap(PixmapTexture),
    Pbuffer {
        largest: bool,
    },
}

/// What all names of one window share.
#[derive(Default)]
pub struct Settings {
    pub event_mask: AtomicU32,
    pub pacer: Pacer,
}

pub struct Drawable {
    pub connection: Arc<Connection>,
    pub id: XID,
    /// The X window or pixmap behind it, or zero.
    pub native: XID,
    pub kind: Kind,
    /// With its config's ID. Empty for an X window, or a pixmap with a source, that has never been current.
    pub surface: OnceLock<(Arc<Surface>, i32)>,
    pub source: Option<Source>,
    pub settings: Arc<Settings>,
    /// A destroyed drawable lasts while it is current.
    pub is_destroyed: AtomicBool,
}

impl Drawable {
    pub fn surface(&self) -> Option<&Arc<Surface>> {
        self.surface.get().map(|(surface, _)| surface)
    }

    pub fn is_on(&self, connection: &Connection) -> bool {
        std::ptr::eq(&*self.connection, connection)
    }

    pub fn is_window(&self) -> bool {
        matches!(self.kind, Kind::PlainWindow | Kind::Window)
    }

    pub fn is_pixmap(&self) -> bool {
        matches!(self.kind, Kind::Pixmap(_))
    }

    pub fn is_live_glx_window(&self) -> bool {
        self.kind == Kind::Window && !self.is_destroyed.load(Relaxed)
    }

    fn is_current(&self) -> bool {
        self.surface().is_some_and(|surface| surface.is_current())
    }
}

static DRAWABLES: Global<Vec<Arc<Drawable>>> = Global::new(Vec::new());

/// All that answer to an ID, as a `GLXWindow` does to its X window's. First come those that this thread draws
/// to, then those with buffers, and among equals this connection's own and the newest.
pub fn find_all(connection: &Connection, id: XID) -> Vec<Arc<Drawable>> {
    let is_it = |known: &&Arc<Drawable>| {
        (known.id == id || (known.is_window() && known.native == id))
            && known.connection.server == connection.server
    };
    let mut found: Vec<_> = DRAWABLES.with(|all| all.iter().rev().filter(is_it).cloned().collect());
    found.sort_by_key(|known| {
        let is_bound_here = known.surface().map(|surface| surface.is_bound_here());
        (std::cmp::Reverse(is_bound_here), !known.is_on(connection))
    });
    found
}

pub fn find(connection: &Connection, id: XID) -> Option<Arc<Drawable>> {
    find_all(connection, id).into_iter().next()
}

/// A window keeps the settings that it has under another name.
pub fn add(
    connection: &Arc<Connection>,
    native: XID,
    kind: Kind,
    surface: Option<(Arc<Surface>, i32)>,
) -> Arc<Drawable> {
    add_with_source(connection, native, kind, surface, None)
}

pub fn add_with_source(
    connection: &Arc<Connection>,
    native: XID,
    kind: Kind,
    surface: Option<(Arc<Surface>, i32)>,
    source: Option<Source>,
) -> Arc<Drawable> {
    let surface = surface.map(OnceLock::from).unwrap_or_default();
    let id = if kind == Kind::PlainWindow { native } else { connection.fresh_id() };
    let settings = find(connection, native).map(|known| known.settings.clone()).unwrap_or_default();
    if matches!(kind, Kind::PlainWindow | Kind::Window) {
        forget_destroyed_windows(connection);
    }
    let (connection, is_destroyed) = (connection.clone(), false.into());
    let drawable =
        Arc::new(Drawable { connection, id, native, kind, surface, source, settings, is_destroyed });
    DRAWABLES.with(|all| all.push(drawable.clone()));
    drawable
}

/// They are dropped outside the lock, because that talks to the server.
fn remove_where(unwanted: impl Fn(&Arc<Drawable>) -> bool) {
    DRAWABLES.with(|all| all.extract_if(.., |known| unwanted(known)).collect::<Vec<_>>());
}

pub fn remove(drawable: &Arc<Drawable>) {
    remove_where(|known| Arc::ptr_eq(known, drawable));
}

/// Frees the destroyed ones that are current no more.
pub fn sweep() {
    remove_where(|known| known.is_destroyed.load(Relaxed) && !known.is_current());
}

pub fn close_display(connection: &Connection) {
    remove_where(|known| known.is_on(connection));
}

/// Nobody tells us when an X window is destroyed, so each new window is a time to look.
fn forget_destroyed_windows(connection: &Connection) {
    let is_idle =
        |known: &&Arc<Drawable>| known.is_window() && known.is_on(connection) && !known.is_current();
    let idle: Vec<_> = DRAWABLES.with(|all| all.iter().filter(is_idle).cloned().collect());
    idle.iter().filter(|window| connection.geometry(window.native).is_none()).for_each(remove);
}
