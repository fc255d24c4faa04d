//! The commands, enums, extensions and strings of one kind of context.

use super::kind::Kind;
use super::tables::{
    COMMANDS, ENUM_LIMIT, EXTENSION_NAMES, EXTENSION_PROFILES, GRANTED_COMMANDS, GRANTED_ENUMS, GRANTS,
    Source,
};
use crate::gl::error::{GlResult, invalid_enum};
use crate::gl::types::*;
use std::ffi::CString;
use std::ops::Range;

/// Whether a context has each command, by the number that its entry points know. Aliases share one.
pub type CommandSet = [bool; COMMANDS];

pub struct Capabilities {
    pub kind: Kind,
    pub commands: CommandSet,
    /// A bit for each value.
    enums: [u64; ENUM_LIMIT.div_ceil(64)],
    pub version_string: CString,
    pub glsl_string: CString,
    pub extension_string: CString,
}

fn part<'a, T>(all: &'a [T], range: &Range<u16>) -> &'a [T] {
    &all[range.start.into()..range.end.into()]
}

impl Capabilities {
    /// With those of our extensions that suit the profile and that `wants` accepts.
    pub fn new(kind: Kind, wants: impl Fn(&str) -> bool) -> Box<Self> {
        let suits = |profiles: u8| profiles >> kind.profile as u8 & 1 != 0;
        let extensions = EXTENSION_NAMES.split(' ').zip(EXTENSION_PROFILES);
        let extensions: Vec<_> =
            extensions.map(|(name, &profiles)| (suits(profiles) && wants(name)).then_some(name)).collect();
        let text = |text: String| CString::new(text).unwrap_or_default();
        let mut set = Box::new(Self {
            kind,
            commands: [false; _],
            enums: [0; _],
            version_string: text(kind.version_string()),
            glsl_string: text(kind.glsl_string()),
            // Programs search for a name with a space after it.
            extension_string: text(extensions.iter().flatten().flat_map(|name| [name, " "]).collect()),
        });
        let applies = |source: &Source| match *source {
            Source::Version(version) => version <= kind.version,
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
