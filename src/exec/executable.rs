//! A stage that lacks only the values of its uniforms, in versions without what those have switched off.
//!
//! Engines put many effects in one shader and choose among them with uniforms. A version that cannot
//! discard also has its depth tested early, and one that reads fewer varyings has fewer interpolated.

use std::any::Any;
use std::ops::Range;
use std::sync::{Arc, Mutex, Weak};

use ferrogl_ir::{Code, Instruction, Op, Parameter, Result, State, Test, Usage, Value, specialize};
use rustc_hash::FxHashMap;

use crate::hoist::Hoisted;
use crate::routine::Step;
use crate::schedule::schedule;
use crate::tier::Tiers;

/// Past these, the general version serves.
const MOST_VERSIONS: usize = 16;
const MOST_INSTRUCTIONS: usize = 1 << 14;

pub struct Version {
    pub tiers: Tiers,
    /// Gives `Routine::uniforms`.
    pub hoisted: Hoisted,
    /// Whether it reads buffers as it runs, and not only when it is bound.
    pub fetches: bool,
}

impl Version {
    fn new(code: &Code, states: &FxHashMap<State, u32>) -> Result<Arc<Self>> {
        let routine = schedule(code)?;
        let fetches =
            routine.steps.iter().any(|step| matches!(step, Step::Fetch { .. } | Step::ScalarFetch { .. }));
        Ok(Arc::new(Self {
            hoisted: Hoisted::new(code, &routine.uniforms, states),
            tiers: Tiers::new(routine),
            fetches,
        }))
    }
}

pub struct Executable {
    pub(crate) general: Arc<Version>,
    /// Gives the conditions, then the unit of each of `samplers`.
    pub(crate) selector: Hoisted,
    /// The uniform values that choose between others, sorted. A key has a bit for each that is true.
    pub(crate) conditions: Vec<Value>,
    pub(crate) samplers: Vec<Usage>,
    /// Kept if there are conditions.
    code: Option<Code>,
    versions: Mutex<Vec<(u64, Arc<Version>)>>,
    /// What a binder last made of it.
    pub(crate) last_selection: Mutex<Option<Weak<dyn Any + Send + Sync>>>,
    states: Vec<State>,
    state_indices: FxHashMap<State, u32>,
    /// Of the uniform storage that it reads, sorted.
    slots: Vec<u32>,
}

impl Executable {
    /// `code` must be pruned, as the front ends give it.
    pub fn new(code: Code) -> Result<Arc<Self>> {
        let (mut states, mut state_indices, mut slots) = (Vec::new(), FxHashMap::default(), Vec::new());
        for &instruction in &code.instructions {
            match instruction {
                Instruction::Parameter(Parameter::Uniform(slot)) => slots.push(slot),
                Instruction::Parameter(Parameter::State(state, _)) => {
                    state_indices.entry(state).or_insert_with(|| {
                        states.push(state);
                        states.len() as u32 - 1
                    });
                }
                _ => {}
            }
        }
        slots.sort_unstable();
        let conditions =
            if code.instructions.len() <= MOST_INSTRUCTIONS { conditions(&code) } else { Vec::new() };
        let mut samplers: Vec<_> = code.samples.iter().map(|sample| (sample.unit, sample.usage())).collect();
        samplers.sort_unstable_by_key(|sampler| sampler.0);
        samplers.dedup_by(|later, kept| later.0 == kept.0 && kept.1.join(later.1));
        let selecting: Vec<_> =
            conditions.iter().copied().chain(samplers.iter().map(|sampler| sampler.0)).collect();
        Ok(Arc::new(Self {
            general: Version::new(&code, &state_indices)?,
            selector: Hoisted::new(&code, &selecting, &state_indices),
            samplers: samplers.into_iter().map(|sampler| sampler.1).collect(),
            code: (!conditions.is_empty()).then_some(code),
            conditions,
            versions: Mutex::default(),
            last_selection: Mutex::default(),
            states,
            state_indices,
            slots,
        }))
    }

    /// The OpenGL state that binding needs.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// Whether it depends on any of these slots of the uniform storage.
    #[inline]
    pub fn reads(&self, slots: Range<usize>) -> bool {
        let first = self.slots.partition_point(|&slot| (slot as usize) < slots.start);
        self.slots.get(first).is_some_and(|&slot| (slot as usize) < slots.end)
    }

    /// It gives the same results as the general one, which can therefore stand in while another thread has the lock.
    pub(crate) fn version(&self, key: u64) -> Arc<Version> {
        self.special_version(key).unwrap_or_else(|| self.general.clone())
    }

    fn special_version(&self, key: u64) -> Option<Arc<Version>> {
        let (code, mut versions) = (self.code.as_ref()?, self.versions.try_lock().ok()?);
        if versions.len() < MOST_VERSIONS && versions.iter().all(|known| known.0 != key) {
            let truth = |value| self.conditions.binary_search(&value).ok().map(|bit| key >> bit & 1 != 0);
            versions.push((key, Version::new(&specialize(code, truth), &self.state_indices).ok()?));
        }
        versions.iter().find(|known| known.0 == key).map(|known| known.1.clone())
    }
}

fn conditions(code: &Code) -> Vec<Value> {
    use Instruction::*;
    let varying = code.each().filter(|(value, _)| !code.uniform[value.index()]);
    let tested = varying.filter_map(|(_, instruction)| match instruction {
        Apply(Op::Select, [condition, ..]) | If(Test { condition, .. }) | Discard(Test { condition, .. }) => {
            Some(condition)
        }
        _ => None,
    });
    let is_switch = |value: &Value| {
        code.uniform[value.index()] && !matches!(code.instructions[value.index()], Constant(_))
    };
    let mut conditions: Vec<_> = tested.filter(is_switch).collect();
    conditions.sort_unstable();
    conditions.dedup();
    conditions.truncate(u64::BITS as usize);
    conditions
}
