//! What the geometry stage leaves for the tiles.

use ferrogl_base::or_unwind;
use ferrogl_image::{Rect, TILE};
use ferrogl_simd::{LANES, Lanes};

use crate::arena::Arena;
use crate::pipeline::{Layout, Pipeline, Position};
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
    /// The primitives in each tile, one tile after another.
    pub entries: Arena<u32>,
    /// Where each tile's entries start, and where the last ends.
    pub starts: Vec<u32>,
}

impl Scene {
    pub fn clear(&mut self) {
        self.positions.clear();
        self.varyings.clear();
        self.primitives.clear();
        self.commands.clear();
        self.masks.clear();
        self.entries.clear();
        self.starts.clear();
    }

    /// Moves the tiles' lists in, and leaves them empty.
    pub fn seal(&mut self, tiles: &mut [Arena<u32>]) {
        or_unwind(self.starts.try_reserve(tiles.len() + 1));
        for tile in tiles {
            self.starts.push(self.entries.len() as u32);
            if !tile.is_empty() {
                self.entries.extend(tile.len()).copy_from_slice(tile);
                tile.clear();
            }
        }
        self.starts.push(self.entries.len() as u32);
        self.entries.spare(LANES);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.positions)
            + size_of_val(&*self.varyings)
            + size_of_val(&*self.primitives)
            + size_of_val(&*self.masks)
            + size_of_val(&*self.entries)
            + size_of_val(&*self.starts)
    }

    #[inline(always)]
    pub fn entries_in(&self, tile: usize) -> &[u32] {
        &self.entries[self.starts[tile] as usize..self.starts[tile + 1] as usize]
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
fn first_row(origin: i32, layout: &Layout, vertex: u32) -> usize {
    (origin + (vertex as usize / LANES * layout.rows) as i32) as usize
}

/// Adds to a scene with one pipeline.
pub struct Builder<'a> {
    pub scene: &'a mut Scene,
    pub pipeline: &'a Pipeline,
    pub(super) tiles: &'a mut [Arena<u32>],
    pub(super) tiles_across: usize,
    pipeline_index: u32,
    pub origin: i32,
    pub(super) traits: Traits,
    /// The next vertex that `add_vertex` can take, unless it starts a group.
    spare_vertex: u32,
    pub(super) stipple_counter: f32,
}

impl<'a> Builder<'a> {
    pub fn new(
        scene: &'a mut Scene,
        (pipeline_index, pipeline): (u32, &'a Pipeline),
        tiles: &'a mut [Arena<u32>],
        tiles_across: usize,
    ) -> Self {
        let origin = scene.varyings.len() as i32 - (scene.positions.len() * pipeline.layout.rows) as i32;
        let (traits, spare_vertex, stipple_counter) = Default::default();
        Self {
            scene,
            pipeline,
            tiles,
            tiles_across,
            pipeline_index,
            origin,
            traits,
            spare_vertex,
            stipple_counter,
        }
    }

    /// Takes a first line that does not reset the stipple to continue a strip.
    pub fn continue_strips(&mut self) {
        self.stipple_counter = 1.0;
    }

    /// The first vertex that `add_groups` will add.
    #[inline(always)]
    pub(super) fn next_group(&self) -> u32 {
        (self.scene.positions.len() * LANES) as u32
    }

    #[inline(always)]
    pub(super) fn add_groups(&mut self, groups: usize) -> (&mut [[Position; LANES]], &mut [Lanes<u32>]) {
        (self.scene.positions.extend(groups), self.scene.varyings.extend(groups * self.pipeline.layout.rows))
    }

    pub(super) fn drop_vertices_from(&mut self, first: u32) {
        self.scene.positions.truncate(first as usize / LANES);
        self.scene.varyings.truncate(first_row(self.origin, &self.pipeline.layout, first));
        self.spare_vertex = 0;
    }

    pub(super) fn add_vertex(&mut self, position: Position) -> u32 {
        if self.spare_vertex.is_multiple_of(LANES as u32) {
            self.spare_vertex = self.next_group();
            self.add_groups(1);
        }
        self.scene.positions.as_flattened_mut()[self.spare_vertex as usize] = position;
        self.spare_vertex += 1;
        self.spare_vertex - 1
    }

    #[inline(always)]
    pub(super) fn varying(&self, vertex: u32, row: usize) -> u32 {
        self.scene.varying(self.origin, &self.pipeline.layout, vertex, row)
    }

    #[inline(always)]
    pub(super) fn set_varying(&mut self, vertex: u32, row: usize, value: u32) {
        let first = first_row(self.origin, &self.pipeline.layout, vertex);
        self.scene.varyings[first + row][vertex as usize % LANES] = value;
    }

    /// Adds a vertex whose varyings are those of `corners[0]`, moved by `weights` towards the other two's.
    pub(super) fn add_between(&mut self, position: Position, corners: [u32; 3], weights: [f64; 2]) -> u32 {
        let vertex = self.add_vertex(position);
        let between = |[a, b, c]: [f64; 3]| match a == b && a == c {
            true => a,
            false => a + (b - a) * weights[0] + (c - a) * weights[1],
        };
        for row in 0..self.pipeline.layout.rows {
            let words = corners.map(|corner| self.varying(corner, row));
            let value = if row < self.pipeline.layout.narrow_rows {
                let half =
                    |shift: u32| (between(words.map(|word| f64::from((word >> shift) as u16))) + 0.5) as u32;
                half(16) << 16 | half(0)
            } else {
                (between(words.map(|word| f32::from_bits(word).into())) as f32).to_bits()
            };
            self.set_varying(vertex, row, value);
        }
        vertex
    }

    /// Takes the primitives added since the last call as being of this kind.
    #[inline(always)]
    pub(super) fn end_primitives(&mut self, kind: Kind) {
        let (pipeline, origin, traits) = (self.pipeline_index, self.origin, self.traits);
        self.scene.end_primitives(Command { end: 0, kind, pipeline, origin, traits });
    }

    pub fn add_clear(&mut self, index: u32, rect: Rect) {
        self.scene.add_clear(index, rect, self.tiles, self.tiles_across);
    }

    /// Adds a primitive to the tiles that `rect` touches, which must be within the target and not empty.
    pub(super) fn add_rect(&mut self, kind: Kind, record: record::Record, rect: Rect) {
        add_to_tiles(self.tiles, self.tiles_across, rect, self.scene.primitives.len() as u32);
        self.scene.primitives.push(record);
        self.end_primitives(kind);
    }
}

impl Scene {
    #[inline(always)]
    fn end_primitives(&mut self, command: Command) {
        let end = self.primitives.len() as u32;
        match self.commands.last_mut() {
            Some(last) if command == (Command { end: 0, ..*last }) => last.end = end,
            _ => self.commands.push(Command { end, ..command }),
        }
    }

    pub fn add_clear(&mut self, index: u32, rect: Rect, tiles: &mut [Arena<u32>], tiles_across: usize) {
        add_to_tiles(tiles, tiles_across, rect, self.primitives.len() as u32);
        self.primitives.push([0; 4]);
        self.end_primitives(Command {
            end: 0,
            kind: Kind::Clear(index),
            pipeline: 0,
            origin: 0,
            traits: Traits::default(),
        });
    }
}

#[inline(always)]
pub(super) fn add_to_tiles(tiles: &mut [Arena<u32>], across: usize, rect: Rect, primitive: u32) {
    for row in rect.bottom as usize / TILE..(rect.top as usize).div_ceil(TILE) {
        for column in rect.left as usize / TILE..(rect.right as usize).div_ceil(TILE) {
            tiles[row * across + column].push(primitive);
        }
    }
}
