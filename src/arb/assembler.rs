//! What is known at a point of a program.

use std::collections::BTreeMap;
use std::rc::Rc;

use ferrogl_ir::limits::TEXTURE_IMAGE_UNITS;
use ferrogl_ir::{Builder, SamplerType, Stage, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::destination::Destination;
use crate::scanner::Scanner;

/// What a program takes of each limited resource.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub instructions: usize,
    pub texture_instructions: usize,
    pub texture_indirections: usize,
    pub temporaries: usize,
    pub parameters: usize,
    pub attribs: usize,
    pub address_registers: usize,
}

pub type Vector = [Value; 4];

/// What components are when nothing gives them.
pub const DEFAULT: Vector = [Value::ZERO, Value::ZERO, Value::ZERO, Value::ONE];

#[derive(Clone)]
pub enum Symbol {
    /// An attribute or a parameter.
    Constant(Vector),
    Array(Rc<[Vector]>),
    Writable(Destination),
    Address,
}

#[derive(Default)]
pub struct Options {
    pub position_invariant: bool,
    pub draw_buffers: bool,
    pub shadow: bool,
    pub origin_upper_left: bool,
    pub pixel_center_integer: bool,
    pub fog: Option<String>,
    pub precision: Option<String>,
}

pub struct Assembler<'a> {
    pub scanner: Scanner<'a>,
    pub stage: Stage,
    pub b: Builder,
    pub options: Options,
    pub symbols: FxHashMap<&'a str, Symbol>,
    pub written: BTreeMap<Destination, Vector>,
    pub address: Value,
    pub samplers: [Option<SamplerType>; TEXTURE_IMAGE_UNITS],
    pub usage: Usage,
    /// The attributes bound, by the number of the generic one that each aliases, and whether they are generic.
    pub attribs: FxHashMap<u8, bool>,
    pub parameters: FxHashSet<Vector>,
    /// The temporaries written since the last texture indirection.
    pub fresh: FxHashSet<Destination>,
}
