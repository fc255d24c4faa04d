//! Reads the Khronos XML registry.

use roxmltree::{Document, Node};
use std::collections::BTreeMap;

/// A C type: a base name under some pointers.
#[derive(Clone)]
pub struct Type {
    pub base: String,
    /// Whether each pointer, innermost first, points to constant data.
    pub pointers: Vec<bool>,
}

impl Type {
    fn parse(text: &str) -> Self {
        let mut parts: Vec<&str> = text.split('*').collect();
        let base = parts[0].replace("const", "").trim().to_string();
        parts.pop();
        Self { base, pointers: parts.iter().map(|part| part.contains("const")).collect() }
    }

    pub fn is_void(&self) -> bool {
        self.base == "void" && self.pointers.is_empty()
    }

    pub fn is_address(&self) -> bool {
        !self.pointers.is_empty() || self.base == "GLsync"
    }

    pub fn is_output(&self) -> bool {
        self.pointers.last() == Some(&false)
    }

    pub fn rust(&self) -> String {
        let base = if self.base == "void" { "c_void" } else { &self.base };
        self.pointers.iter().fold(base.to_string(), |inner, &constant| {
            format!("*{} {inner}", if constant { "const" } else { "mut" })
        })
    }
}

pub struct Parameter {
    pub name: String,
    pub ty: Type,
    pub length: Option<usize>,
}

pub struct Function {
    pub result: Type,
    pub parameters: Vec<Parameter>,
    pub alias: Option<String>,
}

pub struct Constant {
    pub ty: &'static str,
    pub value: String,
    is_bit: bool,
}

impl Constant {
    /// Its value, unless it is a bit of a mask or a special number, such as `GL_TIMEOUT_IGNORED`.
    pub fn enumerant(&self) -> Option<u32> {
        let value = match self.value.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => self.value.parse(),
        };
        value.ok().filter(|&value| !self.is_bit && value != u32::MAX)
    }
}

/// Some names that a version or extension requires or removes, perhaps only in one API or profile.
pub struct Block {
    pub removes: bool,
    pub api: Option<String>,
    pub profile: Option<String>,
    pub constants: Vec<String>,
    pub functions: Vec<String>,
}

/// A version or an extension.
pub struct Group {
    /// A version's API and number.
    pub version: Option<(String, [u8; 2])>,
    /// An extension's APIs, with `|` between them.
    pub supported: String,
    pub blocks: Vec<Block>,
}

impl Group {
    /// The blocks that it requires of an API, in any profile.
    pub fn required(&self, api: &str) -> impl Iterator<Item = &Block> {
        self.blocks
            .iter()
            .filter(move |block| !block.removes && block.api.as_ref().is_none_or(|own| own == api))
    }
}

#[derive(Default)]
pub struct Registry {
    pub constants: BTreeMap<String, Constant>,
    pub functions: BTreeMap<String, Function>,
    pub groups: BTreeMap<String, Group>,
}

impl Registry {
    pub fn load() -> Self {
        let text = std::str::from_utf8(khronos_api::GL_XML).expect("the registry is UTF-8");
        let document = Document::parse(text).expect("the registry is XML");
        let mut registry = Self::default();
        for node in document.descendants() {
            let name = node.attribute("name").unwrap_or_default().to_string();
            match node.tag_name().name() {
                "enum" if node.has_attribute("value") && is_desktop(node) => {
                    registry.constants.insert(name, constant(node));
                }
                "proto" => {
                    let command = node.parent().expect("a prototype lies in a command");
                    let (name, result) = declaration(node);
                    registry.functions.insert(name, function(command, result));
                }
                "feature" | "extension" => {
                    registry.groups.insert(name, group(node));
                }
                _ => {}
            }
        }
        registry
    }
}

fn is_desktop(node: Node) -> bool {
    node.attribute("api").is_none_or(|api| api == "gl")
}

fn constant(node: Node) -> Constant {
    let value = node.attribute("value").unwrap_or_default().to_string();
    let ty = match node.attribute("type") {
        Some("ull") => "GLuint64",
        _ if value.starts_with('-') => "GLint",
        _ => "GLenum",
    };
    let is_bit = node.parent().is_some_and(|enums| enums.attribute("type") == Some("bitmask"));
    Constant { ty, value, is_bit }
}

fn declaration(node: Node) -> (String, Type) {
    let text: String = node
        .children()
        .take_while(|part| !part.has_tag_name("name"))
        .filter_map(|part| part.text())
        .collect();
    let name = node.children().find(|part| part.has_tag_name("name")).and_then(|part| part.text());
    (name.unwrap_or_default().to_string(), Type::parse(&text))
}

fn function(command: Node, result: Type) -> Function {
    let parameters = command.children().filter(|node| node.has_tag_name("param")).map(|node| {
        let (name, ty) = declaration(node);
        // These are keywords in Rust.
        let name = if ["type", "ref", "in", "box"].contains(&name.as_str()) { name + "_" } else { name };
        Parameter { name, ty, length: node.attribute("len").and_then(|length| length.parse().ok()) }
    });
    let alias = command.children().find(|node| node.has_tag_name("alias"));
    Function {
        result,
        parameters: parameters.collect(),
        alias: alias.and_then(|node| node.attribute("name")).map(String::from),
    }
}

pub fn version_number(text: &str) -> [u8; 2] {
    let (major, minor) = text.split_once('.').expect("a version has a point");
    [major, minor].map(|part| part.parse().expect("a version has two numbers"))
}

fn group(node: Node) -> Group {
    let blocks =
        node.children().filter(|child| child.has_tag_name("require") || child.has_tag_name("remove"));
    let version = node.attribute("api").zip(node.attribute("number"));
    Group {
        version: version.map(|(api, number)| (api.into(), version_number(number))),
        supported: node.attribute("supported").unwrap_or_default().into(),
        blocks: blocks.map(block).collect(),
    }
}

fn block(node: Node) -> Block {
    let names = |tag: &str| {
        let items = node.children().filter(|item| item.has_tag_name(tag));
        items.filter_map(|item| item.attribute("name").map(String::from)).collect()
    };
    Block {
        removes: node.has_tag_name("remove"),
        api: node.attribute("api").map(String::from),
        profile: node.attribute("profile").map(String::from),
        constants: names("enum"),
        functions: names("command"),
    }
}
