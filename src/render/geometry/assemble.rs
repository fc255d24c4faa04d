//! Lists of primitives, and the vertices to process for them.

use ferrogl_simd::{I32, Isa, LANES};

use super::scene::Kind;
use super::span::Span;
use super::topology;
use crate::arena::Arena;
use crate::pipeline::Pipeline;
use crate::state::{Draw, Mode};
use crate::vertex::Ids;

/// Primitives taken through the stages together; their vertices stay in the second-level cache.
pub const PIECE: u32 = 2048;

/// Up to a `PIECE` of primitives of one kind. Each list is padded to whole vectors.
#[derive(Default)]
pub struct Assembled {
    /// Three corners and the provoking vertex, or a geometry shader's input: array elements at first, then vertices.
    pub corners: [Arena<u32>; 6],
    pub flags: Arena<u32>,
    /// Within their instance, if the pipeline wants them.
    pub numbers: Arena<u32>,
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
        into.clear();
        let (kind, instance) = (Kind::of(draw.runs[rest.run].mode.primitive()), rest.instance);
        let mut bounds = [I32::<S>::splat(i32::MAX), I32::splat(i32::MIN)];
        while rest.count > 0 && rest.instance == instance && into.flags.len() < PIECE as usize {
            let run = draw.runs[rest.run];
            if Kind::of(run.mode.primitive()) != kind {
                break;
            }
            let is_ordered = pipeline.assembly.is_ordered || run.mode.primitive().vertices() > 3;
            let (run_number, before) = (rest.run as i32, rest.before as i32);
            let range = rest.take(draw.runs, u64::from(PIECE) - into.flags.len() as u64);
            for start in range.clone().step_by(LANES) {
                let count = (range.end - start).min(LANES as u32);
                let index = I32::iota().min(I32::splat(count as i32 - 1)) + start as i32;
                if is_ordered {
                    let (corners, flags) = topology::ordered::<S>(draw, pipeline, run, index);
                    into.push(corners, flags, count as usize, &mut bounds);
                } else {
                    let (corners, flags) = topology::for_drawing::<S>(draw, pipeline, run, index);
                    into.push(corners, flags, count as usize, &mut bounds);
                }
                if pipeline.assembly.is_numbered {
                    let numbers = match run.mode {
                        Mode::Polygon => I32::splat(run_number),
                        Mode::Quads | Mode::QuadStrip => (index + before) >> 1,
                        _ => index + before,
                    };
                    append(&mut into.numbers, numbers, count as usize);
                }
            }
        }
        (into.lowest, into.highest) = (bounds[0].reduce_min(), bounds[1].reduce_max());
        let (count, mut instances) = (into.flags.len() as u64, 1);
        if starts_instance && rest.instance != instance && rest.count >= count {
            let more = (rest.count / count).min(u64::from(PIECE) / count - 1);
            (rest.count, rest.instance, instances) =
                (rest.count - more * count, rest.instance + more as u32, 1 + more as u32);
        }
        Some((kind, instance, instances))
    }
}

#[inline(always)]
fn append<S: Isa>(list: &mut Arena<u32>, lanes: I32<S>, count: usize) {
    lanes.store(list.spare_lanes());
    list.advance(count);
}

impl Assembled {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.corners.iter_mut().chain([&mut self.flags, &mut self.numbers]).for_each(Arena::clear);
    }

    #[inline(always)]
    fn push<S: Isa, const N: usize>(
        &mut self,
        corners: [I32<S>; N],
        flags: I32<S>,
        count: usize,
        bounds: &mut [I32<S>; 2],
    ) {
        for (list, lanes) in self.corners.iter_mut().zip(corners) {
            *bounds = [bounds[0].min(lanes), bounds[1].max(lanes)];
            append(list, lanes, count);
        }
        append(&mut self.flags, flags, count);
    }

    /// Decides which elements become the scene's vertices from `first` on, and points the corners at them.
    /// Elements close together are processed once each, as a range.
    #[inline(always)]
    pub fn choose_vertices<S: Isa>(&mut self, kind: Kind, pipeline: &Pipeline, first: u32, instances: u32) {
        let (count, listed) = (self.flags.len(), &mut self.listed);
        let corners =
            pipeline.vertex.geometry.as_ref().map_or(kind.corners(), |stage| stage.layout.input.vertices());
        let lists = &mut self.corners[..corners.max(4)];
        let is_used = |corner: usize| corner < corners || (corner == 3 && pipeline.assembly.provokes);
        let range = (i64::from(self.highest) - i64::from(self.lowest)) as u64 + 1;
        // One piece has lanes to spare; repeated, they would add up.
        let as_range = range <= (count * corners + if instances == 1 { LANES } else { 0 }) as u64;
        listed.clear();
        self.instances.clear();
        self.flags.spare(LANES);
        self.numbers.spare(LANES);
        for (corner, list) in lists.iter_mut().enumerate() {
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
            lists.iter_mut().for_each(|list| repeat(list, instances, vertices as u32));
            if pipeline.assembly.is_numbered {
                repeat(&mut self.numbers, instances, 0);
            }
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
