//! The registry, as `codegen/capabilities.rs` condenses it.

use super::kind::{Kind, Profile, Version};
use std::ops::Range;

pub enum Source {
    /// That version, and every later one.
    Version(Version),
    /// By its place in `EXTENSION_NAMES`.
    Extension(u16),
}

/// What a version or extension brings to some profiles.
pub struct Grant {
    pub source: Source,
    /// A bit for each `Profile`.
    pub profiles: u8,
    /// In `GRANTED_COMMANDS`.
    pub commands: Range<u16>,
    /// In `GRANTED_ENUMS`.
    pub enums: Range<u16>,
}

include!(concat!(env!("OUT_DIR"), "/capabilities.rs"));
