//! What names mean.

use std::rc::Rc;

use ferrogl_ir::{Result, bail};
use rustc_hash::FxHashMap;

use crate::preprocess::Token;
use crate::tree::VariableId;
use crate::types::{Precision, Type};

#[derive(Clone)]
pub enum Symbol {
    Variable(VariableId),
    Struct(Type),
    /// The name of an interface block, which only keeps others from having it.
    Block,
    /// An index into `Shader::interfaces`.
    Instance(usize),
    /// A default, under a name that no token has.
    Precision(Precision),
}

#[derive(Default)]
pub struct Scopes {
    /// The meanings of each name with the depths of their scopes, the innermost last.
    meanings: FxHashMap<Rc<str>, Vec<(usize, Symbol)>>,
    /// The names that each scope within the global one declares.
    open: Vec<Vec<Rc<str>>>,
}

impl Scopes {
    pub fn open(&mut self) {
        self.open.push(Vec::new());
    }

    pub fn close(&mut self) {
        for name in self.open.pop().unwrap_or_default() {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }

    pub fn add(&mut self, name: &Rc<str>, symbol: Symbol) {
        self.meanings.entry(name.clone()).or_default().push((self.open.len(), symbol));
        if let Some(names) = self.open.last_mut() {
            names.push(name.clone());
        }
    }

    /// Gives a built-in name its meaning unless it has one, and says which it has.
    pub fn add_builtin(&mut self, name: &str, symbol: Symbol) -> &Symbol {
        &self.meanings.entry(name.into()).or_insert_with(|| vec![(0, symbol)])[0].1
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn is_global(&self) -> bool {
        self.open.is_empty()
    }

    pub fn find(&self, name: &str) -> Option<&Symbol> {
        Some(&self.meanings.get(name)?.last()?.1)
    }

    pub fn find_innermost(&self, name: &str) -> Option<&Symbol> {
        self.meanings
            .get(name)?
            .last()
            .filter(|meaning| meaning.0 == self.open.len())
            .map(|meaning| &meaning.1)
    }
}

pub fn check_not_reserved(name: &Token) -> Result<()> {
    if name.text.starts_with("gl_") {
        bail!(name.position, "cannot declare `{}`: names that start with gl_ are reserved", name.text);
    }
    Ok(())
}
