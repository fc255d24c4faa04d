//! Statements (GLSL 1.20, chapter 6). Braces only scope names, so they leave no trace in the tree.

use super::parser::Parser;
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
            self.statement(statements)?;
        }
        Ok(())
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
        self.statement(&mut statements)?;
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
        self.expect("(")?;
        let condition = self.condition(may_declare)?;
        self.expect(")").map(|()| condition)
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
        if keyword.is("for") {
            self.expect("(")?;
            self.simple_statement(statements)?;
        }
        let (start, first_local) = (self.shader.effects.len(), self.shader.variables.len());
        let (mut condition, mut step, mut repeat) = (None, None, None);
        if keyword.is("while") {
            condition = Some(self.parenthesized_condition(true)?);
        } else if keyword.is("for") && !self.peek().is(";") {
            condition = Some(self.condition(true)?);
        }
        let condition_calls =
            self.shader.effects[start..].iter().any(|effect| matches!(effect, Effect::Calls(_)));
        if keyword.is("for") {
            self.expect(";")?;
            step = if self.peek().is(")") { None } else { Some(self.expression()?) };
            self.expect(")")?;
        }
        let mut body = Vec::new();
        self.loops += 1;
        self.statement(&mut body)?;
        self.loops -= 1;
        let body = self.add_block(body);
        self.scopes.close();
        if keyword.is("do") {
            self.expect("while")?;
            repeat = Some(self.parenthesized_condition(false)?);
            self.expect(";")?;
        }
        let (effects, locals) = (start..self.shader.effects.len(), first_local..self.shader.variables.len());
        statements.push(Statement::Loop(Loop {
            condition,
            body,
            step,
            repeat,
            condition_calls,
            locals,
            effects,
        }));
        Ok(())
    }

    fn jump(&mut self, position: Position, statements: &mut Vec<Statement>) -> Result<()> {
        let statement = match &*self.advance().text {
            "discard" if self.shader.stage != Stage::Fragment => {
                bail!(position, "only a fragment shader can discard")
            }
            "discard" => Statement::Discard,
            "return" => {
                statements.extend(self.returned_value(position)?.map(Statement::Evaluate));
                self.shader.effects.push(Effect::Returns);
                self.returns = true;
                Statement::Return
            }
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
        let wanted = &self.shader.variables[result].ty;
        match value {
            None if *wanted == Type::Void => Ok(None),
            None => bail!(position, "this function must return {wanted}"),
            Some(value) if *wanted == Type::Void || self.ty(value) != wanted => {
                bail!(
                    position,
                    "cannot return a value of type {} from a function that returns {wanted}",
                    self.ty(value)
                )
            }
            Some(value) => {
                let target = self.use_variable(result);
                self.shader.effects.push(Effect::Writes(result));
                Ok(Some(self.add_assignment(target, None, value, false)))
            }
        }
    }
}
