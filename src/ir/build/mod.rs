//! Building code, which is folded, simplified and shared as it is appended.

mod builder;
mod control;
mod divide;
mod functions;
mod reads;
mod simplify;

pub use builder::Builder;
