//! A renderer's states, and the pipelines that they make.
//!
//! Programs go back and forth among a few states, so recent ones are known again by their values.

use std::sync::Arc;

use arrayvec::ArrayVec;
use ferrogl_simd::FloatMode;

use crate::pipeline::{Pipeline, States, VertexStage};
use crate::state::{FragmentState, RasterState, Target, VertexState};
use crate::units::Wanted;

const MOST_RECENT: usize = 8;

/// What a pipeline is for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Drawing,
    Feedback,
    Selection,
    Streaming,
}

/// The latest comes last.
struct Recent<T>(ArrayVec<T, MOST_RECENT>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(ArrayVec::new())
    }
}

impl<T> Recent<T> {
    /// `make` takes the key if nothing here `fits` it.
    fn get<K>(&mut self, key: K, fits: impl Fn(&T, &K) -> bool, make: impl FnOnce(K) -> T) -> &T {
        let item = match self.0.iter().rposition(|item| fits(item, &key)) {
            Some(index) => self.0.remove(index),
            None => make(key),
        };
        if self.0.is_full() {
            self.0.remove(0);
        }
        self.0.push(item);
        &self.0[self.0.len() - 1]
    }
}

#[derive(Default)]
struct Known {
    vertex: Recent<Arc<VertexStage>>,
    raster: Recent<Arc<RasterState>>,
    fragment: Recent<Arc<FragmentState>>,
    /// For drawing into the present target, with whether they sample floats.
    pipelines: Recent<(Arc<Pipeline>, bool)>,
}

#[derive(Default)]
pub struct Pipelines {
    states: States,
    units: Option<Wanted>,
    samples_floats: bool,
    /// Built on demand, for each purpose.
    current: [Option<Arc<Pipeline>>; 4],
    known: Known,
}

impl Pipelines {
    pub fn fragment_state(&self) -> &FragmentState {
        &self.states.fragment
    }

    pub fn set_vertex_state(&mut self, state: VertexState) {
        let _mode = FloatMode::ensure_quiet();
        let make = |state| Arc::new(VertexStage::new(state));
        let stage = self.known.vertex.get(state, |known, state| known.state == *state, make);
        if replace(&mut self.states.vertex, stage) {
            (self.current, self.units) = Default::default();
        }
    }

    pub fn set_raster_state(&mut self, state: RasterState) {
        if replace(
            &mut self.states.raster,
            self.known.raster.get(state, |known, state| **known == *state, Arc::new),
        ) {
            self.current = Default::default();
        }
    }

    pub fn set_fragment_state(&mut self, state: FragmentState) {
        let state = self.known.fragment.get(state, |known, state| **known == *state, Arc::new);
        if replace(&mut self.states.fragment, state) {
            (self.current[Purpose::Drawing as usize], self.units) = (None, None);
        }
    }

    /// Whether a texture environment can meet values outside the range from 0 to 1.
    #[inline]
    pub fn set_samples_floats(&mut self, samples_floats: bool) {
        if std::mem::replace(&mut self.samples_floats, samples_floats) != samples_floats {
            self.current[Purpose::Drawing as usize] = None;
        }
    }

    pub fn forget_target(&mut self) {
        (self.current[Purpose::Drawing as usize], self.known.pipelines) = Default::default();
    }

    /// Lets go of programs that may have been deleted.
    pub fn forget_known(&mut self) {
        self.known = Known::default();
    }

    #[inline]
    pub fn units(&mut self) -> Wanted {
        let states = &self.states;
        *self.units.get_or_insert_with(|| Wanted {
            all: states.texture_units(),
            urgent: states.vertex.texture_units(),
        })
    }

    #[inline]
    pub fn get(&mut self, purpose: Purpose, target: &Target) -> &Arc<Pipeline> {
        let Self { states, current, known, samples_floats, .. } = self;
        current[purpose as usize].get_or_insert_with(|| {
            let _mode = FloatMode::ensure_quiet();
            match purpose {
                Purpose::Drawing => known.drawing(states, *samples_floats, target),
                Purpose::Feedback => Arc::new(Pipeline::capturing(states, true)),
                Purpose::Selection => Arc::new(Pipeline::capturing(states, false)),
                Purpose::Streaming => Arc::new(Pipeline::streaming(states)),
            }
        })
    }
}

impl Known {
    fn drawing(&mut self, states: &States, samples_floats: bool, target: &Target) -> Arc<Pipeline> {
        let samples_floats = samples_floats && states.fragment.program.is_none();
        let fits = |(known, did): &(Arc<Pipeline>, bool), does: &bool| {
            Arc::ptr_eq(&known.vertex, &states.vertex)
                && Arc::ptr_eq(&known.raster, &states.raster)
                && Arc::ptr_eq(&known.fragment, &states.fragment)
                && did == does
        };
        self.pipelines
            .get(samples_floats, fits, |does| (Arc::new(Pipeline::new(states, does, target)), does))
            .0
            .clone()
    }
}

/// Returns whether it is another.
fn replace<T>(place: &mut Arc<T>, new: &Arc<T>) -> bool {
    let differs = !Arc::ptr_eq(place, new);
    if differs {
        *place = new.clone();
    }
    differs
}
