//! What a context has, which follows from the Khronos registry and its profile, version and extensions.
//!
//! A topic implements every name that any context has, and asks [`Capabilities::check`] before it
//! parses one. `codegen/contexts.txt` lists the kinds of context on offer.

mod claim;
mod kind;
mod request;
mod set;
mod tables;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub use kind::Kind;
pub use kind::Profile;
pub use request::{Refusal, Request};
pub use set::{Capabilities, CommandSet};
