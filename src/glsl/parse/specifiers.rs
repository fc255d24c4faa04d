//! Types as declarations spell them (GLSL 3.30, section 4.1).

use ferrogl_ir::limits::{STRUCT_FIELDS, STRUCT_NESTING, TYPE_SCALARS};
use ferrogl_ir::{Position, Result, Scalar, bail};
use rustc_hash::FxHashSet;

use super::parser::Parser;
use super::scopes::{Symbol, check_not_reserved};
use crate::preprocess::Kind;
use crate::types::{Field, Type};

/// For whatever has a value. A type that is only declared may be larger.
pub fn check_size(position: Position, ty: &Type) -> Result<()> {
    if ty.size().max(ty.element().size()) > TYPE_SCALARS {
        bail!(position, "the type {ty} holds more than {TYPE_SCALARS} scalars");
    }
    Ok(())
}

impl Parser<'_> {
    /// EXT_gpu_shader4 spells `uint` in two words.
    pub(super) fn at_unsigned_int(&self) -> bool {
        self.peek().is("unsigned") && self.at_keyword() && self.peek_at(1).is("int")
    }

    pub(super) fn type_specifier(&mut self) -> Result<Type> {
        let token = self.peek();
        let ty = if self.accept("struct") {
            self.structure(token.position)?
        } else if let Some(ty) = self.find_type(&token.text) {
            self.advance();
            ty
        } else if self.at_unsigned_int() {
            self.tokens = &self.tokens[2..];
            Type::vector(Scalar::Uint, 1)
        } else {
            self.check_not_failed(token)?;
            if Type::from_keyword(&token.text).is_some() {
                bail!(token.position, "{} has no type `{}`", self.dialect, token.text);
            }
            return self.unexpected("a type");
        };
        if self.peek().is("[") {
            self.needs(120, 100, token.position, "an array size after a type")?;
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
                length = match self
                    .constant_integer(size)
                    .filter(|_| self.sequences == sequences || self.dialect.es)
                {
                    Some(length @ 1..) => length as usize,
                    _ => bail!(position, "the size of an array must be a constant integer greater than zero"),
                };
            }
            self.expect("]")?;
            ty = ty.array(length);
        }
        Ok(ty)
    }

    fn structure(&mut self, position: Position) -> Result<Type> {
        let _level = self.nesting.enter(Some(position))?;
        let name = if self.peek().kind == Kind::Word { Some(self.identifier()?) } else { None };
        self.expect("{")?;
        let (mut fields, mut names) = (Vec::new(), FxHashSet::default());
        while fields.is_empty() || !self.accept("}") {
            let (start, qualifiers) = (self.position(), self.qualifiers()?);
            if !qualifiers.is_only_precision() {
                bail!(start, "a field takes no qualifier but a precision");
            }
            if self.dialect.enforces(120, 100) && self.peek().is("struct") {
                bail!(start, "in {} a structure cannot be defined inside another", self.dialect);
            }
            let base = self.type_specifier()?;
            let precision = self.precision_of(start, qualifiers.precision, &base)?;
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
                fields.push(Field { name: field.text.to_string(), ty, precision });
                if !self.accept(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        let ty = Type::structure(name.map_or("", |name| &name.text), fields);
        if ty.depth() > STRUCT_NESTING {
            bail!(position, "structures are nested more than {STRUCT_NESTING} deep");
        }
        if let Some(name) = name {
            self.declare(name, Symbol::Struct(ty.clone()))?;
        }
        Ok(ty)
    }
}
