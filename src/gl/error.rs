//! Errors as values that carry their explanation (OpenGL 2.1, section 2.5).

use super::constants::*;
use super::types::*;
use std::fmt;

/// Boxed, so that a `GlResult` fits a register.
#[derive(Debug, Clone)]
pub struct GlError(Box<(GLenum, String)>);

pub type GlResult<T = ()> = Result<T, GlError>;

impl GlError {
    /// `explanation` names the argument and the rule; the command's name is added when it is recorded.
    #[cold]
    #[inline(never)]
    pub fn new(code: GLenum, explanation: fmt::Arguments) -> Self {
        let mut text = String::with_capacity(128);
        let _ = fmt::write(&mut text, explanation);
        Self(Box::new((code, text)))
    }

    pub fn code(&self) -> GLenum {
        self.0.0
    }

    pub fn explanation(&self) -> &str {
        &self.0.1
    }
}

macro_rules! gl_error {
    ($code:expr, $($text:tt)+) => { $crate::gl::GlError::new($code, format_args!($($text)+)) };
}
macro_rules! invalid_value {
    ($($text:tt)+) => { $crate::gl::gl_error!($crate::gl::GL_INVALID_VALUE, $($text)+) };
}
macro_rules! invalid_operation {
    ($($text:tt)+) => { $crate::gl::gl_error!($crate::gl::GL_INVALID_OPERATION, $($text)+) };
}
pub(crate) use {gl_error, invalid_operation, invalid_value};

#[cold]
pub fn invalid_enum(argument: &str, value: GLenum) -> GlError {
    gl_error!(GL_INVALID_ENUM, "{} is not a valid {argument}", Name(value))
}

#[cold]
pub fn out_of_memory() -> GlError {
    gl_error!(GL_OUT_OF_MEMORY, "there is not enough memory")
}

impl From<std::collections::TryReserveError> for GlError {
    fn from(_: std::collections::TryReserveError) -> Self {
        out_of_memory()
    }
}

/// A size or count, which must not be negative.
pub fn non_negative<T: TryInto<usize> + fmt::Display + Copy>(argument: &str, value: T) -> GlResult<usize> {
    value.try_into().map_err(|_| invalid_value!("{argument} is {value}, and must not be negative"))
}

/// An index, which must be less than `count`.
pub fn below(argument: &str, index: GLuint, count: usize) -> GlResult<usize> {
    match (index as usize) < count {
        true => Ok(index as usize),
        false => Err(invalid_value!("{argument} is {index}, and must be less than {count}")),
    }
}

/// Comes before anything that keeps memory beyond the command.
#[inline]
pub fn check_memory() -> GlResult {
    if ferrogl_base::has_reserve() { Ok(()) } else { Err(out_of_memory()) }
}

/// An empty vector with room for a number of elements that the caller chose.
pub fn try_vec<T>(capacity: usize) -> GlResult<Vec<T>> {
    check_memory()?;
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity)?;
    Ok(vector)
}

pub fn try_copy<T: Copy>(values: &[T]) -> GlResult<Vec<T>> {
    let mut vector = try_vec(values.len())?;
    vector.extend_from_slice(values);
    Ok(vector)
}

/// Quick, because some programs raise errors in every frame.
fn find_name(value: GLenum) -> Option<&'static str> {
    /// All the names, and each value in order with its name's start and length. Pointers would need relocating.
    static NAMES: (&str, &[(u16, u16, u8)]) = include!(concat!(env!("OUT_DIR"), "/enum_names.rs"));
    let (_, start, length) = NAMES.1[NAMES.1.binary_search_by_key(&value, |place| place.0.into()).ok()?];
    Some(&NAMES.0[start.into()..][..length.into()])
}

/// Displays an enum by its name.
pub struct Name(pub GLenum);

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // Many names share each of the smallest values.
        match find_name(self.0).filter(|_| self.0 >= 0x100) {
            Some(name) => formatter.write_str(name),
            None => write!(formatter, "{:#06X}", self.0),
        }
    }
}

/// Checks an enum that has no typed form.
pub fn one_of(argument: &str, value: GLenum, allowed: &[GLenum]) -> GlResult<GLenum> {
    if allowed.contains(&value) { Ok(value) } else { Err(invalid_enum(argument, value)) }
}

#[cold]
pub fn stack_overflow(stack: &str) -> GlError {
    gl_error!(GL_STACK_OVERFLOW, "the {stack} stack is full")
}

#[cold]
pub fn stack_underflow(stack: &str) -> GlError {
    gl_error!(GL_STACK_UNDERFLOW, "the {stack} stack has nothing to pop")
}

impl From<ferrogl_image::OutOfMemory> for GlError {
    fn from(_: ferrogl_image::OutOfMemory) -> Self {
        out_of_memory()
    }
}
