//! Parses and checks in one pass, which the language allows because everything is declared before use.

mod calls;
mod declarations;
mod expressions;
mod functions;
mod interfaces;
mod keywords;
mod layouts;
mod members;
mod names;
mod operators;
mod parser;
mod qualifiers;
mod recovery;
mod redeclarations;
mod scopes;
mod specifiers;
mod statements;
mod switches;

use ferrogl_ir::{Result, Stage};
use parser::Parser;

use crate::dialect::Support;
use crate::nesting::with_enough_stack;
use crate::preprocess::preprocess;
use crate::tree::Shader;

/// Compiles source text as it came from a file.
pub fn compile(stage: Stage, source: &[u8], support: Support) -> Result<Shader> {
    with_enough_stack(|nesting| {
        let text = preprocess(source, support, nesting)?;
        let mut parser = Parser::new(stage, &text, nesting);
        let parsed = parser.translation_unit();
        parser.all_errors(parsed)?;
        Ok(parser.shader)
    })
}
