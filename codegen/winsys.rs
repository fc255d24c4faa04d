//! The window systems' constants, from their registries.

use roxmltree::Document;

/// Rust source for every integer constant of a registry, as the `int` that attribute lists hold.
pub fn constants(registry: &[u8]) -> String {
    let text = std::str::from_utf8(registry).expect("the registry is UTF-8");
    let document = Document::parse(text).expect("the registry is XML");
    let constant = |node: roxmltree::Node| {
        let (name, text) = (node.attribute("name")?, node.attribute("value")?);
        let value = match text.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()? as i32,
            None => text.parse().ok()?,
        };
        Some(format!("pub const {name}: i32 = {value};\n"))
    };
    document.descendants().filter(|node| node.has_tag_name("enum")).filter_map(constant).collect()
}
