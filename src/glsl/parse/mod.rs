//! Parses and checks in one pass, which the language allows because everything is declared before use.

mod calls;
mod declarations;
mod expressions;
mod functions;
mod names;
mod operators;
mod parser;
mod scopes;
mod statements;

use ferrogl_ir::{Result, Stage};
use parser::Parser;

use crate::dialect::Support;
use crate::nesting::with_enough_stack;
use crate::preprocess::{Kind, preprocess};
use crate::tree::Shader;

/// Compiles source text as it came from a file, stopping at the first error.
pub fn compile(stage: Stage, source: &[u8], support: Support) -> Result<Shader> {
    with_enough_stack(|nesting| {
        let text = preprocess(source, support, nesting)?;
        let mut parser = Parser::new(stage, &text, nesting);
        while parser.peek().kind != Kind::End {
            parser.external_declaration()?;
        }
        Ok(parser.shader)
    })
}
