//! Evaluators (OpenGL 2.1, section 5.1).

use crate::client::{ClientMemory, Out};
use crate::gl::attributes::{INDEX, initial_attributes};
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enables::Enable;
use crate::gl::enumerated::nth;
use crate::gl::error::{GlResult, invalid_enum, invalid_operation, invalid_value, one_of};
use crate::gl::limits::MAP_TARGETS;
use crate::gl::scalar::{Scalar, floats, padded_slice};
use crate::gl::state::{GridAxis, GridState};
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use crate::gl::vertices::significant_size;
use ferrogl_render::{Attribute, Mode};
use glam::{DVec4, Vec4};
use smallvec::SmallVec;

const MAX_ORDER: usize = 30;

/// The attribute and its size for each target, in the order of their names.
const TARGETS: [(Attribute, u8); MAP_TARGETS] = [
    (Attribute::COLOR, 4),
    (INDEX, 1),
    (Attribute::NORMAL, 3),
    (Attribute::tex_coord(0), 1),
    (Attribute::tex_coord(0), 2),
    (Attribute::tex_coord(0), 3),
    (Attribute::tex_coord(0), 4),
    (Attribute::POSITION, 3),
    (Attribute::POSITION, 4),
];

/// One parameter of a map as a command gives it: the domain's ends, the stride and the order.
pub struct MapAxis<T>(pub T, pub T, pub GLint, pub GLint);

/// A one-dimensional map has an order of 1 in v.
#[derive(Clone)]
struct Map {
    domains: [[f32; 2]; 2],
    orders: [usize; 2],
    /// v varies fastest.
    points: SmallVec<[Vec4; 1]>,
}

/// The one-dimensional maps, then the two-dimensional ones.
pub struct Maps([[Map; MAP_TARGETS]; 2]);

impl Default for Maps {
    fn default() -> Self {
        let initial = initial_attributes();
        let map = |(attribute, _): (Attribute, u8)| Map {
            domains: [[0.0, 1.0]; 2],
            orders: [1; 2],
            points: [initial[attribute.index()].into()].into(),
        };
        Self([TARGETS.map(map), TARGETS.map(map)])
    }
}

impl GridAxis {
    fn new(segments: GLint, domain: [f32; 2]) -> GlResult<Self> {
        if segments > 0 {
            Ok(Self { segments, domain })
        } else {
            Err(invalid_value!("a grid needs at least one segment"))
        }
    }

    fn at(&self, step: GLint) -> f32 {
        let [start, end] = self.domain;
        if step == self.segments { end } else { step as f32 * ((end - start) / self.segments as f32) + start }
    }
}

/// Turns zeros into the Bernstein polynomials of an order at `t`, and their derivatives.
fn basis(order: usize, t: f64, [values, slopes]: &mut [[f64; MAX_ORDER]; 2]) {
    values[0] = 1.0;
    for degree in 1..order {
        let mut previous = 0.0;
        for (value, slope) in values[..=degree].iter_mut().zip(&mut *slopes) {
            let lower = *value;
            (*value, *slope) = (lower * (1.0 - t) + previous * t, degree as f64 * (previous - lower));
            previous = lower;
        }
    }
}

impl Map {
    /// The value, and its derivatives along u and v.
    fn evaluate(&self, at: [f32; 2]) -> [DVec4; 3] {
        let lengths = self.domains.map(|[start, end]| f64::from(end) - f64::from(start));
        let mut bases = [[[0.0; MAX_ORDER]; 2]; 2];
        for (axis, into) in bases.iter_mut().enumerate() {
            let t = (f64::from(at[axis]) - f64::from(self.domains[axis][0])) / lengths[axis];
            basis(self.orders[axis], t, into);
        }
        let [[u, du], [v, dv]] = &bases;
        let mut sums = [DVec4::ZERO; 3];
        for (i, row) in self.points.chunks(self.orders[1]).enumerate() {
            let along = |weights: &[f64]| -> DVec4 {
                row.iter().zip(weights).map(|(point, weight)| point.as_dvec4() * weight).sum()
            };
            let value = along(v);
            sums = [sums[0] + value * u[i], sums[1] + value * du[i], sums[2] + along(dv) * u[i]];
        }
        [sums[0], sums[1] / lengths[0], sums[2] / lengths[1]]
    }
}

/// The dimension less one, and the index into `TARGETS`.
fn find_target(target: GLenum) -> GlResult<(usize, usize)> {
    let find = |dimension: usize| {
        Some((dimension, nth(target, [GL_MAP1_COLOR_4, GL_MAP2_COLOR_4][dimension], MAP_TARGETS)?))
    };
    find(0).or_else(|| find(1)).ok_or_else(|| invalid_enum("target", target))
}

/// A checked map with its points, and the target that it is for.
#[derive(Clone)]
pub struct NewMap(Map, (usize, usize));

pub fn read_map<T: Scalar + bytemuck::Pod>(
    target: GLenum,
    axes: &[MapAxis<T>],
    points: Option<ClientMemory>,
) -> GlResult<NewMap> {
    let (dimension, index) = find_target(target)?;
    if dimension + 1 != axes.len() {
        return Err(invalid_enum("target", target));
    }
    let size = usize::from(TARGETS[index].1);
    let (mut domains, mut orders, mut strides) = ([[0.0, 1.0]; 2], [1; 2], [0; 2]);
    for (axis, &MapAxis(start, end, stride, order)) in axes.iter().enumerate() {
        domains[axis] = floats([start, end]);
        if domains[axis][0] == domains[axis][1] {
            return Err(invalid_value!("the domain is empty"));
        } else if !(1..=MAX_ORDER as GLint).contains(&order) {
            return Err(invalid_value!("the order is {order}, and must lie in [1, {MAX_ORDER}]"));
        } else if stride < size as GLint {
            return Err(invalid_value!("the stride is {stride}, but a point has {size} values"));
        }
        (orders[axis], strides[axis]) = (order as usize, stride as usize);
    }
    let points = points.ok_or_else(|| invalid_value!("points is null"))?;
    let point = |n: usize| {
        let offset =
            (n / orders[1]).wrapping_mul(strides[0]).wrapping_add((n % orders[1]).wrapping_mul(strides[1]));
        let start = offset.wrapping_mul(size_of::<T>());
        let bytes = points.get(start..start.wrapping_add(size * size_of::<T>())).unwrap_or_default();
        let mut point = Vec4::W;
        for (index, value) in bytes.chunks(size_of::<T>()).enumerate() {
            point[index] = bytemuck::pod_read_unaligned::<T>(value).to_f32();
        }
        point
    };
    Ok(NewMap(
        Map { domains, orders, points: (0..orders[0] * orders[1]).map(point).collect() },
        (dimension, index),
    ))
}

impl Context {
    pub fn load_map(&mut self, NewMap(map, (dimension, index)): NewMap) -> GlResult {
        if self.active_texture() != 0 {
            return Err(invalid_operation!("the active texture unit must be GL_TEXTURE0"));
        }
        self.maps.0[dimension][index] = map;
        Ok(())
    }

    pub fn save_load_map(&mut self, map: NewMap) -> GlResult {
        self.record(move |context| context.load_map(map.clone()))
    }

    /// `room` is in bytes.
    pub fn get_map<T: Scalar>(
        &mut self,
        target: GLenum,
        query: GLenum,
        room: GLsizei,
        out: Out<T>,
    ) -> GlResult {
        let (dimension, index) = find_target(target)?;
        let (map, size) = (&self.maps.0[dimension][index], usize::from(TARGETS[index].1));
        let values: Vec<f32> = match query {
            GL_ORDER => map.orders[..=dimension].iter().map(|&order| order as f32).collect(),
            GL_DOMAIN => map.domains[..=dimension].concat(),
            GL_COEFF => map.points.iter().flat_map(|point| point.to_array().into_iter().take(size)).collect(),
            _ => return Err(invalid_enum("query", query)),
        };
        let bytes = values.len() * size_of::<T>();
        if bytes > room.max(0) as usize {
            return Err(invalid_operation!("the result takes {bytes} bytes, and bufSize is {room}"));
        }
        out.put(values.into_iter().map(|value| T::from_f64(value.into())));
        Ok(())
    }

    pub fn map_grid_1(&mut self, segments: GLint, domain: [f32; 2]) -> GlResult {
        self.state.grid.line = GridAxis::new(segments, domain)?;
        Ok(())
    }

    pub fn map_grid_2(&mut self, segments: [GLint; 2], [u1, u2, v1, v2]: [f32; 4]) -> GlResult {
        self.state.grid.surface =
            [GridAxis::new(segments[0], [u1, u2])?, GridAxis::new(segments[1], [v1, v2])?];
        Ok(())
    }

    /// Issues a vertex from the enabled maps of one dimension. The current values stay as they are.
    pub fn eval_coord(&mut self, coordinates: &[f32]) {
        let (dimension, [u, v, ..]) = (coordinates.len() - 1, padded_slice(coordinates));
        let mut values = SmallVec::<[(Attribute, u8, [f32; 4]); 5]>::new();
        // Backwards, because of several maps for one attribute the largest counts.
        for (index, &(attribute, size)) in TARGETS.iter().enumerate().rev() {
            let is_given = values.iter().any(|(given, ..)| *given == attribute);
            if is_given || !self.is_on([Enable::MAP1, Enable::MAP2][dimension].nth(index)) {
                continue;
            }
            let [value, along_u, along_v] = self.maps.0[dimension][index].evaluate([u, v]);
            values.push((attribute, size, padded_slice(&value.as_vec4().to_array()[..size.into()])));
            if attribute == Attribute::POSITION && dimension == 1 && self.is_on(Enable::AUTO_NORMAL) {
                let tangent = |slope: DVec4| slope.truncate() * value.w - value.truncate() * slope.w;
                let normal = tangent(along_u).cross(tangent(along_v)).normalize_or_zero();
                values.push((Attribute::NORMAL, 3, normal.as_vec3().extend(1.0).into()));
            }
        }
        let [(Attribute::POSITION, size, position), ref mut others @ ..] = values[..] else { return };
        for (attribute, size, value) in others.iter_mut() {
            let current = self.current[attribute.index()];
            self.sized_attribute(*attribute, *size, std::mem::replace(value, current));
        }
        self.sized_attribute(Attribute::POSITION, size, position);
        for &mut (attribute, _, current) in others {
            self.sized_attribute(attribute, significant_size(current), current);
        }
    }

    pub fn eval_point_1(&mut self, i: GLint) {
        self.eval_coord(&[self.state.grid.line.at(i)]);
    }

    pub fn eval_point_2(&mut self, i: GLint, j: GLint) {
        let [u, v] = self.state.grid.surface;
        self.eval_coord(&[u.at(i), v.at(j)]);
    }

    fn eval_primitive(&mut self, mode: Mode, points: impl FnOnce(&mut Self)) -> GlResult {
        self.begin_mode(mode)?;
        points(self);
        self.end()
    }

    fn has_vertex_map(&self, maps: Enable) -> bool {
        self.is_on(maps.nth(MAP_TARGETS - 2) | maps.nth(MAP_TARGETS - 1))
    }

    pub fn eval_mesh_1(&mut self, mode: GLenum, i1: GLint, i2: GLint) -> GlResult {
        let mode = if one_of("mode", mode, &[GL_POINT, GL_LINE])? == GL_POINT {
            Mode::Points
        } else {
            Mode::LineStrip
        };
        if !self.has_vertex_map(Enable::MAP1) {
            return Ok(());
        }
        self.eval_primitive(mode, |context| (i1..=i2).for_each(|i| context.eval_point_1(i)))
    }

    pub fn eval_mesh_2(&mut self, mode: GLenum, i1: GLint, i2: GLint, j1: GLint, j2: GLint) -> GlResult {
        one_of("mode", mode, &[GL_POINT, GL_LINE, GL_FILL])?;
        if !self.has_vertex_map(Enable::MAP2) || i1 > i2 || j1 > j2 {
            return Ok(());
        }
        let row = |j| move |context: &mut Self| (i1..=i2).for_each(|i| context.eval_point_2(i, j));
        let column = |i| move |context: &mut Self| (j1..=j2).for_each(|j| context.eval_point_2(i, j));
        let strip = |j| {
            move |context: &mut Self| {
                (i1..=i2).for_each(|i| (j..=j + 1).for_each(|j| context.eval_point_2(i, j)))
            }
        };
        match mode {
            GL_POINT => (j1..=j2).try_for_each(|j| self.eval_primitive(Mode::Points, row(j))),
            GL_FILL => (j1..j2).try_for_each(|j| self.eval_primitive(Mode::QuadStrip, strip(j))),
            _ => {
                (j1..=j2).try_for_each(|j| self.eval_primitive(Mode::LineStrip, row(j)))?;
                (i1..=i2).try_for_each(|i| self.eval_primitive(Mode::LineStrip, column(i)))
            }
        }
    }

    pub(in crate::gl) fn query_evaluators(&self, pname: GLenum) -> Option<Value> {
        let GridState { line, surface } = self.state.grid;
        queries! { pname;
            GL_MAP1_GRID_SEGMENTS => line.segments,
            GL_MAP1_GRID_DOMAIN => line.domain,
            GL_MAP2_GRID_SEGMENTS => surface.map(|axis| axis.segments),
            GL_MAP2_GRID_DOMAIN => Value::list(surface.into_iter().flat_map(|axis| axis.domain)),
            GL_MAX_EVAL_ORDER => MAX_ORDER,
        }
    }
}
