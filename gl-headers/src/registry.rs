//! Sections and types from a Khronos registry, whether ferrogl has them or not: programs name what they look for
//! at run time.

use roxmltree::{Document, Node};
use std::collections::BTreeMap;

use crate::sections::{Prototype, Section};

/// The registry's name for OpenGL ES from 2.0 on.
pub const ES: &str = "gles2";

pub struct Registry<'a>(Document<'a>);

fn text(node: Node) -> String {
    let parts = node.descendants().filter(Node::is_text);
    parts.filter_map(|part| part.text()).collect()
}

fn declared_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attribute("name").or_else(|| node.children().find(|part| part.has_tag_name("name"))?.text())
}

/// Of the two APIs in the OpenGL registry, whether a value or a requirement holds for that of `api`.
fn applies(node: &Node, api: &str) -> bool {
    node.attribute("api").is_none_or(|own| own == if api == ES { ES } else { "gl" })
}

fn prototype(command: Node) -> Option<Prototype> {
    let start = text(command.children().find(|part| part.has_tag_name("proto"))?);
    let parameters: Vec<_> = command.children().filter(|part| part.has_tag_name("param")).map(text).collect();
    let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
    Prototype::parse(&format!("{start}({parameters});"))
}

impl<'a> Registry<'a> {
    pub fn new(xml: &'a [u8]) -> Self {
        let text = std::str::from_utf8(xml).expect("the registry is UTF-8");
        Self(Document::parse(text).expect("the registry is XML"))
    }

    fn nodes(&self, tag: &'static str) -> impl Iterator<Item = Node<'_, 'a>> {
        self.0.descendants().filter(move |node| node.has_tag_name(tag))
    }

    /// Each version and extension of `api` with all that it requires. The core profile is the API `glcore`.
    pub fn sections(&self, api: &str) -> Vec<Section> {
        let constant = |node: Node<'_, '_>| {
            let suffix = node.attribute("type").unwrap_or_default();
            Some((node.attribute("name")?.to_string(), format!("{}{suffix}", node.attribute("value")?)))
        };
        let values: BTreeMap<_, _> =
            self.nodes("enum").filter(|node| applies(node, api)).filter_map(constant).collect();
        let functions: BTreeMap<_, _> = (self.nodes("command").filter_map(prototype))
            .map(|function| (function.name.clone(), function))
            .collect();
        let is_of_api = |group: &Node| match group.attribute("supported") {
            Some(apis) => apis.split('|').any(|known| known == api),
            None => group.attribute("api") == Some(api.trim_end_matches("core")),
        };
        let section = |group: Node<'_, '_>| {
            let is_required = |block: &Node| {
                block.has_tag_name("require")
                    && !(api == "glcore" && block.attribute("profile") == Some("compatibility"))
            };
            let names = |tag: &'static str| {
                let items = group.children().filter(is_required).flat_map(|block| block.children());
                let items = items.filter(move |item| item.has_tag_name(tag));
                items.filter_map(|item| Some((item.attribute("name")?, applies(&item.parent()?, api))))
            };
            // Two extensions' functions take types from IRIX's headers.
            let is_declarable = group.attribute("protect").is_none_or(|guard| guard.starts_with("KHRONOS"));
            let commands = names("command").filter(|&(_, applies)| applies && is_declarable);
            Section {
                name: group.attribute("name").unwrap_or_default().into(),
                constants: names("enum")
                    .filter(|&(_, applies)| applies || api != ES)
                    .filter_map(|(name, _)| Some((name.into(), values.get(name)?.clone())))
                    .collect(),
                functions: commands.map(|(name, _)| functions[name].clone()).collect(),
            }
        };
        self.nodes("feature").chain(self.nodes("extension")).filter(is_of_api).map(section).collect()
    }

    /// The definitions of the types whose names `known` lacks.
    pub fn other_types(&self, known: &str) -> String {
        let words: Vec<_> = known.split(|letter: char| !letter.is_alphanumeric() && letter != '_').collect();
        let is_new = |node: &Node| declared_name(*node).is_some_and(|name| !words.contains(&name));
        let definitions = self.nodes("type").filter(is_new).map(text);
        let is_definition = |text: &String| text.starts_with("typedef") || text.starts_with("struct");
        let without_comment =
            |line: &str| format!("{}\n", line.split("/*").next().unwrap_or(line).trim_end());
        definitions
            .filter(is_definition)
            .map(|text| text.lines().map(without_comment).collect::<String>())
            .collect()
    }
}
