//! Parses and checks in one pass, which the language allows because everything is declared before use.

mod calls;
mod declarations;
mod expressions;
mod functions;
mod operators;
mod scopes;
mod statements;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use scopes::Scopes;

use super::preprocess::{Dialect, Kind, Preprocessed, Token};
use super::tree::{ExprId, FunctionId, Shader, VariableId};
use super::types::Type;
use crate::Stage;
use crate::error::{Position, Result, bail};
use crate::ir::Builder;
use crate::nesting::Nesting;

struct Parser<'a> {
    tokens: &'a [Token],
    dialect: Dialect,
    nesting: &'a Nesting,
    shader: Shader,
    scopes: Scopes,
    functions: FxHashMap<Rc<str>, Vec<FunctionId>>,
    /// The variable for the result of the function being defined.
    result: Option<VariableId>,
    returns: bool,
    loops: u32,
    /// Comma operators so far. The size of an array cannot hold one.
    sequences: usize,
    /// Whichever of `gl_FragColor` and `gl_FragData` is written.
    color_output: Option<VariableId>,
    /// Computes constant expressions.
    folder: Builder,
}

pub fn parse(stage: Stage, text: Preprocessed, nesting: &Nesting) -> Result<Shader> {
    let mut parser = Parser {
        tokens: &text.tokens,
        dialect: text.dialect,
        nesting,
        shader: Shader {
            stage,
            warnings: text.warnings,
            all_invariant: text.all_invariant,
            expressions: Vec::new(),
            blocks: Vec::new(),
            variables: Vec::new(),
            functions: Vec::new(),
            effects: Vec::new(),
            prologue: Vec::new(),
        },
        scopes: Scopes::default(),
        functions: FxHashMap::default(),
        result: None,
        returns: false,
        loops: 0,
        sequences: 0,
        color_output: None,
        folder: Builder::new(),
    };
    while parser.peek().kind != Kind::End {
        parser.external_declaration()?;
    }
    Ok(parser.shader)
}

const KEYWORDS: [&str; 18] = [
    "attribute",
    "const",
    "uniform",
    "varying",
    "break",
    "continue",
    "do",
    "for",
    "while",
    "if",
    "else",
    "in",
    "out",
    "inout",
    "true",
    "false",
    "discard",
    "return",
];
const RESERVED: [&str; 41] = [
    "asm",
    "class",
    "union",
    "enum",
    "typedef",
    "template",
    "this",
    "packed",
    "goto",
    "switch",
    "default",
    "inline",
    "noinline",
    "volatile",
    "public",
    "static",
    "extern",
    "external",
    "interface",
    "long",
    "short",
    "double",
    "half",
    "fixed",
    "unsigned",
    "input",
    "output",
    "hvec2",
    "hvec3",
    "hvec4",
    "dvec2",
    "dvec3",
    "dvec4",
    "fvec2",
    "fvec3",
    "fvec4",
    "sampler3DRect",
    "sizeof",
    "cast",
    "namespace",
    "using",
];
const SINCE_120: [&str; 6] = ["centroid", "invariant", "lowp", "mediump", "highp", "precision"];

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a Token {
        &self.tokens[0]
    }

    fn peek_at(&self, distance: usize) -> &'a Token {
        &self.tokens[distance.min(self.tokens.len() - 1)]
    }

    fn position(&self) -> Position {
        self.peek().position
    }

    fn advance(&mut self) -> &'a Token {
        let token = self.peek();
        if token.kind != Kind::End {
            self.tokens = &self.tokens[1..];
        }
        token
    }

    fn accept(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        let Token { kind, text, position, .. } = self.peek();
        match kind {
            Kind::End => bail!(*position, "expected {wanted}, found the {text}"),
            _ if !text.is_ascii() => bail!(*position, "characters outside ASCII may appear only in comments"),
            _ => bail!(*position, "expected {wanted}, found `{}`", text.escape_debug()),
        }
    }

    fn is_120(&self) -> bool {
        self.dialect.version >= 120
    }

    fn needs_120(&self, position: Position, feature: &str) -> Result<()> {
        if !self.is_120() {
            bail!(position, "{feature} needs `#version 120`");
        }
        Ok(())
    }

    fn keyword_type(&self, word: &str) -> Option<Type> {
        let ty = Type::from_keyword(word)?;
        let too_new = !self.is_120() && word.contains('x');
        let disabled = !self.dialect.texture_rectangle && word.contains("Rect");
        (!too_new && !disabled).then_some(ty)
    }

    fn identifier(&mut self) -> Result<&'a Token> {
        let token = self.peek();
        let word = &*token.text;
        if token.kind != Kind::Word
            || KEYWORDS.contains(&word)
            || word == "struct"
            || self.keyword_type(word).is_some()
        {
            return self.unexpected("a name");
        }
        if RESERVED.contains(&word) || word.starts_with("sampler2DRect") && Type::from_keyword(word).is_some()
        {
            bail!(token.position, "`{word}` is a reserved word");
        }
        if self.is_120() && SINCE_120.contains(&word) {
            bail!(token.position, "`{word}` is a reserved word in GLSL 1.20");
        }
        Ok(self.advance())
    }

    fn ty(&self, expression: ExprId) -> &Type {
        &self.shader.expressions[expression].ty
    }

    /// Whether a value of type `from` will do where `to` is needed.
    fn fits(&self, from: &Type, to: &Type) -> bool {
        from == to || self.is_120() && from.converts_to(to)
    }
}
