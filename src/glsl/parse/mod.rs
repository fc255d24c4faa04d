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

use crate::dialect::Dialect;
use crate::nesting::Nesting;
use crate::preprocess::Preprocessed;
use crate::tree::Shader;

pub fn parse(stage: Stage, text: &Preprocessed, dialect: Dialect, nesting: &Nesting) -> Result<Shader> {
    let mut parser = Parser::new(stage, text, dialect, nesting);
    let parsed = parser.translation_unit();
    parser.all_errors(parsed)?;
    Ok(parser.shader)
}
