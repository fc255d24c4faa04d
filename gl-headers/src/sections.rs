//! The constants and functions of one version or extension.

use roxmltree::{Document, Node};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
pub struct Prototype {
    /// Ends in a space, so that a name can follow.
    pub result: String,
    pub name: String,
    /// With their parentheses.
    pub parameters: String,
}

pub struct Section {
    /// The macro that announces it, or empty.
    pub name: String,
    /// Values keep their spelling, so that another header may define the same macro again.
    pub constants: Vec<(String, String)>,
    pub functions: Vec<Prototype>,
}

fn parse(registry: &[u8]) -> Document<'_> {
    Document::parse(std::str::from_utf8(registry).expect("the registry is UTF-8"))
        .expect("the registry is XML")
}

/// Runs cbindgen over Rust source.
fn prototypes(source: &str) -> Vec<Prototype> {
    let file = std::env::temp_dir().join(format!("gl-headers-{}.rs", std::process::id()));
    // cbindgen knows only the "C" convention; the headers name the real one with a macro.
    std::fs::write(&file, source.replace("extern \"system\"", "extern \"C\"")).expect("a temporary file");
    let config = cbindgen::Config::from_file(crate::root().join("gl-headers/cbindgen.toml"))
        .expect("a valid configuration");
    let bindings = cbindgen::Builder::new().with_config(config).with_src(&file).generate();
    let _ = std::fs::remove_file(&file);
    let mut text = Vec::new();
    bindings.expect("cbindgen reads the entry points").write(&mut text);
    String::from_utf8_lossy(&text).lines().filter_map(Prototype::parse).collect()
}

impl Prototype {
    fn parse(line: &str) -> Option<Self> {
        let (start, parameters) = line.strip_suffix(';')?.split_at(line.find('(')?);
        let (result, name) = start.split_at(start.rfind([' ', '*'])? + 1);
        // It returns a status only for SDL 1.2's sake.
        let result = if name == "glXSwapIntervalEXT" { "void" } else { result.trim_end() };
        // Rust marks an unused parameter with an underscore, and Windows has macros `near` and `far`.
        let parameters = [(" _", " "), ("*_", "*"), (" near,", " zNear,"), (" far)", " zFar)")]
            .iter()
            .fold(parameters.to_string(), |text, (from, to)| text.replace(from, to));
        Some(Self { result: format!("{result} "), name: name.into(), parameters })
    }
}

impl Section {
    /// The constants of desktop OpenGL that no section in `defined` has. Programs use the newer names
    /// of what we offer, and name what they look for at run time.
    pub fn other_gl_constants(defined: &[&[Section]]) -> Self {
        let document = parse(khronos_api::GL_XML);
        let is_desktop = |node: &Node| {
            node.attribute("api") == Some("gl")
                || node.attribute("supported").is_some_and(|apis| apis.split('|').any(|api| api == "gl"))
        };
        let mut wanted: BTreeSet<_> = document
            .descendants()
            .filter(is_desktop)
            .flat_map(|group| group.descendants())
            .filter_map(|node| node.attribute("name"))
            .collect();
        for (name, _) in defined.iter().copied().flatten().flat_map(|section| &section.constants) {
            wanted.remove(name.as_str());
        }
        let constant = |node: Node| {
            let (name, value) = node.attribute("name").zip(node.attribute("value"))?;
            let is_ours = node.attribute("api").is_none_or(|api| api == "gl") && wanted.contains(name);
            is_ours
                .then(|| (name.to_string(), format!("{value}{}", node.attribute("type").unwrap_or_default())))
        };
        Self {
            name: String::new(),
            constants: document.descendants().filter_map(constant).collect(),
            functions: Vec::new(),
        }
    }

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

    /// Every version in a window system's registry, and those of its extensions that are `advertised`.
    pub fn from_registry(registry: &[u8], source: &str, advertised: &[&str]) -> Vec<Self> {
        let document = parse(registry);
        let values: BTreeMap<_, _> = document
            .descendants()
            .filter_map(|node| node.attribute("name").zip(node.attribute("value")))
            .collect();
        let functions: BTreeMap<_, _> =
            prototypes(source).into_iter().map(|function| (function.name.clone(), function)).collect();
        let is_offered = |node: &Node| {
            node.has_tag_name("feature")
                || (node.has_tag_name("extension")
                    && node.attribute("name").is_some_and(|name| advertised.contains(&name)))
        };
        let mut seen = BTreeSet::new();
        let section = |group: Node<'_, '_>| {
            let mut new = |tag| -> Vec<String> {
                let names = group
                    .descendants()
                    .filter(|node| node.has_tag_name(tag))
                    .filter_map(|node| node.attribute("name"));
                names.map(String::from).filter(|name| seen.insert(name.clone())).collect()
            };
            Self {
                name: group.attribute("name").unwrap_or_default().into(),
                constants: new("enum")
                    .into_iter()
                    .map(|name| (name.clone(), values[&*name].replace("&quot;", "\"")))
                    .collect(),
                functions: new("command")
                    .iter()
                    .map(|name| functions.get(name).unwrap_or_else(|| panic!("no {name}")).clone())
                    .collect(),
            }
        };
        document.descendants().filter(is_offered).map(section).collect()
    }
}
