//! The parser's state, and its reading of tokens.

use std::rc::Rc;

use ferrogl_ir::{Builder, Error, Position, Result, Stage, bail};
use rustc_hash::{FxHashMap, FxHashSet};

use super::keywords::{is_keyword, is_reserved, is_used_as_name, keyword_type};
use super::scopes::Scopes;
use crate::dialect::{Dialect, NEVER};
use crate::interface::Packing;
use crate::nesting::Nesting;
use crate::preprocess::{Kind, Preprocessed, Token};
use crate::tree::{ExprId, FunctionId, PartialLayout, Shader, VariableId};
use crate::types::Type;

const ES_NAME_BYTES: usize = 1024;

pub struct Parser<'a> {
    pub tokens: &'a [Token],
    pub dialect: Dialect,
    pub nesting: &'a Nesting,
    pub shader: Shader,
    pub scopes: Scopes,
    pub functions: FxHashMap<Rc<str>, Vec<FunctionId>>,
    /// The variable for the result of the function being defined.
    pub result: Option<VariableId>,
    pub returns: bool,
    pub loops: u32,
    /// Those that are open within the innermost loop.
    pub switches: u32,
    /// The defaults of uniform blocks.
    pub packing: Packing,
    pub row_major: bool,
    /// The size that an input of a geometry shader has been declared with.
    pub input_length: Option<usize>,
    /// Comma operators so far. The size of an array cannot hold one.
    pub sequences: usize,
    /// The first output of colour that is written.
    pub color_output: Option<VariableId>,
    pub errors: Vec<Error>,
    /// The words of the statements that have failed.
    pub failed: FxHashSet<Rc<str>>,
    /// Computes constant expressions.
    pub folder: Builder,
}

impl<'a> Parser<'a> {
    pub fn new(stage: Stage, text: &'a Preprocessed, dialect: Dialect, nesting: &'a Nesting) -> Self {
        Self {
            tokens: &text.tokens,
            dialect,
            nesting,
            shader: Shader {
                stage,
                warnings: text.warnings.clone(),
                dialect,
                all_invariant: text.all_invariant,
                geometry: PartialLayout::default(),
                interfaces: Vec::new(),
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
            switches: 0,
            packing: Packing::default(),
            row_major: false,
            input_length: None,
            sequences: 0,
            color_output: None,
            errors: text.errors.clone(),
            failed: FxHashSet::default(),
            folder: Builder::new(stage),
        }
    }

    pub fn peek(&self) -> &'a Token {
        &self.tokens[0]
    }

    pub fn peek_at(&self, distance: usize) -> &'a Token {
        &self.tokens[distance.min(self.tokens.len() - 1)]
    }

    pub fn position(&self) -> Position {
        self.peek().position
    }

    pub fn advance(&mut self) -> &'a Token {
        let token = self.peek();
        if token.kind != Kind::End {
            self.tokens = &self.tokens[1..];
        }
        token
    }

    pub fn accept(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        let Token { kind, text, position, .. } = self.peek();
        match kind {
            Kind::End => bail!(*position, "expected {wanted}, found the {text}"),
            _ if !text.is_ascii() => bail!(*position, "characters outside ASCII may appear only in comments"),
            _ => bail!(*position, "expected {wanted}, found `{}`", text.escape_debug()),
        }
    }

    /// Refuses a feature that came with later versions of desktop GLSL and of GLSL ES.
    pub fn needs(&self, desktop: u32, es: u32, position: Position, feature: &str) -> Result<()> {
        match self.dialect.es {
            _ if self.dialect.since(desktop, es) => Ok(()),
            false => bail!(position, "{feature} needs `#version {desktop}`"),
            true if es == NEVER => bail!(position, "{feature} is not part of GLSL ES"),
            true => bail!(position, "{feature} needs `#version {es} es`"),
        }
    }

    pub fn at_keyword(&self) -> bool {
        let word = &*self.peek().text;
        is_keyword(word, self.dialect) && !(self.dialect.lenient && is_used_as_name(word, self.peek_at(1)))
    }

    pub fn identifier(&mut self) -> Result<&'a Token> {
        let token = self.peek();
        let word = &*token.text;
        if token.kind != Kind::Word || self.at_keyword() || keyword_type(word, self.dialect).is_some() {
            return self.unexpected("a name");
        }
        if word.len() > ES_NAME_BYTES && self.dialect.since(NEVER, 300) {
            bail!(token.position, "a name in {} has at most {ES_NAME_BYTES} characters", self.dialect);
        }
        if is_reserved(word, self.dialect) && !self.dialect.lenient {
            bail!(token.position, "`{word}` is a reserved word in {}", self.dialect);
        }
        Ok(self.advance())
    }

    pub fn ty(&self, expression: ExprId) -> &Type {
        &self.shader.expressions[expression].ty
    }

    /// Whether a value of type `from` will do where `to` is needed.
    pub fn fits(&self, from: &Type, to: &Type) -> bool {
        self.fits_strictly(from, to) || self.dialect.lenient && !self.dialect.es && from.is_signed_twin_of(to)
    }

    /// Without the conversion of `int` to `uint`, which came with GLSL 4.00.
    pub fn fits_strictly(&self, from: &Type, to: &Type) -> bool {
        from == to || self.dialect.since(120, NEVER) && from.converts_to(to)
    }
}
