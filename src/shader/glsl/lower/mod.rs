//! Runs a stage symbolically, which inlines its calls, unrolls its short loops and folds its constants.
//!
//! Each scalar of each variable is a slot that holds the value it has at the current point.

mod branches;
mod loops;
mod places;

use branches::{BROKE, Branch, DISCARDED, FLAGS, JUMPED, RETURNED};
use ferrogl_ir::Output;
use places::Home;

use super::builtin::variables::Binding;
use super::link::unit::{Definition, Unit};
use super::operation::{Binary, Operand, Operation};
use super::tree::{BlockId, Expr, ExprId, ExprKind, Statement};
use super::types::Type;
use crate::error::{Result, bail};
use crate::ir::{Builder, Code, Value};
use crate::limits::INLINED_SIZE;
use crate::nesting::Nesting;

struct Lowering<'a> {
    b: Builder,
    unit: &'a Unit<'a>,
    nesting: &'a Nesting,
    /// The shader whose code is being lowered.
    shader: usize,
    homes: Vec<Option<Home>>,
    slots: Vec<Value>,
    /// Slots with the values that they had before each write, so that a branch can be undone.
    journal: Vec<(usize, Value)>,
    /// Branches that leave out the lanes that have jumped.
    guards: Vec<Branch>,
    /// True in the lanes that reach the current point.
    path: Value,
    loops: usize,
}

pub fn lower(unit: &Unit, nesting: &Nesting) -> Result<Code> {
    let mut lowering = Lowering {
        b: Builder::new(),
        unit,
        nesting,
        shader: 0,
        homes: vec![None; unit.variables.len()],
        slots: vec![Value::ZERO; FLAGS],
        journal: Vec::new(),
        guards: Vec::new(),
        path: Value::ONE,
        loops: 0,
    };
    for (id, variable) in unit.variables.iter().enumerate() {
        if variable.global && (variable.used || unit.written[id]) && variable.binding.is_none() {
            lowering.initialize(id, None)?;
        }
    }
    for (index, shader) in unit.shaders.iter().enumerate() {
        lowering.shader = index;
        shader.prologue.iter().try_for_each(|(statement, _)| lowering.statement(statement))?;
    }
    lowering.call(unit.main, &[])?;
    lowering.finish()
}

impl<'a> Lowering<'a> {
    fn finish(mut self) -> Result<Code> {
        for (id, variable) in self.unit.variables.iter().enumerate().filter(|(id, _)| self.unit.written[*id])
        {
            let Some(Binding::Outputs(outputs)) = &variable.binding else { continue };
            let whole = self.whole(id)?;
            for (&output, value) in outputs.iter().zip(self.read(&whole)) {
                let needless = match output {
                    Output::Varying(_, component) => {
                        value == if component == 3 { Value::ONE } else { Value::ZERO }
                    }
                    Output::FragData(buffer, _) => {
                        variable.used_elements().is_some_and(|used| usize::from(buffer) >= used)
                    }
                    _ => false,
                };
                self.b.code.outputs.extend((!needless).then_some((output, value)));
            }
        }
        self.b.code.discarded = Some(self.slots[DISCARDED]).filter(|&discarded| discarded != Value::ZERO);
        Ok(self.b.code)
    }

    fn charge(&mut self, work: usize) -> Result<()> {
        self.b.work += work;
        if self.b.work > INLINED_SIZE {
            bail!(
                None,
                "with its calls inlined, the {} shader exceeds {INLINED_SIZE} operations",
                self.unit.shaders[0].stage
            );
        }
        self.b.check_memory()
    }

    fn node(&self, id: ExprId) -> &'a Expr {
        &self.unit.shaders[self.shader].expressions[id]
    }

    fn block(&mut self, id: BlockId) -> Result<()> {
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

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        self.charge(1)?;
        let mut raise = |flags: &[usize]| flags.iter().for_each(|&flag| self.set(flag, Value::ONE));
        match *statement {
            Statement::Continue => raise(&[JUMPED]),
            Statement::Break => raise(&[JUMPED, BROKE]),
            Statement::Return => raise(&[JUMPED, BROKE, RETURNED]),
            // The lane goes on, since its neighbours may take derivatives.
            Statement::Discard => raise(&[DISCARDED]),
            Statement::Evaluate(expression) => drop(self.evaluate(expression)?),
            Statement::Declare(id, initializer) => {
                let values = initializer.map(|initializer| self.evaluate(initializer)).transpose()?;
                self.initialize(self.unit.ids[self.shader][id], values.as_deref())?;
            }
            Statement::If(condition, yes, no) => {
                let condition = self.evaluate(condition)?[0];
                self.fork(condition, |this, taken| {
                    this.block(if taken { yes } else { no }).map(|()| Vec::new())
                })?;
            }
            Statement::Loop(ref iteration) => self.iterate(iteration)?,
        }
        Ok(())
    }

    fn evaluate(&mut self, id: ExprId) -> Result<Vec<Value>> {
        let _level = self.nesting.enter(None)?;
        let Expr { kind, ty } = self.node(id);
        self.charge(1 + ty.size())?;
        match *kind {
            ExprKind::Constant(ref value) => {
                Ok(value.iter().map(|&number| self.b.constant(number)).collect())
            }
            ExprKind::Variable(_) | ExprKind::Index(..) | ExprKind::Field(..) | ExprKind::Swizzle(..) => {
                self.place(id).map(|place| self.read(&place))
            }
            ExprKind::Apply(operation, ref operands) => self.apply(operation, operands, ty),
            ExprKind::Assign { target, operator, value, gives_old } => {
                self.assign(target, operator, value, gives_old)
            }
            ExprKind::Conditional(condition, yes, no) => {
                let condition = self.evaluate(condition)?[0];
                self.fork(condition, |this, taken| this.evaluate(if taken { yes } else { no }))
            }
            ExprKind::Sequence(first, second) => self.evaluate(first).and_then(|_| self.evaluate(second)),
            ExprKind::Call(function, ref arguments) => match self.unit.definitions[self.shader][function] {
                Some(definition) => self.call(definition, arguments),
                None => bail!(
                    None,
                    "`{}` is called but never defined",
                    self.unit.function((self.shader, function)).name
                ),
            },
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

    fn call(&mut self, callee: Definition, arguments: &[ExprId]) -> Result<Vec<Value>> {
        let (body, ids) = (self.unit.body(callee), &self.unit.ids[callee.0]);
        let mut passed = Vec::new();
        for (parameter, &argument) in self.unit.function(callee).parameters.iter().zip(arguments) {
            let place = self.place(argument)?;
            self.charge(parameter.ty.size())?;
            passed.push((parameter.copy_in.then(|| self.read(&place)), parameter.copy_out.then_some(place)));
        }
        for (&parameter, (values, _)) in body.parameters.iter().zip(&passed) {
            self.initialize(ids[parameter], values.as_deref())?;
        }
        self.initialize(ids[body.result], None)?;
        let caller = std::mem::replace(&mut self.shader, callee.0);
        self.block(body.block)?;
        self.shader = caller;
        self.lower_flags();
        for (&parameter, (_, place)) in body.parameters.iter().zip(&passed) {
            if let Some(place) = place {
                let values = self.whole(ids[parameter]).map(|whole| self.read(&whole))?;
                self.write(place, &values);
            }
        }
        self.whole(ids[body.result]).map(|whole| self.read(&whole))
    }
}
