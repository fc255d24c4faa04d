//! The commands, enums, extensions and strings of one kind of context.

use super::kind::{Kind, Version};
use super::tables::{
    COMMANDS, ENUM_LIMIT, EXTENSION_NAMES, EXTENSION_NEEDS, GRANTED_COMMANDS, GRANTED_ENUMS, GRANTS, Source,
};
use crate::gl::error::{GlResult, invalid_enum};
use crate::gl::types::*;
use std::ffi::{CStr, CString};
use std::ops::Range;

/// Whether a context has each command, by the number that its entry points know. Aliases share one.
pub type CommandSet = [bool; COMMANDS];

/// Old games copy the extension string into a buffer of this size.
const SHORT_STRING_BYTES: usize = 4096;

pub struct Capabilities {
    /// With the version that it claims.
    pub kind: Kind,
    /// The highest that `#version` may name.
    pub glsl_version: u32,
    pub commands: CommandSet,
    /// A bit for each value.
    enums: [u64; ENUM_LIMIT.div_ceil(64)],
    pub version_string: CString,
    pub glsl_string: CString,
    /// Oldest first.
    pub extensions: Vec<&'static CStr>,
    pub extension_string: CString,
    /// Its start, for programs that name no version.
    pub short_extension_string: CString,
}

fn part<'a, T>(all: &'a [T], range: &Range<u16>) -> &'a [T] {
    &all[range.start.into()..range.end.into()]
}

fn text(text: impl Into<Vec<u8>>) -> CString {
    CString::new(text).unwrap_or_default()
}

/// As many as fit. Programs search for a name with a space after it.
fn joined(names: &[&CStr], bytes: usize) -> CString {
    let mut all = Vec::new();
    for name in names {
        if all.len() + name.count_bytes() + 2 >= bytes {
            break;
        }
        all.extend(name.to_bytes().iter().chain(b" "));
    }
    text(all)
}

impl Capabilities {
    /// With those of our extensions that suit the kind and that `wants` accepts. A version above the one
    /// that is `implemented` brings nothing more.
    pub fn new(
        kind: Kind,
        implemented: Version,
        glsl_version: u32,
        wants: impl Fn(&str) -> bool,
    ) -> Box<Self> {
        let suits = |profiles: u8| profiles >> kind.profile as u8 & 1 != 0;
        let offered = |(name, &(profiles, least)): (&'static str, &(u8, Version))| {
            let name = CStr::from_bytes_with_nul(name.as_bytes()).ok()?;
            let is_due = kind.is_es() || least <= kind.version;
            (suits(profiles) && is_due && wants(name.to_str().ok()?)).then_some(name)
        };
        let extensions: Vec<_> =
            EXTENSION_NAMES.split_inclusive('\0').zip(EXTENSION_NEEDS).map(offered).collect();
        let names: Vec<_> = extensions.iter().flatten().copied().collect();
        let mut set = Box::new(Self {
            kind,
            glsl_version,
            commands: [false; _],
            enums: [0; _],
            version_string: text(kind.version_string()),
            glsl_string: text(kind.glsl_string(glsl_version)),
            extension_string: joined(&names, usize::MAX),
            short_extension_string: joined(&names, SHORT_STRING_BYTES),
            extensions: names,
        });
        let applies = |source: &Source| match *source {
            Source::Version(version) => version <= kind.version.min(implemented),
            Source::Extension(index) => extensions[usize::from(index)].is_some(),
        };
        for grant in GRANTS.iter().filter(|grant| suits(grant.profiles) && applies(&grant.source)) {
            for &command in part(GRANTED_COMMANDS, &grant.commands) {
                set.commands[usize::from(command)] = true;
            }
            for &value in part(GRANTED_ENUMS, &grant.enums) {
                set.enums[value as usize / 64] |= 1 << (value % 64);
            }
        }
        set
    }

    #[cfg(test)]
    pub fn without_extensions(kind: Kind) -> Box<Self> {
        Self::new(kind, kind.version, kind.glsl_version(), |_| false)
    }

    /// Searches the list, so a command that must be quick asks `has` for one of the extension's enums.
    pub fn offers(&self, extension: &str) -> bool {
        self.extensions.iter().any(|name| name.to_bytes() == extension.as_bytes())
    }

    /// Whether the context has an enum of this value, under any name and for any use. Bits are no enums.
    #[inline]
    pub fn has(&self, value: GLenum) -> bool {
        self.enums.get(value as usize / 64).is_some_and(|word| word >> (value % 64) & 1 != 0)
    }

    /// Passes on an argument, unless it is an enum that the context lacks.
    #[inline]
    pub fn check(&self, argument: &str, value: GLenum) -> GlResult<GLenum> {
        if self.has(value) { Ok(value) } else { Err(invalid_enum(argument, value)) }
    }
}
