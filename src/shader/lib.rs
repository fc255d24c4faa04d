//! GLSL and ARB assembly programs, lowered to one scalar form that runs on batches of vertices or pixels.
#![forbid(unsafe_code)]

pub mod arb;
mod error;
mod exec;
pub mod glsl;
mod headroom;
mod ir;
pub mod limits;
mod nesting;
mod state;
#[cfg(test)]
mod tests;

pub use error::{Error, Position};
pub use exec::{Bound, Executable};
pub use ir::{SamplerType, Target};
pub use state::{Matrix, Reflectance, Side, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Vertex,
    Fragment,
}

impl std::fmt::Display for Stage {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(if *self == Self::Vertex { "vertex" } else { "fragment" })
    }
}

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF16_MESSAGE: &str = "the source is encoded as UTF-16; save it as UTF-8 or ASCII";

/// By its byte-order mark, or by the zero bytes between its first characters.
fn is_utf16(source: &[u8]) -> bool {
    matches!(
        source,
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..]
    )
}
