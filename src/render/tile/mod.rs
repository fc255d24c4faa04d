//! Rendering: one thread takes a tile through all its primitives, in order.

mod clear;
mod prefetch;
mod render;
mod visits;

pub use render::{adopt_thread, render};
