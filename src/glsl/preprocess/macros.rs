//! Macro definition and expansion.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Token, classify};
use crate::dialect::Dialect;
use crate::nesting::Nesting;
use ferrogl_ir::Headroom;
use ferrogl_ir::limits::{SOURCE_BYTES, TOKENS};
use ferrogl_ir::{Position, Result, bail};

struct Macro {
    /// The position of each parameter, if the macro takes arguments.
    parameters: Option<FxHashMap<Rc<str>, usize>>,
    body: Vec<Token>,
}

impl Macro {
    fn same_spacing(&self, other: &Self) -> bool {
        self.body.iter().zip(&other.body).skip(1).all(|(a, b)| a.after_space == b.after_space)
    }

    fn same_as(&self, other: &Self) -> bool {
        self.parameters == other.parameters
            && self.body.iter().map(|token| &token.text).eq(other.body.iter().map(|token| &token.text))
    }

    fn parameter(&self, token: &Token) -> Option<usize> {
        self.parameters.as_ref()?.get(&token.text).copied()
    }
}

enum Pending {
    Token(Token),
    EndOf(Rc<str>),
}

pub struct Macros<'a> {
    defined: FxHashMap<Rc<str>, Rc<Macro>>,
    expanding: FxHashSet<Rc<str>>,
    tokens: usize,
    bytes: usize,
    headroom: Headroom,
    nesting: &'a Nesting,
}

fn is_dynamic(name: &str) -> bool {
    matches!(name, "__LINE__" | "__FILE__")
}

/// The name that `#define` or `#undef` may change.
fn changeable(directive: &Token, name: Option<&Token>) -> Result<Rc<str>> {
    let Some(name) = name.filter(|name| name.kind == Kind::Word) else {
        bail!(directive.position, "#{} needs a macro name", directive.text);
    };
    if name.text.starts_with("GL_") || is_dynamic(&name.text) || name.is("__VERSION__") || name.is("defined")
    {
        bail!(name.position, "the macro name `{}` is reserved", name.text);
    }
    Ok(name.text.clone())
}

impl<'a> Macros<'a> {
    pub fn new(nesting: &'a Nesting) -> Self {
        Self {
            defined: FxHashMap::default(),
            expanding: FxHashSet::default(),
            tokens: 0,
            bytes: 0,
            headroom: Headroom::default(),
            nesting,
        }
    }

    pub fn is_defined(&self, name: &str) -> bool {
        is_dynamic(name) || self.defined.contains_key(name)
    }

    /// Charges tokens to the limits.
    pub fn count(&mut self, tokens: &[Token], position: Position) -> Result<()> {
        self.tokens += tokens.len();
        self.bytes += tokens.iter().map(|token| token.text.len()).sum::<usize>();
        if self.tokens > TOKENS || self.bytes > 8 * SOURCE_BYTES {
            bail!(
                position,
                "with macros expanded, the shader exceeds {TOKENS} tokens or {} bytes",
                8 * SOURCE_BYTES
            );
        }
        self.headroom.cover(self.tokens + self.bytes / 64)
    }

    pub fn predefine(&mut self, name: &str, value: u32) {
        let body = vec![Token::new(Kind::Number, &value.to_string(), Position::default())];
        self.defined.insert(name.into(), Rc::new(Macro { parameters: None, body }));
    }

    /// Defines each name as 1.
    pub fn predefine_flags<'n>(&mut self, names: impl Iterator<Item = &'n str>) {
        let one = Rc::new(Macro {
            parameters: None,
            body: vec![Token::new(Kind::Number, "1", Position::default())],
        });
        self.defined.reserve(32);
        self.defined.extend(names.map(|name| (name.into(), one.clone())));
    }

    pub fn define(&mut self, directive: &Token, line: &[Token], dialect: Dialect) -> Result<()> {
        let name = changeable(directive, line.first())?;
        let position = line[0].position;
        let (mut parameters, mut body) = (None, &line[1..]);
        if body.first().is_some_and(|token| token.is("(") && !token.after_space) {
            let Some(close) = body.iter().position(|token| token.is(")")) else {
                bail!(position, "the parameters of macro `{name}` lack their `)`");
            };
            let names = parameters.insert(FxHashMap::default());
            for (index, parameter) in body[1..close].split(|token| token.is(",")).enumerate() {
                match parameter {
                    [] if close == 1 => {}
                    [word] if word.kind == Kind::Word && names.insert(word.text.clone(), index).is_none() => {
                    }
                    _ => bail!(position, "the parameters of macro `{name}` must be distinct names"),
                }
            }
            body = &body[close + 1..];
        }
        if let Some(hash) = body.iter().find(|token| token.is("#")) {
            bail!(hash.position, "GLSL has no strings, so a macro cannot use `#`");
        }
        let definition = Macro { parameters, body: body.to_vec() };
        let differs = |earlier: &Rc<Macro>| {
            !earlier.same_as(&definition) || dialect.is_strict() && !earlier.same_spacing(&definition)
        };
        if self.defined.get(&name).is_some_and(differs) && !dialect.lenient {
            bail!(position, "macro `{name}` is already defined differently");
        }
        self.defined.insert(name, Rc::new(definition));
        Ok(())
    }

    pub fn undefine(&mut self, directive: &Token, line: &[Token], dialect: Dialect) -> Result<()> {
        let name = match line {
            [_, extra, ..] if dialect.is_strict() => bail!(extra.position, "#undef takes one macro name"),
            [name] if name.is("__VERSION__") && !dialect.es => name.text.clone(),
            _ => changeable(directive, line.first())?,
        };
        self.defined.remove(&name);
        Ok(())
    }

    fn pop(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::Token(mut token) => {
                    token.inert |= !self.expanding.is_empty() && self.expanding.contains(&token.text);
                    return Some(token);
                }
                Pending::EndOf(name) => self.expanding.remove(&name),
            };
        }
    }

    /// In a `condition`, `defined` is an operator.
    pub fn expand(&mut self, input: Vec<Token>, condition: bool, output: &mut Vec<Token>) -> Result<()> {
        let _level = self.nesting.enter(input.first().map(|token| token.position))?;
        let mut pending: Vec<_> = input.into_iter().rev().map(Pending::Token).collect();
        while let Some(token) = self.pop(&mut pending) {
            let number = |value: u32| Token::new(Kind::Number, &value.to_string(), token.position);
            if token.kind != Kind::Word || token.inert {
                output.push(token);
            } else if condition && token.is("defined") {
                output.push(number(self.defined_operator(&token, &mut pending)?.into()));
            } else if is_dynamic(&token.text) {
                output.push(number(if token.is("__LINE__") {
                    token.position.line
                } else {
                    token.position.string
                }));
            } else if let Some(definition) = self.defined.get(&token.text).cloned()
                && let Some(arguments) = self.arguments(&token, &definition, &mut pending)?
            {
                let replacement = self.substitute(&token, &definition, &arguments, condition)?;
                self.expanding.insert(token.text.clone());
                pending.push(Pending::EndOf(token.text));
                pending.extend(replacement.into_iter().rev().map(Pending::Token));
            } else {
                output.push(token);
            }
        }
        Ok(())
    }

    fn defined_operator(&mut self, operator: &Token, pending: &mut Vec<Pending>) -> Result<bool> {
        let mut name = self.pop(pending);
        if name.as_ref().is_some_and(|token| token.is("(")) {
            name = self.pop(pending).filter(|_| self.pop(pending).is_some_and(|token| token.is(")")));
        }
        match name {
            Some(name) if name.kind == Kind::Word => Ok(self.is_defined(&name.text)),
            _ => bail!(operator.position, "`defined` needs a macro name"),
        }
    }

    /// `None` where a macro with parameters is named but not called.
    fn arguments(
        &mut self,
        name: &Token,
        definition: &Macro,
        pending: &mut Vec<Pending>,
    ) -> Result<Option<Vec<Vec<Token>>>> {
        let Some(parameters) = &definition.parameters else { return Ok(Some(Vec::new())) };
        match self.pop(pending) {
            Some(open) if open.is("(") => {}
            other => {
                pending.extend(other.map(Pending::Token));
                return Ok(None);
            }
        }
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let Some(token) = self.pop(pending) else {
                bail!(name.position, "the arguments of macro `{}` lack their `)`", name.text);
            };
            if depth == 0 && token.is(")") {
                break;
            } else if depth == 0 && token.is(",") {
                arguments.push(std::mem::take(&mut argument));
            } else {
                depth += i32::from(token.is("(")) - i32::from(token.is(")"));
                self.count(std::slice::from_ref(&token), name.position)?;
                argument.push(token);
            }
        }
        if !(parameters.is_empty() && arguments.is_empty() && argument.is_empty()) {
            arguments.push(argument);
        }
        if arguments.len() != parameters.len() {
            bail!(
                name.position,
                "macro `{}` takes {} arguments, not {}",
                name.text,
                parameters.len(),
                arguments.len()
            );
        }
        Ok(Some(arguments))
    }

    fn substitute(
        &mut self,
        name: &Token,
        definition: &Macro,
        arguments: &[Vec<Token>],
        condition: bool,
    ) -> Result<Vec<Token>> {
        let body = &definition.body;
        let is_paste = |index: usize| body.get(index).is_some_and(|token| token.is("##"));
        if is_paste(0) || is_paste(body.len().wrapping_sub(1)) {
            bail!(name.position, "macro `{}` starts or ends with `##`", name.text);
        }
        let (mut result, mut left_is_empty) = (Vec::new(), true);
        for (index, token) in body.iter().enumerate() {
            self.count(std::slice::from_ref(token), name.position)?;
            if is_paste(index) {
                continue;
            }
            let (start, pasted) = (result.len(), is_paste(index.wrapping_sub(1)));
            match definition.parameter(token).map(|parameter| arguments[parameter].clone()) {
                None => result.push(Token { position: name.position, ..token.clone() }),
                Some(argument) => {
                    self.count(&argument, name.position)?;
                    if pasted || is_paste(index + 1) {
                        result.extend(argument);
                    } else {
                        self.expand(argument, condition, &mut result)?;
                    }
                }
            }
            let is_empty = result.len() == start;
            if pasted && !left_is_empty && !is_empty {
                let right = result.remove(start);
                result[start - 1] = paste(&result[start - 1], &right)?;
                self.count(&result[start - 1..start], name.position)?;
            }
            left_is_empty = is_empty && (left_is_empty || !pasted);
        }
        Ok(result)
    }
}

fn paste(left: &Token, right: &Token) -> Result<Token> {
    let text = format!("{}{}", left.text, right.text);
    let (kind, length) = classify(text.as_bytes());
    if length != text.len() {
        bail!(left.position, "pasting `{}` and `{}` does not give one token", left.text, right.text);
    }
    Ok(Token::new(kind, &text, left.position))
}
