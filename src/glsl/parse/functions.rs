//! Prototypes and definitions of functions (GLSL 3.30, section 6.1).

use super::parser::Parser;
use super::qualifiers::Qualifiers;
use super::scopes::{Symbol, check_not_reserved};
use super::specifiers::check_size;
use crate::builtin::functions::overloads;
use crate::dialect::NEVER;
use crate::preprocess::{Kind, Token};
use crate::tree::{Body, Function, FunctionId, Parameter};
use crate::types::{Precision, Type};
use crate::variable::{Storage, Variable};
use ferrogl_ir::limits::OVERLOADS;
use ferrogl_ir::{Result, bail};

impl<'a> Parser<'a> {
    pub(super) fn function(&mut self, result: Type, precision: Option<Precision>) -> Result<()> {
        let name = self.identifier()?;
        check_not_reserved(name)?;
        check_size(name.position, &result)?;
        if result.is_unsized()
            || result.has_sampler()
            || !self.dialect.since(110, 300) && result.holds_array()
        {
            bail!(name.position, "a function cannot return {result}");
        }
        self.expect("(")?;
        if self.peek().is("void") && self.peek_at(1).is(")") {
            self.advance();
        }
        let (mut parameters, mut names) = (Vec::new(), Vec::new());
        while !self.accept(")") {
            if !parameters.is_empty() {
                self.expect(",")?;
            }
            let (parameter, name) = self.parameter()?;
            parameters.push(parameter);
            names.push(name);
        }
        if name.is("main") && (result != Type::Void || !parameters.is_empty()) {
            bail!(name.position, "main must return void and take no parameters");
        }
        if !self.scopes.is_global() && (self.dialect.enforces(120, 100) || self.peek().is("{")) {
            bail!(name.position, "`{}` must be declared outside other functions", name.text);
        }
        let id = self.prototype(
            name,
            Function { name: name.text.to_string(), result, precision, parameters, body: None },
        )?;
        if self.accept("{") { self.definition(id, name, &names) } else { self.expect(";") }
    }

    fn parameter(&mut self) -> Result<(Parameter, Option<&'a Token>)> {
        let position = self.position();
        let qualifiers = self.qualifiers()?;
        let Qualifiers { constant, storage, precision, .. } = qualifiers;
        let direction = storage.unwrap_or("in");
        if !matches!(direction, "in" | "out" | "inout")
            || qualifiers != (Qualifiers { constant, storage, precision, ..Qualifiers::default() })
        {
            bail!(position, "a parameter takes only const, in, out, inout and a precision");
        }
        let mut ty = self.type_specifier()?;
        let name = if self.peek().kind == Kind::Word { Some(self.identifier()?) } else { None };
        ty = self.array_suffix(ty)?;
        check_size(position, &ty)?;
        let precision = self.precision_of(position, precision, &ty)?;
        let copy_out = direction != "in";
        if ty.size() == 0 {
            bail!(position, "a parameter cannot have the type {ty}");
        }
        if copy_out && (constant || ty.has_sampler()) {
            bail!(position, "an {direction} parameter cannot be const or hold a sampler");
        }
        if copy_out && ty.is_array() {
            self.needs(120, 100, position, "an array as an out parameter")?;
        }
        Ok((Parameter { ty, copy_in: direction != "out", copy_out, constant, precision }, name))
    }

    /// Adds a function, or finds its earlier declaration.
    fn prototype(&mut self, name: &Token, function: Function) -> Result<FunctionId> {
        match self.scopes.find_innermost(&name.text) {
            Some(Symbol::Variable(_)) if !self.dialect.enforces(120, 100) => {}
            Some(_) => bail!(name.position, "`{}` is already declared in this scope", name.text),
            None => {}
        }

        let types =
            |function: &Function| function.parameters.iter().map(|p| p.ty.clone()).collect::<Vec<_>>();
        let wanted = types(&function);
        if self.dialect.es {
            let mut builtins = overloads(&name.text, self.dialect, self.shader.stage, None).into_iter();
            if builtins.any(|builtin| self.dialect.since(NEVER, 300) || *builtin.parameters == *wanted) {
                bail!(
                    name.position,
                    "{} does not let a shader declare the built-in `{}`",
                    self.dialect,
                    name.text
                );
            }
        }
        let overloads = self.functions.entry(name.text.clone()).or_default();
        let Some(&id) = overloads.iter().find(|&&id| types(&self.shader.functions[id]) == wanted) else {
            if overloads.len() == OVERLOADS {
                bail!(name.position, "`{}` has more than {OVERLOADS} overloads", name.text);
            }
            overloads.push(self.shader.functions.len());
            self.shader.functions.push(function);
            return Ok(self.shader.functions.len() - 1);
        };
        let earlier = &self.shader.functions[id];
        if !self.dialect.since(110, 300) && earlier.body.is_none() && !self.peek().is("{") {
            bail!(name.position, "`{}` is already declared", name.text);
        }
        if earlier.result != function.result
            || earlier.precision != function.precision
            || earlier.parameters != function.parameters
        {
            bail!(name.position, "`{}` was declared with another result type or other qualifiers", name.text);
        }
        Ok(id)
    }

    fn definition(&mut self, id: FunctionId, name: &Token, names: &[Option<&Token>]) -> Result<()> {
        let function = &self.shader.functions[id];
        if function.body.is_some() {
            bail!(name.position, "`{}` is already defined", name.text);
        }
        let (result_type, declared) = (function.result.clone(), function.parameters.clone());
        self.scopes.open();
        let mut parameters = Vec::new();
        for (parameter, parameter_name) in declared.into_iter().zip(names) {
            let Some(parameter_name) = parameter_name else {
                bail!(name.position, "each parameter in the definition of `{}` needs a name", name.text);
            };
            let variable = Variable::new(&parameter_name.text, parameter.ty, Storage::Local);
            let variable = self.add_variable(Variable { read_only: parameter.constant, ..variable });
            self.declare(parameter_name, Symbol::Variable(variable))?;
            parameters.push(variable);
        }
        let needs_return = result_type != Type::Void;
        let result = self.add_variable(Variable::new(&name.text, result_type, Storage::Local));
        (self.result, self.returns) = (Some(result), false);
        let (start, mut statements) = (self.shader.effects.len(), Vec::new());
        // GLSL ES 1.00 lets a local hide a parameter.
        let has_own_scope = !self.dialect.since(110, 300);
        if has_own_scope {
            self.scopes.open();
        }
        self.statements_until_brace(&mut statements)?;
        (0..=u8::from(has_own_scope)).for_each(|_| self.scopes.close());
        if needs_return && !self.returns {
            bail!(name.position, "`{}` has a result type but no return statement", name.text);
        }
        let (block, effects) = (self.add_block(statements), start..self.shader.effects.len());
        self.shader.functions[id].body = Some(Body { parameters, result, block, effects });
        Ok(())
    }
}
