//! GLSL and ARB assembly program objects, and the programs that they give the renderer.

mod assembly;
mod assembly_object;
mod binaries;
mod binding;
mod blocks;
mod fixed_state;
mod instance;
mod objects;
mod outputs;
mod queries;
mod sampled;
mod shaders;
mod state;
#[cfg(test)]
mod tests;
mod uniforms;

pub use assembly::Bank;
pub use queries::TextOut;
pub use state::{ProgramEnables, ProgramState, SharedPrograms};
