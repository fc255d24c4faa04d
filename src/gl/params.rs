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
    /// A colour of integers stays one.
    is_unconverted: bool,
}

impl Params {
    pub fn new<T: Scalar>(given: &[T]) -> Self {
        let values = std::array::from_fn(|i| given.get(i).map_or(0.0, |value| value.to_f64()));
        Self { values, length: given.len(), is_integer: T::IS_INTEGER, is_unconverted: false }
    }

    /// One value that may also stand for a vector, whose other values are then zero. Programs pass
    /// colours and planes that way, because other implementations accept it.
    pub fn lenient<T: Scalar>(given: [T; 1]) -> Self {
        Self { length: 4, ..Self::new(&given) }
    }

    /// For commands like `glTexParameterIiv`.
    pub fn unconverted<T: Scalar>(given: &[T]) -> Self {
        Self { is_unconverted: true, ..Self::new(given) }
    }

    pub(super) fn scaled(self, factor: f64) -> Self {
        Self { values: self.values.map(|value| value * factor), is_integer: false, ..self }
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

    pub fn enumerants<const N: usize>(self) -> GlResult<[GLenum; N]> {
        self.vector::<N>().map(|_| std::array::from_fn(|i| i32::from_f64(self.values[i]) as GLenum))
    }

    /// Of [`Self::color`], or of the integers themselves if they are unconverted.
    pub fn color_bits(self) -> GlResult<[u32; 4]> {
        let floats = self.color()?.map(f32::to_bits);
        let bits = |value: f64| if value < 0.0 { value as i32 as u32 } else { value as u32 };
        Ok(if self.is_unconverted { self.values.map(bits) } else { floats })
    }

    /// Like [`Self::vector`], with integers normalized.
    pub fn color(self) -> GlResult<[f32; 4]> {
        let color = self.vector()?;
        Ok(if self.is_integer { self.values.map(|value| (value as i32).normalized()) } else { color })
    }
}
