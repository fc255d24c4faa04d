//! The grammar of expressions (GLSL 1.20, section 5.1).

use std::sync::Arc;

use super::parser::Parser;
use crate::operand::Operand;
use crate::operation::{Binary, Operation};
use crate::preprocess::{Kind, Token, integer, precedence};
use crate::tree::{Effect, Expr, ExprId, ExprKind, VariableId};
use crate::types::{Shape, Type};
use crate::variable::Storage;
use ferrogl_ir::limits::{INLINED_SIZE, TEXTURE_COORDS, TYPE_SCALARS};
use ferrogl_ir::{Position, Result, Word, bail};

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

    fn add_constant(&mut self, position: Position, value: Arc<[u32]>, ty: Type) -> Result<ExprId> {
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
        let foldable =
            !matches!(operation, Operation::Builtin(function) if !function.is_foldable() || !self.is_120());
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
                Some(_) => second,
                None => self.add(ExprKind::Sequence(first, second), self.ty(second).clone()),
            };
        }
        Ok(first)
    }

    pub(super) fn assignment(&mut self) -> Result<ExprId> {
        let target = self.conditional()?;
        let operator = match &*self.peek().text {
            "=" => None,
            "+=" => Some(Binary::Add),
            "-=" => Some(Binary::Subtract),
            "*=" => Some(Binary::Multiply),
            "/=" => Some(Binary::Divide),
            "%=" | "<<=" | ">>=" | "&=" | "|=" | "^=" => return reserved_operator(self.peek()),
            _ => return Ok(target),
        };
        let position = self.advance().position;
        let _level = self.nesting.enter(Some(position))?;
        let value = self.assignment()?;
        self.assign(position, target, operator, value, false)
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
            Kind::Word if self.find_type(&token.text).is_some() => self.constructor(),
            Kind::Word if self.peek_at(1).is("(") => self.call(),
            Kind::Word => self.named_variable(),
            _ => self.unexpected("an expression"),
        }
    }

    fn number(&mut self) -> Result<ExprId> {
        let Token { text, position, .. } = self.advance();
        if let Some(value) = integer(text) {
            return Ok(self.literal(value as i32));
        }
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        match digits.parse() {
            Ok(value) if digits.contains(['.', 'e', 'E']) => Ok(self.literal::<f32>(value)),
            _ => bail!(*position, "`{text}` is not a valid number"),
        }
    }

    fn named_variable(&mut self) -> Result<ExprId> {
        let name = self.identifier()?;
        match self.find_variable(&name.text) {
            Some(id) => Ok(self.use_variable(id)),
            None => bail!(name.position, "`{}` is not declared", name.text),
        }
    }

    pub(super) fn use_variable(&mut self, id: VariableId) -> ExprId {
        let variable = &mut self.shader.variables[id];
        variable.used = true;
        variable.whole_uses += 1;
        let ty = variable.ty.clone();
        if let (Storage::Const, Some(value)) = (variable.storage, variable.value.clone()) {
            return self.add(ExprKind::Constant(value), ty);
        }
        if variable.global {
            self.shader.effects.push(Effect::Uses(id));
        }
        self.add(ExprKind::Variable(id), ty)
    }

    fn index(&mut self, position: Position, whole: ExprId, index: ExprId) -> Result<ExprId> {
        let Some((element, length)) = self.ty(whole).indexed() else {
            bail!(position, "cannot index a value of type {}", self.ty(whole));
        };
        if *self.ty(index) != Type::INT {
            bail!(position, "an index must be an int, not {}", self.ty(index));
        }
        let number = self.constant_value(index).map(|value| value[0] as i32);
        let of_array = self.ty(whole).is_array();
        let direct = matches!(self.shader.expressions[whole].kind, ExprKind::Variable(_));
        let variable = self.shader.root_variable(whole).map(|id| &mut self.shader.variables[id]);
        let Some(number) = number else {
            if length == 0 {
                bail!(
                    position,
                    "an array needs a declared size before it takes an index that is not constant"
                );
            }
            if let Some(variable) = variable.filter(|_| of_array) {
                variable.dynamically_indexed = true;
            }
            return Ok(self.add(ExprKind::Index(whole, index), element));
        };
        let limit = match &variable {
            _ if length > 0 => length,
            Some(variable) if variable.binding.is_some() => TEXTURE_COORDS,
            _ => TYPE_SCALARS / element.size(),
        };
        if !(0..limit as i32).contains(&number) {
            bail!(position, "the index {number} is outside the range 0 to {}", limit - 1);
        }
        if let Some(variable) = variable.filter(|_| direct) {
            variable.whole_uses -= 1;
            variable.reach = variable.reach.max(number as usize + 1);
        }
        let offset = number as usize * element.size();
        self.part(position, ExprKind::Index(whole, index), whole, offset, element)
    }

    fn part(
        &mut self,
        position: Position,
        kind: ExprKind,
        whole: ExprId,
        offset: usize,
        ty: Type,
    ) -> Result<ExprId> {
        match self.constant_value(whole) {
            Some(value) => self.add_constant(position, value[offset..][..ty.size()].into(), ty),
            None => Ok(self.add(kind, ty)),
        }
    }

    fn member(&mut self, whole: ExprId) -> Result<ExprId> {
        let Token { text: name, position, .. } = self.identifier()?;
        let ty = self.ty(whole).clone();
        match &ty {
            Type::Array(_, length) if **name == *"length" => {
                self.needs_120(*position, "the length method")?;
                self.expect("(")?;
                self.expect(")")?;
                if *length == 0 {
                    bail!(*position, "this array has no declared length");
                }
                return Ok(self.literal(*length as i32));
            }
            Type::Struct(structure) => {
                let mut offset = 0;
                for field in &structure.fields {
                    if *field.name == **name {
                        return self.part(
                            *position,
                            ExprKind::Field(whole, offset),
                            whole,
                            offset,
                            field.ty.clone(),
                        );
                    }
                    offset += field.ty.size();
                }
            }
            Type::Basic(shape) if !shape.is_matrix() && shape.rows > 1 => {
                if let Some(order) = swizzle(name, shape.rows) {
                    let ty = Type::vector(shape.scalar, name.len() as u8);
                    let picked = |value: &Arc<[u32]>| {
                        order[..name.len()].iter().map(|&n| value[usize::from(n)]).collect()
                    };
                    let kind = self
                        .constant_value(whole)
                        .map(picked)
                        .map_or(ExprKind::Swizzle(whole, order), ExprKind::Constant);
                    return Ok(self.add(kind, ty));
                }
            }
            _ => {}
        }
        bail!(*position, "a value of type {ty} has no `{name}`")
    }
}

fn swizzle(letters: &str, size: u8) -> Option<[u8; 4]> {
    let set = ["xyzw", "rgba", "stpq"].into_iter().find(|set| set.contains(&letters[..1]))?;
    let mut order = [0; 4];
    for (index, letter) in letters.chars().enumerate() {
        *order.get_mut(index)? = set[..size.into()].find(letter)? as u8;
    }
    Some(order)
}

pub fn reserved_operator(operator: &Token) -> Result<ExprId> {
    bail!(operator.position, "the operator `{}` is reserved before GLSL 1.30", operator.text)
}
