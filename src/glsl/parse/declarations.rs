//! Types and variables (GLSL 1.20, chapter 4).

use rustc_hash::FxHashSet;

use super::parser::Parser;
use super::scopes::{Symbol, check_not_reserved};
use crate::preprocess::{Kind, Token};
use crate::tree::{Effect, ExprId, Statement, VariableId};
use crate::types::{Field, Type};
use crate::variable::{Binding, Storage, Variable};
use ferrogl_ir::limits::{STRUCT_FIELDS, STRUCT_NESTING, TEXTURE_COORDS, TYPE_SCALARS};
use ferrogl_ir::{Position, Result, Scalar, Stage, bail};

#[derive(Clone, Copy)]
pub struct Qualifiers {
    storage: Storage,
    centroid: bool,
    invariant: bool,
}

pub fn check_size(position: Position, ty: &Type) -> Result<()> {
    if ty.size() > TYPE_SCALARS {
        bail!(position, "the type {ty} holds more than {TYPE_SCALARS} scalars");
    }
    Ok(())
}

impl Parser<'_> {
    pub(super) fn external_declaration(&mut self) -> Result<()> {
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
        if matches!(word, "const" | "attribute" | "uniform" | "varying" | "struct") {
            return true;
        }
        if self.find_type(word).is_none() {
            return self.is_120() && matches!(word, "centroid" | "invariant");
        }
        // A constructor has a parenthesis after the type and its brackets.
        let mut depth = 0;
        let after_type = self.tokens[1..].iter().find(|token| {
            let inside = depth > 0 || token.is("[");
            depth += i32::from(token.is("[")) - i32::from(token.is("]"));
            !inside
        });
        !after_type.is_some_and(|token| token.is("("))
    }

    pub(super) fn declaration(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let position = self.position();
        if self.is_120() && self.peek().is("invariant") && [",", ";"].contains(&&*self.peek_at(2).text) {
            return self.invariant_list();
        }
        let qualifiers = self.qualifiers()?;
        let ty = self.type_specifier()?;
        if self.accept(";") {
            return Ok(());
        }
        if self.peek_at(1).is("(") {
            if !matches!(qualifiers.storage, Storage::Local | Storage::Global) || qualifiers.invariant {
                bail!(position, "the result of a function takes no qualifier");
            }
            return self.function(ty);
        }
        loop {
            self.declarator(qualifiers, &ty, statements)?;
            if !self.accept(",") {
                return self.expect(";");
            }
        }
    }

    fn qualifiers(&mut self) -> Result<Qualifiers> {
        let position = self.position();
        let invariant = self.is_120() && self.accept("invariant");
        let centroid = self.is_120() && self.accept("centroid");
        let storage = match &*self.peek().text {
            "const" => Storage::Const,
            "attribute" => Storage::Attribute,
            "uniform" => Storage::Uniform,
            "varying" => Storage::Varying,
            _ if self.scopes.is_global() => Storage::Global,
            _ => Storage::Local,
        };
        if !matches!(storage, Storage::Global | Storage::Local) {
            let word = &self.advance().text;
            if storage != Storage::Const && !self.scopes.is_global() {
                bail!(position, "{word} variables must be declared outside functions");
            }
        }
        if (invariant || centroid) && storage != Storage::Varying {
            bail!(position, "only a varying can be invariant or centroid");
        }
        if storage == Storage::Attribute && self.shader.stage == Stage::Fragment {
            bail!(position, "a fragment shader cannot have attributes");
        }
        Ok(Qualifiers { storage, centroid, invariant })
    }

    fn invariant_list(&mut self) -> Result<()> {
        self.advance();
        loop {
            let name = self.identifier()?;
            let Some(id) = self.find_variable(&name.text) else {
                bail!(name.position, "`{}` is not declared", name.text);
            };
            let variable = &mut self.shader.variables[id];
            let vertex_output =
                self.shader.stage == Stage::Vertex && matches!(variable.binding, Some(Binding::Outputs(_)));
            if variable.storage != Storage::Varying && !vertex_output {
                bail!(
                    name.position,
                    "`{}` does not pass between stages, so it cannot be invariant",
                    name.text
                );
            }
            if variable.used || !self.scopes.is_global() {
                bail!(
                    name.position,
                    "`{}` must be made invariant outside functions, before it is used",
                    name.text
                );
            }
            variable.invariant = true;
            if !self.accept(",") {
                return self.expect(";");
            }
        }
    }

    pub(super) fn type_specifier(&mut self) -> Result<Type> {
        let token = self.peek();
        let ty = if self.accept("struct") {
            self.structure(token.position)?
        } else if let Some(ty) = self.find_type(&token.text) {
            self.advance();
            ty
        } else {
            if Type::from_keyword(&token.text).is_some() {
                self.needs_120(token.position, &token.text)?;
            }
            return self.unexpected("a type");
        };
        if self.peek().is("[") {
            self.needs_120(token.position, "an array size after a type")?;
        }
        self.array_suffix(ty)
    }

    pub(super) fn array_suffix(&mut self, mut ty: Type) -> Result<Type> {
        let position = self.position();
        while self.accept("[") {
            if ty.is_array() || ty == Type::Void {
                bail!(position, "there are no arrays of {ty}");
            }
            let mut length = 0;
            if !self.peek().is("]") {
                let sequences = self.sequences;
                let size = self.conditional()?;
                length = match self.constant_value(size).filter(|_| self.sequences == sequences) {
                    Some(value) if *self.ty(size) == Type::INT && value[0] as i32 > 0 => value[0] as usize,
                    _ => bail!(position, "the size of an array must be a constant integer greater than zero"),
                };
            }
            self.expect("]")?;
            ty = ty.array(length);
            check_size(position, &ty)?;
        }
        Ok(ty)
    }

    fn structure(&mut self, position: Position) -> Result<Type> {
        let _level = self.nesting.enter(Some(position))?;
        let name = if self.peek().kind == Kind::Word { Some(self.identifier()?) } else { None };
        self.expect("{")?;
        let (mut fields, mut names) = (Vec::new(), FxHashSet::default());
        while fields.is_empty() || !self.accept("}") {
            if self.is_120() && self.peek().is("struct") {
                bail!(self.position(), "in GLSL 1.20 a structure cannot be defined inside another");
            }
            let base = self.type_specifier()?;
            loop {
                let field = self.identifier()?;
                check_not_reserved(field)?;
                let ty = self.array_suffix(base.clone())?;
                if ty.size() == 0 {
                    bail!(field.position, "the field `{}` cannot have the type {ty}", field.text);
                }
                if !names.insert(&field.text) {
                    bail!(field.position, "the structure already has a field `{}`", field.text);
                }
                if fields.len() == STRUCT_FIELDS {
                    bail!(field.position, "the structure has more than {STRUCT_FIELDS} fields");
                }
                fields.push(Field { name: field.text.to_string(), ty });
                if !self.accept(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        let ty = Type::structure(name.map_or("", |name| &name.text), fields);
        check_size(position, &ty)?;
        if ty.depth() > STRUCT_NESTING {
            bail!(position, "structures are nested more than {STRUCT_NESTING} deep");
        }
        if let Some(name) = name {
            self.declare(name, Symbol::Struct(ty.clone()))?;
        }
        Ok(ty)
    }

    /// The declaration of a local that a loop may have for its condition.
    pub(super) fn condition_declaration(&mut self) -> Result<ExprId> {
        let ty = self.type_specifier()?;
        let name = self.identifier()?;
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
        base: &Type,
        statements: &mut Vec<Statement>,
    ) -> Result<()> {
        let Qualifiers { storage, centroid, invariant } = qualifiers;
        let name = self.identifier()?;
        let ty = self.array_suffix(base.clone())?;
        let global = self.scopes.is_global();
        let mut variable = Variable { global, centroid, invariant, ..Variable::new(&name.text, ty, storage) };
        variable.read_only |= storage == Storage::Varying && self.shader.stage == Stage::Fragment;
        check_storage(name, &variable)?;
        let initializer = if self.accept("=") { Some(self.initializer(name, &mut variable)?) } else { None };
        if storage == Storage::Const && initializer.is_none() {
            bail!(name.position, "the constant `{}` needs an initializer", name.text);
        }
        let id = match self.redeclare(name, &variable)? {
            Some(id) => id,
            None => {
                let id = self.add_variable(variable);
                self.declare(name, Symbol::Variable(id))?;
                id
            }
        };
        if storage == Storage::Local || storage == Storage::Global && initializer.is_some() {
            self.shader.effects.push(Effect::Writes(id));
            statements.push(Statement::Declare(id, initializer));
        }
        Ok(())
    }

    fn initializer(&mut self, name: &Token, variable: &mut Variable) -> Result<ExprId> {
        let Token { position, text, .. } = name;
        match variable.storage {
            Storage::Attribute | Storage::Varying => {
                bail!(*position, "`{text}` is an attribute or varying, so it takes no initializer")
            }
            _ if variable.ty.has_sampler() => {
                bail!(*position, "`{text}` holds a sampler, so it takes no initializer")
            }
            Storage::Uniform => self.needs_120(*position, "initializing a uniform")?,
            _ if variable.ty.is_array() => self.needs_120(*position, "initializing an array")?,
            _ => {}
        }
        let value = self.assignment()?;
        let given = self.ty(value);
        if variable.ty.is_unsized() && given.is_array() && given.element() == variable.ty.element() {
            variable.ty = given.clone();
        }
        if !self.fits(given, &variable.ty) || given.is_unsized() {
            bail!(*position, "cannot initialize `{text}` of type {} with {given}", variable.ty);
        }
        let value = self.converted(*position, value, &variable.ty)?;
        variable.value = self.constant_value(value).cloned();
        variable.initialized = true;
        if variable.value.is_none() && matches!(variable.storage, Storage::Const | Storage::Uniform) {
            bail!(*position, "the initializer of `{text}` must be a constant expression");
        }
        Ok(value)
    }

    /// An array without a size may be declared again with one, and a built-in varying with qualifiers.
    fn redeclare(&mut self, name: &Token, again: &Variable) -> Result<Option<VariableId>> {
        if self.scopes.is_global() {
            self.find_variable(&name.text);
        }
        let Some(&Symbol::Variable(id)) = self.scopes.find_innermost(&name.text) else { return Ok(None) };
        let earlier = &mut self.shader.variables[id];
        let builtin = earlier.binding.is_some();
        match again.ty {
            Type::Array(_, length)
                if earlier.ty.is_unsized() && earlier.ty.element() == again.ty.element() =>
            {
                if length != 0 && length < earlier.reach {
                    bail!(name.position, "`{}` was already indexed with {}", name.text, earlier.reach - 1);
                }
                if builtin && length > TEXTURE_COORDS {
                    bail!(name.position, "`{}` cannot be longer than gl_MaxTextureCoords", name.text);
                }
                if earlier.storage != again.storage {
                    return Ok(None);
                }
            }
            _ if builtin
                && earlier.ty == again.ty
                && (again.invariant || again.centroid)
                && !earlier.used => {}
            _ => return Ok(None),
        }
        earlier.ty = again.ty.clone();
        earlier.value = again.value.clone();
        earlier.initialized = again.initialized;
        earlier.invariant |= again.invariant;
        earlier.centroid |= again.centroid;
        Ok(Some(id))
    }
}

fn check_storage(name: &Token, variable: &Variable) -> Result<()> {
    let Variable { ty, storage, .. } = variable;
    let is_float = |ty: &Type| ty.shape().is_some_and(|shape| shape.scalar == Scalar::Float);
    let rule = match storage {
        _ if *ty == Type::Void => "a variable must hold something",
        Storage::Uniform => return Ok(()),
        Storage::Attribute if !is_float(ty) => "an attribute is a float, vec or mat",
        Storage::Varying if !is_float(ty.element()) => {
            "a varying is a float, vec or mat, or an array of them"
        }
        _ if ty.has_sampler() => "samplers must be uniforms or parameters",
        _ => return Ok(()),
    };
    bail!(name.position, "`{}` cannot have the type {ty}: {rule}", name.text)
}
