//! Calls of functions and constructors (GLSL 3.30, sections 5.4 and 6.1).

use std::ops::Range;

use super::parser::Parser;
use super::specifiers::check_size;
use crate::builtin::functions::{Action, Builtin, Overload, overloads};
use crate::operation::Operation;
use crate::preprocess::Token;
use crate::tree::{Effect, ExprId, ExprKind, FunctionId};
use crate::types::{Shape, Type};
use crate::variable::{EMISSION, EMITTED};
use ferrogl_ir::{Position, Result, bail};

/// A parameter's type, and whether it is copied in and out.
type Formal<'a> = (&'a Type, bool, bool);

/// How some overloads suit the arguments of a call.
enum Match {
    None,
    Exact(usize),
    Converting(usize),
    Ambiguous,
}

fn builtin_formals(overload: &Overload) -> impl ExactSizeIterator<Item = Formal<'_>> + Clone {
    overload.parameters.iter().enumerate().map(|(index, ty)| {
        let is_out = index == 1 && matches!(overload.action, Action::Split);
        (ty, !is_out, is_out)
    })
}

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

    // Inlined, it would enlarge every frame of the recursion.
    #[inline(never)]
    fn resolve(&mut self, name: &Token, arguments: Vec<ExprId>, effects: Range<usize>) -> Result<ExprId> {
        if self.dialect.enforces(120, 100) && self.scopes.find(&name.text).is_some() {
            bail!(name.position, "`{}` is a variable here, not a function", name.text);
        }
        let own = self.functions.get(&name.text).map_or(&[][..], |ids| ids);
        // In the first versions, a function of the shader's own hides every built-in one of its name.
        let hides = !own.is_empty() && !self.dialect.since(130, 100);
        let sampler = arguments.first().and_then(|&first| {
            if let Type::Sampler(sampler) = *self.ty(first) { Some(sampler) } else { None }
        });
        let mut builtins =
            if hides { Vec::new() } else { overloads(&name.text, self.dialect, self.shader.stage, sampler) };
        if own.is_empty()
            && builtins.is_empty()
            && overloads(&name.text, self.dialect, self.shader.stage, None).is_empty()
        {
            self.check_not_failed(name)?;
            bail!(name.position, "no function `{}` is declared in this shader", name.text);
        }
        let formals = |&id: &FunctionId| {
            self.shader.functions[id].parameters.iter().map(|p| (&p.ty, p.copy_in, p.copy_out))
        };
        let matches = |fits| {
            [
                self.match_overload(&arguments, own.iter().map(formals), fits),
                self.match_overload(&arguments, builtins.iter().map(builtin_formals), fits),
            ]
        };
        // Leniency must not make a valid call ambiguous.
        let found = match matches(Self::fits_strictly as fn(&Self, &Type, &Type) -> bool) {
            [Match::None, Match::None] => matches(Self::fits),
            found => found,
        };
        match found {
            [Match::Exact(index), _]
            | [Match::Converting(index), Match::None | Match::Converting(_) | Match::Ambiguous] => {
                self.call_own(name, own[index], arguments, effects)
            }
            [_, Match::Exact(index)] | [Match::None, Match::Converting(index)] => {
                self.call_builtin(name, builtins.swap_remove(index), arguments)
            }
            [Match::None, Match::None] => {
                bail!(name.position, "no overload of `{}` takes ({})", name.text, self.describe(&arguments))
            }
            _ => bail!(name.position, "the call {}({}) is ambiguous", name.text, self.describe(&arguments)),
        }
    }

    fn call_own(
        &mut self,
        name: &Token,
        id: FunctionId,
        mut arguments: Vec<ExprId>,
        effects: Range<usize>,
    ) -> Result<ExprId> {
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

    fn call_builtin(&mut self, name: &Token, chosen: Overload, mut arguments: Vec<ExprId>) -> Result<ExprId> {
        for (argument, ty) in arguments.iter_mut().zip(&chosen.parameters) {
            *argument = self.converted(name.position, *argument, ty)?;
        }
        let kind = match chosen.action {
            Action::Compute(function) => {
                if let Builtin::Lookup(lookup) = function
                    && lookup
                        .constant_argument()
                        .is_some_and(|index| self.constant_value(arguments[index]).is_none())
                {
                    bail!(name.position, "the offset of `{}` must be a constant expression", name.text);
                }
                if name.is("ftransform") {
                    // The renderer computes it, but what it is computed from must count as active.
                    self.use_builtins(["gl_ModelViewProjectionMatrix", "gl_Vertex"], false);
                }
                return self.apply(name.position, Operation::Builtin(function), arguments, chosen.result);
            }
            Action::Split => self
                .write_to(name.position, arguments[1])
                .map(|()| ExprKind::Split(arguments[0], arguments[1]))?,
            Action::EmitVertex => ExprKind::EmitVertex,
            Action::EndPrimitive => ExprKind::EndPrimitive,
        };
        if arguments.is_empty() {
            self.use_builtins([EMISSION, EMITTED], true);
        }
        Ok(self.add(kind, chosen.result))
    }

    fn use_builtins(&mut self, names: [&str; 2], writes: bool) {
        for id in names.map(|name| self.find_variable(name)).into_iter().flatten() {
            self.use_variable(id);
            self.shader.effects.extend(writes.then_some(Effect::Writes(id)));
        }
    }

    fn match_overload<'t>(
        &self,
        arguments: &[ExprId],
        candidates: impl Iterator<Item = impl ExactSizeIterator<Item = Formal<'t>> + Clone>,
        fits: fn(&Self, &Type, &Type) -> bool,
    ) -> Match {
        let mut found = Match::None;
        for (index, formals) in candidates.enumerate().filter(|(_, formals)| formals.len() == arguments.len())
        {
            let mut pairs = formals.zip(arguments.iter().map(|&argument| self.ty(argument)));
            if pairs.clone().all(|((formal, ..), actual)| formal == actual) {
                return Match::Exact(index);
            }
            if pairs.all(|((formal, copy_in, copy_out), actual)| {
                (!copy_in || fits(self, actual, formal)) && (!copy_out || fits(self, formal, actual))
            }) {
                found =
                    if matches!(found, Match::None) { Match::Converting(index) } else { Match::Ambiguous };
            }
        }
        found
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
        }
        check_size(position, &ty)?;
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
            self.needs(120, 100, position, "constructing a matrix from a matrix")?;
            return Ok(given.len() == 1);
        }
        let total: usize = given.iter().map(|given| given.size()).sum();
        let before_last = total - given.last().map_or(0, |last| last.size());
        Ok(total == 1 || total >= shape.size() && before_last < shape.size())
    }
}
