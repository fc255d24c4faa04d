//! Statements and expressions.

use ferrogl_ir::{Result, Value, bail};

use super::lowering::{BROKE, CONTINUED, JUMPED, Lowering, RETURNED};
use crate::builtin::formulas::split;
use crate::operand::Operand;
use crate::operation::{Binary, Operation};
use crate::tree::{BlockId, Expr, ExprId, ExprKind, Statement};
use crate::types::Type;

impl<'a> Lowering<'a> {
    pub(super) fn block(&mut self, id: BlockId) -> Result<()> {
        let _level = self.nesting.enter(None)?;
        let open = self.guards.len();
        for statement in &self.unit.shaders[self.shader].blocks[id] {
            if !self.guard() {
                break;
            }
            self.statement(statement)?;
        }
        self.close_guards(open)
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Result<()> {
        self.charge(1)?;
        match *statement {
            Statement::EndSwitch => self.raise(JUMPED, Value::TRUE),
            Statement::Continue => self.raise(CONTINUED, Value::TRUE),
            Statement::Break => self.raise(BROKE, Value::TRUE),
            Statement::Return => self.raise(RETURNED, Value::TRUE),
            Statement::Discard => self.discard_if(Value::TRUE),
            Statement::Evaluate(expression) => drop(self.evaluate(expression)?),
            Statement::Declare(id, initializer) => {
                let values = initializer.map(|initializer| self.evaluate(initializer)).transpose()?;
                self.initialize(self.unit.ids[self.shader][id], values.as_deref())?;
            }
            Statement::If(condition, yes, no) => self.selection(condition, yes, no)?,
            Statement::Switch(selector, ref cases) => self.switch(selector, cases)?,
            Statement::Loop(ref iteration) => self.iterate(iteration)?,
        }
        Ok(())
    }

    fn selection(&mut self, condition: ExprId, yes: BlockId, no: BlockId) -> Result<()> {
        let (condition, blocks) = (self.evaluate(condition)?[0], &self.unit.shaders[self.shader].blocks);
        if let ([Statement::Discard], []) = (&blocks[yes][..], &blocks[no][..]) {
            self.discard_if(condition);
            return Ok(());
        }
        self.fork(condition, |this, taken| this.block(if taken { yes } else { no }).map(|()| Vec::new()))
            .map(drop)
    }

    /// It is no jump, since neighbours may take derivatives of what follows.
    fn discard_if(&mut self, condition: Value) {
        if !self.is_counting {
            self.b.discard_if(condition, true);
        }
    }

    pub(super) fn evaluate(&mut self, id: ExprId) -> Result<Vec<Value>> {
        let _level = self.nesting.enter(None)?;
        let Expr { kind, ty } = self.node(id);
        self.charge(1 + ty.size())?;
        match *kind {
            ExprKind::Constant(ref value) => {
                Ok(ty.map_scalars(|index, scalar| self.b.word(scalar, value[index])))
            }
            ExprKind::Variable(_) | ExprKind::Index(..) | ExprKind::Field(..) | ExprKind::Swizzle(..) => {
                self.place(id).map(|place| self.read(&place))
            }
            ExprKind::Apply(operation, ref operands) => self.apply(operation, operands, ty),
            ExprKind::Instance(..) => Ok(Vec::new()),
            ExprKind::Split(value, target) => self.split(value, target),
            ExprKind::EmitVertex => self.emit_vertex().map(|()| Vec::new()),
            ExprKind::EndPrimitive => self.end_primitive().map(|()| Vec::new()),
            ExprKind::Assign { target, operator, value, gives_old } => {
                self.assign(target, operator, value, gives_old)
            }
            ExprKind::Conditional(condition, yes, no) => {
                let condition = self.evaluate(condition)?[0];
                self.fork(condition, |this, taken| this.evaluate(if taken { yes } else { no }))
            }
            ExprKind::Sequence(first, second) => self.evaluate(first).and_then(|_| self.evaluate(second)),
            ExprKind::Call(function, ref arguments, ref effects) => {
                match self.unit.definitions[self.shader][function] {
                    Some(definition) => self.call(definition, arguments, effects),
                    None => bail!(
                        None,
                        "`{}` is called but never defined",
                        self.unit.function((self.shader, function)).name
                    ),
                }
            }
        }
    }

    fn operand(&mut self, id: ExprId) -> Result<Operand<'a>> {
        Ok(Operand { ty: &self.node(id).ty, values: self.evaluate(id)? })
    }

    fn apply(&mut self, operation: Operation, ids: &[ExprId], result: &Type) -> Result<Vec<Value>> {
        let mut operands = Vec::new();
        for &id in ids {
            operands.push(self.operand(id)?);
        }
        Ok(operation.expand(&mut self.b, &operands, result))
    }

    fn split(&mut self, value: ExprId, target: ExprId) -> Result<Vec<Value>> {
        let (values, place) = (self.evaluate(value)?, self.place(target)?);
        let (fractions, wholes): (_, Vec<_>) =
            values.into_iter().map(|value| split(&mut self.b, value)).unzip();
        self.write(&place, &wholes);
        Ok(fractions)
    }

    fn assign(
        &mut self,
        target: ExprId,
        operator: Option<Binary>,
        value: ExprId,
        gives_old: bool,
    ) -> Result<Vec<Value>> {
        let (place, ty) = (self.place(target)?, &self.node(target).ty);
        let right = self.operand(value)?;
        let Some(operator) = operator else {
            self.write(&place, &right.values);
            return Ok(right.values);
        };
        let operands = [Operand { ty, values: self.read(&place) }, right];
        let new = Operation::Binary(operator).expand(&mut self.b, &operands, ty);
        self.write(&place, &new);
        let [old, _] = operands;
        Ok(if gives_old { old.values } else { new })
    }
}
