//! Interface blocks (GLSL 3.30, section 4.3.7). Each member is a variable of its own.

use std::sync::Arc;

use ferrogl_ir::{Result, bail};

use crate::variable::{Storage, Variable};

pub const PER_VERTEX: &str = "gl_PerVertex";

/// All are laid out as `Std140`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Packing {
    #[default]
    Shared,
    Packed,
    Std140,
}

#[derive(Clone, Debug)]
pub struct Interface {
    pub name: Arc<str>,
    pub storage: Storage,
    pub has_instance: bool,
    /// Indices of the variables of its shader, or of its unit.
    pub members: Vec<usize>,
    pub packing: Packing,
    pub binding: Option<usize>,
    /// A `gl_PerVertex` that is used without being declared again.
    pub is_implicit: bool,
}

impl Interface {
    pub fn new(name: &str, storage: Storage) -> Self {
        Self {
            name: name.into(),
            storage,
            has_instance: false,
            members: Vec::new(),
            packing: Packing::default(),
            binding: None,
            is_implicit: false,
        }
    }

    /// Checks that another declaration names the same members. Each comes with the variables that it indexes.
    pub fn check_members(&self, own: &[Variable], other: &Self, others: &[Variable]) -> Result<()> {
        let name = &self.name;
        if self.is_implicit != other.is_implicit {
            bail!(None, "one shader declares `{name}` again, so every shader that uses it must");
        }
        let mine = self.members.iter().map(|&id| own[id].short_name());
        if !self.is_implicit && !mine.eq(other.members.iter().map(|&id| others[id].short_name())) {
            bail!(None, "the block `{name}` is declared with different members");
        }
        Ok(())
    }

    /// Folds in another declaration of the same block, apart from what its members say.
    pub fn merge(&mut self, own: &[Variable], other: &Self, others: &[Variable]) -> Result<()> {
        self.check_members(own, other, others)?;
        if self.has_instance != other.has_instance {
            bail!(None, "the block `{}` is declared both with and without an instance name", self.name);
        }
        let bindings_differ = self.binding.zip(other.binding).is_some_and(|(a, b)| a != b);
        if self.packing != other.packing || bindings_differ {
            bail!(None, "the block `{}` is declared with different layouts", self.name);
        }
        self.binding = self.binding.or(other.binding);
        Ok(())
    }
}
