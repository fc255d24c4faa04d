//! Turns operations on vectors into machine code.
//!
//! A [`Builder`] records what one lane does with a file of registers. The kernel made from that takes several
//! groups at a time, interleaved, since one chain of dependent instructions leaves most of a processor idle.
//! Whatever is recorded, a kernel touches only the memory that it is given.

#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86-64 has a back end"))]

mod access;
mod builder;
mod choice;
mod control;
mod graph;
#[cfg(target_arch = "x86_64")]
mod native;
#[cfg(not(target_arch = "x86_64"))]
#[path = "absent.rs"]
mod native;
mod reader;
mod run;
mod source;
mod vector;

pub use access::Span;
pub use builder::{Builder, Plan};
pub use choice::{Choice, Vectors};
pub use control::{Label, Variable};
pub use graph::Function;
pub use native::{Kernels, Target};
pub use reader::{Places, Reader};
pub use run::{Arguments, GROUPS, Register, TABLES};
pub use source::{ROOM, SOURCE_WORDS, Source};
pub use vector::{Operand, Vector};
