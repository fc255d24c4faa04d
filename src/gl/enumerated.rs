//! Typed enums, and the `GLenum`s that stand for them.

use super::*;

/// A typed enum and its `GLenum`s. Parsing is its validation.
pub trait Enumerated: Copy + PartialEq + 'static {
    const NAMES: &[(GLenum, Self)];

    fn parse(argument: &str, value: GLenum) -> GlResult<Self> {
        let found = Self::NAMES.iter().find(|(name, _)| *name == value);
        found.map(|(_, typed)| *typed).ok_or_else(|| invalid_enum(argument, value))
    }

    fn to_gl(self) -> GLenum {
        Self::NAMES.iter().find(|(_, typed)| *typed == self).map_or(GL_NONE, |(name, _)| *name)
    }
}

/// `enumerated!(Compare { GL_NEVER => Never, ... })` implements [`Enumerated`].
macro_rules! enumerated {
    ($type:ty { $($name:expr => $variant:ident $(($($field:expr),*))?),* $(,)? }) => {
        impl $crate::gl::Enumerated for $type {
            const NAMES: &[($crate::gl::GLenum, Self)] = &[$(($name, Self::$variant $(($($field),*))?)),*];
        }
    };
}
pub(crate) use enumerated;
