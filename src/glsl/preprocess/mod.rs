//! The preprocessor (GLSL 3.30, section 3.3).

mod condition;
mod lexer;
mod macros;
mod selection;

use condition::Condition;
pub use condition::precedence;
use lexer::Lexer;
pub use lexer::{Continuation, Kind, Token, integer};
use macros::Macros;
use selection::Selection;

use crate::dialect::{Dialect, NEVER, Support};
use crate::nesting::Nesting;
use ferrogl_ir::limits::REPORTED_ERRORS;
use ferrogl_ir::{Error, Position, Result, bail};

pub struct Preprocessed {
    /// The last is of kind `End`.
    pub tokens: Vec<Token>,
    pub dialect: Dialect,
    pub warnings: String,
    pub all_invariant: bool,
    /// Those of directives after which the text can still be read.
    pub errors: Vec<Error>,
}

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    position: Position,
    active: bool,
    /// No later group may become active.
    settled: bool,
    seen_else: bool,
}

struct Preprocessor<'a> {
    lexer: Lexer<'a>,
    macros: Macros<'a>,
    nesting: &'a Nesting,
    conditionals: Vec<Conditional>,
    /// Text held back, since the arguments of a macro may span lines.
    unexpanded: Vec<Token>,
    braces: i32,
    selection: Selection,
    result: Preprocessed,
}

pub fn preprocess(
    source: &[u8],
    support: Support,
    continuation: Continuation,
    nesting: &Nesting,
) -> Result<Preprocessed> {
    let text = lexer::normalize(source, continuation)?;
    let selection = Selection::oldest(support);
    let dialect = selection.dialect;
    let mut preprocessor = Preprocessor {
        lexer: Lexer::new(&text),
        macros: Macros::new(nesting),
        nesting,
        conditionals: Vec::new(),
        unexpanded: Vec::new(),
        braces: 0,
        selection,
        result: Preprocessed {
            tokens: Vec::new(),
            dialect,
            warnings: String::new(),
            all_invariant: false,
            errors: Vec::new(),
        },
    };
    if let Err(last) = preprocessor.run() {
        return Err(Error::join(preprocessor.result.errors, last));
    }
    Ok(Preprocessed { dialect: preprocessor.selection.dialect, ..preprocessor.result })
}

impl Preprocessor<'_> {
    fn active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.active)
    }

    fn run(&mut self) -> Result<()> {
        let (mut line, mut first, mut end) = (Vec::new(), true, self.lexer.position);
        while !self.lexer.at_end() {
            while let Some(token) = self.lexer.next_in_line()? {
                end = self.lexer.position;
                self.macros.count(std::slice::from_ref(&token), token.position)?;
                line.push(token);
            }
            if first && !line.is_empty() {
                let is_version = self.start(&line)?;
                first = false;
                if is_version {
                    line.clear();
                }
            }
            match &line[..] {
                [] => {}
                [hash] if hash.is("#") => {}
                [hash, directive, rest @ ..] if hash.is("#") => self.directive(directive, rest)?,
                _ if self.active() => {
                    self.braces += line
                        .iter()
                        .map(|token| i32::from(token.is("{")) - i32::from(token.is("}")))
                        .sum::<i32>();
                    self.unexpanded.append(&mut line);
                }
                _ => {}
            }
            line.clear();
        }
        if let Some(open) = self.conditionals.last() {
            bail!(open.position, "this #if has no #endif");
        }
        self.flush()?;
        self.result.tokens.push(Token::new(Kind::End, "end of the shader", end));
        Ok(())
    }

    /// Settles the version at the first line, and says whether that is a `#version`.
    fn start(&mut self, line: &[Token]) -> Result<bool> {
        let is_version = matches!(line, [hash, directive, ..] if hash.is("#") && directive.is("version"));
        if is_version {
            self.selection.version(line[1].position, &line[2..])?;
        }
        self.selection.predefine(&mut self.macros);
        Ok(is_version)
    }

    fn flush(&mut self) -> Result<()> {
        self.macros.expand(std::mem::take(&mut self.unexpanded), false, &mut self.result.tokens)
    }

    fn directive(&mut self, directive: &Token, line: &[Token]) -> Result<()> {
        let position = directive.position;
        match &*directive.text {
            "if" | "ifdef" | "ifndef" => {
                let enclosing = self.active();
                let active = enclosing && self.holds(directive, line)?;
                self.conditionals.push(Conditional {
                    position,
                    active,
                    settled: active || !enclosing,
                    seen_else: false,
                });
            }
            "elif" | "else" | "endif" => {
                let Some(mut open) = self.conditionals.pop() else {
                    bail!(position, "#{} without #if", directive.text);
                };
                if !directive.is("elif")
                    && !line.is_empty()
                    && self.active()
                    && self.selection.dialect.is_strict()
                {
                    bail!(line[0].position, "nothing may follow #{}", directive.text);
                }
                if !directive.is("endif") {
                    if std::mem::replace(&mut open.seen_else, directive.is("else")) {
                        bail!(position, "#{} after #else", directive.text);
                    }
                    open.active = !open.settled && (open.seen_else || self.holds(directive, line)?);
                    open.settled |= open.active;
                    self.conditionals.push(open);
                }
            }
            _ if !self.active() => {}
            name => {
                if matches!(name, "define" | "undef") {
                    self.flush()?;
                }
                match self.command(directive, line) {
                    Err(error)
                        if !error.is_out_of_memory() && self.result.errors.len() + 1 < REPORTED_ERRORS =>
                    {
                        self.result.errors.push(*error)
                    }
                    result => result?,
                }
            }
        }
        Ok(())
    }

    /// A directive that is no part of a conditional.
    fn command(&mut self, directive: &Token, line: &[Token]) -> Result<()> {
        let position = directive.position;
        match &*directive.text {
            "define" => self.macros.define(directive, line, self.selection.dialect)?,
            "undef" => self.macros.undefine(directive, line, self.selection.dialect)?,
            "version" if self.selection.dialect.lenient => {
                self.selection.version(position, line)?;
                self.selection.predefine(&mut self.macros);
            }
            "version" => bail!(position, "#version must come before everything but comments"),
            "extension" => {
                let after_code = !self.unexpanded.is_empty() || !self.result.tokens.is_empty();
                self.selection.extension(position, line, after_code, &mut self.result.warnings)?
            }
            "line" => self.line(position, line)?,
            "pragma"
                if self.braces > 0
                    && line.first().is_some_and(|word| word.is("optimize") || word.is("debug")) =>
            {
                bail!(position, "#pragma {} must be outside functions", line[0].text);
            }
            "pragma" => {
                let words = line.iter().map(|token| &*token.text);
                self.result.all_invariant |= words.eq(["STDGL", "invariant", "(", "all", ")"]);
            }
            "error" => {
                let words: String =
                    line.iter().flat_map(|token| [&" "[..token.after_space.into()], &token.text]).collect();
                bail!(position, "#error{words}");
            }
            unknown => bail!(position, "unknown directive #{unknown}"),
        }
        Ok(())
    }

    fn expanded(&mut self, line: &[Token]) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        self.macros.expand(line.to_vec(), true, &mut tokens)?;
        Ok(tokens)
    }

    fn holds(&mut self, directive: &Token, line: &[Token]) -> Result<bool> {
        if directive.text.ends_with("def") {
            return match line {
                [name, extra @ ..]
                    if name.kind == Kind::Word && (extra.is_empty() || self.selection.dialect.lenient) =>
                {
                    Ok(self.macros.is_defined(&name.text) == directive.is("ifdef"))
                }
                _ => bail!(directive.position, "#{} takes one macro name", directive.text),
            };
        }
        let tokens = self.expanded(line)?;
        let mut condition = Condition {
            rest: &tokens,
            directive: directive.position,
            nesting: self.nesting,
            refuses_names: self.selection.dialect.enforces(NEVER, 100),
        };
        let value = condition.expression()?;
        if !self.selection.dialect.lenient {
            condition.finish()?;
        }
        Ok(value != 0)
    }

    fn line(&mut self, position: Position, line: &[Token]) -> Result<()> {
        let tokens = self.expanded(line)?;
        let mut numbers = Condition {
            rest: &tokens,
            directive: position,
            nesting: self.nesting,
            refuses_names: self.selection.dialect.es,
        };
        // The number used to be that of the directive's own line.
        let step = u32::from(!self.selection.dialect.since(330, 100));
        self.lexer.position.line = (numbers.expression()? as u32).wrapping_add(step);
        if !numbers.rest.is_empty() {
            self.lexer.position.string = numbers.expression()? as u32;
        }
        numbers.finish()
    }
}
