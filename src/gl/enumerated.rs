//! Typed enums, and the `GLenum`s that stand for them.

use super::constants::*;
use super::error::{GlResult, invalid_enum};
use super::types::*;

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
        impl $crate::gl::enumerated::Enumerated for $type {
            const NAMES: &[($crate::gl::GLenum, Self)] = &[$(($name, Self::$variant $(($($field),*))?)),*];
        }
    };
}
pub(crate) use enumerated;

/// Which of the front and the back a face names.
pub fn faces(face: GLenum) -> GlResult<std::ops::Range<usize>> {
    match face {
        GL_FRONT => Ok(0..1),
        GL_BACK => Ok(1..2),
        GL_FRONT_AND_BACK => Ok(0..2),
        _ => Err(invalid_enum("face", face)),
    }
}

/// The `i` of an enum such as `GL_LIGHTi`, if it is below `count`.
#[inline]
pub fn nth(value: GLenum, first: GLenum, count: usize) -> Option<usize> {
    Some(value.wrapping_sub(first) as usize).filter(|&index| index < count)
}
