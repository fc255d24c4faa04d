//! Sorting primitives into the tiles that their bounding boxes touch.

use ferrogl_image::{Rect, TILE};
use ferrogl_ir::Varying;
use ferrogl_simd::{F32, I32, Isa, LANES, Mask, kernel, set_bits, unrolled};

use super::area::pixel_range;
use super::builder::Builder;
use super::scene::{Kind, record};
use crate::pipeline::{Position, outcode};
use crate::state::{LEAST_WIDTH, MAX_POINT_SIZE};

/// Sixteen primitives, with where their corners are.
pub struct Primitives<S: Isa> {
    pub records: [I32<S>; 4],
    /// In subpixels.
    pub x: [I32<S>; 3],
    pub y: [I32<S>; 3],
    pub z: [F32<S>; 3],
    pub outcodes: [I32<S>; 3],
}

impl<S: Isa> Primitives<S> {
    #[inline(always)]
    pub fn new(kind: Kind, records: [I32<S>; 4], positions: &[[Position; LANES]]) -> Self {
        let first = I32::gather_records(bytemuck::cast_slice(positions), records[0], 4);
        let corners = unrolled!(3, |i| match i > 0 && i < kind.corners() {
            true => I32::gather_records(bytemuck::cast_slice(positions), records[i], 4),
            false => first,
        });
        Self {
            records,
            x: unrolled!(3, |i| corners[i][0] >> 8),
            y: unrolled!(3, |i| corners[i][1] >> 8),
            z: unrolled!(3, |i| corners[i][2].as_f32()),
            outcodes: unrolled!(3, |i| (corners[i][0] & 255) | (corners[i][1] & 255) << 8),
        }
    }
}

impl Builder<'_> {
    /// Adds the `live` primitives, which need no clipping.
    #[inline(always)]
    pub(super) fn bin<S: Isa>(&mut self, kind: Kind, primitives: &Primitives<S>, live: u16) {
        let (pipeline, mut records) = (self.pipeline, primitives.records);
        if pipeline.selects() {
            return self.select(primitives, live);
        }
        let (reach, bounds) = match kind {
            Kind::Triangles => (I32::splat(pipeline.polygon_reach()), pipeline.polygon_bounds),
            Kind::Lines => (I32::splat(pipeline.line_reach()), pipeline.bounds),
            _ => {
                let [size, fade] = self.point_size::<S>(records[0]);
                (records[1], records[2]) = (size.as_i32(), fade.as_i32());
                let is_exact = pipeline.multisample || pipeline.raster.point_smooth;
                // An aliased point's size is rounded, and is at least one.
                (
                    (size.max(F32::splat(0.5)) * 128.0).round_to_int() + if is_exact { 257 } else { 66 },
                    pipeline.bounds,
                )
            }
        };
        let (pixels, are_inside) = self.boxes(primitives, reach, bounds);
        if live & are_inside != 0 {
            self.add_boxed(kind, records, pixels, live & are_inside);
        }
    }

    /// The left, bottom, right and top pixels that primitives may touch, and those that have any or need none.
    #[inline(always)]
    pub(super) fn boxes<S: Isa>(
        &self,
        primitives: &Primitives<S>,
        reach: I32<S>,
        bounds: Rect,
    ) -> ([I32<S>; 4], u16) {
        let [[left, right], [bottom, top]] = unrolled!(2, |axis| {
            let [a, b, c] = [primitives.x, primitives.y][axis];
            let [low, high] = pixel_range(a.min(b).min(c) - reach, a.max(b).max(c) + reach);
            let limits = [[bounds.left, bounds.right], [bounds.bottom, bounds.top]][axis];
            [low.max(I32::splat(limits[0])), high.min(I32::splat(limits[1].saturating_sub(1)))]
        });
        ([left, bottom, right, top], ((left.le(right) & bottom.le(top)) | self.pipeline.captures).bits())
    }

    /// Some lane must be `live`.
    #[inline(always)]
    pub(super) fn add_boxed<S: Isa>(
        &mut self,
        kind: Kind,
        records: [I32<S>; 4],
        pixels: [I32<S>; 4],
        live: u16,
    ) {
        let pipeline = self.pipeline;
        let first = self.scene.primitives.len() as i32;
        I32::store_records(records, self.scene.primitives.spare_lanes());
        self.scene.primitives.advance(live.ilog2() as usize + 1);
        self.end_primitives(kind);
        match pipeline.captures {
            true => {
                self.binner.touch(0, 0);
                self.binner.lists[0].push_lanes(I32::<S>::iota() + first, live);
            }
            false if pipeline.layout.has(Varying::Layer) => {
                self.add_to_layers(pixels, records[3], first, live)
            }
            false => self.add_to_tiles(pixels, 0, first, live),
        }
    }

    /// Takes the `live` primitives' corners into the range of depths.
    #[inline(always)]
    pub(super) fn select<S: Isa>(&mut self, primitives: &Primitives<S>, live: u16) {
        let (live, [near, far]) = (Mask::<S>::from_bits(live), &mut self.binner.depths);
        for z in primitives.z {
            (live & z.lt(F32::load(near))).select(z, F32::load(near)).store(near);
            (live & z.gt(F32::load(far))).select(z, F32::load(far)).store(far);
        }
    }

    /// The primitives whose corners all lie within that range, so that clipping them would add nothing.
    #[inline(always)]
    pub(super) fn within_selected<S: Isa>(&self, Primitives { z, outcodes, .. }: &Primitives<S>) -> u16 {
        let [near, far] = self.binner.depth_range();
        let is_within =
            unrolled!(3, |i| z[i].ge(near) & z[i].le(far) & (outcodes[i] & outcode::UNSAFE).eq(0));
        (is_within[0] & is_within[1] & is_within[2]).bits()
    }

    /// Primitives whose layer the target lacks go to the first.
    fn add_to_layers<S: Isa>(&mut self, pixels: [I32<S>; 4], provoking: I32<S>, first: i32, mut live: u16) {
        kernel!(S, {
            let layers =
                self.gather(provoking & record::VERTEX as i32, self.pipeline.layout.row(Varying::Layer));
            let layers =
                (layers.ge(0) & layers.lt(self.binner.grid().layers as i32)).select(layers, I32::splat(0));
            while live != 0 {
                let layer = layers.lanes()[live.trailing_zeros() as usize];
                let alike = live & layers.eq(layer).bits();
                self.add_to_tiles(pixels, layer as u32, first, alike);
                live &= !alike;
            }
        })
    }

    #[inline(always)]
    fn add_to_tiles<S: Isa>(&mut self, pixels: [I32<S>; 4], layer: u32, first: i32, live: u16) {
        let (mask, grid) = (Mask::<S>::from_bits(live), self.binner.grid());
        let first_tile = grid.first_tile_of(layer);
        let tiles = unrolled!(4, |i| pixels[i] >> TILE.ilog2());
        let low = unrolled!(2, |i| mask.select(tiles[i], I32::splat(i32::MAX)).reduce_min());
        let high = unrolled!(2, |i| mask.select(tiles[2 + i], I32::splat(0)).reduce_max());
        let [first_touched, last_touched] =
            [low, high].map(|[column, row]| first_tile + row as usize * grid.across + column as usize);
        self.binner.touch(first_touched, last_touched);
        // Neighbours in a mesh share a few tiles; scattered primitives are quicker taken one by one.
        if (high[0] - low[0] + 1) * (high[1] - low[1] + 1) <= LANES as i32 && !self.binner.spills() {
            for row in low[1]..high[1] + 1 {
                let in_row = mask & tiles[1].le(row) & tiles[3].ge(row);
                for column in low[0]..high[0] + 1 {
                    let inside = in_row & tiles[0].le(column) & tiles[2].ge(column);
                    let tile =
                        &mut self.binner.lists[first_tile + row as usize * grid.across + column as usize];
                    tile.push_lanes(I32::<S>::iota() + first, inside.bits());
                }
            }
            return;
        }
        let in_one = (mask & tiles[0].eq(tiles[2]) & tiles[1].eq(tiles[3])).bits();
        let tile = (tiles[1] * grid.across as i32 + tiles[0]).lanes();

        let [left, bottom, right, top] = unrolled!(4, |i| pixels[i].lanes());
        for lane in set_bits(live) {
            let (lane, primitive) = (lane % LANES, first as u32 + lane as u32);
            if in_one >> lane & 1 != 0 && !self.binner.spills() {
                self.binner.lists[first_tile + tile[lane] as usize].push(primitive);
            } else {
                let rect = Rect {
                    left: left[lane],
                    bottom: bottom[lane],
                    right: right[lane] + 1,
                    top: top[lane] + 1,
                };
                self.binner.add_rect(rect, layer, primitive);
            }
        }
    }

    /// The width of points, and the factor that their alpha fades by (OpenGL 2.1, section 3.3).
    #[inline(always)]
    fn point_size<S: Isa>(&self, vertices: I32<S>) -> [F32<S>; 2] {
        let (layout, state) = (&self.pipeline.layout, &self.pipeline.vertex.state.point_size);
        let mut size = F32::splat(state.size);
        if layout.needs.point_size {
            size = self.gather(vertices, layout.point_size).as_f32();
        }
        let size = size.clamp(state.min, state.max).clamp(0.0, MAX_POINT_SIZE);
        if !self.pipeline.multisample || state.fade_threshold <= 0.0 {
            return [size.max(F32::splat(LEAST_WIDTH)), F32::splat(1.0)];
        }
        let ratio = (size / state.fade_threshold).min(F32::splat(1.0));
        [size.max(F32::splat(state.fade_threshold.clamp(LEAST_WIDTH, MAX_POINT_SIZE))), ratio * ratio]
    }
}
