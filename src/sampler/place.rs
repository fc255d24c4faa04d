//! The operands of a look-up.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_simd::{I32, Isa, set_bits};

use crate::mip::Mip;

/// Where to sample, and what a depth is compared to. What a texture has no use for may be any register.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub coords: [&'a Register; 3],
    pub reference: &'a Register,
    /// Of an array. Before an image is sampled, it becomes the coordinate after the image's last.
    pub(crate) layer: &'a Register,
    /// In texels of the level that is sampled.
    pub(crate) offset: [i8; 3],
}

impl<'a> Place<'a> {
    #[inline(always)]
    pub fn new(coords: [&'a Register; 3], reference: &'a Register) -> Self {
        Self { coords, reference, layer: reference, offset: [0; 3] }
    }
}

/// Where the level of detail comes from.
#[derive(Clone, Copy)]
pub enum LodSource<'a> {
    Neighbours,
    NeighboursAndBias(&'a Register),
    Given(&'a Register),
    /// Along x, then along y.
    Gradients([[&'a Register; 3]; 2]),
}

/// Groups that sample one image with one filter.
#[derive(Clone, Copy)]
pub struct Pick<'a> {
    pub level: &'a Mip,
    pub is_linear: bool,
    /// A bit for each.
    pub groups: u16,
}

#[inline(always)]
pub fn each_group(groups: u16) -> impl Iterator<Item = usize> {
    set_bits(groups).map(|group| group % GROUPS)
}

/// A bit for each that has a live lane.
#[inline(always)]
pub fn live_groups<S: Isa>(live: &[u16]) -> u16 {
    match live.try_into() {
        Ok(all) => I32::<S>::widen::<u16>(all).ne(0).bits(),
        Err(_) => live.iter().rev().fold(0, |groups, &lanes| groups << 1 | u16::from(lanes != 0)),
    }
}
