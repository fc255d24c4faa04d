//! What names mean.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Parser;
use crate::error::{Result, bail};
use crate::glsl::builtin::variables;
use crate::glsl::preprocess::Token;
use crate::glsl::tree::{Variable, VariableId};
use crate::glsl::types::Type;

#[derive(Clone)]
pub enum Symbol {
    Variable(VariableId),
    Struct(Type),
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

impl Parser<'_> {
    pub(super) fn declare(&mut self, name: &Token, symbol: Symbol) -> Result<()> {
        check_not_reserved(name)?;
        // Shaders for 1.10 may give a variable the name of a function.
        let excludes_function =
            self.scopes.is_global() && (self.is_120() || matches!(symbol, Symbol::Struct(_)));
        if self.scopes.find_innermost(&name.text).is_some()
            || excludes_function && self.functions.contains_key(&name.text)
        {
            bail!(name.position, "`{}` is already declared in this scope", name.text);
        }
        let scopes = &mut self.scopes;
        scopes.meanings.entry(name.text.clone()).or_default().push((scopes.open.len(), symbol));
        if let Some(names) = scopes.open.last_mut() {
            names.push(name.text.clone());
        }
        Ok(())
    }

    pub(super) fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.shader.variables.push(variable);
        self.shader.variables.len() - 1
    }

    pub(super) fn find_variable(&mut self, name: &str) -> Option<VariableId> {
        match self.scopes.find(name) {
            Some(Symbol::Variable(id)) => Some(*id),
            Some(Symbol::Struct(_)) => None,
            None => {
                let mut variable = variables::variable(name, self.dialect, self.shader.stage)?;
                variable.ty = self.share_builtin_structure(variable.ty);
                let id = self.add_variable(variable);
                self.scopes.meanings.insert(name.into(), vec![(0, Symbol::Variable(id))]);
                Some(id)
            }
        }
    }

    /// Gives the front and back variables of the uniform state one type, under its name.
    fn share_builtin_structure(&mut self, ty: Type) -> Type {
        let Type::Struct(structure) = ty.element() else { return ty };
        let meanings = self.scopes.meanings.entry(structure.name.as_str().into());
        match (&meanings.or_insert_with(|| vec![(0, Symbol::Struct(ty.element().clone()))])[0].1, &ty) {
            (Symbol::Struct(shared), Type::Array(_, length)) => shared.clone().array(*length),
            (Symbol::Struct(shared), _) => shared.clone(),
            _ => ty,
        }
    }

    /// The type that a keyword or the name of a structure stands for.
    pub(super) fn find_type(&mut self, word: &str) -> Option<Type> {
        if let Some(variable) = variables::structure_variable(word) {
            self.find_variable(variable);
        }
        match self.scopes.find(word) {
            Some(Symbol::Struct(ty)) => Some(ty.clone()),
            Some(Symbol::Variable(_)) => None,
            None => self.keyword_type(word),
        }
    }
}
