//! The constants and functions of one version or extension.

use std::collections::BTreeSet;

#[derive(Clone)]
pub struct Prototype {
    /// Ends in a space, so that a name can follow.
    pub result: String,
    pub name: String,
    /// With their parentheses.
    pub parameters: String,
}

#[derive(Clone)]
pub struct Section {
    /// The macro that announces it, or empty.
    pub name: String,
    /// Values keep their spelling, so that another header may define the same macro again.
    pub constants: Vec<(String, String)>,
    pub functions: Vec<Prototype>,
}

/// Runs cbindgen over Rust source.
pub fn prototypes(source: &str) -> Vec<Prototype> {
    let file = std::env::temp_dir().join(format!("gl-headers-{}.rs", std::process::id()));
    // cbindgen knows only the "C" convention; the headers name the real one with a macro.
    std::fs::write(&file, source.replace("-unwind\"", "\"").replace("extern \"system\"", "extern \"C\""))
        .expect("a temporary file");
    let config = cbindgen::Config::from_file(crate::root().join("gl-headers/cbindgen.toml"))
        .expect("a valid configuration");
    let bindings = cbindgen::Builder::new().with_config(config).with_src(&file).generate();
    let _ = std::fs::remove_file(&file);
    let mut text = Vec::new();
    bindings.expect("cbindgen reads the entry points").write(&mut text);
    // Rust marks an unused parameter with an underscore.
    let unmarked = |function: Prototype| Prototype {
        parameters: function.parameters.replace(" _", " ").replace("*_", "*"),
        ..function
    };
    String::from_utf8_lossy(&text).lines().filter_map(Prototype::parse).map(unmarked).collect()
}

impl Prototype {
    pub fn parse(line: &str) -> Option<Self> {
        let (start, parameters) = line.strip_suffix(';')?.split_at(line.find('(')?);
        let (result, name) = start.split_at(start.rfind([' ', '*'])? + 1);
        // It returns a status only for SDL 1.2's sake.
        let result = if name == "glXSwapIntervalEXT" { "void" } else { result.trim_end() };
        // Windows has macros `near` and `far`.
        let parameters = [(" near,", " zNear,"), (" far)", " zFar)")]
            .iter()
            .fold(parameters.to_string(), |text, (from, to)| text.replace(from, to));
        Some(Self { result: format!("{result} "), name: name.into(), parameters })
    }
}

impl Section {
    /// Takes the declarations of some names from wherever they are in `all`.
    pub fn of_names(name: &str, names: &[String], all: &[Self]) -> Self {
        let constants = all.iter().flat_map(|section| &section.constants);
        let functions = all.iter().flat_map(|section| &section.functions);
        Self {
            name: name.into(),
            constants: constants.filter(|(name, _)| names.contains(name)).cloned().collect(),
            functions: functions.filter(|function| names.contains(&function.name)).cloned().collect(),
        }
    }

    /// Gives its constants the suffixes that they have in `others`.
    pub fn spelled_as(mut self, others: &[Self]) -> Self {
        for (name, value) in &mut self.constants {
            let mut known = others.iter().flat_map(|section| &section.constants);
            if let Some((_, spelling)) = known.find(|(other, _)| other == name) {
                value.clone_from(spelling);
            }
        }
        self
    }

    pub fn from_rust(name: &str, source: &str) -> Self {
        let constant = |line: &str| {
            let (name, rest) = line.strip_prefix("pub const ")?.split_once(": ")?;
            let (kind, value) = rest.strip_suffix(';')?.split_once(" = ")?;
            Some((name.to_string(), format!("{value}{}", if kind == "GLuint64" { "ull" } else { "" })))
        };
        Self {
            name: name.into(),
            constants: source.lines().filter_map(constant).collect(),
            functions: prototypes(source),
        }
    }

    /// Those of `additions.txt` whose headings have the word `api`.
    pub fn additions(api: &str) -> Vec<Self> {
        let text = crate::read("gl-headers/additions.txt");
        let section = |text: &str| {
            let (heading, body) = text.split_once("]\n")?;
            let (name, apis) = heading.split_once(": ")?;
            let (functions, constants): (Vec<_>, _) = body.lines().partition(|line| line.ends_with(';'));
            let constants = constants.into_iter().filter_map(|line| line.split_once(' '));
            apis.split(' ').any(|known| known == api).then(|| Self {
                name: name.into(),
                constants: constants.map(|(name, value)| (name.into(), value.into())).collect(),
                functions: functions.into_iter().filter_map(Prototype::parse).collect(),
            })
        };
        text.split("\n[").filter_map(section).collect()
    }
}

/// Joins sections of one name, and leaves each constant and function in the first section that has it.
pub fn joined(sections: impl IntoIterator<Item = Section>) -> Vec<Section> {
    let (mut all, mut seen) = (Vec::<Section>::new(), BTreeSet::new());
    for mut section in sections {
        section.constants.retain(|(name, _)| seen.insert(name.clone()));
        section.functions.retain(|function| seen.insert(function.name.clone()));
        match all.iter_mut().find(|first| first.name == section.name) {
            Some(first) => {
                first.constants.append(&mut section.constants);
                first.functions.append(&mut section.functions);
            }
            None => all.push(section),
        }
    }
    all
}
