//! The fixed-function state as programs read it.

use ferrogl_shader::State;

use super::*;

pub struct StateReader<'a>(std::marker::PhantomData<&'a Context>);

impl<'a> StateReader<'a> {
    pub fn new(_context: &'a Context) -> Self {
        Self(std::marker::PhantomData)
    }

    pub fn read(&mut self, _state: State) -> [f32; 4] {
        [0.0; 4]
    }
}
