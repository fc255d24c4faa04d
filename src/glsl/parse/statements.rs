//! Statements (GLSL 3.30, chapter 6). Braces only scope names, so they leave no trace in the tree.

use super::parser::Parser;
use super::recovery::Resume;
use crate::dialect::Extension;
use crate::tree::{BlockId, Effect, ExprId, Loop, Statement};
use crate::types::Type;
use ferrogl_ir::Stage;
use ferrogl_ir::{Position, Result, bail};

impl Parser<'_> {
    pub(super) fn add_block(&mut self, statements: Vec<Statement>) -> BlockId {
        self.shader.blocks.push(statements);
        self.shader.blocks.len() - 1
    }

    pub(super) fn statements_until_brace(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        while !self.accept("}") {
            self.checked_statement(statements)?;
        }
        Ok(())
    }

    /// A statement whose error does not fail those around it.
    pub(super) fn checked_statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        self.recovering(Resume::AfterStatement, |this| this.statement(statements)).map(drop)
    }

    fn statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let position = self.position();
        let _level = self.nesting.enter(Some(position))?;
        match &*self.peek().text {
            "{" => {
                self.advance();
                self.scopes.open();
                self.statements_until_brace(statements)?;
                self.scopes.close();
                Ok(())
            }
            "if" => self.selection(statements),
            "switch" if self.at_keyword() => self.switch(statements),
            "for" | "while" | "do" => self.iteration(statements),
            "break" | "continue" | "discard" | "return" => self.jump(position, statements),
            _ => self.simple_statement(statements),
        }
    }

    fn simple_statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        if self.starts_declaration() {
            return self.declaration(statements);
        }
        if !self.peek().is(";") {
            statements.push(Statement::Evaluate(self.expression()?));
        }
        self.expect(";")
    }

    fn scoped_block(&mut self) -> Result<BlockId> {
        let mut statements = Vec::new();
        self.scopes.open();
        self.checked_statement(&mut statements)?;
        self.scopes.close();
        Ok(self.add_block(statements))
    }

    fn condition(&mut self, may_declare: bool) -> Result<ExprId> {
        let position = self.position();
        let declares = may_declare && self.starts_declaration();
        let condition = if declares { self.condition_declaration()? } else { self.expression()? };
        self.check_condition(position, condition).map(|()| condition)
    }

    pub(super) fn check_condition(&self, position: Position, condition: ExprId) -> Result<()> {
        if *self.ty(condition) != Type::BOOL {
            bail!(position, "a condition must be a bool, not {}", self.ty(condition));
        }
        Ok(())
    }

    fn parenthesized_condition(&mut self, may_declare: bool) -> Result<ExprId> {
        let condition = self.recovering(Resume::AfterParentheses, |this| {
            this.expect("(")?;
            let condition = this.condition(may_declare)?;
            this.expect(")").map(|()| condition)
        })?;
        Ok(condition.unwrap_or_else(|| self.literal(false)))
    }

    fn selection(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        self.advance();
        let condition = self.parenthesized_condition(false)?;
        let yes = self.scoped_block()?;
        let no = if self.accept("else") { self.scoped_block()? } else { self.add_block(Vec::new()) };
        statements.push(Statement::If(condition, yes, no));
        Ok(())
    }

    fn iteration(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let keyword = self.advance();
        self.scopes.open();
        let mut iteration = self.start_loop();
        if keyword.is("for") {
            iteration = self
                .recovering(Resume::AfterParentheses, |this| this.for_head(statements))?
                .unwrap_or(iteration);
        } else if keyword.is("while") {
            iteration.condition = Some(self.parenthesized_condition(true)?);
            iteration.condition_calls = self.calls_since(iteration.effects.start);
        }
        let (mut body, switches) = (Vec::new(), std::mem::take(&mut self.switches));
        self.loops += 1;
        // In GLSL ES the body shares the scope of the head.
        if self.dialect.es && self.accept("{") {
            self.statements_until_brace(&mut body)?;
        } else {
            self.checked_statement(&mut body)?;
        }
        (self.loops, self.switches) = (self.loops - 1, switches);
        iteration.body = self.add_block(body);
        self.scopes.close();
        if keyword.is("do") {
            self.expect("while")?;
            iteration.repeat = Some(self.parenthesized_condition(false)?);
            self.expect(";")?;
        }
        (iteration.effects.end, iteration.locals.end) =
            (self.shader.effects.len(), self.shader.variables.len());
        statements.push(Statement::Loop(iteration));
        Ok(())
    }

    /// A loop that starts here, and has nothing yet.
    fn start_loop(&self) -> Loop {
        let (effect, local) = (self.shader.effects.len(), self.shader.variables.len());
        Loop {
            condition: None,
            body: 0,
            step: None,
            repeat: None,
            condition_calls: false,
            locals: local..local,
            effects: effect..effect,
        }
    }

    fn calls_since(&self, effect: usize) -> bool {
        self.shader.effects[effect..].iter().any(|effect| matches!(effect, Effect::Calls(_)))
    }

    fn for_head(&mut self, statements: &mut Vec<Statement>) -> Result<Loop> {
        self.expect("(")?;
        self.simple_statement(statements)?;
        let mut iteration = self.start_loop();
        iteration.condition = (!self.peek().is(";")).then(|| self.condition(true)).transpose()?;
        iteration.condition_calls = self.calls_since(iteration.effects.start);
        self.expect(";")?;
        iteration.step = (!self.peek().is(")")).then(|| self.expression()).transpose()?;
        self.expect(")").map(|()| iteration)
    }

    fn jump(&mut self, position: Position, statements: &mut Vec<Statement>) -> Result<()> {
        let statement = match &*self.advance().text {
            "discard" if self.shader.stage != Stage::Fragment => {
                bail!(position, "only a fragment shader can discard")
            }
            "discard" => Statement::Discard,
            "return" => {
                self.returns = true;
                statements.extend(self.returned_value(position)?.map(Statement::Evaluate));
                self.shader.effects.push(Effect::Returns);
                Statement::Return
            }
            "break" if self.switches > 0 => Statement::EndSwitch,
            keyword if self.loops == 0 => bail!(position, "`{keyword}` is outside any loop"),
            "break" => Statement::Break,
            _ => Statement::Continue,
        };
        statements.push(statement);
        self.expect(";")
    }

    /// The assignment to the function's result.
    fn returned_value(&mut self, position: Position) -> Result<Option<ExprId>> {
        let Some(result) = self.result else { return Ok(None) };
        let value = if self.peek().is(";") { None } else { Some(self.expression()?) };
        let wanted = &self.shader.variables[result].ty.clone();
        let converts = |given: &Type| self.dialect.has(Extension::Pack420) && self.fits(given, wanted);
        match value {
            None if *wanted == Type::Void => Ok(None),
            None => bail!(position, "this function must return {wanted}"),
            Some(value) if *wanted == Type::Void || self.ty(value) != wanted && !converts(self.ty(value)) => {
                bail!(
                    position,
                    "cannot return a value of type {} from a function that returns {wanted}",
                    self.ty(value)
                )
            }
            Some(value) => {
                let (value, target) = (self.converted(position, value, wanted)?, self.use_variable(result));
                self.shader.effects.push(Effect::Writes(result));
                Ok(Some(self.add_assignment(target, None, value, false)))
            }
        }
    }
}
