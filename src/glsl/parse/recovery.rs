//! Going on after an error, so that a log lists them all.

use ferrogl_ir::limits::REPORTED_ERRORS;
use ferrogl_ir::{Error, Result, bail};

use super::parser::Parser;
use crate::preprocess::{Kind, Token};

/// Where to go on when a piece of the text fails.
#[derive(Clone, Copy, PartialEq)]
pub enum Resume {
    AfterStatement,
    /// The piece starts with the parenthesis that opens.
    AfterParentheses,
}

/// The number of tokens in the piece that `tokens` start with.
fn extent(tokens: &[Token], resume: Resume) -> usize {
    let (mut braces, mut parentheses, mut is_body) = (0, 0, false);
    for (index, token) in tokens.iter().enumerate() {
        match (&*token.text, resume) {
            _ if token.kind == Kind::End => return index,
            ("{" | "}", Resume::AfterParentheses) => return index,
            ("(", _) => parentheses += 1,
            (")", Resume::AfterParentheses) if parentheses <= 1 => return index + 1,
            (")", _) => parentheses -= 1,
            ("{", _) => {
                // The braces of a structure, a block or a list are followed by more of their declaration.
                is_body |= braces == 0 && (index == 0 || tokens[index - 1].is(")"));
                braces += 1;
            }
            ("}", _) if braces == 0 => return index.max(1),
            ("}", _) if braces == 1 && is_body => return index + 1,
            ("}", _) => braces -= 1,
            (";", Resume::AfterStatement) if braces == 0 => return index + 1,
            _ => {}
        }
    }
    tokens.len()
}

/// What was open at the start of a piece.
struct Start<'a> {
    tokens: &'a [Token],
    depth: usize,
    loops: u32,
    switches: u32,
}

impl<'a> Parser<'a> {
    /// Gives `None` if `parse` fails, having noted why and skipped the piece. Fails if there is no going on.
    pub(super) fn recovering<T>(
        &mut self,
        resume: Resume,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let start = Start {
            tokens: self.tokens,
            depth: self.scopes.depth(),
            loops: self.loops,
            switches: self.switches,
        };
        parse(self).map(Some).or_else(|error| self.recover(error, start, resume).map(|()| None))
    }

    #[cold]
    #[inline(never)]
    fn recover(&mut self, error: Box<Error>, start: Start<'a>, resume: Resume) -> Result<()> {
        let Start { tokens: start, depth, loops, switches } = start;
        let is_full = self.errors.len() + 1 >= REPORTED_ERRORS;
        if is_full || error.is_out_of_memory() || self.nesting.is_exceeded() || self.peek().kind == Kind::End
        {
            return Err(error);
        }
        self.errors.extend((!error.message.is_empty()).then_some(*error));
        while self.scopes.depth() > depth {
            self.scopes.close();
        }
        (self.loops, self.switches) = (loops, switches);
        let (skipped, rest) = start.split_at(extent(start, resume).max(start.len() - self.tokens.len()));
        self.failed
            .extend(skipped.iter().filter(|token| token.kind == Kind::Word).map(|token| token.text.clone()));
        self.tokens = rest;
        Ok(())
    }

    /// Fails without a message for an unknown name that a failed piece may have declared, or has already missed.
    pub(super) fn check_not_failed(&self, name: &Token) -> Result<()> {
        if self.failed.contains(&name.text) {
            bail!(name.position, "");
        }
        Ok(())
    }

    /// Gives all the errors as one, with `last` if that has ended parsing.
    pub(super) fn all_errors(&mut self, last: Result<()>) -> Result<()> {
        let last = last.err().filter(|error| !error.message.is_empty());
        let mut errors = std::mem::take(&mut self.errors);
        last.or_else(|| errors.pop().map(Box::new)).map_or(Ok(()), |last| Err(Error::join(errors, last)))
    }
}
