//! The integer expressions of `#if`, `#elif` and `#line`.

use super::lexer::{Kind, Token, integer};
use crate::nesting::Nesting;
use ferrogl_ir::{Position, Result, bail};

pub struct Condition<'a> {
    pub rest: &'a [Token],
    pub directive: Position,
    pub nesting: &'a Nesting,
    /// Whether a name that is no macro is an error, and not 0.
    pub refuses_names: bool,
}

/// How tightly a binary operator binds, in the preprocessor and in the language.
pub fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "||" => 1,
        "^^" => 2,
        "&&" => 3,
        "|" => 4,
        "^" => 5,
        "&" => 6,
        "==" | "!=" => 7,
        "<" | ">" | "<=" | ">=" => 8,
        "<<" | ">>" => 9,
        "+" | "-" => 10,
        "*" | "/" | "%" => 11,
        _ => return None,
    })
}

impl Condition<'_> {
    pub fn expression(&mut self) -> Result<i64> {
        self.binary(0, true)
    }

    pub fn finish(&self) -> Result<()> {
        match self.rest.first() {
            Some(token) => bail!(token.position, "unexpected `{}` in a preprocessor expression", token.text),
            None => Ok(()),
        }
    }

    fn binary(&mut self, looser: u8, evaluated: bool) -> Result<i64> {
        let mut left = self.unary(evaluated)?;
        while let Some((operator, rest)) = self.rest.split_first()
            && let Some(binding) = precedence(&operator.text).filter(|&binding| binding > looser)
        {
            self.rest = rest;
            let decided = operator.is("&&") && left == 0 || operator.is("||") && left != 0;
            let right = self.binary(binding, evaluated && !decided)?;
            left = match &*operator.text {
                "||" => i64::from(left != 0 || right != 0),
                "^^" => i64::from((left != 0) != (right != 0)),
                "&&" => i64::from(left != 0 && right != 0),
                "|" => left | right,
                "^" => left ^ right,
                "&" => left & right,
                "==" => i64::from(left == right),
                "!=" => i64::from(left != right),
                "<" => i64::from(left < right),
                ">" => i64::from(left > right),
                "<=" => i64::from(left <= right),
                ">=" => i64::from(left >= right),
                "<<" => left.wrapping_shl(right as u32),
                ">>" => left.wrapping_shr(right as u32),
                "+" => left.wrapping_add(right),
                "-" => left.wrapping_sub(right),
                "*" => left.wrapping_mul(right),
                _ if right == 0 && evaluated => {
                    bail!(operator.position, "division by zero in a preprocessor expression")
                }
                _ if right == 0 => 0,
                "/" => left.wrapping_div(right),
                _ => left.wrapping_rem(right),
            };
        }
        Ok(left)
    }

    fn unary(&mut self, evaluated: bool) -> Result<i64> {
        let _level = self.nesting.enter(Some(self.directive))?;
        let Some((token, rest)) = self.rest.split_first() else {
            bail!(self.directive, "the preprocessor expression is incomplete");
        };
        self.rest = rest;
        Ok(match &*token.text {
            "+" => self.unary(evaluated)?,
            "-" => self.unary(evaluated)?.wrapping_neg(),
            "~" => !self.unary(evaluated)?,
            "!" => i64::from(self.unary(evaluated)? == 0),
            "(" => {
                let value = self.binary(0, evaluated)?;
                match self.rest {
                    [close, rest @ ..] if close.is(")") => self.rest = rest,
                    _ => bail!(token.position, "this `(` is never closed"),
                }
                value
            }
            name if token.kind == Kind::Word && evaluated && self.refuses_names => {
                bail!(token.position, "`{name}` is not a defined macro")
            }
            _ if token.kind == Kind::Word => 0,
            text => match integer(text.strip_suffix(['u', 'U']).unwrap_or(text)) {
                Some(value) => value as i64,
                None => {
                    bail!(token.position, "expected an integer in a preprocessor expression, found `{text}`")
                }
            },
        })
    }
}
