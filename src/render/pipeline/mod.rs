//! All that a draw needs of the state, with what follows from it worked out once.

mod clear;
mod geometry_stage;
mod inputs;
mod joined;
mod layout;
mod light;
mod outputs;
mod projection;
mod vertex_inputs;
mod vertex_stage;

pub use clear::ClearValues;
pub use geometry_stage::GeometryStage;
pub use inputs::{Weighting, varying_of};
pub use joined::{Pipeline, Resources, Setup, States};
pub use layout::Layout;
pub use outputs::{FragmentOutputs, OutputMap, OutputRegisters, Scalar};
pub use projection::{ClipSpaces, Clipping, Position, Projection, outcode, shared_outcodes};
pub use vertex_stage::VertexStage;
