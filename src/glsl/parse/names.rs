//! Declaring and finding variables and types.

use ferrogl_ir::{Result, bail};

use super::keywords::keyword_type;
use super::parser::Parser;
use super::scopes::{Symbol, check_not_reserved};
use crate::builtin::state::structure_variable;
use crate::builtin::variables::{self, PER_VERTEX_MEMBERS};
use crate::dialect::NEVER;
use crate::interface::{Interface, PER_VERTEX};
use crate::preprocess::Token;
use crate::tree::VariableId;
use crate::types::Type;
use crate::variable::{Storage, Variable};

impl Parser<'_> {
    pub(super) fn declare(&mut self, name: &Token, symbol: Symbol) -> Result<()> {
        check_not_reserved(name)?;
        // Shaders for 1.10 may give a variable the name of a function.
        let excludes_function = self.scopes.is_global()
            && (self.dialect.enforces(120, 100) || matches!(symbol, Symbol::Struct(_)));
        if self.scopes.find_innermost(&name.text).is_some()
            || excludes_function && self.functions.contains_key(&name.text)
        {
            bail!(name.position, "`{}` is already declared in this scope", name.text);
        }
        self.scopes.add(&name.text, symbol);
        Ok(())
    }

    pub(super) fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.shader.variables.push(variable);
        self.shader.variables.len() - 1
    }

    pub(super) fn find_variable(&mut self, name: &str) -> Option<VariableId> {
        match self.scopes.find(name) {
            Some(Symbol::Variable(id)) => Some(*id),
            Some(_) => None,
            None => {
                let mut variable = variables::variable(name, self.dialect, self.shader.stage)?;
                if variable.storage == Storage::Out && PER_VERTEX_MEMBERS.contains(&name) {
                    self.use_per_vertex()?;
                }
                variable.ty = self.share_builtin_structure(variable.ty);
                let id = self.add_variable(variable);
                self.scopes.add_builtin(name, Symbol::Variable(id));
                Some(id)
            }
        }
    }

    /// `None` if the output block has been declared again, and so has only the members that it named.
    fn use_per_vertex(&mut self) -> Option<()> {
        if self.dialect.since(150, NEVER) && self.find_interface(PER_VERTEX, Storage::Out).is_none() {
            self.shader
                .interfaces
                .push(Interface { is_implicit: true, ..Interface::new(PER_VERTEX, Storage::Out) });
        }
        self.find_interface(PER_VERTEX, Storage::Out).is_none_or(|block| block.is_implicit).then_some(())
    }

    pub(super) fn declared_variable(&mut self, name: &Token) -> Result<VariableId> {
        match self.find_variable(&name.text) {
            Some(id) => Ok(id),
            None => {
                self.check_not_failed(name)?;
                bail!(name.position, "`{}` is not declared", name.text)
            }
        }
    }

    /// Gives the front and back variables of the uniform state one type, under its name.
    fn share_builtin_structure(&mut self, ty: Type) -> Type {
        let Type::Struct(structure) = ty.element() else { return ty };
        match (self.scopes.add_builtin(&structure.name, Symbol::Struct(ty.element().clone())), &ty) {
            (Symbol::Struct(shared), Type::Array(_, length)) => shared.clone().array(*length),
            (Symbol::Struct(shared), _) => shared.clone(),
            _ => ty,
        }
    }

    /// The type that a keyword or the name of a structure stands for.
    pub(super) fn find_type(&mut self, word: &str) -> Option<Type> {
        if let Some(variable) = structure_variable(word) {
            self.find_variable(variable);
        }
        match self.scopes.find(word) {
            Some(Symbol::Struct(ty)) => Some(ty.clone()),
            Some(_) => None,
            None => keyword_type(word, self.dialect),
        }
    }
}
