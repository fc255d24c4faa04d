//! What a kernel runs on.

use ferrogl_simd::Lanes;

use crate::source::Source;

/// The most groups that a shader runs on at once. A group is 16 vertices, or a block of 4x4 pixels
/// with lane `4 * y + x`.
pub const GROUPS: usize = 16;
/// One scalar for every lane of every group.
pub type Register = [Lanes<f32>; GROUPS];
pub const TABLES: usize = 2;

pub struct Arguments<'a> {
    pub registers: &'a mut [Register],
    pub scalars: &'a [u32],
    pub tables: [&'a [u32]; TABLES],
    pub sources: &'a [Source<'a>],
    pub scratch: &'a mut [Register],
    /// A bit for each group to run on. Others may be run too.
    pub groups: u16,
    /// The iterations of all loops after which the kernel gives up.
    pub fuel: u32,
}
