//! Adding vertices and primitives to a scene.

use ferrogl_image::Rect;
use ferrogl_simd::{I32, Isa, LANES, Lanes};

use super::bins::Binner;
use super::scene::{Command, Kind, Scene, first_row, record};
use super::topology::flag;
use crate::pipeline::{Pipeline, Position, Resources};
use crate::vertex::Traits;

/// Adds to a scene with one pipeline.
pub struct Builder<'a> {
    pub scene: &'a mut Scene,
    pub pipeline: &'a Pipeline,
    pub resources: Resources<'a>,
    pub(super) binner: &'a mut Binner,
    pipeline_index: u32,
    resources_index: u32,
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
        (resources_index, resources): (u32, Resources<'a>),
        binner: &'a mut Binner,
    ) -> Self {
        let origin = scene.varyings.len() as i32 - (scene.positions.len() * pipeline.layout.rows) as i32;
        let (traits, spare_vertex, stipple_counter) = Default::default();
        Self {
            scene,
            pipeline,
            resources,
            binner,
            pipeline_index,
            resources_index,
            origin,
            traits,
            spare_vertex,
            stipple_counter,
        }
    }

    pub fn use_resources(&mut self, (index, resources): (u32, Resources<'a>)) {
        (self.resources_index, self.resources) = (index, resources);
    }

    /// Takes the flags of a primitive, or of several that draw nothing.
    #[inline(always)]
    pub(super) fn start_primitive(&mut self, flags: i32) {
        if flags & flag::RESETS_STIPPLE != 0 {
            self.stipple_counter = 0.0;
        }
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

    /// Adds a vertex whose varyings are those of `corners[0]`, moved towards the other two's by weights in
    /// clip space, or in window space for the linear ones.
    pub(super) fn add_between(
        &mut self,
        position: Position,
        corners: [u32; 3],
        weights: [[f64; 2]; 2],
    ) -> u32 {
        let (vertex, layout) = (self.add_vertex(position), &self.pipeline.layout);
        let linear = layout.linear_rows.iter().map(|&row| (usize::from(row), weights[1]));
        for (row, weights) in (0..layout.rows).map(|row| (row, weights[0])).chain(linear) {
            let between = |[a, b, c]: [f64; 3]| match a == b && a == c {
                true => a,
                false => a + (b - a) * weights[0] + (c - a) * weights[1],
            };
            let words = corners.map(|corner| self.varying(corner, row));
            let value = if row < layout.narrow_rows {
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

    /// A row of some vertices' varyings.
    #[inline(always)]
    pub(super) fn gather<S: Isa>(&self, vertices: I32<S>, row: usize) -> I32<S> {
        let rows = (vertices >> 4) * self.pipeline.layout.rows as i32 + (self.origin + row as i32);
        I32::gather(bytemuck::cast_slice::<_, u32>(&self.scene.varyings), rows << 4 | (vertices & 15))
    }

    /// Takes the primitives added since the last call as being of this kind.
    #[inline(always)]
    pub(super) fn end_primitives(&mut self, kind: Kind) {
        let (pipeline, resources, origin, traits) =
            (self.pipeline_index, self.resources_index, self.origin, self.traits);
        self.scene.end_primitives(Command { end: 0, kind, pipeline, resources, origin, traits });
    }

    pub fn add_clear(&mut self, index: u32, rect: Rect) {
        self.scene.add_clear(index, rect, self.binner);
    }

    /// Adds a primitive to the tiles that `rect` touches, which must be within the target and not empty.
    pub(super) fn add_rect(&mut self, kind: Kind, record: record::Record, rect: Rect) {
        self.binner.add_rect(rect, 0, self.scene.primitives.len() as u32);
        self.scene.primitives.push(record);
        self.end_primitives(kind);
    }
}
