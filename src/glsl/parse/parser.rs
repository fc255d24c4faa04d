//! The parser's state, and its reading of tokens.

use std::rc::Rc;

use ferrogl_ir::{Builder, Position, Result, Stage, bail};
use rustc_hash::FxHashMap;

use super::scopes::Scopes;
use crate::dialect::Dialect;
use crate::nesting::Nesting;
use crate::preprocess::{Kind, Preprocessed, Token};
use crate::tree::{ExprId, FunctionId, Shader, VariableId};
use crate::types::Type;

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
    /// Comma operators so far. The size of an array cannot hold one.
    pub sequences: usize,
    /// Whichever of `gl_FragColor` and `gl_FragData` is written.
    pub color_output: Option<VariableId>,
    /// Computes constant expressions.
    pub folder: Builder,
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
    pub fn new(stage: Stage, text: &'a Preprocessed, nesting: &'a Nesting) -> Self {
        Self {
            tokens: &text.tokens,
            dialect: text.dialect,
            nesting,
            shader: Shader {
                stage,
                warnings: text.warnings.clone(),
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

    pub fn is_120(&self) -> bool {
        self.dialect.version >= 120
    }

    pub fn needs_120(&self, position: Position, feature: &str) -> Result<()> {
        if !self.is_120() {
            bail!(position, "{feature} needs `#version 120`");
        }
        Ok(())
    }

    pub fn keyword_type(&self, word: &str) -> Option<Type> {
        let ty = Type::from_keyword(word)?;
        let too_new = !self.is_120() && word.contains('x')
            || word.starts_with('u') && !self.dialect.has_full_integers();
        let disabled =
            matches!(ty, Type::Sampler(sampler) if !crate::samplers::exists(sampler, self.dialect));
        (!too_new && !disabled).then_some(ty)
    }

    pub fn identifier(&mut self) -> Result<&'a Token> {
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

    pub fn ty(&self, expression: ExprId) -> &Type {
        &self.shader.expressions[expression].ty
    }

    /// Whether a value of type `from` will do where `to` is needed.
    pub fn fits(&self, from: &Type, to: &Type) -> bool {
        from == to || self.is_120() && from.converts_to(to)
    }
}
