//! All that a draw needs of the state, with what follows from it worked out once.

mod clear;
mod joined;
mod layout;
mod light;
mod outputs;
mod projection;
mod vertex_stage;

pub use clear::ClearValues;
pub use joined::{Pipeline, Setup, StageUniforms, States, is_plain};
pub use layout::Layout;
pub use outputs::OutputMap;
pub use projection::{Position, Projection, outcode, shared_outcodes};
pub use vertex_stage::VertexStage;
