//! The grammar of expressions (GLSL 3.30, section 5.1).

use std::sync::Arc;

use super::parser::Parser;
use super::scopes::Symbol;
use crate::dialect::NEVER;
use crate::operand::Operand;
use crate::operation::Operation;
use crate::preprocess::{Kind, Token, integer, precedence};
use crate::tree::{Effect, Expr, ExprId, ExprKind, VariableId};
use crate::types::{Shape, Type};
use crate::variable::Storage;
use ferrogl_ir::limits::INLINED_SIZE;
use ferrogl_ir::{Position, Result, Stage, Word, bail};

impl Parser<'_> {
    pub(super) fn add(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.shader.expressions.push(Expr { kind, ty });
        self.shader.expressions.len() - 1
    }

    pub(super) fn literal<T: Word>(&mut self, value: T) -> ExprId {
        self.add(ExprKind::Constant([value.to_word()].into()), Type::vector(T::SCALAR, 1))
    }

    pub(super) fn constant_value(&self, expression: ExprId) -> Option<&Arc<[u32]>> {
        match &self.shader.expressions[expression].kind {
            ExprKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The value of a constant `int` or `uint`.
    pub(super) fn constant_integer(&self, expression: ExprId) -> Option<i64> {
        let word = self.constant_value(expression).filter(|_| self.ty(expression).is_integer())?[0];
        Some(if *self.ty(expression) == Type::INT { (word as i32).into() } else { word.into() })
    }

    pub(super) fn add_constant(&mut self, position: Position, value: Arc<[u32]>, ty: Type) -> Result<ExprId> {
        self.folder.work += value.len();
        if self.folder.work > INLINED_SIZE {
            bail!(position, "the constant expressions take more than {INLINED_SIZE} operations");
        }
        self.folder.check_memory()?;
        Ok(self.add(ExprKind::Constant(value), ty))
    }

    /// Gives a constant where the operands are constants.
    pub(super) fn apply(
        &mut self,
        position: Position,
        operation: Operation,
        operands: Vec<ExprId>,
        ty: Type,
    ) -> Result<ExprId> {
        let foldable = !matches!(operation, Operation::Builtin(function) if !function.is_foldable() || !self.dialect.since(120, 100));
        if !foldable
            || operands.is_empty()
            || operands.iter().any(|&operand| self.constant_value(operand).is_none())
        {
            return Ok(self.add(ExprKind::Apply(operation, operands), ty));
        }
        let mut constants = Vec::new();
        for Expr { kind, ty } in operands.iter().map(|&operand| &self.shader.expressions[operand]) {
            if let ExprKind::Constant(value) = kind {
                constants.push(Operand {
                    ty,
                    values: ty.map_scalars(|n, scalar| self.folder.word(scalar, value[n])),
                });
            }
        }
        let values = operation.expand(&mut self.folder, &constants, &ty);
        let value = values.iter().map(|&value| self.folder.as_constant(value).unwrap_or(0)).collect();
        self.add_constant(position, value, ty)
    }

    /// Makes the implicit conversion to the scalars of `to`, where one is needed.
    pub(super) fn converted(&mut self, position: Position, value: ExprId, to: &Type) -> Result<ExprId> {
        match (self.ty(value).shape(), to.shape()) {
            (Some(from), Some(Shape { scalar, .. })) if from.scalar != scalar => {
                self.apply(position, Operation::Construct, vec![value], Type::Basic(Shape { scalar, ..from }))
            }
            _ => Ok(value),
        }
    }

    pub(super) fn expression(&mut self) -> Result<ExprId> {
        let mut first = self.assignment()?;
        while self.accept(",") {
            let second = self.assignment()?;
            self.sequences += 1;
            first = match self.constant_value(first).and(self.constant_value(second)) {
                Some(_) if !self.dialect.since(NEVER, 300) => second,
                _ => self.add(ExprKind::Sequence(first, second), self.ty(second).clone()),
            };
        }
        Ok(first)
    }

    pub(super) fn assignment(&mut self) -> Result<ExprId> {
        let first = self.peek();
        let target = self.conditional()?;
        let operator = match &*self.peek().text {
            "=" => None,
            symbol @ ("+=" | "-=" | "*=" | "/=" | "%=" | "<<=" | ">>=" | "&=" | "|=" | "^=") => {
                Some(self.operator(self.peek(), &symbol[..symbol.len() - 1])?)
            }
            _ => return Ok(target),
        };
        let position = self.advance().position;
        let _level = self.nesting.enter(Some(position))?;
        let value = self.assignment()?;
        if self.dialect.lenient
            && self.is_named_constant(first, target)
            && self.fits(self.ty(value), self.ty(target))
        {
            return self.converted(position, value, &self.ty(target).clone());
        }
        self.assign(position, target, operator, value, false)
    }

    /// Folding has left no trace of the variable but the `first` token of the expression.
    fn is_named_constant(&self, first: &Token, expression: ExprId) -> bool {
        self.constant_value(expression).is_some()
            && matches!(self.scopes.find(&first.text), Some(Symbol::Variable(_)))
    }

    pub(super) fn conditional(&mut self) -> Result<ExprId> {
        let condition = self.operators(0)?;
        let position = self.position();
        if !self.accept("?") {
            return Ok(condition);
        }
        let _level = self.nesting.enter(Some(position))?;
        let yes = self.expression()?;
        self.expect(":")?;
        let no = self.assignment()?;
        self.choice(position, condition, yes, no)
    }

    fn operators(&mut self, looser: u8) -> Result<ExprId> {
        let mut left = self.prefixed()?;
        while let Some(binding) = precedence(&self.peek().text).filter(|&binding| binding > looser) {
            let operator = self.advance();
            let right = self.operators(binding)?;
            left = self.binary(operator, left, right)?;
        }
        Ok(left)
    }

    fn prefixed(&mut self) -> Result<ExprId> {
        let token = self.peek();
        let _level = self.nesting.enter(Some(token.position))?;
        if matches!(&*token.text, "+" | "-" | "!" | "~" | "++" | "--") {
            self.advance();
            let operand = self.prefixed()?;
            return self.unary(token, operand, false);
        }
        let mut operand = self.primary()?;
        while matches!(&*self.peek().text, "[" | "." | "++" | "--") {
            let token = self.advance();
            operand = match &*token.text {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    self.index(token.position, operand, index)?
                }
                "." => self.member(operand)?,
                _ => self.unary(token, operand, true)?,
            };
        }
        Ok(operand)
    }

    fn primary(&mut self) -> Result<ExprId> {
        let token = self.peek();
        if self.accept("(") {
            let inner = self.expression()?;
            return self.expect(")").map(|()| inner);
        }
        match token.kind {
            Kind::Number => self.number(),
            Kind::Word if self.accept("true") || self.accept("false") => Ok(self.literal(token.is("true"))),
            Kind::Word if self.find_type(&token.text).is_some() || self.at_unsigned_int() => {
                self.constructor()
            }
            Kind::Word if self.peek_at(1).is("(") => self.call(),
            Kind::Word => self.named_variable(),
            _ => self.unexpected("an expression"),
        }
    }

    fn number(&mut self) -> Result<ExprId> {
        let Token { text, position, .. } = self.advance();
        let unsigned = text.strip_suffix(['u', 'U']).filter(|_| self.dialect.has_full_integers());
        if let Some(value) = integer(unsigned.unwrap_or(text)) {
            if value > u32::MAX.into() && self.dialect.since(130, 300) {
                bail!(*position, "`{text}` does not fit in 32 bits");
            }
            return Ok(if unsigned.is_some() {
                self.literal(value as u32)
            } else {
                self.literal(value as i32)
            });
        }
        let digits = text.strip_suffix(['f', 'F']).filter(|_| self.dialect.since(110, 300)).unwrap_or(text);
        match digits.parse() {
            Ok(value) if digits.contains(['.', 'e', 'E']) => Ok(self.literal::<f32>(value)),
            _ => bail!(*position, "`{text}` is not a valid number"),
        }
    }

    fn named_variable(&mut self) -> Result<ExprId> {
        let name = self.identifier()?;
        if name.is("gl_in") && self.shader.stage == Stage::Geometry && self.scopes.find("gl_in").is_none() {
            self.declare_gl_in();
        }
        match self.scopes.find(&name.text) {
            Some(&Symbol::Variable(id)) => Ok(self.use_variable(id)),
            Some(&Symbol::Instance(interface)) => {
                Ok(self.add(ExprKind::Instance(interface, None), Type::Void))
            }
            _ => self.declared_variable(name).map(|id| self.use_variable(id)),
        }
    }

    pub(super) fn use_variable(&mut self, id: VariableId) -> ExprId {
        let variable = &mut self.shader.variables[id];
        variable.used = true;
        variable.whole_uses += 1;
        let ty = variable.whole_type();
        if let (Storage::Const, Some(value)) = (variable.storage, variable.value.clone()) {
            return self.add(ExprKind::Constant(value), ty);
        }
        if variable.global {
            self.shader.effects.push(Effect::Uses(id));
        }
        self.add(ExprKind::Variable(id), ty)
    }
}
