//! Compiles a display list's vertex commands into indexed arrays.
//!
//! Consecutive primitives become one [`Geometry`] while the list has set the same attributes for
//! all of their vertices. What cannot be compiled stays as commands: a primitive that sets an
//! attribute only after its first vertex, and a Begin, End or vertex whose partner is elsewhere.

use crate::gl::attributes::{ATTRIBUTES, Current, MATERIALS, bit, bits};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enables::Enable;
use crate::gl::error::{GlResult, out_of_memory, try_vec};
use crate::gl::sink::{Vertices, sink};
use crate::gl::vertices::{interleaved_arrays, push_run, significant_size};
use ferrogl_base::Bytes;
use ferrogl_render::{self as render, Array, Attribute, Component, Indices, Mode, PolygonMode, Run};
use glam::{Vec3, Vec4};
use std::sync::Arc;

const COLOR_AND_MATERIALS: u64 = bit(Attribute::COLOR) | ((1 << MATERIALS.end) - (1 << MATERIALS.start));

#[derive(Clone, Copy)]
pub(super) enum VertexOp {
    Begin(Mode),
    End,
    /// With its size. The position adds a vertex.
    Attribute(Attribute, u8, [f32; 4]),
}

/// What vertex commands compile to.
pub(super) enum Compiled {
    Vertex(VertexOp),
    Geometry(Box<Geometry>),
}

pub(super) struct Geometry {
    /// The vertices, the indices, and spare bytes that keep wide fetches inside.
    data: Arc<Bytes>,
    arrays: Vec<Array>,
    indices: Option<Indices>,
    runs: Vec<Run>,
    /// One for each Begin, where `runs` has joined some.
    pairs: Vec<Run>,
    /// The same polygons as one run of triangles, which draws faster where nothing can tell.
    triangles: Option<Run>,
    bounds: Option<[Vec3; 2]>,
    /// The colour, if the list gives all vertices the same. Materials must not follow it before its time.
    color: Option<[f32; 4]>,
    changes: Vec<Change>,
}

/// A colour or a material that has been set since the Begin before. Programs read materials as they are at Begin.
struct Change {
    pair: u32,
    attribute: Attribute,
    value: [f32; 4],
}

impl Geometry {
    pub fn draw(&self, context: &mut Context) -> GlResult {
        context.prepare_draw().inspect_err(|_| self.set_color(context))?;
        let mut rest = self.pairs();
        if context.derived.bound_materials.any() {
            rest = self.draw_until_last_materials(context)?;
        }
        self.draw_pairs(context, rest)
    }

    fn set_color(&self, context: &mut Context) {
        if let Some(color) = self.color {
            context.current[Attribute::COLOR.index()] = color;
        }
    }

    fn pairs(&self) -> &[Run] {
        if self.pairs.is_empty() { &self.runs } else { &self.pairs }
    }

    /// Gives programs the materials of each Begin. Returns the pairs that are left to draw.
    fn draw_until_last_materials(&self, context: &mut Context) -> GlResult<&[Run]> {
        let (pairs, mut drawn) = (self.pairs(), 0);
        for changes in self.changes.chunk_by(|a, b| a.pair == b.pair) {
            // The commands after the geometry leave each of these as it should end.
            changes.iter().for_each(|change| context.current[change.attribute.index()] = change.value);
            if context.has_new_materials() {
                let (next, color) = (changes[0].pair as usize, context.current[Attribute::COLOR.index()]);
                if next > drawn {
                    self.draw_pairs(context, &pairs[drawn..next])?;
                }
                (drawn, context.current[Attribute::COLOR.index()]) = (next, color);
                context.prepare_draw()?;
            }
        }
        Ok(&pairs[drawn..])
    }

    #[inline]
    fn draw_pairs(&self, context: &mut Context, pairs: &[Run]) -> GlResult {
        self.set_color(context);
        let (buffers, Self { arrays, indices, bounds, .. }) = (&[render::Buffer::Shared(&self.data)], self);
        let vertices =
            Vertices { buffers, arrays, indices: *indices, runs: pairs, instances: 1, bounds: *bounds };
        if context.derived.shows_primitives || context.recorder.recording().is_some() {
            // Each has its own errors, and numbers its primitives anew.
            for run in pairs {
                let drawn = context
                    .check_mode(run.mode)
                    .and_then(|()| sink!(context).submit(Vertices { runs: &[*run], ..vertices }));
                drawn.unwrap_or_else(|error| context.raise(error));
            }
            return Ok(());
        }
        if pairs.len() < self.pairs().len() {
            return sink!(context).submit(vertices);
        }
        let state = &context.state;
        let triangles = self.triangles.as_ref().filter(|_| {
            state.polygon.modes == [PolygonMode::Fill; 2]
                && state.lighting.shade_model == GL_SMOOTH
                && !context.is_on(Enable::POLYGON_SMOOTH)
                && context.is_rendering()
        });
        sink!(context)
            .submit(Vertices { runs: triangles.map_or(&self.runs, std::slice::from_ref), ..vertices })
    }
}

/// The attributes that the gathered commands have set so far.
#[derive(Clone)]
struct Known {
    mask: u64,
    values: Current,
}

impl Known {
    fn set(&mut self, attribute: Attribute, value: [f32; 4]) {
        self.mask |= bit(attribute);
        self.values[attribute.index()] = value;
    }

    fn emit(&self, mask: u64, out: &mut Vec<impl From<Compiled>>) -> GlResult {
        out.try_reserve(ATTRIBUTES + 1)?;
        out.extend(bits(mask & !1).map(|index| {
            let value = self.values[index];
            Compiled::Vertex(VertexOp::Attribute(Attribute(index as u8), significant_size(value), value))
                .into()
        }));
        Ok(())
    }
}

/// The length of the attributes and the whole primitive that `ops` starts with, the attributes that
/// its vertices have, and those known after it. `None` if there is no such primitive to compile.
fn primitive(ops: &[VertexOp], mut known: u64) -> Option<(usize, u64, u64)> {
    let (mut is_inside, mut at_vertices) = (false, None);
    for (index, op) in ops.iter().enumerate() {
        match *op {
            VertexOp::Begin(_) if !is_inside => is_inside = true,
            VertexOp::End if is_inside => return Some((index + 1, at_vertices?, known)),
            VertexOp::Attribute(Attribute::POSITION, ..)
                if is_inside && *at_vertices.get_or_insert(known) == known => {}
            // A material that varies makes lighting slower, so a new one starts new geometry.
            VertexOp::Attribute(attribute, ..) if !is_inside && MATERIALS.contains(&attribute.index()) => {
                return None;
            }
            VertexOp::Attribute(attribute, ..) if attribute != Attribute::POSITION => known |= bit(attribute),
            _ => return None,
        }
    }
    None
}

/// How many commands to keep as they are: the leading attributes, or else a primitive.
fn uncompiled_length(ops: &[VertexOp]) -> usize {
    match ops.iter().take_while(|op| matches!(op, VertexOp::Attribute(..))).count() {
        0 => ops.iter().position(|op| matches!(op, VertexOp::End)).map_or(ops.len(), |end| end + 1),
        attributes => attributes,
    }
}

pub(super) fn compile(mut ops: &[VertexOp], out: &mut Vec<impl From<Compiled>>) -> GlResult {
    if ops.is_empty() {
        return Ok(());
    }
    let mut known = Known { mask: 1, values: [[0.0; 4]; ATTRIBUTES] };
    while !ops.is_empty() {
        let (mut length, mut mask, mut shared) = (0, known.mask, None);
        while let Some((more, at_vertices, after)) = primitive(&ops[length..], mask) {
            if *shared.get_or_insert(at_vertices) != at_vertices {
                break;
            }
            (length, mask) = (length + more, after);
        }
        if length > 0 {
            compile_primitives(&ops[..length], &mut known, out)?;
        } else {
            length = uncompiled_length(ops);
            out.try_reserve(length)?;
            for &op in &ops[..length] {
                if let VertexOp::Attribute(attribute, _, value) = op {
                    known.set(attribute, value);
                }
                out.push(Compiled::Vertex(op).into());
            }
        }
        ops = &ops[length..];
    }
    Ok(())
}

fn compile_primitives(ops: &[VertexOp], known: &mut Known, out: &mut Vec<impl From<Compiled>>) -> GlResult {
    let (first, sizes) = survey(ops, known.clone());
    let varying = (0..ATTRIBUTES).filter(|&index| sizes[index] > 0).fold(0, |mask, index| mask | 1 << index);
    let layout = || bits(varying).map(|index| (Attribute(index as u8), sizes[index]));
    let stride = layout().map(|(_, size)| usize::from(size)).sum();
    let count = ops.iter().filter(|op| matches!(op, VertexOp::Attribute(Attribute::POSITION, ..))).count();

    let mut vertices = UniqueVertices::new(stride, count)?;
    let (mut indices, mut runs, mut pairs) = (try_vec::<u32>(count)?, Vec::new(), Vec::new());
    let (mut open, mut changed) = (Run { mode: Mode::Points, first: 0, count: 0 }, 0);
    let mut bounds = Some([Vec3::INFINITY, Vec3::NEG_INFINITY]);
    let (mut changes, mut since_begin) = (Vec::new(), 0);
    for &op in ops {
        match op {
            VertexOp::Begin(mode) => {
                open = Run { mode, first: indices.len() as u32, count: 0 };
                for index in bits(std::mem::take(&mut since_begin) & COLOR_AND_MATERIALS) {
                    let (attribute, value) = (Attribute(index as u8), known.values[index]);
                    changes.try_reserve(1)?;
                    changes.push(Change { pair: pairs.len() as u32, attribute, value });
                }
            }
            VertexOp::End => {
                runs.try_reserve(1)?;
                pairs.try_reserve(1)?;
                open.count = indices.len() as u32 - open.first;
                push_run(&mut runs, open);
                pairs.push(open);
            }
            VertexOp::Attribute(attribute, _, value) => {
                known.set(attribute, value);
                changed |= bit(attribute);
                since_begin |= bit(attribute);
                if attribute == Attribute::POSITION {
                    let position =
                        Some(Vec4::from(value)).filter(|position| position.is_finite() && position.w == 1.0);
                    bounds = bounds
                        .zip(position)
                        .map(|([low, high], at)| [low.min(at.truncate()), high.max(at.truncate())]);
                    indices.push(
                        vertices.add(layout().map(|(each, size)| &known.values[each.index()][..size.into()])),
                    );
                }
            }
        }
    }

    let triangles = triangulate(&runs, &mut indices)?;
    let is_indexed = triangles.is_some() || vertices.words.len() < count * stride;
    let parts: [&[u8]; 3] = [
        bytemuck::cast_slice(&vertices.words),
        if is_indexed { bytemuck::cast_slice(&indices) } else { &[] },
        &[0; 64],
    ];
    let mut data = try_vec(parts.iter().map(|part| part.len()).sum())?;
    parts.iter().for_each(|part| data.extend_from_slice(part));
    let (constant, color) = (first.mask & changed & !varying, bit(Attribute::COLOR));
    let geometry = Geometry {
        data: Arc::new(data.into()),
        arrays: interleaved_arrays(layout(), stride).collect(),
        indices: is_indexed.then_some(Indices {
            buffer: 0,
            offset: parts[0].len(),
            component: Component::U32,
            base_vertex: 0,
        }),
        pairs: if pairs.len() == runs.len() { Vec::new() } else { pairs },
        runs,
        triangles,
        bounds,
        color: (constant & color != 0).then_some(first.values[Attribute::COLOR.index()]),
        changes,
    };
    first.emit(constant & !color, out)?;
    out.push(Compiled::Geometry(Box::new(geometry)).into());
    let is_left = |&index: &usize| constant >> index & 1 != 0 && first.values[index] == known.values[index];
    known.emit(bits(changed).filter(|index| !is_left(index)).fold(0, |mask, index| mask | 1 << index), out)
}

/// The attributes at the first vertex, and the size that each needs if it varies among the vertices.
fn survey(ops: &[VertexOp], mut known: Known) -> (Known, [u8; ATTRIBUTES]) {
    let (mut first, mut sizes, mut changed) = (None, [0; ATTRIBUTES], 0);
    sizes[0] = 2;
    for op in ops {
        let VertexOp::Attribute(attribute, _, value) = *op else { continue };
        known.set(attribute, value);
        changed |= bit(attribute);
        if attribute == Attribute::POSITION {
            let first: &Known = first.get_or_insert_with(|| known.clone());
            for index in bits(std::mem::take(&mut changed)) {
                let values = [first.values[index], known.values[index]];
                if index == 0
                    || MATERIALS.contains(&index)
                    || values[0].map(f32::to_bits) != values[1].map(f32::to_bits)
                {
                    sizes[index] = values.map(significant_size).into_iter().fold(sizes[index], u8::max);
                }
            }
        }
    }
    (first.unwrap_or(known), sizes)
}

/// Interleaved vertices, with a hash table that finds repeats.
struct UniqueVertices {
    words: Vec<u32>,
    stride: usize,
    /// One more than a vertex's index, or zero. At most half are in use.
    slots: Vec<u32>,
}

impl UniqueVertices {
    fn new(stride: usize, count: usize) -> GlResult<Self> {
        let words = try_vec(count.checked_mul(stride).ok_or_else(out_of_memory)?)?;
        Ok(Self { words, stride, slots: ferrogl_image::zeroed_vec((2 * count).next_power_of_two())? })
    }

    fn add<'a>(&mut self, attributes: impl Iterator<Item = &'a [f32]>) -> u32 {
        let start = self.words.len();
        attributes.for_each(|values| self.words.extend(values.iter().map(|value| value.to_bits())));
        let (old, new) = self.words.split_at(start);
        let mix = |hash: u64, &word: &u32| {
            (hash.rotate_left(29) ^ u64::from(word)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let mut slot = (mix(new.iter().fold(0, mix), &0) >> 32) as usize;
        loop {
            slot &= self.slots.len() - 1;
            let Some(index) = self.slots[slot].checked_sub(1) else {
                self.slots[slot] = (start / self.stride) as u32 + 1;
                return self.slots[slot] - 1;
            };
            if old[index as usize * self.stride..][..self.stride] == *new {
                self.words.truncate(start);
                return index;
            }
            slot += 1;
        }
    }
}

/// Appends the indices of the triangles that the runs make. Corners come in the renderer's own order,
/// so that a list gives the same depths as its commands.
fn triangulate(runs: &[Run], indices: &mut Vec<u32>) -> GlResult<Option<Run>> {
    let is_other = |run: &Run| run.mode.primitive() != render::Primitive::Triangles;
    if runs.iter().any(is_other) || matches!(runs, [Run { mode: Mode::Triangles, .. }]) {
        return Ok(None);
    }
    let start = indices.len();
    indices.try_reserve(3 * start)?;
    for &Run { mode, first, count } in runs {
        let triangles = match mode {
            Mode::Triangles => count / 3,
            Mode::Quads => count / 4 * 2,
            Mode::QuadStrip => (count & !1).saturating_sub(2),
            _ => count.saturating_sub(2),
        };
        for n in 0..triangles {
            let corners = match (mode, n % 2) {
                (Mode::Triangles, _) => [3 * n, 3 * n + 1, 3 * n + 2],
                (Mode::TriangleStrip, 0) => [n, n + 1, n + 2],
                (Mode::TriangleStrip, _) => [n + 1, n, n + 2],

                (Mode::Quads, 0) => [2 * n, 2 * n + 1, 2 * n + 3],
                (Mode::Quads, _) => [2 * n - 1, 2 * n, 2 * n + 1],
                (Mode::QuadStrip, 0) => [n, n + 1, n + 3],
                (Mode::QuadStrip, _) => [n - 1, n + 2, n + 1],
                _ => [0, n + 1, n + 2],
            };
            let corners = corners.map(|corner| indices[(first + corner) as usize]);
            indices.extend(corners);
        }
    }
    Ok(Some(Run { mode: Mode::Triangles, first: start as u32, count: (indices.len() - start) as u32 }))
}
