//! Sorts assembled primitives into those to drop, those to bin as they are, and those that need more work.

use ferrogl_simd::{I32, Isa, LANES, Mask, first_lanes, kernel, set_bits, unrolled};

use super::area::doubled_area;
use super::assemble::Assembled;
use super::bin::Primitives;
use super::builder::Builder;
use super::clip::Clipper;
use super::polygon::Staged;
use super::scene::{Kind, record};
use super::topology::flag;
use crate::pipeline::outcode;
use crate::state::PolygonMode;

#[inline(always)]
pub fn run<S: Isa>(
    kind: Kind,
    assembled: &Assembled,
    clipper: &Clipper,
    builder: &mut Builder,
    staged: &mut Staged,
) {
    match kind {
        Kind::Triangles => triangles::<S>(assembled, clipper, builder, staged),
        Kind::Lines => lines::<S>(assembled, clipper, builder, staged),
        _ => points::<S>(assembled, builder),
    }
}

#[inline(always)]
fn group<S: Isa>(kind: Kind, assembled: &Assembled, start: usize, builder: &Builder) -> (Primitives<S>, u16) {
    let records = unrolled!(4, |i| I32::load(assembled.corners[i].lanes_at(start)));
    (Primitives::new(kind, records, &builder.scene.positions), first_lanes(assembled.flags.len() - start))
}

fn triangles<S: Isa>(assembled: &Assembled, clipper: &Clipper, builder: &mut Builder, staged: &mut Staged) {
    kernel!(S, {
        let (pipeline, raster) = (builder.pipeline, &*builder.pipeline.raster);
        let unfilled = pipeline.layout.needs.edge_flag;
        let cut_at_sides = unfilled || pipeline.captures;
        let counts = unfilled && pipeline.counts_stipple();
        let are_plain_outlines = unfilled
            && !counts
            && raster.polygon_mode.iter().flatten().all(|&mode| mode == PolygonMode::Line)
            && !raster.polygon_offset.enabled[PolygonMode::Line as usize];
        let must_clip = if cut_at_sides { !0 } else { !outcode::SIDES };
        let [keep_front, keep_back] =
            unrolled!(2, |side| Mask::<S>::splat(raster.polygon_mode[side].is_some()));
        let are_binned = !unfilled && !pipeline.selects();
        let (reach, bounds) = (I32::splat(pipeline.polygon_reach()), pipeline.polygon_bounds);
        for start in (0..assembled.flags.len()).step_by(LANES) {
            let (mut triangles, present) = group::<S>(Kind::Triangles, assembled, start, builder);
            let (x, y, [a, b, c]) = (triangles.x, triangles.y, triangles.outcodes);
            let area = doubled_area([x[1] - x[0], y[1] - y[0]], [x[2] - x[0], y[2] - y[0]]);
            let back = if raster.front_is_clockwise { area.gt(0.0) } else { area.lt(0.0) };
            let faces = ((back & keep_back) | (!back & keep_front)) & (area.ne(0.0) | cut_at_sides);
            let visible = (a & b & c & !outcode::UNSAFE).eq(0);
            let mut live = present & (visible & (faces | ((a | b | c) & outcode::UNSAFE).ne(0))).bits();
            if live == 0 && !counts {
                continue;
            }
            let clipped = live & ((a | b | c) & must_clip).ne(0).bits();
            if clipped == 0 && are_binned {
                let sides = (I32::load(assembled.flags.lanes_at(start)) & flag::SIDES) << record::SIDES_SHIFT;
                let facing = back.select(I32::splat(record::BACK_FACING as i32), I32::splat(0));
                triangles.records[3] = triangles.records[3] | sides | facing;
                let (pixels, are_inside) = builder.boxes(&triangles, reach, bounds);
                if !staged.survivors.push(triangles.records, pixels, live & are_inside) {
                    staged.survivors.bin::<S>(builder);
                }
                continue;
            }
            staged.survivors.bin::<S>(builder);
            if clipped == 0 && are_plain_outlines {
                outlines::<S>(&triangles, I32::load(assembled.flags.lanes_at(start)), back, live, builder);
                continue;
            }
            if pipeline.selects() && !unfilled {
                builder.select(&triangles, live & !clipped);
                if clipped == 0 {
                    continue;
                }
                live = clipped & !builder.within_selected(&triangles);
            }
            let back = back.bits();
            // The triangle that starts a polygon resets the stipple, even if it is dropped.
            for lane in set_bits(if counts { present } else { live }) {
                let flags = assembled.flags[start + lane] as i32;
                builder.start_primitive(flags);
                if live >> lane & 1 == 0 {
                    continue;
                }
                let corners = unrolled!(4, |i| assembled.corners[i][start + lane]);
                match clipped >> lane & 1 {
                    0 => staged.whole_triangle::<S>(builder, corners, flags, back >> lane & 1 != 0),
                    _ => staged.clipped_triangle::<S>(builder, clipper, corners, flags, must_clip),
                }
            }
            bin_staged::<S>(builder, staged);
        }
        staged.survivors.bin::<S>(builder);
    })
}

/// Adds the sides of the `live` triangles as lines, one triangle's after another's.
fn outlines<S: Isa>(
    triangles: &Primitives<S>,
    flags: I32<S>,
    back: Mask<S>,
    live: u16,
    builder: &mut Builder,
) {
    kernel!(S, {
        let [a, b, c, provoking] = triangles.records;
        let (live, obeys, absent) =
            (Mask::<S>::from_bits(live), (flags & flag::OBEYS_EDGE_FLAGS).ne(0), I32::splat(-1));
        let starts = unrolled!(3, |side| {
            let is_hidden =
                obeys & (builder.gather([a, b, c][side], builder.pipeline.layout.edge_flag) << 1).eq(0);
            (live & (flags & 1 << side).ne(0) & !is_hidden).select([a, b, c][side], absent)
        });
        let provoking = provoking | back.select(I32::splat(record::BACK_FACING as i32), I32::splat(0));
        let (mut sides, mut lists, mut count) = ([[[0u32; 4]; LANES]; 3], [[0u32; 4 * LANES]; 3], 0);
        I32::store_records([starts[0], starts[1], starts[2], absent], &mut sides[0]);
        I32::store_records([b, c, a, a], &mut sides[1]);
        I32::store_records([provoking; 4], &mut sides[2]);
        for quarter in 0..4 {
            let words = unrolled!(3, |i| I32::<S>::load(&sides[i].as_flattened().as_chunks().0[quarter]));
            let present = words[0].ge(0).bits();
            unrolled!(3, |i| words[i].compress(
                present,
                lists[i][count..].first_chunk_mut().expect("a quarter has twelve at most")
            ));
            count += present.count_ones() as usize;
        }
        for start in (0..count).step_by(LANES) {
            let (present, zero) = (first_lanes(count - start), I32::splat(0));
            let [from, to, provoking] = unrolled!(3, |i| Mask::from_bits(present)
                .select(I32::<S>::load(&lists[i].as_chunks().0[start / LANES]), zero));
            let lines = Primitives::new(Kind::Lines, [from, to, zero, provoking], &builder.scene.positions);
            builder.bin(Kind::Lines, &lines, present);
        }
    })
}

fn lines<S: Isa>(assembled: &Assembled, clipper: &Clipper, builder: &mut Builder, staged: &mut Staged) {
    kernel!(S, {
        let (counts, heeded) =
            (builder.pipeline.counts_stipple(), builder.pipeline.vertex.projection.thin_outcodes);
        for start in (0..assembled.flags.len()).step_by(LANES) {
            let (lines, present) = group::<S>(Kind::Lines, assembled, start, builder);
            let [a, b] = unrolled!(2, |end| lines.outcodes[end] & heeded);
            let live = present & (a & b & !outcode::UNSAFE).eq(0).bits();
            if !counts && live & (a | b).ne(0).bits() == 0 {
                builder.bin(Kind::Lines, &lines, live);
                continue;
            }
            for lane in set_bits(present) {
                builder.start_primitive(assembled.flags[start + lane] as i32);
                let [from, to, _, provoking] = unrolled!(4, |i| assembled.corners[i][start + lane]);
                if let Some(ends) = clipper.line(builder, [from, to]) {
                    staged.line(builder, ends, provoking);
                }
            }
            bin_staged::<S>(builder, staged);
        }
    })
}

fn points<S: Isa>(assembled: &Assembled, builder: &mut Builder) {
    kernel!(S, {
        for start in (0..assembled.flags.len()).step_by(LANES) {
            let (points, present) = group::<S>(Kind::Points, assembled, start, builder);
            let outside = points.outcodes[0] & builder.pipeline.vertex.projection.thin_outcodes;
            builder.bin(Kind::Points, &points, present & outside.eq(0).bits());
        }
    })
}

fn bin_staged<S: Isa>(builder: &mut Builder, staged: &mut Staged) {
    kernel!(S, {
        staged.records.spare(LANES);
        let mut start = 0;
        for modes in staged.modes.chunk_by(PolygonMode::eq).flat_map(|run| run.chunks(LANES)) {
            let kind = match modes[0] {
                PolygonMode::Point => Kind::Points,
                PolygonMode::Line => Kind::Lines,
                PolygonMode::Fill => Kind::Triangles,
            };
            let present = first_lanes(modes.len());
            let records = I32::<S>::load_records(staged.records.lanes_at(start));
            let records = unrolled!(4, |i| Mask::from_bits(present).select(records[i], I32::splat(0)));
            builder.bin(kind, &Primitives::new(kind, records, &builder.scene.positions), present);
            start += modes.len();
        }
        staged.records.clear();
        staged.modes.clear();
    })
}
