//! Packing sparse blocks' 2x2 quads into full groups, for shading that costs more than moving them.
//!
//! A triangle of 60 pixels touches nine blocks, but its quads fill six groups. A group takes the quads of
//! one shape only, and a quad stays whole, so interpolation and derivatives work as they do on blocks.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_sampler::Colors;
use ferrogl_simd::{I32, Isa, Mask, Quads, kernel, unrolled};

use crate::raster::{Block, pixel_x, pixel_y};

const QUADS: usize = 4 * GROUPS;
/// The most blocks that are packed at once.
const MOST_BLOCKS: usize = 2 * GROUPS;
/// The first lane of each quad of a group.
const FIRST_LANES: [u32; 4] = [0, 2, 8, 10];
/// A quad's lanes, from its first.
const QUAD_LANES: u16 = 0x33;

/// The first lane of each quad that has any of a mask's.
#[inline(always)]
fn first_lanes_of_quads(mask: u32) -> u32 {
    (mask | mask >> 1 | mask >> 4 | mask >> 5) & 0x0505
}

/// How many quads the blocks have fragments in.
#[inline(always)]
pub fn count(blocks: &[Block]) -> usize {
    let quads = |mask: u32| {
        let firsts = first_lanes_of_quads(mask);
        let columns = firsts + (firsts >> 8);
        (columns & 3) + (columns >> 2 & 3)
    };
    bytemuck::cast_slice::<_, u32>(blocks).iter().map(|block| quads(block >> 16)).sum::<u32>() as usize
}

/// For each set of a block's quads, with those that there are first: the bits to keep of the block's word, and
/// the quad's first lane, to go in place of the shape.
const QUADS_IN: [[[u32; 4]; 2]; 16] = {
    let (mut table, mut set) = ([[[0; 4]; 2]; 16], 0);
    while set < 16 {
        let (mut quad, mut next) = (0, 0);
        while quad < 4 {
            if set >> quad & 1 != 0 {
                table[set][0][next] = (QUAD_LANES as u32) << FIRST_LANES[quad] << 16 | 0xFF;
                table[set][1][next] = FIRST_LANES[quad] << 8;
                next += 1;
            }
            quad += 1;
        }
        set += 1;
    }
    table
};

/// For each place in two groups that a block's quads may start at, and each set of them: where they went.
const PLACES_OF: [[Quads; 16]; 5] = {
    let (mut table, mut index) = ([[Quads::new([0; 4]); 16]; 5], 0usize);
    while index < 5 * 16 {
        let (start, set) = (index / 16, index % 16);
        let before = [0, (set & 1).count_ones(), (set & 3).count_ones(), (set & 7).count_ones()];
        table[start][set] = Quads::new([
            start,
            start + before[1] as usize,
            start + before[2] as usize,
            start + before[3] as usize,
        ]);
        index += 1;
    }
    table
};

/// Where a block went.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Source {
    first_quad: u8,
    /// A bit for each of its quads that has fragments.
    set: u8,
}

impl Source {
    /// The first of two groups that have all its quads, and their places in them.
    #[inline(always)]
    fn places(self) -> (usize, Quads) {
        let first = usize::from(self.first_quad).min(QUADS - 4);
        let group = (first / 4).min(GROUPS - 2);
        (group, PLACES_OF[first - 4 * group][usize::from(self.set) % 16])
    }
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Packed {
    /// Each group's shape and fragments.
    groups: [Block; GROUPS],
    count: usize,
    /// Each lane's column and row in the tile.
    pub pixels: [Register; 2],
    sources: [Source; MOST_BLOCKS],
    blocks: usize,
}

impl Packed {
    #[inline(always)]
    pub fn groups(&self) -> &[Block] {
        &self.groups[..self.count.min(GROUPS)]
    }

    /// Packs the first of `blocks`, and returns how many that were.
    pub fn fill<S: Isa>(&mut self, blocks: &[Block]) -> usize {
        kernel!(S, {
            let mut quads = [0; QUADS];
            let (mut next, mut taken, mut shape) = (0usize, 0, 0);
            for (source, &block) in self.sources.iter_mut().zip(blocks) {
                let start = std::hint::select_unpredictable(block.shape() == shape, next, (next + 3) & !3);
                let Some(into) = quads.get_mut(start..start + 4) else { break };
                let word = u32::from_le(bytemuck::cast(block));
                let firsts = first_lanes_of_quads(word >> 16);
                let pairs = firsts | firsts >> 1;
                let set = (pairs & 3 | pairs >> 6 & 12) as usize;
                let [kept, first_lanes] = &QUADS_IN[set];
                into.copy_from_slice(&unrolled!(4, |i| word & kept[i] | first_lanes[i]));
                // The block's quads end in this group or the next.
                unrolled!(2, |i| self.groups[(start + 3 * i) / 4 % GROUPS] = block);
                *source = Source { first_quad: start as u8, set: set as u8 };
                (next, taken, shape) = (start + set.count_ones() as usize, taken + 1, block.shape());
            }
            (self.count, self.blocks) = (next.div_ceil(4), taken);
            self.place_groups::<S>(&quads);
            taken
        })
    }

    #[inline(always)]
    fn place_groups<S: Isa>(&mut self, quads: &[u32; QUADS]) {
        let (x, y) = (pixel_x::<S>(0) & 1, pixel_y::<S>(0) & 1);
        // A lane's bit in the mask of any quad.
        let own_bits = x.eq(0).select(I32::splat(0x0505 << 16), I32::splat(0x0505 << 17));
        let own_bits = y.eq(0).select(own_bits, own_bits << 4);
        for (group, quads) in quads.as_chunks::<4>().0.iter().enumerate().take(self.count) {
            let [a, b, c, d] = unrolled!(4, |i| I32::<S>::splat(quads[i] as i32));
            let (right, upper) = (Mask::from_bits(0xCCCC), Mask::from_bits(0xFF00));
            let quad = upper.select(right.select(d, c), right.select(b, a));
            (((quad << 2) & 60) | ((quad >> 8) & 2) | x).to_f32().store(&mut self.pixels[0][group]);
            (((quad >> 2) & 60) | ((quad >> 10) & 2) | y).to_f32().store(&mut self.pixels[1][group]);
            self.groups[group].mask = (quad & own_bits).ne(0).bits();
        }
    }

    /// Moves words of the groups' colours to where the blocks have them, for `GROUPS` blocks from `first`.
    pub fn spread<S: Isa>(&self, words: [Option<&Register>; 4], first: usize, into: &mut Colors) {
        kernel!(S, {
            for (block, source) in (0..GROUPS).zip(&self.sources[first..self.blocks]) {
                let (group, quads) = source.places();
                unrolled!(4, |word| if let Some(groups) =
                    words[word].and_then(|word| word[group..].first_chunk())
                {
                    I32::<S>::pick_quads(groups, quads).store(&mut into[word][block]);
                });
            }
        })
    }

    /// Takes from the blocks those fragments that are no longer `live` in the groups.
    #[inline(always)]
    pub fn discard(&self, live: &[u16], blocks: &mut [Block]) {
        for (block, source) in blocks.iter_mut().zip(self.sources) {
            let (group, quads) = source.places();
            let [low, high] = unrolled!(2, |i| live.get(group + i).map_or(0, |&live| u32::from(live)));
            let quad = |first: u32| {
                (((high << 16 | low) >> quads.source_of(first as usize)) as u16 & QUAD_LANES) << first
            };
            block.mask &= FIRST_LANES.into_iter().fold(0, |kept, first| kept | quad(first));
        }
    }
}
