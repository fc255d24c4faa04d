//! The program objects of ARB_vertex_program and ARB_fragment_program.

use std::sync::Arc;

use ferrogl_arb::{Error, Usage, assemble};
use ferrogl_exec::Executable;
use ferrogl_ir::Stage;
use parking_lot::Mutex;

use crate::gl::error::{GlResult, check_memory};
use crate::gl::types::GLuint;

pub struct Assembled {
    pub executable: Arc<Executable>,
    pub usage: Usage,
    pub position_invariant: bool,
}

impl Assembled {
    pub fn new(stage: Stage, text: &[u8]) -> Result<Self, Error> {
        let ferrogl_arb::Assembled { code, usage, position_invariant } = assemble(stage, text)?;
        // An error that only the whole program shows lies at its end.
        let executable =
            Executable::new(code).map_err(|cause| Error { offset: text.len(), cause: *cause })?;
        Ok(Self { executable, usage, position_invariant })
    }
}

/// Parameters that start as zeros, and take memory only as far as they are set.
#[derive(Default)]
pub struct Parameters(Vec<[f32; 4]>);

impl Parameters {
    pub fn get(&self, index: usize) -> [f32; 4] {
        self.0.get(index).copied().unwrap_or_default()
    }

    pub fn set(&mut self, first: usize, values: &[[f32; 4]]) -> GlResult {
        if first + values.len() > self.0.len() {
            check_memory()?;
            self.0.resize(first + values.len(), [0.0; 4]);
        }
        self.0[first..][..values.len()].copy_from_slice(values);
        Ok(())
    }
}

pub struct Assembly {
    pub stage: Stage,
    pub source: Vec<u8>,
    pub assembled: Option<Assembled>,
    pub locals: Parameters,
}

impl Assembly {
    pub fn new(stage: Stage) -> Arc<Mutex<Self>> {
        Arc::new(Mutex::new(Self {
            stage,
            source: Vec::new(),
            assembled: None,
            locals: Parameters::default(),
        }))
    }
}

/// What a context has for one stage.
pub struct Assemblies {
    pub name: GLuint,
    pub bound: Arc<Mutex<Assembly>>,
    pub default: Arc<Mutex<Assembly>>,
    pub env: Parameters,
}

impl Assemblies {
    pub fn new(stage: Stage) -> Self {
        let default = Assembly::new(stage);
        Self { name: 0, bound: default.clone(), default, env: Parameters::default() }
    }
}
