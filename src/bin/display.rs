//! The display on which a program opens its windows.

use crate::output::say;
use crate::xvfb::Xvfb;
use std::env;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::Command;

/// These toolkits would take the X server that nobody sees. Each goes on to it if it lacks Wayland.
const WAYLAND_FIRST: [(&str, &str); 2] =
    [("SDL_VIDEODRIVER", "wayland,x11"), ("QT_QPA_PLATFORM", "wayland;xcb")];
/// Nobody watches the private screen, so a swap interval would only slow the program down.
const UNPACED: [(&str, &str); 1] = [("vblank_mode", "0")];

fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

/// Containers often inherit the variable without the socket.
fn has_compositor() -> bool {
    let directory = PathBuf::from(variable("XDG_RUNTIME_DIR").unwrap_or_default());
    variable("WAYLAND_DISPLAY").is_some_and(|name| UnixStream::connect(directory.join(name)).is_ok())
}

/// Without an X server, starts one for the program: even in a Wayland session, since it may know only GLX.
pub fn provide(program: &mut Command, directory: &Path) -> Option<Xvfb> {
    if variable("DISPLAY").is_some() {
        return None;
    }
    let is_on_wayland = has_compositor();
    match Xvfb::start_for(program, directory) {
        Ok(server) => {
            let defaults: &[_] = if is_on_wayland { &WAYLAND_FIRST } else { &UNPACED };
            program.envs(defaults.iter().copied().filter(|(name, _)| env::var_os(name).is_none()));
            return Some(server);
        }
        Err(_) if is_on_wayland => {}
        Err(error) if error.kind() == ErrorKind::NotFound => say!(
            "there is no display. For programs that open a window, install Xvfb \
             (Debian and Ubuntu: apt install xvfb; Fedora: dnf install xorg-x11-server-Xvfb)"
        ),
        Err(error) => say!("there is no display, and Xvfb did not start: {error}"),
    }
    None
}
