//! Which vertices make up each primitive.

use ferrogl_simd::{I32, Isa, LANES, unrolled};

use super::scene::Kind;
use crate::arena::Arena;
use crate::pipeline::Pipeline;
use crate::state::{Component, Draw, Mode, Run};
use crate::vertex::Ids;

/// Primitives taken through the stages together; their vertices stay in the second-level cache.
pub const PIECE: u32 = 2048;

impl Mode {
    fn kind(self) -> Kind {
        match self {
            Self::Points => Kind::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip => Kind::Lines,
            _ => Kind::Triangles,
        }
    }
}

pub mod flag {
    /// A bit for each side of a triangle, from that corner to the next, that is a side of its polygon.
    pub const SIDES: i32 = 0b111;
    pub const OBEYS_EDGE_FLAGS: i32 = 1 << 3;
    pub const RESETS_STIPPLE: i32 = 1 << 4;
}

/// Consecutive primitives of a draw, running on through later runs and instances.
#[derive(Clone, Copy, Default)]
pub struct Span {
    instance: u32,
    run: usize,
    skip: u32,
    pub count: u64,
}

impl Span {
    pub fn first(count: u64) -> Self {
        Self { count, ..Self::default() }
    }

    /// Takes up to `most` primitives of the present run, and returns the range of them.
    #[inline(always)]
    fn take(&mut self, runs: &[Run], most: u64) -> std::ops::Range<u32> {
        let (start, all) = (self.skip, runs[self.run].primitives());
        let count = u64::from(all - start).min(most).min(self.count) as u32;
        self.count -= u64::from(count);
        self.skip += count;
        if self.skip == all {
            (self.skip, self.run) = (0, self.run + 1);
            if self.run == runs.len() {
                (self.run, self.instance) = (0, self.instance + 1);
            }
        }
        start..start + count
    }
}

impl Run {
    #[inline(always)]
    fn primitives(self) -> u32 {
        match self.mode {
            Mode::Points => self.count,
            Mode::Lines => self.count / 2,
            Mode::LineLoop if self.count > 1 => self.count,
            Mode::LineLoop | Mode::LineStrip => self.count.saturating_sub(1),
            Mode::Triangles => self.count / 3,
            Mode::TriangleStrip | Mode::TriangleFan | Mode::Polygon => self.count.saturating_sub(2),
            Mode::Quads => self.count / 4 * 2,
            Mode::QuadStrip => self.count.saturating_sub(2) & !1,
        }
    }
}

#[inline]
pub fn primitive_count(draw: &Draw) -> u64 {
    draw.runs.iter().map(|run| u64::from(run.primitives())).sum::<u64>().saturating_mul(draw.instances.into())
}

/// Cuts a draw into spans of `size` primitives.
pub fn spans<'a>(draw: &'a Draw, size: u64) -> impl Iterator<Item = Span> + 'a {
    let mut rest = Span::first(primitive_count(draw));
    std::iter::from_fn(move || {
        let span = Span { count: rest.count.min(size), ..rest };
        let after = rest.count - span.count;
        while rest.count > after {
            rest.take(draw.runs, rest.count - after);
        }
        (span.count > 0).then_some(span)
    })
}

/// Up to a `PIECE` of primitives of one kind. Each list is padded to whole vectors.
#[derive(Default)]
pub struct Assembled {
    /// Three corners and the provoking vertex: array elements at first, then vertices of the scene.
    pub corners: [Arena<u32>; 4],
    pub flags: Arena<u32>,
    /// The element and the instance of each vertex, where a range cannot say them.
    listed: Arena<u32>,
    instances: Arena<u32>,
    lowest: i32,
    highest: i32,
}

pub struct Cursor(Span);

impl Cursor {
    pub fn new(span: Span) -> Self {
        Self(span)
    }

    /// Assembles the next piece. Returns its kind, its first instance, and how many instances repeat its primitives.
    #[inline(always)]
    pub fn assemble<S: Isa>(
        &mut self,
        draw: &Draw,
        pipeline: &Pipeline,
        into: &mut Assembled,
    ) -> Option<(Kind, u32, u32)> {
        let rest = &mut self.0;
        let starts_instance = rest.run == 0 && rest.skip == 0;
        while rest.count > 0 && draw.runs[rest.run].primitives() == 0 {
            rest.take(draw.runs, 0);
        }
        if rest.count == 0 {
            return None;
        }
        into.corners.iter_mut().chain([&mut into.flags]).for_each(Arena::clear);
        let (kind, instance) = (draw.runs[rest.run].mode.kind(), rest.instance);
        let (mut lowest, mut highest) = (I32::<S>::splat(i32::MAX), I32::<S>::splat(i32::MIN));
        while rest.count > 0 && rest.instance == instance && into.flags.len() < PIECE as usize {
            let run = draw.runs[rest.run];
            if run.mode.kind() != kind {
                break;
            }
            let range = rest.take(draw.runs, u64::from(PIECE) - into.flags.len() as u64);
            for start in range.clone().step_by(LANES) {
                let count = (range.end - start).min(LANES as u32);
                let index = I32::iota().min(I32::splat(count as i32 - 1)) + start as i32;
                let (corners, flags) = primitives::<S>(draw, pipeline, run, index);
                for (list, lanes) in into.corners.iter_mut().zip(corners) {
                    (lowest, highest) = (lowest.min(lanes), highest.max(lanes));
                    lanes.store(list.spare_lanes());
                    list.advance(count as usize);
                }
                flags.store(into.flags.spare_lanes());
                into.flags.advance(count as usize);
            }
        }
        (into.lowest, into.highest) = (lowest.reduce_min(), highest.reduce_max());
        let (count, mut instances) = (into.flags.len() as u64, 1);
        if starts_instance && rest.instance != instance && rest.count >= count {
            let more = (rest.count / count).min(u64::from(PIECE) / count - 1);
            (rest.count, rest.instance, instances) =
                (rest.count - more * count, rest.instance + more as u32, 1 + more as u32);
        }
        Some((kind, instance, instances))
    }
}

/// The corners, provoking vertices and flags of a run's primitives.
#[inline(always)]
fn primitives<S: Isa>(draw: &Draw, pipeline: &Pipeline, run: Run, index: I32<S>) -> ([I32<S>; 4], I32<S>) {
    use flag::{OBEYS_EDGE_FLAGS, RESETS_STIPPLE, SIDES};
    let position = match run.mode {
        Mode::Points | Mode::LineStrip | Mode::LineLoop | Mode::TriangleStrip => index,
        Mode::Lines => index << 1,
        Mode::Triangles => index + (index << 1),
        Mode::TriangleFan | Mode::Polygon => index + 1,
        Mode::Quads => (index & !1) << 1,
        Mode::QuadStrip => index & !1,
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
        Mode::Points => ([a; 3], [a; 2], zero),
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
    };
    let provoking = if pipeline.raster.first_vertex_provokes { provoking[0] } else { provoking[1] };
    ([corners[0], corners[1], corners[2], provoking], flags)
}

/// The array elements at `position` of the draw, and at the three positions after it.
#[inline(always)]
fn elements<S: Isa>(draw: &Draw, position: I32<S>) -> [I32<S>; 4] {
    let Some(indices) = &draw.indices else { return unrolled!(4, |i| position + i as i32) };
    let bytes = draw.buffers[usize::from(indices.buffer)].bytes().get(indices.offset..).unwrap_or_default();
    let words = I32::gather_records(bytes, position << indices.component.bytes().ilog2(), 0);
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

impl Assembled {
    /// Decides which elements become the scene's vertices from `first` on, and points the corners at them.
    /// Elements close together are processed once each, as a range.
    #[inline(always)]
    pub fn choose_vertices<S: Isa>(&mut self, kind: Kind, pipeline: &Pipeline, first: u32, instances: u32) {
        let (count, corners, listed) = (self.flags.len(), kind.corners(), &mut self.listed);
        let is_used = |corner: usize| corner < corners || (corner == 3 && pipeline.provokes);
        let range = (i64::from(self.highest) - i64::from(self.lowest)) as u64 + 1;
        // One piece has lanes to spare; repeated, they would add up.
        let as_range = range <= (count * corners + if instances == 1 { LANES } else { 0 }) as u64;
        listed.clear();
        self.instances.clear();
        self.flags.spare(LANES);
        for (corner, list) in self.corners.iter_mut().enumerate() {
            list.spare(LANES);
            let start = if is_used(corner) { listed.len() } else { 0 };
            if !as_range && is_used(corner) {
                listed.extend(count).copy_from_slice(list);
            }
            for (group, lanes) in list.padded_groups_mut().iter_mut().enumerate() {
                let vertices = match as_range {
                    true => I32::<S>::load(lanes) - self.lowest,
                    false => I32::iota() + (start + group * LANES) as i32,
                };
                let last = if as_range { range as usize - 1 } else { start + count - 1 };
                (vertices.min_unsigned(I32::splat(last as i32)) + first as i32).store(lanes);
            }
        }
        if instances > 1 {
            if as_range {
                listed
                    .extend(range as usize)
                    .iter_mut()
                    .zip(self.lowest..=self.highest)
                    .for_each(|(id, element)| *id = element as u32);
            }
            let vertices = listed.len();
            self.instances.extend(vertices).fill(0);
            self.corners.iter_mut().for_each(|list| repeat(list, instances, vertices as u32));
            repeat(&mut self.flags, instances, 0);
            repeat(listed, instances, 0);
            repeat(&mut self.instances, instances, 1);
        } else if !as_range {
            listed.spare(LANES).fill(self.lowest as u32);
        }
    }

    /// The chosen vertices, and how many groups they fill.
    #[inline(always)]
    pub fn ids(&self) -> (Ids<'_>, usize) {
        let listed = self.listed.padded_groups();
        if listed.is_empty() {
            let range = self.highest.abs_diff(self.lowest) as usize + 1;
            return (Ids::Range { first: self.lowest, last: self.highest }, range.div_ceil(LANES));
        }
        let instances = self.instances.padded_groups();
        (
            if instances.is_empty() { Ids::Listed(listed) } else { Ids::Instanced(listed, instances) },
            listed.len(),
        )
    }
}

/// Makes a list `times` as long, each copy `step` above the one before, and pads it with its last item.
#[inline(always)]
fn repeat(list: &mut Arena<u32>, times: u32, step: u32) {
    let (length, mut done) = (list.len(), 1);
    list.extend(length * (times as usize - 1));
    while done < times {
        let (more, (old, new)) = (done.min(times - done), list.split_at_mut(length * done as usize));
        new.iter_mut()
            .zip(&old[..length * more as usize])
            .for_each(|(new, old)| *new = old.wrapping_add(step * done));
        done += more;
    }
    let last = list[list.len() - 1];
    list.spare(LANES).fill(last);
}
