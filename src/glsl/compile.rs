//! Source text to a checked tree. A shader that fails is read again in wider dialects: to accept it when the
//! context is lenient, and otherwise to say what would cure it.

use std::fmt::Write;

use ferrogl_ir::{Error, Result, Stage};

use crate::dialect::{DESKTOP_VERSIONS, Dialect, Extension, LENIENT_NOTE, Support};
use crate::lacking::lacking_extension;
use crate::nesting::{Nesting, with_enough_stack};
use crate::parse::parse;
use crate::preprocess::{Continuation, Preprocessed, preprocess};
use crate::tree::Shader;

/// Finding a cure parses a shader some tens of times, so a longer one gets no advice.
const ADVISED_TOKENS: usize = 100_000;

/// These bring parts of other extensions with them, so advice names them last.
const BROAD_EXTENSIONS: [Extension; 4] = [
    Extension::FragmentCoordConventions,
    Extension::ExplicitAttribLocation,
    Extension::DrawInstancedExt,
    Extension::GpuShader4,
];

#[derive(Clone, Copy)]
struct Compiler<'a> {
    stage: Stage,
    source: &'a [u8],
    support: Support,
    nesting: &'a Nesting,
}

/// Compiles source text as it came from a file.
pub fn compile(stage: Stage, source: &[u8], support: Support) -> Result<Shader> {
    with_enough_stack(|nesting| {
        let compiler = Compiler { stage, source, support, nesting };
        if support.lenient { compiler.leniently() } else { compiler.strictly() }
    })
}

/// How much of a shader is sound: the place of its first error.
type Reach = [u32; 3];

fn reach(result: &Result<Shader>) -> Reach {
    let place = |error: &Error| error.position.map_or([0; 3], |at| [at.string, at.line, at.column]);
    result.as_ref().err().map_or([u32::MAX; 3], |error| place(error))
}

impl Compiler<'_> {
    fn preprocess(self, continuation: Continuation) -> Result<Preprocessed> {
        preprocess(self.source, self.support, continuation, self.nesting)
    }

    fn parse(self, text: &Preprocessed, dialect: Dialect) -> Result<Shader> {
        parse(self.stage, text, dialect, self.nesting).map_err(|error| explained(error, text))
    }

    fn is_hopeless(self, error: &Error) -> bool {
        error.is_out_of_memory() || self.nesting.is_exceeded()
    }

    fn strictly(self) -> Result<Shader> {
        let text = self.preprocess(Continuation::Everywhere);
        let parsed = text.as_ref().map_err(Box::clone).and_then(|text| self.parse(text, text.dialect));
        let reached = reach(&parsed);
        let Err(mut error) = parsed else { return parsed };
        if self.is_hopeless(&error) || text.as_ref().is_ok_and(|text| text.tokens.len() > ADVISED_TOKENS) {
            return Err(error);
        }
        if let Ok(text) = text {
            error.remarks += &self.advice(&text, reached);
        }
        if (Self { support: Support { lenient: true, ..self.support }, ..self }).leniently().is_ok() {
            error.remarks += LENIENT_NOTE;
        }
        Err(error)
    }

    fn leniently(self) -> Result<Shader> {
        let result = self.in_any_dialect(Continuation::Everywhere);
        let continues = |pair: &[u8]| matches!(pair, [b'\\', b'\r' | b'\n']);
        match result {
            // Before GLSL 4.20, a backslash at the end of a comment was only part of it.
            Err(error) if !self.is_hopeless(&error) && self.source.windows(2).any(continues) => {
                self.in_any_dialect(Continuation::OutsideComments).or(Err(error))
            }
            _ => result,
        }
    }

    /// Fails as the dialect that gets furthest does, so that the log starts with what nothing excuses.
    fn in_any_dialect(self, continuation: Continuation) -> Result<Shader> {
        let text = self.preprocess(continuation)?;
        let mut best = self.parse(&text, text.dialect);
        for version in self.versions(text.dialect) {
            if best.as_ref().err().is_none_or(|error| self.is_hopeless(error)) {
                break;
            }
            let result = self.parse(&text, self.with_extensions(Dialect { version, ..text.dialect }));
            if reach(&result) > reach(&best) || result.as_ref().is_err_and(|error| error.is_out_of_memory()) {
                best = result;
            }
        }
        best
    }

    /// A desktop shader's own version and those after it. The versions of GLSL ES are different languages.
    fn versions(self, own: Dialect) -> impl Iterator<Item = u32> + Clone {
        let last = self.support.version.min(330).max(own.version);
        DESKTOP_VERSIONS.into_iter().filter(move |version| !own.es && (own.version..=last).contains(version))
    }

    fn with_extensions(self, mut dialect: Dialect) -> Dialect {
        self.support
            .extensions_for(dialect)
            .for_each(|(extension, _)| dialect.extensions.set(extension, true));
        dialect.compatibility |= dialect.lenient || dialect.has(Extension::Compatibility);
        dialect
    }

    /// A line that names the directives that take the shader further than it has `reached`, if there are any.
    fn advice(self, text: &Preprocessed, reached: Reach) -> String {
        let own = text.dialect;
        let reach_in = |dialect| reach(&parse(self.stage, text, dialect, self.nesting));
        let plain = self.versions(own).map(|version| Dialect { version, ..own });
        let extended = plain.clone().map(|dialect| self.with_extensions(dialect));
        let furthest = plain.clone().skip(1).chain(extended.clone()).map(reach_in).max().unwrap_or(reached);
        if furthest <= reached {
            return String::new();
        }
        let is_cure = |dialect: &Dialect| reach_in(*dialect) >= furthest;
        let by_version = plain.skip(1).find(is_cure);
        let by_extensions = { extended }.find(is_cure).map(|dialect| self.narrowed(dialect, own, is_cure));
        let mut cures: Vec<_> = [by_version, by_extensions]
            .into_iter()
            .flatten()
            .map(|cure| self.directives(cure, own))
            .collect();
        cures.dedup();
        format!("\nnote: the shader needs {}", cures.join(", or else "))
    }

    /// `cure` without the extensions that it can spare.
    fn narrowed(self, mut cure: Dialect, own: Dialect, is_cure: impl Fn(&Dialect) -> bool) -> Dialect {
        let offered = self.support.extensions_for(cure).map(|(extension, _)| extension);
        for extension in BROAD_EXTENSIONS.into_iter().chain(offered).filter(|&extension| !own.has(extension))
        {
            let mut narrower = cure;
            narrower.extensions.set(extension, false);
            narrower.compatibility = own.compatibility || narrower.has(Extension::Compatibility);
            if cure.has(extension) && is_cure(&narrower) {
                cure = narrower;
            }
        }
        cure
    }

    fn directives(self, cure: Dialect, own: Dialect) -> String {
        let keeps_profile = cure.version >= 150 && own.compatibility && self.support.compatibility;
        let profile = if keeps_profile { " compatibility" } else { "" };
        let version = (cure.version != own.version).then(|| format!("`#version {}{profile}`", cure.version));
        let added = self.support.extensions_for(cure).filter(|row| cure.has(row.0) && !own.has(row.0));
        let extensions = added.map(|(_, name)| format!("`#extension {name} : enable`"));
        version.into_iter().chain(extensions).collect::<Vec<_>>().join(" and ")
    }
}

/// Adds the warnings, which name the extensions that were asked for in vain, and names those that were not asked for.
fn explained(mut error: Box<Error>, text: &Preprocessed) -> Box<Error> {
    if error.is_out_of_memory() {
        return error;
    }
    let mut remarks: String = text.warnings.lines().flat_map(|line| ["\n", line]).collect();
    for message in [&*error].into_iter().chain(&error.others).map(|error| &error.message) {
        for word in message.split('`').skip(1).step_by(2) {
            if let Some(name) = lacking_extension(word, text.dialect).filter(|name| !remarks.contains(name)) {
                let _ = write!(remarks, "\nnote: `{word}` belongs to {name}, which ferrogl does not support");
            }
        }
    }
    error.remarks = remarks;
    error
}
