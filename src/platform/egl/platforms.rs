//! The window systems that a display can stand for (the platform extensions).

use super::configs::EglConfig;
use super::constants::*;
use super::{Result, require};
use crate::platform::wayland::Compositor;
use crate::platform::x11::{Borrowed, Connection, Opened};
use std::sync::Arc;

/// With the program's own connection, if it passed one.
#[derive(Clone)]
pub enum Platform {
    /// The first of Wayland, if preferred, and X11 that answers, and otherwise surfaceless.
    Default {
        prefers_wayland: bool,
    },
    X11(Option<Arc<Connection>>),
    /// The address of an `xcb_connection_t`.
    Xcb(Option<usize>),
    /// The address of a `wl_display`.
    Wayland(Option<usize>),
    Surfaceless,
    Device,
}

/// Where an initialised display shows its windows.
pub enum Server {
    Nowhere,
    X11 {
        connection: Arc<Connection>,
        /// If the program passed no connection.
        opened: Option<Arc<Opened>>,
    },
    Xcb(Borrowed),
    /// A program that passed no connection has no window that the display could take.
    Wayland(Option<Arc<Compositor>>),
}

impl Platform {
    /// `EGL_PLATFORM` is the customary way to keep a program's default display off X.
    pub fn of_default_display() -> Self {
        match std::env::var("EGL_PLATFORM").as_deref() {
            Ok("surfaceless") => Self::Surfaceless,
            Ok("device") => Self::Device,
            name => Self::Default { prefers_wayland: name == Ok("wayland") },
        }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        let detail = |platform: &Self| match platform {
            Self::Default { prefers_wayland } => Some(usize::from(*prefers_wayland)),
            Self::X11(connection) => connection.as_ref().map(|known| Arc::as_ptr(known) as usize),
            Self::Xcb(address) | Self::Wayland(address) => *address,
            Self::Surfaceless | Self::Device => None,
        };
        std::mem::discriminant(self) == std::mem::discriminant(other) && detail(self) == detail(other)
    }

    pub(super) fn is_closed(&self) -> bool {
        matches!(self, Self::X11(Some(connection)) if !connection.is_open())
    }

    /// The one attribute that it has, if any.
    pub(super) fn screen_attribute(&self) -> Option<i32> {
        match self {
            Self::X11(_) => Some(EGL_PLATFORM_X11_SCREEN_EXT),
            Self::Xcb(_) => Some(EGL_PLATFORM_XCB_SCREEN_EXT),
            _ => None,
        }
    }

    pub(super) fn check_screen(&self, screen: i32) -> Result {
        let is_the_programs = matches!(self, Self::X11(Some(_)) | Self::Xcb(Some(_)));
        let server = is_the_programs.then(|| self.connect()).flatten();
        require(server.is_none_or(|server| server.configs(Some(screen)).is_some()), EGL_BAD_ATTRIBUTE)
    }

    pub(super) fn connect(&self) -> Option<Server> {
        Some(match self {
            Self::Default { prefers_wayland } => {
                let wayland = prefers_wayland.then(|| Self::Wayland(None).connect()).flatten();
                wayland.or_else(|| Self::X11(None).connect()).unwrap_or(Server::Nowhere)
            }
            Self::X11(Some(connection)) => {
                connection.is_open().then(|| Server::X11 { connection: connection.clone(), opened: None })?
            }
            Self::Xcb(Some(connection)) => Server::Xcb(Borrowed::new(*connection)?),
            Self::X11(None) | Self::Xcb(None) => {
                let opened = Opened::new()?;
                Server::X11 { connection: opened.connection.clone(), opened: Some(opened) }
            }
            Self::Wayland(Some(display)) => Server::Wayland(Some(Arc::new(Compositor::new(*display)?))),
            Self::Wayland(None) => Compositor::is_running().then_some(Server::Wayland(None))?,
            Self::Surfaceless | Self::Device => Server::Nowhere,
        })
    }
}

impl Server {
    pub fn x11(&self) -> Option<&Arc<Connection>> {
        match self {
            Self::X11 { connection, .. } | Self::Xcb(Borrowed(connection)) => Some(connection),
            _ => None,
        }
    }

    /// `None` if there is no such screen.
    pub(super) fn configs(&self, screen: Option<i32>) -> Option<Vec<EglConfig>> {
        Some(match self {
            Self::Nowhere => EglConfig::without_visuals(EGL_PBUFFER_BIT),
            Self::Wayland(_) => EglConfig::without_visuals(EGL_PBUFFER_BIT | EGL_WINDOW_BIT),
            Self::X11 { connection, .. } | Self::Xcb(Borrowed(connection)) => EglConfig::of_screen(
                connection.configs(screen.unwrap_or_else(|| connection.default_screen()))?,
            ),
        })
    }
}
