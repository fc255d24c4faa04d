//! The faces of a cube map, and how they meet (OpenGL 3.3, section 3.8.10).

use ferrogl_simd::{F32, I32, Isa, Mask};

/// A direction, as the face that it points at sees it.
#[derive(Clone, Copy)]
pub struct Projection<S: Isa> {
    pub face: I32<S>,
    /// From -1 to 1.
    place: [F32<S>; 2],
    major: F32<S>,
    /// Whether the major axis is x, whether it is y, and whether it points backwards.
    masks: [Mask<S>; 3],
}

impl<S: Isa> Projection<S> {
    #[inline(always)]
    pub fn new([x, y, z]: [F32<S>; 3]) -> Self {
        let along_x = x.abs().gt(y.abs()) & x.abs().gt(z.abs());
        let along_y = !along_x & y.abs().gt(z.abs());
        let negative = along_x.select(x, along_y.select(y, z)).lt(0.0);
        let masks = [along_x, along_y, negative];
        let [s, t, major] = face_axes([x, y, z], masks);
        let face = along_x.select(I32::splat(0), along_y.select(I32::splat(2), I32::splat(4)));
        Self { face: face - negative.to_i32(), place: [s / major, t / major], major, masks }
    }

    /// From 0 to 1.
    #[inline(always)]
    pub fn on_face(&self) -> [F32<S>; 2] {
        [self.place[0] * 0.5 + 0.5, self.place[1] * 0.5 + 0.5]
    }

    /// Of the place on the face, from that of the direction.
    #[inline(always)]
    pub fn gradient(&self, of_direction: [F32<S>; 3]) -> [F32<S>; 3] {
        let ([ds, dt, d_major], half) = (face_axes(of_direction, self.masks), F32::splat(0.5) / self.major);
        [(ds - self.place[0] * d_major) * half, (dt - self.place[1] * d_major) * half, F32::splat(0.0)]
    }
}

#[inline(always)]
fn face_axes<S: Isa>([x, y, z]: [F32<S>; 3], [along_x, along_y, negative]: [Mask<S>; 3]) -> [F32<S>; 3] {
    let sign = negative.select(F32::splat(-1.0), F32::splat(1.0));
    let s = along_x.select(-z * sign, along_y.select(x, x * sign));
    [s, along_y.select(z * sign, -y), along_x.select(x, along_y.select(y, z)) * sign]
}

/// Each face's s, t and major axis, where x, y and z are 1, 2 and 3.
const FRAMES: [[i32; 3]; 6] = [[-3, -2, 1], [3, -2, -1], [1, 3, 2], [1, -3, -2], [1, -2, 3], [-1, -2, -3]];

/// Above the number of the neighbouring face: the shared edge is one of its rows, it is its last row or column, and
/// it runs the other way there.
const ROW: i32 = 8;
const LAST: i32 = 16;
const REVERSED: i32 = 32;

/// For each face, a byte about what lies beyond its first and its last column, then its first and its last row.
const NEIGHBOURS: [i32; 6] = {
    let (mut table, mut index) = ([0; 6], 0);
    while index < 24 {
        let (own, axis, edge) = (FRAMES[index / 4], index / 2 % 2, index % 4);
        let major = if edge % 2 == 0 { -own[axis] } else { own[axis] };
        let face = 2 * (major.abs() - 1) + (major < 0) as i32;
        let other = FRAMES[face as usize];
        let across = (other[1].abs() == own[2].abs()) as usize;
        let (is_last, is_reversed) = (other[across] == own[2], other[1 - across] != own[1 - axis]);
        let entry = face | (across as i32 * ROW) | (is_last as i32 * LAST) | (is_reversed as i32 * REVERSED);
        table[index / 4] |= entry << (8 * edge);
        index += 1;
    }
    table
};

/// A texel of a cube map.
#[derive(Clone, Copy)]
pub struct FaceTexel<S: Isa> {
    pub face: I32<S>,
    pub place: [I32<S>; 2],
    /// Where it stands in for one that no face has.
    pub is_corner: Mask<S>,
}

/// Leads from a face to the texels just outside it.
#[derive(Clone, Copy)]
pub struct Edges<S: Isa> {
    face: I32<S>,
    neighbours: I32<S>,
    last: i32,
}

impl<S: Isa> Edges<S> {
    #[inline(always)]
    pub fn new(face: I32<S>, last: i32) -> Self {
        let mut neighbours = I32::splat(NEIGHBOURS[0]);
        for (other, entries) in (0..).zip(NEIGHBOURS).skip(1) {
            neighbours = face.eq(other).select(I32::splat(entries), neighbours);
        }
        Self { face, neighbours, last }
    }

    /// The coordinates are from -1 to one past the last.
    #[inline(always)]
    pub fn texel(&self, [x, y]: [I32<S>; 2]) -> FaceTexel<S> {
        let (zero, last) = (I32::splat(0), I32::splat(self.last));
        let (column, row) = (x.clamp(0, self.last), y.clamp(0, self.last));
        let (leaves_x, leaves_y) = (column.ne(x), row.ne(y));
        let (leaves, is_corner) = (leaves_x | leaves_y, leaves_x & leaves_y);
        if !leaves.any() {
            return FaceTexel { face: self.face, place: [x, y], is_corner };
        }
        let first_edge = leaves_x.select(zero, I32::splat(16));
        let entry =
            self.neighbours.shr_each(leaves_x.select(x, y).select_by_sign(first_edge, first_edge + 8));
        let along = leaves_x.select(row, column);
        let along = (entry & REVERSED).eq(0).select(along, last - along);
        let (across, is_column) = ((entry & LAST).eq(0).select(zero, last), (entry & ROW).eq(0));
        let beyond = [is_column.select(across, along), is_column.select(along, across)];
        let place = [leaves.select(beyond[0], x), leaves.select(beyond[1], y)];
        FaceTexel { face: leaves.select(entry & 7, self.face), place, is_corner }
    }
}
