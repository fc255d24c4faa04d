//! The four texels that linear filtering would blend (ARB_texture_gather), each by a look-up of the nearest.

use ferrogl_exec::GROUPS;
use ferrogl_simd::{F32, I32, Isa, kernel, unrolled};

use crate::color::Colors;
use crate::cube::{Edges, Projection};
use crate::filter;
use crate::lod::{Choices, choose_layers};
use crate::lookup::LookupScratch;
use crate::place::Place;
use crate::sampler::Sampler;
use crate::texel::with_decoder;
use crate::texture::Filter;

/// From the lower left texel to each of the results.
const STEPS: [[i8; 2]; 4] = [[0, 1], [1, 1], [1, 0], [0, 0]];

/// Leaves the texel behind one of the results as its decoder has it.
pub fn texel<S: Isa>(
    sampler: &Sampler,
    place: &Place,
    result: usize,
    live: &[u16],
    LookupScratch { choices, filter, .. }: &mut LookupScratch,
    into: &mut Colors,
) {
    kernel!(S, {
        find_centres::<S>(sampler, place, STEPS[result], live.len(), choices);
        if sampler.kind.is_array() && !sampler.is_cube() {
            choose_layers::<S>(sampler, place, live.len(), choices);
        }
        let place = Place::new([&choices.on_face[0], &choices.on_face[1], &choices.slice], place.reference);
        with_decoder!(sampler.coding.way, D => {
            filter::base_level::<S, D>(sampler, Filter::Nearest, &place, choices, live, filter, into)
        });
    })
}

#[inline(always)]
fn find_centres<S: Isa>(sampler: &Sampler, place: &Place, step: [i8; 2], groups: usize, into: &mut Choices) {
    let axes = sampler.images[0].axes;
    for group in 0..groups.min(GROUPS) {
        let mut coords = unrolled!(2, |axis| F32::<S>::load(&place.coords[axis][group]));
        let mut face = I32::splat(0);
        if sampler.is_cube() {
            let projection = Projection::new([coords[0], coords[1], F32::load(&place.coords[2][group])]);
            (coords, face) = (projection.on_face(), projection.face);
        }
        let mut texel = unrolled!(2, |i| (coords[i] * axes[i].scale - 0.5).floor()
            + f32::from(step[i] + place.offset[i]));
        if sampler.is_seamless {
            let near = unrolled!(2, |i| texel[i].clamp(-1.0, axes[i].scale).round_to_int());
            let found = Edges::new(face, axes[0].last).texel(near);
            (face, texel) = (found.face, unrolled!(2, |i| found.place[i].to_f32()));
        }
        if sampler.is_cube() {
            (into.set_face(sampler, place, group, face) << 1).store(&mut into.image[group]);
            I32::<S>::splat(0).store(&mut into.next_share[group]);
        }
        unrolled!(2, |i| ((texel[i] + 0.5) * (1.0 / axes[i].scale)).store(&mut into.on_face[i][group]));
    }
}
