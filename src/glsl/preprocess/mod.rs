//! The preprocessor (GLSL 1.20, section 3.3).

mod condition;
mod lexer;
mod macros;

use std::fmt::Write;

use condition::Condition;
pub use condition::precedence;
use lexer::Lexer;
pub use lexer::{Kind, Token, integer};
use macros::Macros;

use crate::nesting::Nesting;
use ferrogl_ir::{Position, Result, bail};

/// What `#version` and `#extension` select.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub version: u32,
    pub texture_rectangle: bool,
    pub texture_lod: bool,
    pub draw_instanced: bool,
}

const EXTENSIONS: [&str; 4] =
    ["GL_ARB_draw_buffers", "GL_ARB_draw_instanced", "GL_ARB_shader_texture_lod", "GL_ARB_texture_rectangle"];

pub struct Preprocessed {
    /// The last is of kind `End`.
    pub tokens: Vec<Token>,
    pub dialect: Dialect,
    pub warnings: String,
    pub all_invariant: bool,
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
    result: Preprocessed,
}

pub fn preprocess(source: &[u8], nesting: &Nesting) -> Result<Preprocessed> {
    let text = lexer::normalize(source)?;
    // Programs use rectangle textures without asking for them, as every driver allows.
    let dialect =
        Dialect { version: 110, texture_rectangle: true, texture_lod: false, draw_instanced: false };
    let mut preprocessor = Preprocessor {
        lexer: Lexer::new(&text),
        macros: Macros::new(nesting),
        nesting,
        conditionals: Vec::new(),
        unexpanded: Vec::new(),
        braces: 0,
        result: Preprocessed { tokens: Vec::new(), dialect, warnings: String::new(), all_invariant: false },
    };
    preprocessor.macros.predefine("__VERSION__", 110);
    for extension in EXTENSIONS {
        preprocessor.macros.predefine(extension, 1);
    }
    preprocessor.run()?;
    Ok(preprocessor.result)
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
            match &line[..] {
                [] => continue,
                [hash] if hash.is("#") => {}
                [hash, directive, rest @ ..] if hash.is("#") => self.directive(directive, rest, first)?,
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
            first = false;
        }
        if let Some(open) = self.conditionals.last() {
            bail!(open.position, "this #if has no #endif");
        }
        self.flush()?;
        self.result.tokens.push(Token::new(Kind::End, "end of the shader", end));
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.macros.expand(std::mem::take(&mut self.unexpanded), false, &mut self.result.tokens)
    }

    fn directive(&mut self, directive: &Token, line: &[Token], first: bool) -> Result<()> {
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
            "define" => self.flush().and_then(|()| self.macros.define(directive, line))?,
            "undef" => self.flush().and_then(|()| self.macros.undefine(directive, line))?,
            "version" if first => self.version(position, line)?,
            "version" => bail!(position, "#version must come before everything but comments"),
            "extension" => self.extension(position, line)?,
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
                [name] if name.kind == Kind::Word => {
                    Ok(self.macros.is_defined(&name.text) == directive.is("ifdef"))
                }
                _ => bail!(directive.position, "#{} takes one macro name", directive.text),
            };
        }
        let tokens = self.expanded(line)?;
        let mut condition = Condition { rest: &tokens, directive: directive.position, nesting: self.nesting };
        let value = condition.expression()?;
        condition.finish().map(|()| value != 0)
    }

    fn version(&mut self, position: Position, line: &[Token]) -> Result<()> {
        self.result.dialect.version = match line {
            [number] if number.is("110") => 110,
            [number] if number.is("120") => 120,
            _ => {
                let asked: Vec<_> = line.iter().map(|token| &*token.text).collect();
                bail!(position, "GLSL version `{}` is not supported; use 110 or 120", asked.join(" "));
            }
        };
        self.macros.predefine("__VERSION__", self.result.dialect.version);
        Ok(())
    }

    fn extension(&mut self, position: Position, line: &[Token]) -> Result<()> {
        let (name, behavior) = match line {
            [name, colon, behavior] if name.kind == Kind::Word && colon.is(":") => {
                (&*name.text, &*behavior.text)
            }
            _ => bail!(position, "expected `#extension name : behavior`"),
        };
        match behavior {
            "require" | "enable" if name == "all" => bail!(position, "cannot {behavior} all extensions"),
            "require" if !EXTENSIONS.contains(&name) => bail!(position, "extension {name} is not supported"),
            "require" | "enable" | "warn" | "disable" => {}
            _ => bail!(position, "`{behavior}` is not one of require, enable, warn and disable"),
        }
        if name != "all" && !EXTENSIONS.contains(&name) {
            let _ = writeln!(self.result.warnings, "{position}: warning: extension {name} is not supported");
        }
        let dialect = &mut self.result.dialect;
        let switches =
            [&mut dialect.draw_instanced, &mut dialect.texture_lod, &mut dialect.texture_rectangle];
        // The parser sees one dialect, so what is disabled after its use must stay enabled.
        let in_use = !self.unexpanded.is_empty() || !self.result.tokens.is_empty();
        for (extension, enabled) in EXTENSIONS[1..].iter().zip(switches) {
            if name == "all" || name == *extension {
                *enabled = behavior != "disable" || *enabled && in_use;
            }
        }
        Ok(())
    }

    fn line(&mut self, position: Position, line: &[Token]) -> Result<()> {
        let tokens = self.expanded(line)?;
        let mut numbers = Condition { rest: &tokens, directive: position, nesting: self.nesting };
        self.lexer.position.line = (numbers.expression()? as u32).wrapping_add(1);
        if !numbers.rest.is_empty() {
            self.lexer.position.string = numbers.expression()? as u32;
        }
        numbers.finish()
    }
}
