//! Runs a stage symbolically, which inlines its calls, unrolls its short loops and folds its constants.
//!
//! Each scalar of each variable is a slot that holds the value it has at the current point.

mod access;
mod bound;
mod branches;
mod calls;
mod emission;
mod loops;
mod lowering;
mod place;
mod stage;
mod statements;

pub use stage::lower;
