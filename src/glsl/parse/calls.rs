//! Calls of functions and constructors (GLSL 1.20, sections 5.4 and 6.1).

use std::ops::Range;

use super::declarations::check_size;
use super::parser::Parser;
use crate::builtin::functions::overloads;
use crate::operation::Operation;
use crate::preprocess::Token;
use crate::tree::{Effect, ExprId, ExprKind};
use crate::types::{Shape, Type};
use ferrogl_ir::{Position, Result, bail};

/// A parameter's type, and whether it is copied in and out.
type Formal<'a> = (&'a Type, bool, bool);

impl Parser<'_> {
    fn arguments(&mut self) -> Result<Vec<ExprId>> {
        self.expect("(")?;
        if self.peek().is("void") && self.peek_at(1).is(")") {
            self.advance();
        }
        let mut arguments = Vec::new();
        while !self.accept(")") {
            if !arguments.is_empty() && !self.accept(",") {
                return self.unexpected("`,` or `)`");
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }

    fn describe(&self, arguments: &[ExprId]) -> String {
        arguments.iter().map(|&argument| self.ty(argument).to_string()).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn call(&mut self) -> Result<ExprId> {
        let name = self.identifier()?;
        let start = self.shader.effects.len();
        let arguments = self.arguments()?;
        self.resolve(name, arguments, start..self.shader.effects.len())
    }

    fn resolve(&mut self, name: &Token, mut arguments: Vec<ExprId>, effects: Range<usize>) -> Result<ExprId> {
        if self.is_120() && self.scopes.find(&name.text).is_some() {
            bail!(name.position, "`{}` is a variable here, not a function", name.text);
        }
        // A function of the shader's own hides every built-in one of its name.
        let Some(ids) = self.functions.get(&name.text) else {
            let mut builtins = overloads(&name.text, self.dialect, self.shader.stage);
            if builtins.is_empty() {
                bail!(name.position, "no function `{}` is declared in this shader", name.text);
            }
            let candidates =
                builtins.iter().map(|overload| overload.parameters.iter().map(|ty| (ty, true, false)));
            let chosen = self.choose_overload(name, &arguments, candidates)?;
            let chosen = builtins.swap_remove(chosen);
            for (argument, ty) in arguments.iter_mut().zip(&chosen.parameters) {
                *argument = self.converted(name.position, *argument, ty)?;
            }
            if name.is("ftransform") {
                // The renderer computes it, but what it is computed from must count as active.
                for id in ["gl_ModelViewProjectionMatrix", "gl_Vertex"]
                    .map(|name| self.find_variable(name))
                    .into_iter()
                    .flatten()
                {
                    self.use_variable(id);
                }
            }
            return self.apply(name.position, Operation::Builtin(chosen.function), arguments, chosen.result);
        };
        let formals =
            |&id: &usize| self.shader.functions[id].parameters.iter().map(|p| (&p.ty, p.copy_in, p.copy_out));
        let id = ids[self.choose_overload(name, &arguments, ids.iter().map(formals))?];
        for (index, argument) in arguments.iter_mut().enumerate() {
            let parameter = self.shader.functions[id].parameters[index].clone();
            if parameter.copy_out {
                self.write_to(name.position, *argument)?;
            } else {
                *argument = self.converted(name.position, *argument, &parameter.ty)?;
            }
        }
        self.shader.effects.push(Effect::Calls(id));
        Ok(self.add(ExprKind::Call(id, arguments, effects), self.shader.functions[id].result.clone()))
    }

    fn choose_overload<'t>(
        &self,
        name: &Token,
        arguments: &[ExprId],
        candidates: impl Iterator<Item = impl ExactSizeIterator<Item = Formal<'t>> + Clone>,
    ) -> Result<usize> {
        let mut convertible = Vec::new();
        for (index, formals) in candidates.enumerate().filter(|(_, formals)| formals.len() == arguments.len())
        {
            let mut pairs = formals.zip(arguments.iter().map(|&argument| self.ty(argument)));
            if pairs.clone().all(|((formal, ..), actual)| formal == actual) {
                return Ok(index);
            }
            if pairs.all(|((formal, copy_in, copy_out), actual)| {
                (!copy_in || self.fits(actual, formal)) && (!copy_out || self.fits(formal, actual))
            }) {
                convertible.push(index);
            }
        }
        match convertible[..] {
            [only] => Ok(only),
            [] => bail!(name.position, "no overload of `{}` takes ({})", name.text, self.describe(arguments)),
            _ => bail!(name.position, "the call {}({}) is ambiguous", name.text, self.describe(arguments)),
        }
    }

    pub(super) fn constructor(&mut self) -> Result<ExprId> {
        let position = self.position();
        let ty = self.type_specifier()?;
        let arguments = self.arguments()?;
        self.construct(position, ty, arguments)
    }

    fn construct(&mut self, position: Position, mut ty: Type, mut arguments: Vec<ExprId>) -> Result<ExprId> {
        if ty.is_unsized() {
            ty = ty.element().clone().array(arguments.len());
            check_size(position, &ty)?;
        }
        let given = || arguments.iter().map(|&argument| self.ty(argument));
        let valid = match &ty {
            _ if arguments.is_empty() || ty.has_sampler() => false,
            Type::Basic(shape) => match given().map(Type::shape).collect::<Option<Vec<_>>>() {
                Some(shapes) => self.fills(position, *shape, &shapes)?,
                None => false,
            },
            Type::Array(element, length) => {
                arguments.len() == *length && given().all(|ty| self.fits(ty, element))
            }
            Type::Struct(structure) => {
                arguments.len() == structure.fields.len()
                    && given().zip(&structure.fields).all(|(ty, field)| self.fits(ty, &field.ty))
            }
            _ => false,
        };
        if !valid {
            bail!(position, "cannot construct {ty} from ({})", self.describe(&arguments));
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument = match &ty {
                Type::Array(element, _) => self.converted(position, *argument, element)?,
                Type::Struct(structure) => {
                    self.converted(position, *argument, &structure.fields[index].ty)?
                }
                _ => break,
            };
        }
        self.apply(position, Operation::Construct, arguments, ty)
    }

    /// Whether the arguments give a scalar, vector or matrix its components, with none left wholly unused.
    fn fills(&self, position: Position, shape: Shape, given: &[Shape]) -> Result<bool> {
        if shape.is_matrix() && given.iter().any(|given| given.is_matrix()) {
            self.needs_120(position, "constructing a matrix from a matrix")?;
            return Ok(given.len() == 1);
        }
        let total: usize = given.iter().map(|given| given.size()).sum();
        let before_last = total - given.last().map_or(0, |last| last.size());
        Ok(total == 1 || total >= shape.size() && before_last < shape.size())
    }
}
