//! Packing sparse blocks' 2x2 quads into full groups, for shading that costs more than moving them.
//!
//! A triangle of 60 pixels touches nine blocks, but its quads fill six groups. A group takes the quads of
//! one shape only, and a quad stays whole, so interpolation and derivatives work as they do on blocks.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_sampler::Colors;
use ferrogl_simd::{I32, Isa, LANES, Mask, Quads, first_lanes, kernel, unrolled};

use crate::raster::{Block, BlockList, pixel_x, pixel_y};

const QUADS: usize = 4 * GROUPS;
/// The most blocks that are packed at once.
const MOST_BLOCKS: usize = 2 * GROUPS;
/// The first lane of each quad of a group.
const FIRST_LANES: [u32; 4] = [0, 2, 8, 10];
/// A quad's lanes, from its first.
const QUAD_LANES: u16 = 0x33;

/// How many quads the blocks have fragments in.
#[inline(always)]
pub fn count<S: Isa>(list: &BlockList) -> usize {
    let mut count = 0;
    for start in (0..list.0.len()).step_by(LANES) {
        let (blocks, present) = (I32::<S>::load(list.0.lanes_at(start)), first_lanes(list.0.len() - start));
        for first in FIRST_LANES {
            count += ((blocks & i32::from(QUAD_LANES) << first << 16).ne(0).bits() & present).count_ones();
        }
    }
    count as usize
}

/// For each set of a block's quads, with those that there are first: the bits to keep of the block's word, and
/// the quad's first lane, to go above the shape.
static QUADS_IN: [[[u32; 4]; 2]; 16] = {
    let (mut table, mut set) = ([[[0; 4]; 2]; 16], 0);
    while set < 16 {
        let (mut quad, mut next) = (0, 0);
        while quad < 4 {
            if set >> quad & 1 != 0 {
                table[set][0][next] = (QUAD_LANES as u32) << FIRST_LANES[quad] << 16 | 0xFFF;
                table[set][1][next] = FIRST_LANES[quad] << 12;
                next += 1;
            }
            quad += 1;
        }
        set += 1;
    }
    table
};

/// For each place in two groups that a block's quads may start at, and each set of them: where they went.
static PLACES_OF: [Quads; 8 * 16] = {
    let (mut table, mut index) = ([Quads::new([0; 4]); 8 * 16], 0usize);
    while index < 5 * 16 {
        let (start, set) = (index / 16, index % 16);
        let before = [0, (set & 1).count_ones(), (set & 3).count_ones(), (set & 7).count_ones()];
        table[index] = Quads::new([
            start,
            start + before[1] as usize,
            start + before[2] as usize,
            start + before[3] as usize,
        ]);
        index += 1;
    }
    table
};

/// Where a block went: the first of two groups that have all its quads, and above that its entry of `PLACES_OF`.
#[derive(Clone, Copy, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(transparent)]
pub struct Source(u32);

impl Source {
    /// The block's lanes, from a word of the groups.
    #[inline(always)]
    pub fn pick<S: Isa>(self, word: &Register) -> I32<S> {
        let (group, quads) = self.places();
        I32::pick_quads(word[group..].first_chunk().expect("a block starts before the last group"), quads)
    }

    #[inline(always)]
    fn places(self) -> (usize, Quads) {
        ((self.0 as usize % GROUPS).min(GROUPS - 2), PLACES_OF[(self.0 >> 8) as usize % PLACES_OF.len()])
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

    /// Those of the groups, and of any more.
    #[inline(always)]
    pub fn words(&self) -> &[u32; GROUPS] {
        bytemuck::cast_ref(&self.groups)
    }

    /// For each block that was packed, and more.
    #[inline(always)]
    pub fn sources(&self) -> &[Source; MOST_BLOCKS] {
        &self.sources
    }

    /// Packs the blocks from `first` on while there is room, and returns how many that were.
    pub fn fill<S: Isa>(&mut self, list: &BlockList, first: usize) -> usize {
        kernel!(S, {
            let (mut quads, mut starts) = ([0; QUADS], [0; MOST_BLOCKS]);
            let (mut next, mut taken, mut shape) = (0usize, 0, 0);
            let blocks = &list.0[first..];
            for (half, words) in blocks.chunks(LANES).enumerate().take(MOST_BLOCKS / LANES) {
                let mask = I32::<S>::load(list.0.lanes_at(first + half * LANES)).shr_unsigned(16);
                let firsts = (mask | mask >> 1 | mask >> 4 | mask >> 5) & 0x0505;
                let sets = ((firsts | firsts >> 1) & 3) | ((firsts >> 6 | firsts >> 7) & 12);
                let starts = starts[half * LANES..].first_chunk_mut::<LANES>().expect("there are two halves");
                for ((&word, set), kept_start) in words.iter().zip(sets.lanes().0).zip(&mut *starts) {
                    let start = std::hint::select_unpredictable(word & 0xF00 == shape, next, (next + 3) & !3);
                    let Some(into) = quads.get_mut(start..start + 4) else { break };
                    let [kept, lanes] = &QUADS_IN[set as usize % 16];
                    into.copy_from_slice(&unrolled!(4, |i| word & kept[i] | lanes[i]));
                    *kept_start = start as u32;
                    (next, taken, shape) = (start + set.count_ones() as usize, taken + 1, word & 0xF00);
                }
                let starts = I32::<S>::load(starts);
                let groups = (starts >> 2).min(I32::splat(GROUPS as i32 - 2));
                let sources = bytemuck::cast_slice_mut::<_, u32>(&mut self.sources[half * LANES..]);
                (groups | ((starts - (groups << 2)) << 4 | sets) << 8)
                    .store(sources.first_chunk_mut().expect("as above"));
                if taken < (half + 1) * LANES {
                    break;
                }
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
            (((quad << 2) & 60) | ((quad >> 12) & 2) | x).to_f32().store(&mut self.pixels[0][group]);
            (((quad >> 2) & 60) | ((quad >> 14) & 2) | y).to_f32().store(&mut self.pixels[1][group]);
            self.groups[group] = bytemuck::cast::<_, Block>((quads[0] & 0xFFF).to_le())
                .with_mask((quad & own_bits).ne(0).bits());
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
