//! Clipping, one primitive at a time and in double precision: few need it, and they may be huge.

use arrayvec::ArrayVec;
use ferrogl_ir::CLIP_PLANES;
use ferrogl_simd::{LANES, set_bits, unrolled};
use glam::{DVec2, DVec4};

use super::builder::Builder;
use crate::pipeline::{ClipSpaces, Clipping, Pipeline, Position, outcode};

/// The view volume's six planes, the eye's plane, the guard band's four, and the user's.
const PLANES: usize = 6 + 1 + 4 + CLIP_PLANES;
/// Each plane adds at most one corner.
pub const MAX_CORNERS: usize = 3 + PLANES;
/// Keeps 1 / w finite.
const LEAST_W: f64 = 1e-30;

pub struct Clipper<'a> {
    pub pipeline: &'a Pipeline,
    /// From the vertex stage.
    pub clip: &'a [ClipSpaces],
    /// The scene's vertex that `clip` starts with.
    pub first: u32,
}

#[derive(Clone, Copy)]
struct Point {
    /// As in `ClipSpaces`.
    spaces: [DVec4; 3],
    /// How far it lies towards the primitive's second and third corners.
    weights: DVec2,
    vertex: Option<u32>,
    /// Which side of the primitive leads on from here; `None` along a clipping plane.
    side: Option<u8>,
}

#[derive(Clone, Copy)]
struct Plane {
    normal: DVec4,
    offset: f64,
    space: usize,
}

impl Plane {
    fn distance(&self, point: &Point) -> f64 {
        self.normal.dot(point.spaces[self.space]) - self.offset
    }

    /// Always from the inside out, so that two triangles cut their shared side at the same place.
    fn crossing(&self, inside: &Point, outside: &Point) -> Point {
        let (near, far) = (self.distance(inside), self.distance(outside));
        let share = near / (near - far);
        let mut spaces = unrolled!(3, |i| inside.spaces[i] + (outside.spaces[i] - inside.spaces[i]) * share);
        // Rounding would lose the eye plane's tiny w. Other planes may well be crossed behind the eye.
        if self.offset > 0.0 {
            spaces[0].w = spaces[0].w.max(self.offset);
        }
        Point {
            spaces,
            weights: inside.weights + (outside.weights - inside.weights) * share,
            vertex: None,
            side: None,
        }
    }
}

/// A corner of a clipped polygon, and the side of the triangle that leads on from it.
pub type Corner = (u32, Option<u8>);

impl Clipper<'_> {
    fn point(&self, vertex: u32, corner: usize) -> Option<Point> {
        let index = (vertex - self.first) as usize;
        let space = |i: usize| {
            DVec4::from_array(unrolled!(4, |c| self.clip[index / LANES][i][c][index % LANES].into()))
        };
        let projection = &self.pipeline.vertex.projection;
        let mut spaces = [space(0); 3];
        if projection.has_user_planes() {
            spaces[1] = space(1);
            spaces[2] = space(1 + usize::from(projection.clipping == Clipping::Distances));
        }
        let weights = [DVec2::ZERO, DVec2::X, DVec2::Y][corner];
        spaces[0].is_finite().then_some(Point {
            spaces,
            weights,
            vertex: Some(vertex),
            side: Some(corner as u8),
        })
    }

    fn planes(&self, outcodes: i32) -> impl Iterator<Item = Plane> {
        let projection = &self.pipeline.vertex.projection;
        let in_clip_space = |normal| Plane { normal, offset: 0.0, space: 0 };
        let frustum = set_bits(outcodes as u8 & 0x3F).map(move |bit| match 1 << bit {
            outcode::NEAR => in_clip_space(DVec4::Z - DVec4::W * f64::from(projection.near)),
            _ => in_clip_space(DVec4::W + DVec4::AXES[bit / 2] * [1.0, -1.0][bit % 2]),
        });
        let user = set_bits((outcodes >> outcode::FIRST_USER_PLANE) as u8).map(|plane| {
            let (normal, space) = projection.user_plane(plane);
            Plane { normal: normal.as_dvec4(), offset: 0.0, space }
        });
        let safety = (outcodes & outcode::UNSAFE != 0).then(|| {
            let eye = Plane { normal: DVec4::W, offset: LEAST_W, space: 0 };
            projection.guard_planes().map(in_clip_space).into_iter().chain([eye])
        });
        frustum.chain(user).chain(safety.into_iter().flatten())
    }

    fn vertex(&self, builder: &mut Builder, point: &Point, corners: [u32; 3]) -> u32 {
        let is_safe = |&vertex: &u32| builder.scene.position(vertex).outcode() & outcode::UNSAFE == 0;
        point.vertex.filter(is_safe).unwrap_or_else(|| {
            let clip = point.spaces[0];
            let position =
                Position::new(self.pipeline.vertex.projection.to_window(clip), clip.w.recip() as f32);
            let w = |corner: usize| {
                let index = (corners[corner] - self.first) as usize;
                f64::from(self.clip[index / LANES][0][3][index % LANES])
            };
            let in_window = point.weights * DVec2::new(w(1), w(2)) / clip.w;
            builder.add_between(position, corners, [point.weights.to_array(), in_window.to_array()])
        })
    }

    /// The ends of what is left of a line.
    pub fn line(&self, builder: &mut Builder, ends: [u32; 2]) -> Option<[u32; 2]> {
        let heeded = self.pipeline.vertex.projection.thin_outcodes;
        let [a, b] = ends.map(|end| builder.scene.position(end).outcode() & heeded);
        if a | b == 0 {
            return Some(ends);
        }
        let mut points = [self.point(ends[0], 0)?, self.point(ends[1], 1)?];
        for plane in self.planes(a | b) {
            match points.map(|point| plane.distance(&point) >= 0.0) {
                [true, true] => {}
                [true, false] => points[1] = plane.crossing(&points[0], &points[1]),
                [false, true] => points[0] = plane.crossing(&points[1], &points[0]),
                [false, false] => return None,
            }
        }
        Some(points.map(|point| self.vertex(builder, &point, [ends[0], ends[1], ends[0]])))
    }

    /// What is left of a triangle inside the planes with these outcodes.
    pub fn triangle<'c>(
        &self,
        builder: &mut Builder,
        corners: [u32; 3],
        planes: i32,
        result: &'c mut [Corner; MAX_CORNERS],
    ) -> Option<&'c [Corner]> {
        let outcodes =
            corners.iter().fold(0, |codes, &corner| codes | builder.scene.position(corner).outcode());
        let mut storage = [const { ArrayVec::<Point, MAX_CORNERS>::new_const() }; 2];
        let [mut polygon, mut next] = storage.each_mut();
        for (index, corner) in corners.into_iter().enumerate() {
            polygon.push(self.point(corner, index)?);
        }
        for plane in self.planes(outcodes & planes) {
            next.clear();
            // Rounding can make a sliver cross a plane more than twice.
            let mut keep = |point: Point| _ = next.try_push(point);
            for (index, from) in polygon.iter().enumerate() {
                let to = polygon.get(index + 1).unwrap_or(&polygon[0]);
                let [is_inside, stays_inside] = [plane.distance(from) >= 0.0, plane.distance(to) >= 0.0];
                if is_inside {
                    keep(*from);
                }
                match [is_inside, stays_inside] {
                    [true, false] => keep(plane.crossing(from, to)),
                    [false, true] => keep(Point { side: from.side, ..plane.crossing(to, from) }),
                    _ => {}
                }
            }
            std::mem::swap(&mut polygon, &mut next);
            if polygon.len() < 3 {
                return None;
            }
        }
        for (corner, point) in result.iter_mut().zip(&*polygon) {
            *corner = (self.vertex(builder, point, corners), point.side);
        }
        Some(&result[..polygon.len()])
    }
}
