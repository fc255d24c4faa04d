//! From clip coordinates to window positions and outcodes.

use ferrogl_image::{DEPTH_MAX, MAX_SIZE};
use ferrogl_ir::CLIP_PLANES;
use ferrogl_simd::{F32, I32, Isa, LANES, Lanes, Mask, set_bits, unrolled};
use glam::{DVec4, Vec3, Vec4};

use crate::math::{V4, plane_distance};
use crate::state::VertexState;

/// The window coordinates that edge functions can hold. Polygons within them need no clipping at the sides.
const GUARD_BAND: [f32; 2] = [-8000.0, MAX_SIZE as f32 + 8000.0];

pub mod outcode {
    /// Left, right, bottom and top.
    pub const SIDES: i32 = 0xF;
    pub const NEAR: i32 = 1 << 4;
    pub const FAR: i32 = 1 << 5;
    /// Outside the guard band, behind the eye or not a number: the window position means nothing.
    pub const UNSAFE: i32 = 1 << 6;
    pub const FIRST_USER_PLANE: u32 = 8;
}

/// A vertex in the window. x and y are subpixels, each shifted over one byte of the outcode.
#[derive(Clone, Copy, Default, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(C)]
pub struct Position {
    x: i32,
    y: i32,
    /// From 0 to `DEPTH_MAX`.
    pub z: f32,
    /// 1 / w
    pub q: f32,
}

impl Position {
    pub fn new(window: Vec3, q: f32) -> Self {
        let snap =
            |value: f32| ((value.clamp(GUARD_BAND[0], GUARD_BAND[1]) * 256.0).round_ties_even() as i32) << 8;
        Self { x: snap(window.x), y: snap(window.y), z: window.z * DEPTH_MAX, q }
    }

    #[inline(always)]
    pub fn subpixels(self) -> [i32; 2] {
        [self.x >> 8, self.y >> 8]
    }

    #[inline(always)]
    pub fn outcode(self) -> i32 {
        (self.x & 255) | (self.y & 255) << 8
    }
}

/// For a group of vertices: the clip position, then the point that user planes meet or eight clip distances.
pub type ClipSpaces = [[Lanes<f32>; 4]; 3];

/// What user planes are tested against.
#[derive(Clone, Copy, PartialEq)]
pub enum Clipping {
    Eye,
    Position,
    Distances,
}

/// The viewport transformation and the clip volume.
pub struct Projection {
    scale: Vec3,
    offset: Vec3,
    depth_clamp: bool,
    /// The outcodes that points and lines are clipped by.
    pub thin_outcodes: i32,
    /// The near plane is where z is this times w.
    pub near: f32,
    pub clipping: Clipping,
    /// A bit for each enabled user plane.
    enabled_planes: u8,
    user_planes: [Vec4; CLIP_PLANES],
    /// The least and greatest window depth.
    pub depth_range: [f32; 2],
}

impl Projection {
    pub fn new(state: &VertexState, clipping: Clipping) -> Self {
        let view = &state.viewport;
        let mut scale = Vec3::new(view.width, view.height, view.far - view.near) * 0.5;
        let mut offset = Vec3::new(view.x + scale.x, view.y + scale.y, (view.near + view.far) * 0.5);
        if view.is_flipped {
            scale.y = -scale.y;
        }
        if view.depth_from_zero {
            (scale.z, offset.z) = (view.far - view.near, view.near);
        }
        let enabled_planes =
            state.clip_planes.iter().rev().fold(0, |bits, plane| bits << 1 | u8::from(plane.is_some()));
        let mut user_planes = state.clip_planes.map(Option::unwrap_or_default);
        if clipping == Clipping::Distances {
            user_planes = std::array::from_fn(|plane| Vec4::AXES[plane % 4]);
        } else if clipping == Clipping::Position
            && enabled_planes != 0
            && state.projection.as_dmat4().determinant() != 0.0
        {
            let to_clip = state.projection.as_dmat4().inverse().transpose();
            user_planes = user_planes.map(|plane| (to_clip * plane.as_dvec4()).as_vec4());
        }
        Self {
            scale,
            offset,
            near: if view.depth_from_zero { 0.0 } else { -1.0 },
            clipping,
            depth_clamp: state.depth_clamp,
            thin_outcodes: if state.cuts_to_viewport { !outcode::SIDES } else { !0 },
            enabled_planes,
            user_planes,
            depth_range: [view.near.min(view.far), view.near.max(view.far)],
        }
    }

    #[inline(always)]
    pub fn has_user_planes(&self) -> bool {
        self.enabled_planes != 0
    }

    /// A user plane, and which of the `ClipSpaces` it meets.
    #[inline(always)]
    pub fn user_plane(&self, plane: usize) -> (Vec4, usize) {
        (self.user_planes[plane], if self.clipping == Clipping::Distances { 1 + plane / 4 } else { 1 })
    }

    /// The window coordinates, without rounding to subpixels.
    #[inline]
    pub fn to_window(&self, clip: DVec4) -> Vec3 {
        (clip.truncate() / clip.w * self.scale.as_dvec3() + self.offset.as_dvec3()).as_vec3()
    }

    /// The planes of the guard band, in clip coordinates.
    pub fn guard_planes(&self) -> [DVec4; 4] {
        let (scale, offset, [low, high]) =
            (self.scale.as_dvec3(), self.offset.as_dvec3(), GUARD_BAND.map(f64::from));
        [
            DVec4::new(scale.x, 0.0, 0.0, offset.x - low),
            DVec4::new(-scale.x, 0.0, 0.0, high - offset.x),
            DVec4::new(0.0, scale.y, 0.0, offset.y - low),
            DVec4::new(0.0, -scale.y, 0.0, high - offset.y),
        ]
    }

    /// The outcodes of the view volume's planes.
    #[inline(always)]
    pub fn frustum_outcodes<S: Isa>(&self, [x, y, z, w]: V4<S>) -> I32<S> {
        let sides = flag(x.lt(-w), 1) | flag(x.gt(w), 2) | flag(y.lt(-w), 4) | flag(y.gt(w), 8);
        if self.depth_clamp {
            sides
        } else {
            sides | flag(z.lt(w * self.near), outcode::NEAR) | flag(z.gt(w), outcode::FAR)
        }
    }

    /// Stores a group's positions and returns its outcodes.
    #[inline(always)]
    pub fn project<S: Isa>(&self, spaces: &ClipSpaces, positions: &mut [Position; LANES]) -> I32<S> {
        let clip: V4<S> = unrolled!(4, |i| F32::load(&spaces[0][i]));
        let q = clip[3].recip();
        let x = clip[0] * q * self.scale.x + self.offset.x;
        let y = clip[1] * q * self.scale.y + self.offset.y;
        let z = (clip[2] * q * self.scale.z + self.offset.z) * DEPTH_MAX;
        let [low, high] = GUARD_BAND;
        let safe = x.ge(low) & x.le(high) & y.ge(low) & y.le(high) & q.gt(0.0) & z.abs().le(f32::MAX);
        let mut codes = self.frustum_outcodes(clip) | flag(!safe, outcode::UNSAFE);
        for plane in set_bits(self.enabled_planes) {
            let (normal, space) = self.user_plane(plane);
            let outside = plane_distance::<S>(unrolled!(4, |i| F32::load(&spaces[space][i])), normal).lt(0.0);
            codes = codes | flag(outside, 1 << (outcode::FIRST_USER_PLANE as usize + plane));
        }
        let fields = [snap(x) | (codes & 255), snap(y) | codes >> 8, z.as_i32(), q.as_i32()];
        I32::store_records::<u32>(fields, bytemuck::cast_mut(positions));
        codes
    }
}

#[inline(always)]
fn snap<S: Isa>(pixels: F32<S>) -> I32<S> {
    (pixels * 256.0).round_to_int() << 8
}

#[inline(always)]
fn flag<S: Isa>(mask: Mask<S>, bit: i32) -> I32<S> {
    mask.select(I32::splat(bit), I32::splat(0))
}

/// The outcodes that every lane has.
#[inline(always)]
pub fn shared_outcodes<S: Isa>(codes: I32<S>) -> i32 {
    codes.lanes().iter().fold(!0, |shared, code| shared & code) & !outcode::UNSAFE
}
