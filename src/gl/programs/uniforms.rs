//! The uniforms of a linked program (OpenGL 2.1, section 2.15.3).

use ferrogl_shader::glsl::{self, Linked, Shape, Type, Uniform};

use super::*;

/// The result of one link, with the values of its uniforms.
pub struct Instance {
    pub linked: Linked,
    /// For each location, a uniform and one of its elements.
    locations: Vec<(usize, usize)>,
    pub values: Mutex<Values>,
}

pub struct Values {
    pub floats: Vec<f32>,
    /// Counts changes.
    pub version: u64,
}

impl Instance {
    pub fn new(linked: Linked) -> Arc<Self> {
        let own = linked.uniforms.iter().enumerate().filter(|(_, uniform)| uniform.offset.is_some());
        let elements = |(index, uniform): (usize, &Uniform)| {
            (0..uniform.array_length.unwrap_or(1)).map(move |n| (index, n))
        };
        let values = Mutex::new(Values { floats: linked.initial_values.clone(), version: 0 });
        Arc::new(Self { locations: own.flat_map(elements).collect(), values, linked })
    }

    /// The uniform at a location, and its storage from that element to its end.
    fn at(&self, location: GLint) -> GlResult<(&Uniform, std::ops::Range<usize>)> {
        let Some(&(index, element)) =
            usize::try_from(location).ok().and_then(|location| self.locations.get(location))
        else {
            return Err(invalid_operation!("the program has no uniform at location {location}"));
        };
        let uniform = &self.linked.uniforms[index];
        let offset = |element| uniform.offset.unwrap_or(0) + element * uniform.ty.size();
        Ok((uniform, offset(element)..offset(uniform.array_length.unwrap_or(1))))
    }

    fn location(&self, name: &str) -> Option<usize> {
        let (name, element) = match name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
            Some((array, digits)) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                (array, Some(digits.parse().ok()?))
            }
            _ => (name, None),
        };
        let index = self.linked.uniforms.iter().position(|uniform| uniform.name == name)?;
        if element.is_some() {
            self.linked.uniforms[index].array_length?;
        }
        self.locations.binary_search(&(index, element.unwrap_or(0))).ok()
    }
}

impl Context {
    /// `accept` checks the uniform's type against the command, and gives the conversion of each scalar.
    fn set_uniform<F: Fn(usize) -> f32>(
        &mut self,
        location: GLint,
        count: GLsizei,
        accept: impl FnOnce(&Uniform, usize) -> GlResult<F>,
    ) -> GlResult {
        let (_, instance) =
            self.programs.current.as_ref().ok_or_else(|| invalid_operation!("no program is in use"))?;
        let count = non_negative("count", count)?;
        if location == -1 {
            return Ok(());
        }
        let (uniform, range) = instance.at(location)?;
        if count > 1 && uniform.array_length.is_none() {
            return Err(invalid_operation!("count is {count}, but `{}` is not an array", uniform.name));
        }
        let scalars = range.len().min(count.saturating_mul(uniform.ty.size()));
        let scalar = accept(uniform, scalars)?;
        let (mut values, mut changed) = (instance.values.lock(), false);
        for (index, stored) in values.floats[range][..scalars].iter_mut().enumerate() {
            let value = scalar(index);
            changed |= std::mem::replace(stored, value).to_bits() != value.to_bits();
        }
        values.version += u64::from(changed);
        Ok(())
    }

    pub fn uniform<T: Scalar>(
        &mut self,
        location: GLint,
        count: GLsizei,
        size: usize,
        values: &[T],
    ) -> GlResult {
        self.set_uniform(location, count, |uniform, scalars| {
            let is_bool = match uniform.ty {
                Type::Sampler(_) if T::IS_INTEGER && size == 1 => {
                    let units = 0.0..limits::TEXTURE_IMAGE_UNITS as f32;
                    if let Some(unit) =
                        values[..scalars].iter().map(|unit| unit.to_f32()).find(|unit| !units.contains(unit))
                    {
                        return Err(invalid_value!("there is no texture image unit {unit}"));
                    }
                    false
                }
                Type::Basic(Shape { scalar, rows, columns: 1 }) if usize::from(rows) == size => {
                    match scalar {
                        glsl::Scalar::Bool => true,
                        _ if (scalar == glsl::Scalar::Int) == T::IS_INTEGER => false,
                        _ => return Err(wrong_command(uniform)),
                    }
                }
                _ => return Err(wrong_command(uniform)),
            };
            Ok(
                move |index: usize| {
                    if is_bool { f32::from(values[index].to_f32() != 0.0) } else { values[index].to_f32() }
                },
            )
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
        self.set_uniform(location, count, |uniform, _| {
            if uniform.ty != Type::matrix(columns as u8, rows as u8) {
                return Err(wrong_command(uniform));
            }
            Ok(|index: usize| {
                let transposed = || {
                    let within = index % (columns * rows);
                    index - within + within % rows * columns + within / rows
                };
                values[if transpose { transposed() } else { index }]
            })
        })
    }

    pub fn get_uniform_location(&mut self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        let instance = self.programs.objects.lock().linked(program)?;
        Ok(str::from_utf8(name)
            .ok()
            .and_then(|name| instance.location(name))
            .map_or(-1, |location| location as GLint))
    }

    pub fn get_uniform(&mut self, program: GLuint, location: GLint) -> GlResult<Value> {
        let instance = self.programs.objects.lock().linked(program)?;
        let (uniform, range) = instance.at(location)?;
        Ok(Value::list(instance.values.lock().floats[range][..uniform.ty.size()].iter().copied()))
    }
}

fn wrong_command(uniform: &Uniform) -> GlError {
    invalid_operation!("`{}` has the type {}, which this command cannot set", uniform.name, uniform.ty)
}
