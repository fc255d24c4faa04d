//! Which values are kept for each vertex, and where.
//!
//! Vertices are stored in groups of sixteen, with a row of sixteen words for each value.

use ferrogl_ir::{SLOTS, Varying};
use ferrogl_simd::set_bits;

/// What the later stages ask of the vertex stage.
#[derive(Clone)]
pub struct Needs {
    /// For each slot, a bit for each component.
    pub components: [u8; SLOTS],
    /// The same for those that are blended in window space.
    pub linear: [u8; SLOTS],
    pub narrow_colors: bool,
    pub back_colors: bool,
    pub point_size: bool,
    pub edge_flag: bool,
    pub clip_position: bool,
}

#[derive(Clone)]
pub struct Layout {
    pub needs: Needs,
    pub rows: usize,
    /// The first row of each slot. Its components follow, up to the last that is needed.
    first: [u8; SLOTS],
    /// A bit for each slot that is needed.
    pub slots: u64,
    /// The leading rows that hold the halves of `Narrow` colours.
    pub narrow_rows: usize,
    /// From a front colour's rows to the back colour's; 0 if there is none.
    pub back: usize,
    pub point_size: usize,
    pub edge_flag: usize,
    pub clip_position: usize,
    /// Those that are blended in window space.
    pub linear_rows: Vec<u8>,
}

impl Layout {
    pub fn new(needs: Needs) -> Self {
        let (mut first, mut slots, mut rows) = ([0; SLOTS], 0, 0);
        let mut take = |count: usize| {
            rows += count;
            rows - count
        };
        let mut back = 0;
        let mut color_rows = 0;
        for (slot, &components) in needs.components.iter().enumerate() {
            if slot == Varying::FogCoord.slot() {
                back = if needs.back_colors { take(0) } else { 0 };
                color_rows = take(back) + back;
            }
            if components != 0 {
                let color_rows = if needs.narrow_colors { 2 } else { 4 };
                first[slot] = take(if slot < 2 { color_rows } else { components.ilog2() as usize + 1 }) as u8;
                slots |= 1 << slot;
            }
        }
        let mut linear_rows = Vec::new();
        for slot in set_bits(slots) {
            for row in set_bits(needs.linear[slot]).map(|component| first[slot] + component as u8) {
                linear_rows.push(row);
                linear_rows.extend((slot < 2 && back != 0).then(|| row + back as u8));
            }
        }
        let point_size = take(needs.point_size.into());
        let edge_flag = take(needs.edge_flag.into());
        let clip_position = take(4 * usize::from(needs.clip_position));
        let narrow_rows = if needs.narrow_colors { color_rows } else { 0 };
        Self {
            needs,
            rows,
            first,
            slots,
            narrow_rows,
            back,
            point_size,
            edge_flag,
            clip_position,
            linear_rows,
        }
    }

    #[inline(always)]
    pub fn has(&self, varying: Varying) -> bool {
        self.slots >> varying.slot() & 1 != 0
    }

    #[inline(always)]
    pub fn has_only_colors(&self) -> bool {
        self.slots >> Varying::FogCoord.slot() == 0
    }

    #[inline(always)]
    pub fn row(&self, varying: Varying) -> usize {
        self.first[varying.slot()].into()
    }

    /// The rows of a slot other than a colour.
    #[inline(always)]
    pub fn rows_of(&self, slot: usize) -> std::ops::Range<usize> {
        let first = usize::from(self.first[slot]);
        first..first + (8 - self.needs.components[slot].leading_zeros() as usize)
    }

    /// A bit for each set of texture coordinates that is needed.
    #[inline(always)]
    pub fn tex_coords(&self) -> u8 {
        (self.slots >> Varying::TexCoord(0).slot()) as u8
    }
}
