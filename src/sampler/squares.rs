//! Filtering within an image that has no border. Its edges are wrapped into its padding, so under every
//! wrap mode a lane's four texels make a square in memory.
//!
//! Placing and fetching are separate loops: as one, they are a chain of dependent instructions too long
//! for the processor to overlap with the next group's.

use ferrogl_exec::{GROUPS, Register};
use ferrogl_image::{Depth, Number, Packing, Size, Words};
use ferrogl_simd::{I32, Isa, Lanes, Mask, Part, Scattered, kernel, unrolled};

use crate::coding::Coding;
use crate::color::{Colors, Filtered};
use crate::locate::{Corners, Needs, Windows, locate, locate_slices};
use crate::mip::{FRACTION_BITS, Mip, Texels};
use crate::place::{Pick, Place, each_group};
use crate::sampler::Sampler;
use crate::texel::Decoder;
use crate::texture::{TextureKind, Wrap};

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Scratch {
    pub corners: Corners,
    next_slice: Colors,
}

/// How a kernel reads its texels: each lane's on their own, those of four lanes together, or those of the whole group
/// from a window of so many rows.
pub const APART: usize = 0;
pub const CLOSE: usize = 1;
pub const LOW_WINDOW: usize = 4;
pub const TALL_WINDOW: usize = 8;

/// One slice of a look-up, once it has been located.
#[derive(Clone, Copy)]
struct Slice<'a> {
    coding: &'a Coding,
    level: &'a Mip,
    /// The lower and the upper texels.
    rows: [Scattered<'a>; 2],
    positions: &'a [Register; 3],
    windows: &'a Windows,
    reference: &'a Register,
    blends: [bool; 2],
    /// Whether there are positions within the slice, and which of the two slices at the third position it is.
    has_positions: bool,
    step: Option<i32>,
}

#[inline(always)]
pub fn sample<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    scratch: &mut Scratch,
    into: &mut Colors,
) {
    let Scratch { corners, next_slice } = scratch;
    let mut needs = locate::<S>(pick, place, D::Value::FRACTION, corners);
    if sampler.has_slices() {
        let is_linear = pick.is_linear && sampler.kind == TextureKind::D3;
        locate_slices::<S>(Pick { is_linear, ..pick }, place, D::Value::FRACTION, corners, &mut needs);
    }
    let Corners { positions, offsets, windows } = corners;
    for (step, (offsets, into)) in
        offsets.iter_mut().zip([&mut *into, next_slice]).enumerate().take(1 + usize::from(needs.blends[2]))
    {
        let step = sampler.has_slices().then_some(step as i32);
        in_slice::<S, D>(sampler, pick, place, (positions, offsets, windows), (needs, step), into);
    }
    if needs.blends[2] {
        blend_slices::<S, D>(&sampler.coding, pick.groups, &positions[2], next_slice, into);
    }
}

pub fn in_slice<S: Isa, D: Decoder<S>>(
    sampler: &Sampler,
    pick: Pick,
    place: &Place,
    (positions, offsets, windows): (&[Register; 3], &mut [Lanes<u32>; GROUPS], &mut Windows),
    (needs, step): (Needs, Option<i32>),
    into: &mut Colors,
) {
    kernel!(S, {
        let (level, mut left) = (pick.level, pick.groups & !needs.bordering);
        let [near, tall] = match const { S::HAS_WINDOWS && D::FITS_WORD } && !needs.blends[2] {
            true => windows.find::<S>(pick, step.is_some()).map(|groups| groups & left & !needs.scattered),
            false => [0; 2],
        };
        let (bytes, stride, apart) =
            (level.view().all(), level.stride * level.size.bytes(), pick.groups & !near);
        if step.is_none() {
            windows.find_offsets::<S>(Pick { groups: apart, ..pick }, offsets);
        }
        let slice = &Slice {
            coding: &sampler.coding,
            level,
            rows: if apart == 0 {
                Scattered::unused(bytes, stride)
            } else {
                Scattered::with_next_row::<S>(bytes, stride, offsets)
            },
            positions,
            windows,
            reference: place.reference,
            blends: [needs.blends[0], needs.blends[1]],
            has_positions: pick.is_linear
                || level.axes[..2].iter().any(|axis| axis.wrap == Wrap::ClampToBorder),
            step,
        };
        if const { S::HAS_WINDOWS && D::FITS_WORD } && near != 0 {
            match near & tall {
                0 => filter::<S, D, LOW_WINDOW>(slice, near, into),
                _ => filter::<S, D, TALL_WINDOW>(slice, near, into),
            }
            left &= !near;
        }
        if const { S::GATHERS_CLOSE && D::FITS_WORD } {
            let close = slice.rows[0].close_groups::<S>(left);
            if close != 0 {
                filter::<S, D, CLOSE>(slice, close, into);
            }
            left &= !close;
        }
        if const { !D::IS_LONG } && left != 0 {
            filter::<S, D, APART>(slice, std::mem::take(&mut left), into);
        }
        if left | needs.bordering != 0 {
            filter_any::<S, D>(slice, left | needs.bordering, into);
        }
    })
}

fn blend_slices<S: Isa, D: Decoder<S>>(
    coding: &Coding,
    groups: u16,
    positions: &Register,
    next: &Colors,
    into: &mut Colors,
) {
    kernel!(S, {
        for group in each_group(groups) {
            let values = [D::Value::load(into, group), D::Value::load(next, group)];
            D::between(coding, values, I32::load(&positions[group])).store(into, group);
        }
    })
}

/// For groups that meet no border colour. It leaves out the texels that no lane gives any weight.
fn filter<S: Isa, D: Decoder<S>, const WAY: usize>(slice: &Slice, groups: u16, into: &mut Colors) {
    kernel!(S, {
        // Copies, which the compiler knows that the stores leave alone.
        let (Slice { rows, positions, windows, reference, blends, .. }, texels, coding) =
            (*slice, slice.level.view(), *slice.coding);
        macro_rules! each {
            ($size:expr, $coding:expr) => {{
                let coding = $coding;
                for group in each_group(groups) {
                    for part in Part::each::<S>(D::VALUES) {
                        let reference = I32::<S>::load_part(&reference[group], part).as_f32();
                        let in_window = in_window::<S, WAY>(&texels, $size, windows, group, part);
                        macro_rules! row {
                            ($row:literal) => {{
                                let pair = match WAY {
                                    APART | CLOSE => {
                                        pair::<S, D>(rows[$row], $size, WAY == CLOSE, group, part)
                                    }
                                    _ => unrolled!(2, |i| [in_window[2 * $row + i]; 4]),
                                };
                                match blends[0] {
                                    true => D::across(
                                        &coding,
                                        pair,
                                        reference,
                                        I32::load_part(&positions[0][group], part),
                                    ),
                                    false => D::decode(&coding, pair[0], reference),
                                }
                            }};
                        }
                        let mut value = row!(0);
                        if blends[1] {
                            value = D::between(
                                &coding,
                                [value, row!(1)],
                                I32::load_part(&positions[1][group], part),
                            );
                        }
                        value.store_part(into, group, part);
                    }
                }
            }};
        }
        // The commonest codings get loops of their own, which then have nothing left to decide.
        let (size, is_varied) = (D::SIZE.unwrap_or(texels.size), const { D::IS_VARIED && S::REGISTERS > 4 });
        let unsigned =
            Coding { packing: Packing { number: Number::Unsigned, ..coding.packing }, srgb: false, ..coding };
        match (coding.depth, coding.comparison, coding.packing.number, size) {
            // Both depths compare alike, and the results are finite.
            (Some(Depth::Bits24 | Depth::Float), comparison @ Some(_), _, Size::B4) if is_varied => {
                each!(Size::B4, Coding { depth: Some(Depth::Bits24), comparison, ..unsigned })
            }
            (None, _, Number::Unsigned, Size::B1 | Size::B2) if is_varied && !coding.srgb => {
                each!(size, Coding { depth: None, ..unsigned })
            }
            _ => each!(size, coding),
        }
    })
}

/// Also for groups that meet the border colour, and for decoders too long to repeat.
fn filter_any<S: Isa, D: Decoder<S>>(slice: &Slice, groups: u16, into: &mut Colors) {
    kernel!(S, {
        let (Slice { rows, positions, reference, blends, has_positions, step, .. }, coding) =
            (*slice, *slice.coding);
        let (axes, size, nowhere) =
            (slice.level.axes, D::SIZE.unwrap_or(slice.level.size), Mask::splat(false));
        for group in each_group(groups) {
            for part in Part::each::<S>(2 * D::VALUES) {
                let reference = I32::<S>::load_part(&reference[group], part).as_f32();
                let position = unrolled!(3, |i| I32::<S>::load_part(&positions[i][group], part));
                let outside =
                    unrolled!(2, |i| if has_positions { axes[i].outside(position[i]) } else { [nowhere; 2] });
                let slice_outside = match step {
                    Some(step) => axes[2].tap((position[2] >> FRACTION_BITS) + step).outside,
                    None => nowhere,
                };
                let (border, mut value) = (D::border(&coding, reference), D::Value::zero());
                for y in 0..1 + usize::from(blends[1]) {
                    let (pair, mut row) = (pair::<S, D>(rows[y], size, false, group, part), value);
                    for x in 0..1 + usize::from(blends[0]) {
                        let texel = D::decode(&coding, if x == 0 { pair[0] } else { pair[1] }, reference);
                        let texel =
                            D::Value::select(outside[0][x] | outside[1][y] | slice_outside, border, texel);
                        row = if x == 0 { texel } else { D::between(&coding, [row, texel], position[0]) };
                    }
                    value = if y == 0 { row } else { D::between(&coding, [value, row], position[1]) };
                }
                value.store_part(into, group, part);
            }
        }
    })
}

/// The words of two texels side by side. One load brings both unless they have more than eight bytes.
#[inline(always)]
fn pair<S: Isa, D: Decoder<S>>(
    row: Scattered,
    size: Size,
    is_close: bool,
    group: usize,
    part: Part,
) -> [Words<S>; 2] {
    let bits = 8 * size.bytes() as u32;
    if D::FITS_WORD {
        let [left, right] = match size {
            Size::B4 if is_close => row.close_pairs(group, part),
            Size::B4 => row.pairs(group, part),
            _ => {
                let both =
                    if is_close { row.close_pairs::<S>(group, part)[0] } else { row.words(group, part) };
                unrolled!(2, |i| both.shr_unsigned(bits % 32 * i as u32) & !(-1 << (bits % 32)))
            }
        };
        return [[left; 4], [right; 4]];
    }
    let left @ [a, b, c, d] = row.records::<S>(group, part, 0);
    let right = match size {
        Size::B12 | Size::B16 => row.records(group, part, size.bytes()),
        Size::B8 => [c, d, d, d],
        Size::B6 => [b.shr_unsigned(16) | c << 16, c.shr_unsigned(16), d, d],
        Size::B4 => [b; 4],
        Size::B1 | Size::B2 | Size::B3 => [a.shr_unsigned(bits) | b << (32 - bits); 4],
    };
    [left, right]
}

/// The words of a group's squares, if `WAY` is the height of a window.
#[inline(always)]
fn in_window<S: Isa, const WAY: usize>(
    texels: &Texels,
    size: Size,
    windows: &Windows,
    group: usize,
    part: Part,
) -> [I32<S>; 4] {
    if const { WAY < LOW_WINDOW } {
        return [I32::splat(0); 4];
    }
    let (start, index) = (windows.starts[group] as usize, windows.index(group, part));
    match size {
        Size::B1 => I32::squares_in_window::<u8, WAY>(&texels.all()[start..], texels.stride, index),
        Size::B2 => I32::squares_in_window::<u16, WAY>(&texels.all()[start..], texels.stride, index),
        _ => I32::squares_in_window::<u32, WAY>(&texels.all()[start..], texels.stride, index),
    }
}
