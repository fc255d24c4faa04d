//! Single texels by their numbers (OpenGL 3.3, section 2.11.7). One that does not exist is zero.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::{Size, Words};
use ferrogl_simd::{F32, I32, Isa, LANES, Mask, kernel, unrolled};

use crate::color::{Colors, Filtered};
use crate::mip::Mip;
use crate::sampler::Sampler;
use crate::texel::{Decoder, with_decoder};
use crate::texture::TexelBuffer;

/// The operands of a fetch, which are integers.
#[derive(Clone, Copy)]
pub struct Address<'a> {
    /// With an array's layer last.
    pub coords: [&'a Register; 3],
    /// Or the sample, of a multisample texture. None is the first.
    pub level: Option<&'a Register>,
}

pub fn run<S: Isa>(sampler: &Sampler, address: &Address, live: &[u16], into: &mut Colors) {
    with_decoder!(sampler.coding.way, D => run_with::<S, D>(sampler, address, live, into));
}

fn run_with<S: Isa, D: Decoder<S>>(sampler: &Sampler, address: &Address, live: &[u16], into: &mut Colors) {
    kernel!(S, {
        let (coding, zero) = (sampler.coding, I32::<S>::splat(0));
        let (coordinates, is_multisample) = (sampler.kind.coordinates(), sampler.kind.is_multisample());
        let buffer =
            sampler.buffer.as_ref().map(|buffer| (buffer, buffer.texel_count(), buffer.format.size()));
        for (group, &live) in (0..GROUPS).zip(live).filter(|(_, live)| **live != 0) {
            let mut coords =
                unrolled!(3, |i| if i < coordinates { I32::load(&address.coords[i][group]) } else { zero });
            let mut level = match address.level {
                Some(level) => I32::load(&level[group]),
                None => zero,
            };
            if is_multisample {
                // Anything out of range becomes a slice that does not exist.
                let exists = within(level, sampler.samples - 1).1 & within(coords[2], i32::from(i16::MAX)).1;
                coords[2] = exists.select(coords[2] * sampler.samples + level, I32::splat(-1));
                level = zero;
            }
            let (words, exists) = match buffer {
                Some(buffer) => from_buffer::<S, D>(buffer, coords[0]),
                None => from_levels::<S, D>(&sampler.images, coords, level, live),
            };
            let value = D::decode(&coding, words, F32::splat(0.0));
            if exists.all() { value } else { D::Value::select(exists, value, D::Value::zero()) }
                .store(into, group);
        }
    })
}

/// A number from 0 to `last`, and where that is the one given.
#[inline(always)]
fn within<S: Isa>(number: I32<S>, last: i32) -> (I32<S>, Mask<S>) {
    let limited = number.min_unsigned(I32::splat(last));
    (limited, limited.eq(number))
}

#[inline(always)]
fn from_levels<S: Isa, D: Decoder<S>>(
    images: &[Mip],
    coords: [I32<S>; 3],
    level: I32<S>,
    live: u16,
) -> (Words<S>, Mask<S>) {
    let (level, mut exists) = within(level, images.len() as i32 - 1);
    let (mut words, mut remaining, levels) = ([level; 4], live, level.lanes());
    loop {
        let number = levels[remaining.trailing_zeros() as usize % LANES];
        let (image, lanes) = (&images[number as usize], level.eq(number));
        let [(x, has_x), (y, has_y), (z, has_z)] = unrolled!(3, |i| {
            let axis = &image.axes[i];
            within(coords[i] + axis.border, axis.last + 2 * axis.border)
        });
        let found = D::gather_in_slices(image, z, (y << 16 | x).as_i16().dot(1, image.stride as i16));
        let is_inside = has_x & has_y & has_z;
        if live & !lanes.bits() == 0 {
            return (found, exists & is_inside);
        }
        words = unrolled!(4, |i| lanes.select(found[i], words[i]));
        exists = exists & (is_inside | !lanes);
        remaining &= !lanes.bits();
        if remaining == 0 {
            return (words, exists);
        }
    }
}

/// Unlike an image, a buffer may have no spare bytes after its last texel.
#[inline(always)]
fn from_buffer<S: Isa, D: Decoder<S>>(
    (buffer, count, size): (&TexelBuffer, i32, Size),
    index: I32<S>,
) -> (Words<S>, Mask<S>) {
    let (index, exists) = within(index, (count - 1).max(0));
    let bytes = &buffer.bytes[buffer.range.start..];
    let shift = size.bytes().trailing_zeros();
    let mut words = if matches!(size, Size::B1 | Size::B2 | Size::B4) && bytes.len() >= 4 {
        let offset = index << shift;
        let start = offset.min(I32::splat((bytes.len() - 4).min(i32::MAX as usize) as i32));
        [I32::gather(bytes, start).shr_unsigned_each((offset - start) << 3); 4]
    } else {
        I32::gather_records(bytes, index * (size.bytes() >> shift) as i32, shift)
    };
    if D::FITS_WORD {
        words[0] = words[0] & (u32::MAX >> (32 - 8 * size.bytes().min(4))) as i32;
    }
    (words, exists & (count > 0))
}
