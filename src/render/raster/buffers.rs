//! The tile's colour, depth and stencil while a thread works on it.

use ferrogl_base::or_unwind;
use ferrogl_image::{SAMPLES, Texel};
use ferrogl_simd::{Isa, kernel, set_bits};

use super::surface::{Plane, Surfaces, fill};
use crate::pipeline::Pipeline;
use crate::state::{BUFFERS, DEPTH, STENCIL};

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    /// The image is up to date.
    #[default]
    Stored,
    /// Every sample has this value, which is written nowhere yet.
    Cleared(Texel),
    Loaded {
        changed: bool,
    },
}

#[derive(Default)]
pub struct Buffers {
    states: [State; BUFFERS],
    /// For each sample, a plane for each word of a pixel.
    planes: [Vec<Plane>; BUFFERS],
    words: [usize; BUFFERS],
    was_read: [bool; BUFFERS],
    /// The address of the pipeline that the buffers are ready for.
    prepared: usize,
}

impl Buffers {
    pub fn begin(&mut self) {
        self.was_read = [false; BUFFERS];
        (self.states, self.prepared) = Default::default();
    }

    /// One sample's planes, if the buffer has been prepared.
    #[inline(always)]
    pub fn planes(&mut self, buffer: usize, sample: usize) -> Option<&mut [Plane]> {
        let words = self.words[buffer];
        matches!(self.states[buffer], State::Loaded { .. })
            .then(|| &mut self.planes[buffer][sample * words..][..words])
    }

    #[inline(always)]
    pub fn depth_and_stencil(&mut self, sample: usize) -> [Option<&mut Plane>; 2] {
        let [.., depth, stencil] = &mut self.planes;
        let is_loaded = |buffer: usize| matches!(self.states[buffer], State::Loaded { .. });
        [
            depth.get_mut(sample).filter(|_| is_loaded(DEPTH)),
            stencil.get_mut(sample).filter(|_| is_loaded(STENCIL)),
        ]
    }

    /// For a multisampled buffer whose pixels have one word.
    #[inline(always)]
    pub fn of_samples(&mut self, buffer: usize) -> Option<&mut [Plane; SAMPLES]> {
        self.planes[buffer].first_chunk_mut().filter(|_| matches!(self.states[buffer], State::Loaded { .. }))
    }

    /// Loads the buffers that the pipeline uses, if need be without its colours.
    #[inline(always)]
    pub fn prepare<S: Isa>(&mut self, pipeline: &Pipeline, with_colors: bool, surfaces: &Surfaces) {
        let address = std::ptr::from_ref(pipeline).addr() + usize::from(with_colors);
        if std::mem::replace(&mut self.prepared, address) == address {
            return;
        }
        for buffer in set_bits(if with_colors { pipeline.written_buffers } else { 0 }) {
            self.load::<S>(buffer, true, surfaces);
        }
        if let Some(depth) = pipeline.fragment.depth {
            self.load::<S>(DEPTH, depth.write, surfaces);
        }
        if let Some(faces) = &pipeline.fragment.stencil {
            self.load::<S>(STENCIL, faces.iter().any(|face| face.writes()), surfaces);
        }
    }

    /// For fragments that leave nothing of what the buffer held.
    #[inline(always)]
    pub fn replace<S: Isa>(&mut self, buffer: usize, surfaces: &Surfaces) {
        if surfaces.get(buffer).is_some() {
            self.states[buffer] = State::Loaded { changed: true };
            self.load::<S>(buffer, true, surfaces);
        }
    }

    pub fn load<S: Isa>(&mut self, buffer: usize, will_change: bool, surfaces: &Surfaces) {
        kernel!(S, {
            let Some(surface) = surfaces.get(buffer) else { return };
            let (state, planes, words) = (self.states[buffer], &mut self.planes[buffer], surface.words());
            if planes.len() < surface.samples * words {
                *planes = or_unwind(bytemuck::allocation::try_zeroed_vec(surface.samples * words));
            }
            self.words[buffer] = words;
            for sample in 0..surface.samples {
                match state {
                    State::Stored => {
                        self.was_read[buffer] =
                            surface.load::<S>(sample, &mut planes[sample * words..][..words])
                    }
                    State::Cleared(value) => fill::<S>(&mut planes[sample * words..][..words], value),
                    State::Loaded { .. } => {}
                }
            }
            let changed = will_change || matches!(state, State::Cleared(_) | State::Loaded { changed: true });
            self.states[buffer] = State::Loaded { changed };
        })
    }

    pub fn clear_whole(&mut self, buffer: usize, value: Texel) {
        (self.states[buffer], self.prepared) = (State::Cleared(value), 0);
    }

    #[inline(always)]
    pub fn finish<S: Isa>(&mut self, surfaces: &Surfaces) {
        for (buffer, (&state, planes)) in self.states.iter().zip(&self.planes).enumerate() {
            let Some(surface) = surfaces.get(buffer) else { continue };
            match state {
                State::Cleared(value) => surface.set_cleared(Some(value)),
                State::Loaded { changed: true } => {
                    surface.set_cleared(None);
                    for sample in 0..surface.samples {
                        surface.store::<S>(
                            sample,
                            &planes[sample * surface.words()..],
                            self.was_read[buffer],
                        );
                    }
                }
                _ => {}
            }
        }
    }
}
