//! The arguments of commands that take a parameter by name.

use super::constants::*;
use super::error::{GlResult, gl_error};
use super::scalar::Scalar;
use super::types::*;

/// The argument of a command like `glFog{f,i}{,v}`, whichever form was called.
#[derive(Clone, Copy)]
pub struct Params {
    values: [f64; 4],
    length: usize,
    is_integer: bool,
}

impl Params {
    pub fn new<T: Scalar>(given: &[T]) -> Self {
        let values = std::array::from_fn(|i| given.get(i).map_or(0.0, |value| value.to_f64()));
        Self { values, length: given.len(), is_integer: T::IS_INTEGER }
    }

    /// One value that may also stand for a vector, whose other values are then zero. Programs pass
    /// colours and planes that way, because other implementations accept it.
    pub fn lenient<T: Scalar>(given: [T; 1]) -> Self {
        Self { length: 4, ..Self::new(&given) }
    }

    pub fn float(self) -> f32 {
        self.values[0] as f32
    }

    pub fn int(self) -> i32 {
        i32::from_f64(self.values[0])
    }

    pub fn enumerant(self) -> GLenum {
        self.int() as GLenum
    }

    pub fn boolean(self) -> bool {
        self.values[0] != 0.0
    }

    /// Fails for a command's scalar form.
    pub fn vector<const N: usize>(self) -> GlResult<[f32; N]> {
        if self.length < N {
            return Err(gl_error!(GL_INVALID_ENUM, "pname takes {N} values, so it needs the vector form"));
        }
        Ok(std::array::from_fn(|i| self.values[i] as f32))
    }

    /// Like [`Self::vector`], with integers normalized.
    pub fn color(self) -> GlResult<[f32; 4]> {
        let color = self.vector()?;
        Ok(if self.is_integer { self.values.map(|value| (value as i32).normalized()) } else { color })
    }
}
