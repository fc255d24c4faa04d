//! The environment in which a program loads ferrogl.

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;

/// The loader's lists split at some of these and expand the last, and nothing escapes them.
pub fn fits_in_lists(path: &Path) -> bool {
    !path.as_os_str().as_bytes().iter().any(|byte| b": ;$".contains(byte))
}

#[derive(PartialEq)]
enum Place {
    First,
    Last,
}

fn add_to_list(command: &mut Command, variable: &str, entry: impl AsRef<OsStr>, place: Place) {
    let mut entries: Vec<OsString> =
        env::var_os(variable).into_iter().filter(|old| !old.is_empty()).collect();
    entries.insert(if place == Place::First { 0 } else { entries.len() }, entry.as_ref().into());
    command.env(variable, entries.join(OsStr::new(":")));
}

/// Covers each way in which a program can load GL. `private` is a directory that fits in the lists.
pub fn choose_ferrogl(command: &mut Command, libraries: &Path, private: &Path) -> Result<(), String> {
    let alias = private.join("lib");
    let libraries = if fits_in_lists(libraries) {
        libraries
    } else {
        std::os::unix::fs::symlink(libraries, &alias)
            .map_err(|error| format!("{}: {error}", alias.display()))?;
        &alias
    };
    // By any of its names, linked or opened later.
    add_to_list(command, "LD_LIBRARY_PATH", libraries, Place::First);
    // Through a run path, or behind a script that sets its own search path. The user's tracers and overlays come first.
    add_to_list(command, "LD_PRELOAD", libraries.join("libGL.so.1"), Place::Last);
    // AddressSanitizer refuses to come after any preloaded library, though ours replaces nothing that it does.
    add_to_list(command, "ASAN_OPTIONS", "verify_asan_link_order=0", Place::First);
    // By the full path of the system's library.
    command.env("__GLX_VENDOR_LIBRARY_NAME", "ferrogl");
    command.env("__EGL_VENDOR_LIBRARY_FILENAMES", libraries.join("egl_vendor.json"));
    Ok(())
}
