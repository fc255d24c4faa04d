//! Which array elements make up each primitive of a run (OpenGL 3.3, section 2.6.1).

use ferrogl_simd::{I32, Isa, kernel, prefetch, unrolled};

use crate::pipeline::Pipeline;
use crate::state::{Component, Draw, Mode, Run};

pub mod flag {
    /// A bit for each side of a triangle, from that corner to the next, that is a side of its polygon.
    pub const SIDES: i32 = 0b111;
    pub const OBEYS_EDGE_FLAGS: i32 = 1 << 3;
    pub const RESETS_STIPPLE: i32 = 1 << 4;
}

/// The corners, provoking vertices and flags of a run's primitives, which have no adjacency.
#[inline(always)]
pub fn for_drawing<S: Isa>(
    draw: &Draw,
    pipeline: &Pipeline,
    run: Run,
    index: I32<S>,
) -> ([I32<S>; 4], I32<S>) {
    use flag::{OBEYS_EDGE_FLAGS, RESETS_STIPPLE, SIDES};
    let position = match run.mode {
        Mode::Lines => index << 1,
        Mode::Triangles => index + (index << 1),
        Mode::TriangleFan | Mode::Polygon => index + 1,
        Mode::Quads => (index & !1) << 1,
        Mode::QuadStrip => index & !1,
        _ => index,
    };
    let [a, b, c, d] = elements(draw, position + run.first as i32);
    let head = match run.mode {
        Mode::LineLoop | Mode::TriangleFan | Mode::Polygon => I32::splat(element(draw, run.first)),
        _ => a,
    };
    let (odd, is_first, is_last) = ((index & 1).ne(0), index.eq(0), index.eq(run.primitives() as i32 - 1));
    let (zero, resets) = (I32::splat(0), I32::splat(RESETS_STIPPLE));
    let quad_sides = odd.select(I32::splat(0b110), resets | 0b011);
    let (corners, provoking, flags) = match run.mode {
        Mode::Lines => ([a, b, a], [a, b], resets),
        Mode::LineStrip => ([a, b, a], [a, b], is_first.select(resets, zero)),
        Mode::LineLoop => {
            let b = is_last.select(head, b);
            ([a, b, a], [a, b], is_first.select(resets, zero))
        }
        Mode::Triangles => ([a, b, c], [a, c], resets | SIDES | OBEYS_EDGE_FLAGS),
        Mode::TriangleStrip => ([odd.select(b, a), odd.select(a, b), c], [a, c], resets | SIDES),
        Mode::TriangleFan => ([head, a, b], [a, b], resets | SIDES),
        Mode::Polygon => {
            let ends = is_first.select(resets | 0b001, zero) | is_last.select(I32::splat(0b100), zero);
            ([head, a, b], [head; 2], ends | 0b010 | OBEYS_EDGE_FLAGS)
        }
        // This diagonal keeps the sides in order, for a stipple to run around them.
        Mode::Quads if pipeline.layout.needs.edge_flag => {
            ([a, odd.select(c, b), odd.select(d, c)], [a, d], quad_sides | OBEYS_EDGE_FLAGS)
        }
        // This is the one that programs' pictures were made with.
        Mode::Quads => (
            [odd.select(b, a), odd.select(c, b), d],
            [a, d],
            odd.select(I32::splat(0b011), I32::splat(0b101)),
        ),
        Mode::QuadStrip => ([a, odd.select(d, b), odd.select(c, d)], [a, d], quad_sides),
        _ => ([a; 3], [a; 2], zero),
    };
    let provoking = if pipeline.raster.first_vertex_provokes { provoking[0] } else { provoking[1] };
    ([corners[0], corners[1], corners[2], provoking], flags)
}

/// The vertices of a run's primitives as a geometry shader or a buffer takes them, with the provoking one first
/// or last, and their flags. Without a geometry shader adjacent vertices are dropped, and the fourth provokes.
pub fn ordered<S: Isa>(draw: &Draw, pipeline: &Pipeline, run: Run, index: I32<S>) -> ([I32<S>; 6], I32<S>) {
    kernel!(S, {
        let (first_provokes, is_whole) =
            (pipeline.raster.first_vertex_provokes, pipeline.vertex.geometry.is_some());
        let positions = positions(run, index, first_provokes);
        let (mut corners, count) = ([index; 6], run.mode.primitive().vertices());
        for (corner, position) in corners.iter_mut().zip(positions).take(count) {
            *corner = elements(draw, position + run.first as i32)[0];
        }
        let ([a, b, c, _, e, _], first) = (corners, corners[0]);
        corners[count..].fill(first);
        let [a, b, c] = match count {
            1 => [a; 3],
            2 => [a, b, b],
            3 => [a, b, c],
            4 => [b, c, c],
            _ => [a, c, e],
        };
        let provoking = if first_provokes { a } else { c };
        let resets = index.eq(0) | (run.mode != Mode::LineStripAdjacency);
        let flags = resets.select(I32::splat(flag::RESETS_STIPPLE), I32::splat(0)) | flag::SIDES;
        (if is_whole { corners } else { [a, b, c, provoking, a, a] }, flags)
    })
}

#[inline(always)]
fn positions<S: Isa>(run: Run, index: I32<S>, first_provokes: bool) -> [I32<S>; 6] {
    let (odd, is_last) = ((index & 1).ne(0), index.eq(run.primitives() as i32 - 1));
    let (head, pair) = (I32::splat(0), index & !1);
    // Where the primitive starts, and from there the corners of an even and an odd one.
    let (start, even_steps, odd_steps) = match (run.mode, first_provokes) {
        (Mode::LineLoop, _) => return [index, is_last.select(head, index + 1), head, head, head, head],
        (Mode::TriangleFan, false) | (Mode::Polygon, true) => {
            return [head, index + 1, index + 2, head, head, head];
        }
        (Mode::TriangleFan | Mode::Polygon, _) => return [index + 1, index + 2, head, head, head, head],
        (Mode::TriangleStripAdjacency, _) => {
            let at = index << 1;
            let (behind, ahead) = (index.eq(0).select(at + 1, at - 2), is_last.select(at + 5, at + 6));
            let even = [at, behind, at + 2, ahead, at + 4, at + 3];
            let turned = match first_provokes {
                true => [at, at + 3, at + 4, ahead, at + 2, behind],
                false => [at + 2, behind, at, at + 3, at + 4, ahead],
            };
            return unrolled!(6, |i| odd.select(turned[i], even[i]));
        }
        (Mode::Points | Mode::LineStrip | Mode::LineStripAdjacency, _) => {
            return unrolled!(6, |i| index + i as i32);
        }
        (Mode::Lines | Mode::Triangles | Mode::LinesAdjacency | Mode::TrianglesAdjacency, _) => {
            return unrolled!(6, |i| index * run.mode.primitive().vertices() as i32 + i as i32);
        }
        (Mode::TriangleStrip, true) => (index, [0, 1, 2], [0, 2, 1]),
        (Mode::TriangleStrip, false) => (index, [0, 1, 2], [1, 0, 2]),
        (Mode::Quads, true) => (pair << 1, [0, 1, 2], [0, 2, 3]),
        (Mode::Quads, false) => (pair << 1, [0, 1, 3], [1, 2, 3]),
        (Mode::QuadStrip, true) => (pair, [0, 1, 3], [0, 3, 2]),
        (Mode::QuadStrip, false) => (pair, [0, 1, 3], [2, 0, 3]),
    };
    unrolled!(6, |i| odd.select(start + odd_steps[i % 3], start + even_steps[i % 3]))
}

/// The array elements at `position` of the draw, and at the three positions after it.
#[inline(always)]
fn elements<S: Isa>(draw: &Draw, position: I32<S>) -> [I32<S>; 4] {
    const BYTES_AHEAD: usize = 3072;
    let Some(indices) = &draw.indices else { return unrolled!(4, |i| position + i as i32) };
    let bytes = draw.buffers[usize::from(indices.buffer)].bytes().get(indices.offset..).unwrap_or_default();
    let offsets = position << indices.component.bytes().ilog2();
    unrolled!(3, |line| prefetch(bytes, (offsets.lanes()[0] as usize).wrapping_add(BYTES_AHEAD + 64 * line)));
    let words = I32::gather_records(bytes, offsets, 0);
    let elements = match indices.component {
        Component::U8 => unrolled!(4, |i| (words[0] >> (8 * i as u32)) & 255),
        Component::U16 => unrolled!(4, |i| (words[i / 2] >> (16 * (i as u32 % 2))) & 0xFFFF),
        _ => words,
    };
    unrolled!(4, |i| elements[i] + indices.base_vertex)
}

#[inline(always)]
fn element(draw: &Draw, position: u32) -> i32 {
    let Some(indices) = &draw.indices else { return position as i32 };
    let bytes = draw.buffers[usize::from(indices.buffer)].bytes().get(indices.offset..).unwrap_or_default();
    let index = bytes.chunks_exact(indices.component.bytes()).nth(position as usize).unwrap_or_default();
    index.iter().rev().fold(0, |value, &byte| value << 8 | i32::from(byte)).wrapping_add(indices.base_vertex)
}
