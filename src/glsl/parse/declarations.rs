//! Declarations of variables, and their initializers (GLSL 3.30, chapter 4).

use ferrogl_ir::{Result, Stage, bail};

use super::parser::Parser;
use super::qualifiers::Qualifiers;
use super::recovery::Resume;
use super::scopes::Symbol;
use super::specifiers::check_size;

use crate::dialect::{Extension, NEVER};
use crate::operation::Operation;
use crate::preprocess::{Kind, Token};
use crate::tree::{Effect, ExprId, Statement, VariableId};
use crate::types::Type;
use crate::variable::{Outer, Storage, Variable};

impl Parser<'_> {
    pub(super) fn translation_unit(&mut self) -> Result<()> {
        if self.shader.stage == Stage::Geometry {
            self.needs(150, NEVER, self.position(), "a geometry shader")?;
        }
        if self.shader.stage == Stage::Fragment && self.shader.all_invariant && self.dialect.since(NEVER, 300)
        {
            bail!(self.position(), "a fragment shader in {} cannot make all outputs invariant", self.dialect);
        }
        while self.peek().kind != Kind::End {
            self.recovering(Resume::AfterStatement, Self::external_declaration)?;
        }
        Ok(())
    }

    fn external_declaration(&mut self) -> Result<()> {
        if self.accept(";") {
            return Ok(());
        }
        let (start, mut statements) = (self.shader.effects.len(), Vec::new());
        self.declaration(&mut statements)?;
        let effects = start..self.shader.effects.len();
        self.shader.prologue.extend(statements.into_iter().map(|statement| (statement, effects.clone())));
        Ok(())
    }

    pub(super) fn starts_declaration(&mut self) -> bool {
        let word = &*self.peek().text;
        if self.at_qualifier() || matches!(word, "struct" | "precision") && self.at_keyword() {
            return true;
        }
        let words = if self.at_unsigned_int() { 2 } else { 1 };
        if words == 1 && self.find_type(word).is_none() {
            return false;
        }
        // A constructor has a parenthesis after the type and its brackets.
        let mut depth = 0;
        let after_type = self.tokens[words..].iter().find(|token| {
            let inside = depth > 0 || token.is("[");
            depth += i32::from(token.is("[")) - i32::from(token.is("]"));
            !inside
        });
        !after_type.is_some_and(|token| token.is("("))
    }

    pub(super) fn declaration(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let position = self.position();
        match &*self.peek().text {
            "precision" if self.at_keyword() => return self.default_precision(),
            "invariant" if self.at_keyword() && [",", ";"].contains(&&*self.peek_at(2).text) => {
                return self.invariant_list();
            }
            _ => {}
        }
        let qualifiers = self.qualifiers()?;
        let storage = self.storage(position, qualifiers)?;
        if qualifiers.storage.is_some() && self.accept(";") {
            return self.default_layout(position, storage, qualifiers.layout);
        }
        if self.peek().kind == Kind::Word && !self.peek().is("struct") && self.peek_at(1).is("{") {
            return self.interface(qualifiers);
        }
        let ty = self.type_specifier()?;
        if self.accept(";") {
            if self.dialect.es && ty.is_unsized() {
                bail!(position, "this array needs a size");
            }
            return qualifiers
                .precision
                .map_or(Ok(()), |given| self.precision_of(position, Some(given), &ty).map(drop));
        }
        if self.peek_at(1).is("(") {
            if !qualifiers.is_only_precision() {
                bail!(position, "the result of a function takes no qualifier but a precision");
            }
            let precision = self.precision_of(position, qualifiers.precision, &ty)?;
            return self.function(ty, precision);
        }
        // The grammar lets the first of a list be only the type.
        self.accept(",");
        loop {
            self.declarator(qualifiers, storage, &ty, statements)?;
            if !self.accept(",") {
                return self.expect(";");
            }
        }
    }

    fn invariant_list(&mut self) -> Result<()> {
        self.advance();
        loop {
            let name = self.identifier()?;
            let id = self.declared_variable(name)?;
            self.check_invariant(name.position, &self.shader.variables[id])?;
            let variable = &mut self.shader.variables[id];
            if variable.used || !self.scopes.is_global() {
                bail!(
                    name.position,
                    "`{}` must be made invariant outside functions, before it is used",
                    name.text
                );
            }
            variable.qualities.invariant = true;
            if !self.accept(",") {
                return self.expect(";");
            }
        }
    }

    /// The declaration of a local that a loop may have for its condition.
    pub(super) fn condition_declaration(&mut self) -> Result<ExprId> {
        let ty = self.type_specifier()?;
        let name = self.identifier()?;
        check_size(name.position, &ty)?;
        self.expect("=")?;
        let value = self.assignment()?;
        let id = self.add_variable(Variable::new(&name.text, ty, Storage::Local));
        self.declare(name, Symbol::Variable(id))?;
        let target = self.use_variable(id);
        self.assign(name.position, target, None, value, false)
    }

    fn declarator(
        &mut self,
        qualifiers: Qualifiers,
        storage: Storage,
        base: &Type,
        statements: &mut Vec<Statement>,
    ) -> Result<()> {
        let name = self.identifier()?;
        let ty = self.array_suffix(base.clone())?;
        check_size(name.position, &ty)?;
        let mut variable =
            Variable { global: self.scopes.is_global(), ..Variable::new(&name.text, ty, storage) };
        if storage == Storage::In && self.shader.stage == Stage::Geometry {
            let Type::Array(element, length) = variable.ty.clone() else {
                bail!(name.position, "`{}` must be an array, as an input of a geometry shader", name.text);
            };
            variable.outer = Some(Outer { length: self.input_vertices(name.position, length)?, reach: 0 });
            variable.ty = (*element).clone();
        }
        self.qualify(name.position, qualifiers, &mut variable)?;
        let initializer = match self.accept("=").then(|| self.initializer(name, &mut variable)).transpose() {
            Ok(initializer) => initializer,
            // What uses it can still be checked.
            Err(error) if storage != Storage::Const && !variable.ty.is_unsized() => {
                return self.declare_variable(name, variable).and(Err(error));
            }
            Err(error) => return Err(error),
        };
        if storage == Storage::Const && initializer.is_none() {
            bail!(name.position, "the constant `{}` needs an initializer", name.text);
        }
        if self.dialect.es && variable.ty.is_unsized() {
            bail!(name.position, "`{}` needs a size", name.text);
        }
        let storage = variable.storage;
        let id = self.declare_variable(name, variable)?;
        if storage == Storage::Local || storage == Storage::Global && initializer.is_some() {
            self.shader.effects.push(Effect::Writes(id));
            statements.push(Statement::Declare(id, initializer));
        }
        Ok(())
    }

    fn declare_variable(&mut self, name: &Token, variable: Variable) -> Result<VariableId> {
        if let Some(id) = self.redeclare(name, &variable)? {
            return Ok(id);
        }
        let id = self.add_variable(variable);
        self.declare(name, Symbol::Variable(id)).map(|()| id)
    }

    fn initializer(&mut self, name: &Token, variable: &mut Variable) -> Result<ExprId> {
        let Token { position, text, .. } = name;
        match variable.storage {
            Storage::In | Storage::Out => {
                bail!(*position, "`{text}` is an input or output, so it takes no initializer")
            }
            _ if variable.ty.has_sampler() => {
                bail!(*position, "`{text}` holds a sampler, so it takes no initializer")
            }
            Storage::Uniform => self.needs(120, NEVER, *position, "initializing a uniform")?,
            _ if variable.ty.is_array() => self.needs(120, 300, *position, "initializing an array")?,
            _ => {}
        }
        let value = self.initial_value(name, &variable.ty)?;
        variable.ty = self.ty(value).clone();
        variable.value = self.constant_value(value).cloned();
        variable.initialized = true;
        match variable.storage {
            _ if variable.value.is_some() => {}
            Storage::Const if !variable.global && self.dialect.has(Extension::Pack420) => {
                variable.storage = Storage::Local
            }
            Storage::Local => {}
            Storage::Global if !self.dialect.enforces(NEVER, 100) => {}
            _ => bail!(*position, "the initializer of `{text}` must be a constant expression"),
        }
        Ok(value)
    }

    /// An expression or a list, as a value of `ty`. An array without a size takes that of the value.
    fn initial_value(&mut self, name: &Token, ty: &Type) -> Result<ExprId> {
        if self.dialect.has(Extension::Pack420) && self.accept("{") {
            return self.initializer_list(name, ty);
        }
        let value = self.assignment()?;
        let given = self.ty(value);
        let gives_size = ty.is_unsized() && given.is_array() && given.element() == ty.element();
        if !gives_size && !self.fits(given, ty) || given.is_unsized() {
            bail!(name.position, "cannot initialize `{}` of type {ty} with {given}", name.text);
        }
        self.converted(name.position, value, ty)
    }

    fn initializer_list(&mut self, name: &Token, ty: &Type) -> Result<ExprId> {
        let position = self.position();
        let _level = self.nesting.enter(Some(position))?;
        let part = |index: usize| match ty {
            Type::Struct(structure) => structure.fields.get(index).map(|field| field.ty.clone()),
            _ => {
                ty.indexed().filter(|&(_, length)| index < length || length == 0).map(|(element, _)| element)
            }
        };
        let mut values = Vec::new();
        while values.is_empty() || !self.accept("}") {
            let Some(part) = part(values.len()) else {
                bail!(position, "this list has too many values for {ty}")
            };
            values.push(self.initial_value(name, &part)?);
            if !self.peek().is("}") {
                self.expect(",")?;
            }
        }
        if !ty.is_unsized() && part(values.len()).is_some() {
            bail!(position, "this list has too few values for {ty}");
        }
        let ty = if ty.is_unsized() { ty.element().clone().array(values.len()) } else { ty.clone() };
        check_size(position, &ty)?;
        self.apply(position, Operation::Construct, values, ty)
    }
}
