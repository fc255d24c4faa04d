//! `#version` and `#extension`, and the macros that follow from them (GLSL 3.30, section 3.3).

use std::fmt::Write;

use ferrogl_ir::{Position, Result, bail};

use super::lexer::{Kind, Token};
use super::macros::Macros;
use crate::dialect::{DESKTOP_VERSIONS, Dialect, ES_VERSIONS, Extension, Extensions, NEVER, Support};

pub struct Selection {
    support: Support,
    pub dialect: Dialect,
    /// Whether `#version` named the compatibility profile.
    names_compatibility: bool,
}

impl Selection {
    fn new(support: Support, version: u32, es: bool, names_compatibility: bool) -> Self {
        let extensions = if es { Extensions::default() } else { Extensions::of_version(version) };
        let compatibility =
            !es && (version < 140 || names_compatibility || version == 140 && support.compatibility);
        let dialect = Dialect { version, es, compatibility, extensions, lenient: support.lenient };
        Self { support, dialect, names_compatibility }
    }

    /// That of a shader without `#version`.
    pub fn oldest(support: Support) -> Self {
        let es = support.version == 0;
        Self::new(support, if es { 100 } else { 110 }, es, false)
    }

    pub fn version(&mut self, position: Position, line: &[Token]) -> Result<()> {
        let support = self.support;
        let words: Vec<_> = self.without_semicolon(line).iter().map(|token| &*token.text).collect();
        let desktop = DESKTOP_VERSIONS.into_iter().filter(|&version| version <= support.version);
        let es = ES_VERSIONS.into_iter().filter(|&version| version <= support.es_version);
        let number = words.first().filter(|word| !word.starts_with('0')).and_then(|word| word.parse().ok());
        let (version, profile) = (number.unwrap_or(0), words.get(1..).unwrap_or_default());
        let is_es = match (version, profile) {
            (100, []) | (300.., ["es"]) if es.clone().any(|known| known == version) => true,
            (_, []) | (150.., ["core" | "compatibility"])
                if desktop.clone().any(|known| known == version) =>
            {
                false
            }
            _ => {
                let es = es.map(|version| format!("{version}{}", if version == 100 { "" } else { " es" }));
                let known: Vec<_> = desktop.map(|version| version.to_string()).chain(es).collect();
                let mut cure = String::new();
                if version > support.version.max(330)
                    && support.version > 0
                    && DESKTOP_VERSIONS.contains(&version)
                {
                    cure = format!(
                        ", or FERROGL_VERSION={}.{} if the shader needs no more",
                        version / 100,
                        version / 10 % 10
                    );
                }
                bail!(
                    position,
                    "GLSL version `{}` is not supported; use one of {}{cure}",
                    words.join(" "),
                    known.join(", ")
                );
            }
        };
        if profile == ["compatibility"] && !support.compatibility && !support.lenient {
            bail!(position, "a core context does not compile shaders of the compatibility profile");
        }
        *self = Self::new(support, version, is_es, profile == ["compatibility"]);
        Ok(())
    }

    fn without_semicolon<'t>(&self, line: &'t [Token]) -> &'t [Token] {
        match line {
            [words @ .., last] if last.is(";") && self.dialect.lenient => words,
            _ => line,
        }
    }

    pub fn predefine(&self, macros: &mut Macros) {
        let Dialect { version, es, .. } = self.dialect;
        macros.predefine("__VERSION__", version);
        let flags = [
            ("GL_ES", es),
            ("GL_FRAGMENT_PRECISION_HIGH", es || version >= 130),
            ("GL_core_profile", !es && version >= 150),
            ("GL_compatibility_profile", self.names_compatibility),
        ];
        let flags = flags.into_iter().filter_map(|(name, is_set)| is_set.then_some(name));
        let extensions = self.support.extensions_for(self.dialect).map(|(_, name)| name);
        macros.predefine_flags(flags.chain(extensions));
    }

    /// `after_code` says whether anything but directives has come before.
    pub fn extension(
        &mut self,
        position: Position,
        line: &[Token],
        after_code: bool,
        warnings: &mut String,
    ) -> Result<()> {
        let (name, behavior) = match self.without_semicolon(line) {
            [name, colon, behavior] if name.kind == Kind::Word && colon.is(":") => {
                (&*name.text, &*behavior.text)
            }
            _ => bail!(position, "expected `#extension name : behavior`"),
        };
        let offered = || self.support.extensions_for(self.dialect);
        let named: Vec<_> = offered().filter(|known| name == "all" || name == known.1).collect();
        let is_unknown = name != "all" && named.is_empty();
        match behavior {
            _ if after_code && self.dialect.enforces(NEVER, 100) => {
                bail!(position, "#extension must come before all code")
            }
            "require" | "enable" if name == "all" => bail!(position, "cannot {behavior} all extensions"),
            "require" if is_unknown && !self.dialect.lenient => {
                bail!(position, "extension {name} is not supported")
            }
            "require" | "enable" | "warn" | "disable" => {}
            _ => bail!(position, "`{behavior}` is not one of require, enable, warn and disable"),
        }
        if is_unknown {
            let _ = writeln!(warnings, "{position}: warning: extension {name} is not supported");
        }
        for (extension, _) in named {
            // The parser sees one dialect, so what is disabled after its use must stay enabled.
            let is_on = behavior != "disable" || after_code && self.dialect.has(extension);
            self.dialect.extensions.set(extension, is_on);
        }
        self.dialect.compatibility |= self.dialect.has(Extension::Compatibility);
        Ok(())
    }
}
