//! `switch` (GLSL 3.30, section 6.2).

use ferrogl_ir::{Result, bail};
use rustc_hash::FxHashSet;

use super::parser::Parser;
use super::recovery::Resume;
use crate::tree::{Case, ExprId, Statement};
use crate::types::Type;

impl Parser<'_> {
    // Inlined, it would enlarge every frame of the recursion.
    #[inline(never)]
    pub(super) fn switch(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        self.advance();
        let selector = self.recovering(Resume::AfterParentheses, Self::selector)?;
        self.expect("{")?;
        self.scopes.open();
        self.switches += 1;
        let (mut cases, mut seen) = (Vec::new(), FxHashSet::default());
        while !self.accept("}") {
            cases.push(self.case(selector, &mut seen)?);
        }
        self.switches -= 1;
        self.scopes.close();
        statements.extend(selector.map(|selector| Statement::Switch(selector, cases)));
        Ok(())
    }

    fn selector(&mut self) -> Result<ExprId> {
        self.expect("(")?;
        let (position, selector) = (self.position(), self.expression()?);
        if !self.ty(selector).is_integer() {
            bail!(position, "`switch` takes an int or a uint, not {}", self.ty(selector));
        }
        self.expect(")").map(|()| selector)
    }

    fn at_label(&self) -> bool {
        self.peek().is("case") || self.peek().is("default")
    }

    /// Some labels, and the statements up to the next.
    fn case(&mut self, selector: Option<ExprId>, seen: &mut FxHashSet<Option<u32>>) -> Result<Case> {
        if !self.at_label() {
            return self.unexpected("`case` or `default`");
        }
        let mut labels = Vec::new();
        while self.at_label() {
            let keyword = self.advance();
            let label = keyword.is("case").then(|| self.label(selector)).transpose()?;
            if !seen.insert(label) {
                bail!(keyword.position, "the `switch` already has this label");
            }
            labels.push(label);
            self.expect(":")?;
        }
        if self.peek().is("}") {
            return self.unexpected("a statement after the last label");
        }
        let mut statements = Vec::new();
        while !self.at_label() && !self.peek().is("}") {
            self.checked_statement(&mut statements)?;
        }
        let falls_through = !matches!(
            statements.last(),
            Some(Statement::EndSwitch | Statement::Continue | Statement::Return)
        );
        statements.pop_if(|last| matches!(last, Statement::EndSwitch));
        Ok(Case { labels, block: self.add_block(statements), falls_through })
    }

    fn label(&mut self, selector: Option<ExprId>) -> Result<u32> {
        let (position, label) = (self.position(), self.expression()?);
        let wanted: &Type = self.ty(selector.unwrap_or(label));
        match self.constant_integer(label) {
            Some(value) if self.ty(label) == wanted => Ok(value as u32),
            _ => bail!(position, "a label must be a constant expression of the type that is switched on"),
        }
    }
}
