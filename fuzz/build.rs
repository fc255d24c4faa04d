//! Declares every constant and entry point that ferrogl offers, and describes their parameters.

#[allow(dead_code)]
#[path = "../codegen/capabilities.rs"]
mod capabilities;
#[allow(dead_code)]
#[path = "../codegen/registry.rs"]
mod registry;
#[allow(dead_code)]
#[path = "../codegen/table.rs"]
mod table;

use registry::{Function, Registry};
use std::collections::{BTreeSet, HashMap};
use std::{env, fs, io, path::Path};

/// The registry's `len` of each pointer, by command and position.
type Lengths = HashMap<(String, usize), String>;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let (registry, lengths) = (Registry::load(), lengths());
    let blocks = || {
        let groups = capabilities::offered_groups(&registry, "gl").into_iter();
        groups.filter_map(|name| registry.groups.get(name)).flat_map(|group| group.required("gl"))
    };
    let constants: BTreeSet<_> = blocks().flat_map(|block| &block.constants).collect();
    let functions: BTreeSet<_> = blocks().flat_map(|block| &block.functions).collect();

    let (mut source, mut names, mut commands) = (String::new(), String::new(), String::new());
    for name in constants {
        let constant = &registry.constants[name];
        source += &format!("pub const {name}: {} = {};\n", constant.ty, constant.value);
        names += &format!("({:?}, {name} as i64),\n", &name[3..]);
    }
    for name in functions {
        source += &declaration(name, &registry.functions[name]);
        commands += &description(name, &registry.functions[name], &lengths);
    }
    source += &format!("pub static CONSTANTS: &[(&str, i64)] = &[{names}];\n");
    source += &format!("pub static COMMANDS: &[Command] = &[{commands}];\n");
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("gl.rs"), source)
}

fn lengths() -> Lengths {
    let text = str::from_utf8(khronos_api::GL_XML).expect("the registry is UTF-8");
    let document = roxmltree::Document::parse(text).expect("the registry is XML");
    let mut lengths = Lengths::new();
    for name in document.descendants().filter(|node| node.has_tag_name("name")) {
        let Some(prototype) = name.parent().filter(|node| node.has_tag_name("proto")) else { continue };
        for (index, node) in prototype.next_siblings().filter(|node| node.has_tag_name("param")).enumerate() {
            let length = node.attribute("len").unwrap_or_default();
            lengths.insert((name.text().unwrap_or_default().into(), index), length.into());
        }
    }
    lengths
}

fn declaration(name: &str, function: &Function) -> String {
    let parameters: String = function.parameters.iter().map(|p| format!("_: {}, ", p.ty.rust())).collect();
    let result = if function.result.is_void() { "()".into() } else { function.result.rust() };
    format!("unsafe extern \"system\" {{ pub fn {name}({parameters}) -> {result}; }}\n")
}

fn description(name: &str, function: &Function, lengths: &Lengths) -> String {
    let (mut parameters, mut arguments) = (String::new(), String::new());
    for (index, parameter) in function.parameters.iter().enumerate() {
        let (ty, length) = (&parameter.ty, &lengths[&(name.into(), index)]);
        let base = if ty.base == "void" { "u8" } else { &ty.base };
        let is_float = ["GLfloat", "GLclampf", "GLdouble"].contains(&base);
        parameters += &format!(
            "Parameter {{ name: {:?}, bytes: size_of::<{base}>(), is_float: {is_float}, \
             pointers: {}, is_output: {}, length: {length:?} }},",
            parameter.name.trim_end_matches('_'),
            ty.pointers.len(),
            ty.is_output(),
        );
        arguments += &match base {
            "GLDEBUGPROC" | "GLDEBUGPROCARB" => format!("crate::scene::callback(values[{index}]), "),
            _ if is_float && !ty.is_address() => format!("f64::from_bits(values[{index}] as u64) as _, "),
            _ => format!("values[{index}] as _, "),
        };
    }
    format!(
        "Command {{ name: {:?}, parameters: &[{parameters}], call: |values| unsafe {{ {name}({arguments}); }} }},\n",
        &name[2..]
    )
}
