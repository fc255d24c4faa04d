//! What the geometry stage leaves for the tiles.

use ferrogl_image::Rect;
use ferrogl_ir::Primitive;
use ferrogl_simd::{LANES, Lanes};

use super::bins::{Binner, Bins};
use crate::arena::Arena;
use crate::pipeline::{Layout, Position};
use crate::vertex::Traits;

/// A primitive is four words, which depend on its kind:
///
/// | Kind | 0 | 1 | 2 | 3 |
/// |---|---|---|---|---|
/// | Triangles | vertex | vertex | vertex | provoking vertex and flags |
/// | Lines | vertex | vertex | stipple counter | provoking vertex and flags |
/// | Points | vertex | size | fade factor | provoking vertex and flags |
/// | Bitmaps, Pixels | vertex | first pixel | last pixel | start of the bitmap's masks |
pub mod record {
    pub type Record = [u32; 4];
    pub const VERTEX: u32 = (1 << SIDES_SHIFT) - 1;
    /// Three bits for the sides of a triangle that are sides of its polygon.
    pub const SIDES_SHIFT: u32 = 28;
    pub const BACK_FACING: u32 = 1 << 31;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Points,
    Lines,
    Triangles,
    Bitmaps,
    /// An index into the batch's pixel rectangles.
    Pixels(u32),
    /// An index into the batch's clears.
    Clear(u32),
}

impl Kind {
    #[inline(always)]
    pub fn of(primitive: Primitive) -> Self {
        match primitive {
            Primitive::Points => Self::Points,
            Primitive::Lines | Primitive::LinesAdjacency => Self::Lines,
            Primitive::Triangles | Primitive::TrianglesAdjacency => Self::Triangles,
        }
    }

    #[inline(always)]
    pub fn corners(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            _ => 1,
        }
    }
}

/// Consecutive primitives that are drawn alike.
#[derive(Clone, Copy, PartialEq)]
pub struct Command {
    /// The primitive after its last.
    pub end: u32,
    pub kind: Kind,
    /// An index into the batch's pipelines.
    pub pipeline: u32,
    /// An index into the batch's resources.
    pub resources: u32,
    /// Group `g` of the vertices has its first row at `origin + g * rows`.
    pub origin: i32,
    pub traits: Traits,
}

#[derive(Default)]
pub struct Scene {
    pub positions: Arena<[Position; LANES]>,
    pub varyings: Arena<Lanes<u32>>,
    /// Culled primitives leave holes, which no tile lists.
    pub primitives: Arena<record::Record>,
    pub commands: Vec<Command>,
    /// The coverage of bitmaps, a 4x4 block to a mask.
    pub masks: Arena<u16>,
    pub bins: Bins,
}

impl Scene {
    pub fn clear(&mut self) {
        self.positions.clear();
        self.varyings.clear();
        self.primitives.clear();
        self.commands.clear();
        self.masks.clear();
        self.bins.clear();
    }

    #[inline(always)]
    pub(super) fn end_primitives(&mut self, command: Command) {
        let end = self.primitives.len() as u32;
        match self.commands.last_mut() {
            Some(last) if command == (Command { end: 0, ..*last }) => last.end = end,
            _ => self.commands.push(Command { end, ..command }),
        }
    }

    pub fn add_clear(&mut self, index: u32, rect: Rect, binner: &mut Binner) {
        (0..binner.grid().layers as u32)
            .for_each(|layer| binner.add_rect(rect, layer, self.primitives.len() as u32));
        self.primitives.push([0; 4]);
        self.end_primitives(Command {
            end: 0,
            kind: Kind::Clear(index),
            pipeline: 0,
            resources: 0,
            origin: 0,
            traits: Traits::default(),
        });
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.positions)
            + size_of_val(&*self.varyings)
            + size_of_val(&*self.primitives)
            + size_of_val(&*self.masks)
            + self.bins.bytes()
    }

    #[inline(always)]
    pub fn command_of(&self, primitive: u32) -> &Command {
        &self.commands[self.commands.partition_point(|command| command.end <= primitive)]
    }

    #[inline(always)]
    pub fn position(&self, vertex: u32) -> Position {
        self.positions.as_flattened()[vertex as usize]
    }

    #[inline(always)]
    pub fn varying(&self, origin: i32, layout: &Layout, vertex: u32, row: usize) -> u32 {
        self.varyings[first_row(origin, layout, vertex) + row][vertex as usize % LANES]
    }
}

#[inline(always)]
pub fn first_row(origin: i32, layout: &Layout, vertex: u32) -> usize {
    (origin + (vertex as usize / LANES * layout.rows) as i32) as usize
}
