//! Runs shaders without a renderer.

mod arrays;
mod binding;
mod constancy;
mod control_flow;
mod discards;
mod harness;
mod integers;
mod limits;
mod loops;
mod math;
mod operations;
mod random_code;
mod switches;
mod text;
mod tiers;
