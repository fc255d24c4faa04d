//! The types that operators take and give (GLSL 3.30, sections 5.7 to 5.9).

use super::parser::Parser;
use crate::operation::{Binary, Operation};
use crate::preprocess::Token;
use crate::tree::{Effect, ExprId, ExprKind, VariableId};
use crate::types::{Shape, Type};
use crate::variable::{Storage, Variable};
use ferrogl_ir::{Position, Result, Scalar, Stage, bail};

fn numeric(ty: &Type) -> Option<Shape> {
    ty.shape().filter(|shape| shape.scalar != Scalar::Bool)
}

impl Parser<'_> {
    /// The type that both convert to.
    fn common_type(&self, a: &Type, b: &Type) -> Option<Type> {
        [(a, b), (b, a)].into_iter().find(|(from, to)| self.fits(from, to)).map(|(_, to)| to.clone())
    }

    /// Whether values of a type can be assigned, compared and chosen as wholes.
    fn is_first_class(&self, ty: &Type) -> bool {
        !ty.has_sampler() && !ty.is_unsized() && (self.dialect.since(120, 300) || !ty.is_array())
    }

    fn arithmetic_type(&self, operator: Binary, left: &Type, right: &Type) -> Option<Type> {
        let (l, r) = (numeric(left)?, numeric(right)?);
        if operator.needs_integers() && (l.scalar == Scalar::Float || r.scalar == Scalar::Float) {
            return None;
        }
        if operator.is_shift() {
            return (r.rows == 1 || r.rows == l.rows).then(|| left.clone());
        }
        let scalar =
            self.common_type(&Type::vector(l.scalar, 1), &Type::vector(r.scalar, 1))?.shape()?.scalar;
        let (columns, rows) = match (l.is_matrix(), r.is_matrix()) {
            _ if l.size() == 1 => (r.columns, r.rows),
            _ if r.size() == 1 => (l.columns, l.rows),
            (true, _) if operator == Binary::Multiply => {
                (l.columns == r.rows).then_some((r.columns, l.rows))?
            }
            (_, true) if operator == Binary::Multiply => (l.rows == r.rows).then_some((1, r.columns))?,
            _ => ((l.columns, l.rows) == (r.columns, r.rows)).then_some((l.columns, l.rows))?,
        };
        Some(Type::Basic(Shape { scalar, rows, columns }))
    }

    fn check_has_bit_operations(&self, token: &Token) -> Result<()> {
        if !self.dialect.has_full_integers() {
            bail!(token.position, "the operator `{}` is reserved in {}", token.text, self.dialect);
        }
        Ok(())
    }

    /// The operator that `symbol`, a part of `token`, stands for. The logical ones are checked as `!=` is.
    pub(super) fn operator(&self, token: &Token, symbol: &str) -> Result<Binary> {
        let operator = Binary::from_symbol(symbol).unwrap_or(Binary::NotEqual);
        if operator.needs_integers() {
            self.check_has_bit_operations(token)?;
        }
        Ok(operator)
    }

    pub(super) fn binary(&mut self, token: &Token, left: ExprId, right: ExprId) -> Result<ExprId> {
        let operator = self.operator(token, &token.text)?;
        let (l, r) = (self.ty(left), self.ty(right));
        let logical = matches!(&*token.text, "^^" | "&&" | "||");
        let common = self.common_type(l, r);
        let boolean = |allowed: bool| allowed.then_some(Type::BOOL);
        let ty = match operator {
            _ if logical => boolean(common == Some(Type::BOOL)),
            Binary::Less | Binary::LessEqual | Binary::Greater | Binary::GreaterEqual => {
                boolean(common.as_ref().and_then(numeric).is_some_and(|shape| shape.size() == 1))
            }
            Binary::Equal | Binary::NotEqual => {
                boolean(common.as_ref().is_some_and(|ty| ty.size() > 0 && self.is_first_class(ty)))
            }
            _ => self.arithmetic_type(operator, l, r),
        };
        let Some(ty) = ty else { bail!(token.position, "cannot apply `{}` to {l} and {r}", token.text) };
        if token.is("&&") || token.is("||") {
            let decided = self.literal(token.is("||"));
            let (yes, no) = if token.is("&&") { (right, decided) } else { (decided, right) };
            return self.choice(token.position, left, yes, no);
        }
        let common = common.filter(|_| !operator.is_shift()).unwrap_or_else(|| ty.clone());
        let operands = vec![
            self.converted(token.position, left, &common)?,
            self.converted(token.position, right, &common)?,
        ];
        self.apply(token.position, Operation::Binary(operator), operands, ty)
    }

    pub(super) fn unary(&mut self, token: &Token, operand: ExprId, postfix: bool) -> Result<ExprId> {
        let ty = self.ty(operand).clone();
        match (&*token.text, numeric(&ty)) {
            ("~", Some(shape)) if shape.scalar != Scalar::Float => {
                self.check_has_bit_operations(token)?;
                self.apply(token.position, Operation::Complement, vec![operand], ty)
            }
            ("!", _) if ty == Type::BOOL => self.apply(token.position, Operation::Not, vec![operand], ty),
            ("+", Some(_)) => self.apply(token.position, Operation::Construct, vec![operand], ty),
            ("-", Some(_)) => self.apply(token.position, Operation::Negate, vec![operand], ty),
            (step @ ("++" | "--"), Some(_)) => {
                let amount = self.literal(if step == "++" { 1 } else { -1 });
                let amount = self.converted(token.position, amount, &ty)?;
                self.assign(token.position, operand, Some(Binary::Add), amount, postfix)
            }
            (operator, _) => bail!(token.position, "cannot apply `{operator}` to {ty}"),
        }
    }

    pub(super) fn choice(
        &mut self,
        position: Position,
        condition: ExprId,
        yes: ExprId,
        no: ExprId,
    ) -> Result<ExprId> {
        self.check_condition(position, condition)?;
        let Some(ty) = self.common_type(self.ty(yes), self.ty(no)).filter(|ty| self.is_first_class(ty))
        else {
            bail!(position, "`?:` cannot choose between {} and {}", self.ty(yes), self.ty(no));
        };
        let (yes, no) = (self.converted(position, yes, &ty)?, self.converted(position, no, &ty)?);
        let kind = match [condition, yes, no].map(|operand| self.constant_value(operand)) {
            [Some(condition), Some(yes), Some(no)] => {
                ExprKind::Constant(if condition[0] != 0 { yes } else { no }.clone())
            }
            _ => ExprKind::Conditional(condition, yes, no),
        };
        Ok(self.add(kind, ty))
    }

    /// Colours go out in one of three ways.
    fn check_color_output(&mut self, position: Position, id: VariableId) -> Result<()> {
        let (variables, stage) = (&self.shader.variables, self.shader.stage);
        let way = |variable: &Variable| match &*variable.name {
            _ if variable.storage != Storage::Out => None,
            "gl_FragColor" | "gl_SecondaryFragColorEXT" => Some(0),
            "gl_FragData" | "gl_SecondaryFragDataEXT" => Some(1),
            _ => (stage == Stage::Fragment && !variable.is_builtin()).then_some(2),
        };
        let written = &variables[id];
        if way(written).is_some() {
            let first = &variables[*self.color_output.get_or_insert(id)];
            if way(first) != way(written) {
                bail!(position, "a shader cannot write both {} and {}", first.name, written.name);
            }
        }
        Ok(())
    }

    /// Checks that an expression can be written, and notes that it is.
    pub(super) fn write_to(&mut self, position: Position, target: ExprId) -> Result<()> {
        let Some(id) = self.shader.root_variable(target) else {
            bail!(position, "cannot assign to a constant or to the result of an operation");
        };
        let variable = &self.shader.variables[id];
        if variable.read_only {
            bail!(position, "cannot assign to `{}`, which is read-only", variable.name);
        }
        self.check_color_output(position, id)?;
        let mut part = &self.shader.expressions[target];
        while let ExprKind::Swizzle(whole, _) | ExprKind::Index(whole, _) = part.kind {
            if let ExprKind::Swizzle(_, order) = part.kind
                && (1..part.ty.size()).any(|index| order[..index].contains(&order[index]))
            {
                bail!(position, "cannot assign to a swizzle that repeats a component");
            }
            part = &self.shader.expressions[whole];
        }
        self.shader.effects.push(Effect::Writes(id));
        Ok(())
    }

    pub(super) fn assign(
        &mut self,
        position: Position,
        target: ExprId,
        operator: Option<Binary>,
        value: ExprId,
        gives_old: bool,
    ) -> Result<ExprId> {
        let is_read_only = |id: VariableId| self.shader.variables[id].read_only;
        let is_dropped = self.dialect.lenient && self.shader.root_variable(target).is_some_and(is_read_only);
        if !is_dropped {
            self.write_to(position, target)?;
        }
        let (wanted, given) = (self.ty(target), self.ty(value));
        let fits = match operator {
            Some(operator) => self.arithmetic_type(operator, wanted, given).as_ref() == Some(wanted),
            None => self.fits(given, wanted) && self.is_first_class(wanted),
        };
        if !fits {
            bail!(position, "cannot assign {given} to {wanted} with this operator");
        }
        let value = self.converted(position, value, &wanted.clone())?;
        Ok(match operator {
            None if is_dropped => value,
            Some(_) if is_dropped => self.add(ExprKind::Sequence(value, target), self.ty(target).clone()),
            _ => self.add_assignment(target, operator, value, gives_old),
        })
    }

    pub(super) fn add_assignment(
        &mut self,
        target: ExprId,
        operator: Option<Binary>,
        value: ExprId,
        gives_old: bool,
    ) -> ExprId {
        self.add(ExprKind::Assign { target, operator, value, gives_old }, self.ty(target).clone())
    }
}
