//! Profiles and versions, and how strings name them (OpenGL 3.3, section 6.1.6; ES 2.0, section 6.1.5).

use std::fmt;

/// An API, or a profile of one. In the order of `PROFILES` in `codegen/capabilities.rs`.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Profile {
    /// Also OpenGL before it had profiles.
    Compatibility,
    /// Also a forward-compatible OpenGL 3.0 or 3.1.
    Core,
    /// OpenGL ES, from 2.0 on.
    Es,
    /// OpenGL ES 1, which has the fixed functions and no shaders.
    Es1,
}

/// Major, then minor.
pub type Version = [u8; 2];

pub const FIRST_WITH_PROFILES: Version = [3, 2];

/// A kind of context.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Kind {
    pub profile: Profile,
    pub version: Version,
}

impl Kind {
    pub fn is_es(self) -> bool {
        matches!(self.profile, Profile::Es | Profile::Es1)
    }

    pub fn has_fixed_functions(self) -> bool {
        matches!(self.profile, Profile::Compatibility | Profile::Es1)
    }

    /// As `#version` gives it.
    pub fn glsl_version(self) -> u32 {
        let [major, minor] = self.version.map(u32::from);
        match (self.profile, major, minor) {
            (Profile::Es, 2, _) => 100,
            (Profile::Es, ..) | (_, 3, 3..) | (_, 4.., _) => 100 * major + 10 * minor,
            (_, 3, _) => 130 + 10 * minor,
            (_, 2, 1) => 120,
            _ => 110,
        }
    }

    pub(super) fn version_string(self) -> String {
        let (api, profile) = match self.profile {
            Profile::Es => ("OpenGL ES ", ""),
            Profile::Es1 => ("OpenGL ES-CM ", ""),
            _ if self.version < FIRST_WITH_PROFILES => ("", ""),
            Profile::Core => ("", " (Core Profile)"),
            Profile::Compatibility => ("", " (Compatibility Profile)"),
        };
        let [major, minor] = self.version;
        format!("{api}{major}.{minor}{profile} ferrogl {}", env!("CARGO_PKG_VERSION"))
    }

    pub(super) fn glsl_string(self, version: u32) -> String {
        let api = if self.profile == Profile::Es { "OpenGL ES GLSL ES " } else { "" };
        format!("{api}{}.{:02}", version / 100, version % 100)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [major, minor] = self.version;
        match self.profile {
            Profile::Compatibility => write!(formatter, "OpenGL {major}.{minor}"),
            Profile::Core => write!(formatter, "OpenGL {major}.{minor} core"),
            Profile::Es | Profile::Es1 => write!(formatter, "OpenGL ES {major}.{minor}"),
        }
    }
}
