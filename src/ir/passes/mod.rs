//! Analyses of finished code, and passes that make new code from it.

mod divergence;
mod needs;
mod prune;
mod specialize;

pub use divergence::{Rate, rates};
pub use needs::feeding_derivatives;
pub use prune::prune;
pub use specialize::specialize;
