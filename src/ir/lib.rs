//! The typed form that shaders are lowered to, its passes, and what the front ends share.
#![forbid(unsafe_code)]

mod build;
mod code;
pub mod encoding;
mod error;
mod headroom;
mod interface;
pub mod limits;
mod op;
mod passes;
pub mod power;
mod sampling;
pub mod series;
mod state;
#[cfg(test)]
mod tests;
mod unit_set;
mod validate;
mod value;

pub use build::Builder;
pub use code::{Axis, Code, Instruction, Parameter, Span, Test};
pub use error::{Error, Position, Result};
pub use headroom::Headroom;
pub use interface::*;
pub use op::{Class, Law, Op, Row};
pub use passes::{Rate, feeding_derivatives, prune, rates, specialize};
pub use sampling::{Access, Lod, Sample, SamplerType, Target, Usage};
pub use state::{Matrix, Reflectance, Side, State};
pub use unit_set::UnitSet;
pub use validate::{Fault, always_validate, validate};
pub use value::{Scalar, Value, Word};
