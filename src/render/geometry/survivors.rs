//! Triangles that culling has left, moved together before they are binned.
//!
//! Binning branches on what culling found. In one loop, each wrong guess would wait for that whole chain of
//! instructions, and most lanes of a fine mesh would be empty.

use ferrogl_simd::{I16, I32, Isa, LANES, first_lanes, kernel, unrolled};

use super::builder::Builder;
use super::scene::Kind;

const MOST: usize = 16 * LANES;

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Survivors {
    /// The words of their records, then their first and last pixels.
    words: [[u32; MOST + LANES]; 6],
    count: usize,
}

impl Survivors {
    /// Returns whether there is room for more.
    #[inline(always)]
    pub fn push<S: Isa>(&mut self, [a, b, c, d]: [I32<S>; 4], pixels: [I32<S>; 4], live: u16) -> bool {
        let [first, last] = unrolled!(2, |i| I16::pair(pixels[2 * i], pixels[2 * i + 1]).as_i32());
        let start = self.count % MOST;
        unrolled!(6, |i| [a, b, c, d, first, last][i]
            .compress(live, self.words[i][start..].first_chunk_mut().expect("the lists are padded")));
        self.count = start + live.count_ones() as usize;
        self.count < MOST
    }

    /// Adds them to the scene, and forgets them.
    #[inline(always)]
    pub fn bin<S: Isa>(&mut self, builder: &mut Builder) {
        let count = std::mem::take(&mut self.count);
        if count == 0 {
            return;
        }
        kernel!(S, {
            for start in (0..count).step_by(LANES) {
                let [a, b, c, d, first, last] =
                    unrolled!(6, |i| I32::<S>::load(&self.words[i].as_chunks().0[start / LANES]));
                let pixels = [first & 0xFFFF, first >> 16, last & 0xFFFF, last >> 16];
                builder.add_boxed(Kind::Triangles, [a, b, c, d], pixels, first_lanes(count - start));
            }
        })
    }
}
