//! Display lists (OpenGL 2.1, section 5.4).

use super::*;

impl Context {
    pub fn is_compiling(&self) -> bool {
        false
    }

    pub fn compile(&mut self, command: &'static Command, save: &mut dyn FnMut(&mut Self) -> GlResult) {
        self.execute(command, save);
    }

    /// Appends the running command to the list being compiled, and executes it if the mode says so.
    pub fn record(&mut self, replay: impl Fn(&mut Self) -> GlResult + Send + Sync + 'static) -> GlResult {
        replay(self)
    }

    /// For a `save` call whose command turns out not to be compiled, such as one on a proxy target.
    pub fn execute_now(&mut self, body: impl FnOnce(&mut Self) -> GlResult) -> GlResult {
        body(self)
    }
}
