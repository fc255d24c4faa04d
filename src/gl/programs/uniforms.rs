//! The uniforms of a linked program (OpenGL 3.3, section 2.11.4).

use ferrogl_glsl::{Shape, Type, Uniform};
use ferrogl_ir::{self as ir, Word, limits};

use crate::gl::context::Context;
use crate::gl::error::{GlError, GlResult, invalid_operation, invalid_value, non_negative};

use crate::gl::types::{GLint, GLsizei, GLuint};
use crate::gl::value::Value;

impl Context {
    /// `accept` checks the uniform's type against the command, and gives the conversion of each scalar.
    /// `plain` are the same scalars, unless they need reordering.
    fn set_uniform<F: Fn(usize) -> u32>(
        &mut self,
        location: GLint,
        count: GLsizei,
        plain: Option<&[u32]>,
        accept: impl FnOnce(&Uniform, usize) -> GlResult<F>,
    ) -> GlResult {
        let (_, instance) =
            self.programs.current.as_ref().ok_or_else(|| invalid_operation!("no program is in use"))?;
        let count = non_negative("count", count)?;
        if location == -1 {
            return Ok(());
        }
        let Some((uniform, range)) = instance.at(location)? else { return Ok(()) };
        if count > 1 && uniform.array_length.is_none() {
            return Err(invalid_operation!("count is {count}, but `{}` is not an array", uniform.name));
        }
        let scalars = range.len().min(count.saturating_mul(uniform.ty.size()));
        let scalar = accept(uniform, scalars)?;
        let mut values = instance.values.lock();
        let stored = &mut values.words[range.clone()][..scalars];
        let changed = match plain.map(|words| &words[..scalars]) {
            Some(words)
                if scalars > 4
                    && !matches!(uniform.ty, Type::Basic(Shape { scalar: ir::Scalar::Bool, .. })) =>
            {
                let differs = stored != words;
                stored.copy_from_slice(words);
                differs
            }
            _ => stored.iter_mut().enumerate().fold(false, |changed, (index, stored)| {
                changed | (std::mem::replace(stored, scalar(index)) != *stored)
            }),
        };
        if changed {
            instance.note_change(&mut values, range.start..range.start + scalars);
        }
        Ok(())
    }

    pub fn uniform<T: Word + bytemuck::Pod>(
        &mut self,
        location: GLint,
        count: GLsizei,
        size: usize,
        values: &[T],
    ) -> GlResult {
        self.set_uniform(location, count, Some(bytemuck::cast_slice(values)), |uniform, scalars| {
            let is_bool = match uniform.ty {
                Type::Sampler(_) if T::SCALAR == ir::Scalar::Int && size == 1 => {
                    let mut units = values[..scalars].iter().map(|unit| unit.to_word());
                    if let Some(unit) =
                        units.find(|&unit| unit as usize >= limits::COMBINED_TEXTURE_IMAGE_UNITS)
                    {
                        return Err(invalid_value!("there is no texture image unit {}", unit as i32));
                    }
                    false
                }
                Type::Basic(Shape { scalar, rows, columns: 1 })
                    if usize::from(rows) == size && [T::SCALAR, ir::Scalar::Bool].contains(&scalar) =>
                {
                    scalar == ir::Scalar::Bool
                }
                _ => return Err(wrong_command(uniform)),
            };
            // The sign of a float does not keep it from being zero.
            let magnitude = if T::SCALAR == ir::Scalar::Float { !0 >> 1 } else { !0 };
            Ok(move |index: usize| {
                let word = values[index].to_word();
                if is_bool { (word & magnitude != 0).to_word() } else { word }
            })
        })
    }

    pub fn uniform_matrix(
        &mut self,
        location: GLint,
        count: GLsizei,
        [columns, rows]: [usize; 2],
        transpose: bool,
        values: &[f32],
    ) -> GlResult {
        self.set_uniform(
            location,
            count,
            (!transpose).then_some(bytemuck::cast_slice(values)),
            |uniform, _| {
                if uniform.ty != Type::matrix(columns as u8, rows as u8) {
                    return Err(wrong_command(uniform));
                }
                Ok(|index: usize| {
                    let transposed = || {
                        let within = index % (columns * rows);
                        index - within + within % rows * columns + within / rows
                    };
                    values[if transpose { transposed() } else { index }].to_word()
                })
            },
        )
    }

    pub fn get_uniform_location(&mut self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        let mut objects = self.programs.objects.lock();
        let instance = objects.linked(program)?;
        let location = instance
            .find_uniform(name)
            .and_then(|(index, element)| Some(instance.uniforms[index].location? + element));
        Ok(location.map_or(-1, |location| location as GLint))
    }

    /// `room` is how many numbers fit where they are stored.
    pub fn get_uniform(&mut self, program: GLuint, location: GLint, room: GLsizei) -> GlResult<Value> {
        let mut objects = self.programs.objects.lock();
        let instance = objects.linked(program)?;
        let (uniform, range) = instance
            .at(location)?
            .ok_or_else(|| invalid_operation!("the uniform at location {location} is not active"))?;
        if room < uniform.ty.size() as GLsizei {
            return Err(invalid_operation!("bufSize is too small for `{} {}`", uniform.ty, uniform.name));
        }
        let words = &instance.values.lock().words[range];
        Ok(Value::list(uniform.ty.map_scalars(|index, scalar| match scalar {
            ir::Scalar::Bool => f64::from(bool::from_word(words[index])),
            ir::Scalar::Int => f64::from(i32::from_word(words[index])),
            ir::Scalar::Uint => f64::from(words[index]),
            ir::Scalar::Float => f64::from(f32::from_word(words[index])),
        })))
    }
}

fn wrong_command(uniform: &Uniform) -> GlError {
    invalid_operation!("`{}` has the type {}, which this command cannot set", uniform.name, uniform.ty)
}
