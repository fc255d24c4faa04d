//! The texture image units that the programs in use sample.

use ferrogl_exec::Selection;
use ferrogl_ir::{UnitSet, Usage};

use crate::gl::error::{GlResult, invalid_operation};

#[derive(Default, PartialEq)]
pub struct Sampled {
    pub units: UnitSet,
    /// By unit, up to the last of them.
    usages: Vec<Option<Usage>>,
}

impl Sampled {
    pub(super) fn new<'a>(stages: impl Iterator<Item = &'a Selection>) -> GlResult<Self> {
        let Self { mut units, mut usages } = Self::default();
        for (unit, usage) in stages.flat_map(Selection::samplers) {
            units.insert(unit);
            usages.resize(usages.len().max(unit + 1), None);
            if !usages[unit].get_or_insert(usage).join(usage) {
                return Err(invalid_operation!("samplers of different types use texture image unit {unit}"));
            }
        }
        Ok(Self { units, usages })
    }

    pub fn usage(&self, unit: usize) -> Option<Usage> {
        *self.usages.get(unit)?
    }
}
