//! Turns the Khronos registry and the command tables into Rust source.

mod capabilities;
mod registry;
mod slot;
mod table;

use registry::{Function, Registry};
use slot::Slot;
use std::collections::{BTreeMap, BTreeSet};
use table::Row;

const TABLES: [&str; 7] = [
    include_str!("commands/core.txt"),
    include_str!("commands/vertices.txt"),
    include_str!("commands/textures.txt"),
    include_str!("commands/framebuffers.txt"),
    include_str!("commands/images.txt"),
    include_str!("commands/programs.txt"),
    include_str!("commands/fixed-point.txt"),
];

/// Generated source. One named after a version or extension (`GL_VERSION_1_2`, `GL_ARB_sync`) holds
/// the constants and entry points that it adds, in a form that cbindgen reads. `es` holds what only ES has.
pub struct File {
    pub name: String,
    pub source: String,
}

type Slots<'a> = BTreeMap<&'a str, Slot<'a>>;

/// Every generated file; versions and extensions come first, oldest first.
pub fn generate() -> Vec<File> {
    let registry = Registry::load();
    let rows: Vec<_> = TABLES.iter().flat_map(|text| table::parse(text)).collect();
    let mut slots = Slots::new();
    for (number, row) in rows.iter().enumerate() {
        let function = registry.functions.get(&row.name).unwrap_or_else(|| panic!("no {}", row.name));
        assert!(
            slots.insert(&row.name, Slot::new(number, row, function)).is_none(),
            "{} has two rows",
            row.name
        );
    }
    let mut offered = Offered::default();
    let mut sources = |api| -> Vec<File> {
        let groups = capabilities::offered_groups(&registry, api).into_iter();
        groups.map(|name| offered.add_group(name, api, &registry, &slots)).collect()
    };
    let mut files = sources("gl");
    files.push(File {
        name: "es".into(),
        source: ["gles2", "gles1"].into_iter().flat_map(sources).map(|file| file.source).collect(),
    });
    let groups: Vec<String> = files.iter().map(|file| file.name.clone()).collect();
    let mut add = |name: &str, source| files.push(File { name: name.into(), source });
    add("constants", registry.constants.keys().map(|name| constant(name, &registry)).collect());
    add("enum_names", enum_names(&offered.constants, &registry));
    add("slots", slots.values().map(Slot::source).collect());
    add("entry_points", entry_points(&groups, &offered.functions));
    add("unsupported", unsupported(&registry, &offered.functions));
    let number = |name: &str| find_slot(name, &registry, &slots).map(|slot| slot.number);
    add("capabilities", capabilities::source(&registry, slots.len(), number));
    files
}

/// Each version and extension of the core profile, with the constants and commands that it adds.
#[allow(dead_code, reason = "only the headers need it")]
pub fn core_names() -> Vec<(String, Vec<String>)> {
    capabilities::core_names(&Registry::load())
}

/// The extensions that an OpenGL ES context has.
#[allow(dead_code, reason = "only the headers need it")]
pub fn es_extensions() -> Vec<String> {
    let registry = Registry::load();
    let groups = capabilities::offered_groups(&registry, "gles2").into_iter();
    groups.filter(|name| !name.starts_with("GL_ES_VERSION_")).map(String::from).collect()
}

/// The names that the versions and extensions so far have brought.
#[derive(Default)]
struct Offered<'a> {
    constants: Vec<&'a str>,
    functions: BTreeSet<&'a str>,
}

impl<'a> Offered<'a> {
    fn add_group(&mut self, name: &str, api: &str, registry: &'a Registry, slots: &Slots) -> File {
        let mut source = String::new();
        // A few extensions are only another name for a registered one.
        if let Some(group) = registry.groups.get(name) {
            for name in group.required(api).flat_map(|block| &block.constants) {
                if !self.constants.contains(&name.as_str()) {
                    self.constants.push(name);
                    source += &constant(name, registry);
                }
            }
            for name in group.required(api).flat_map(|block| &block.functions) {
                let function = &registry.functions[name];
                let slot = find_slot(name, registry, slots);
                let slot = slot.unwrap_or_else(|| panic!("{name} is offered, but no table has a row for it"));
                if self.functions.insert(name) {
                    source += &entry_point(name, function, slot);
                }
            }
        }
        File { name: name.into(), source }
    }
}

/// An alias follows its command, unless it has a row of its own.
fn find_slot<'a>(name: &str, registry: &Registry, slots: &'a Slots) -> Option<&'a Slot<'a>> {
    let unregistered =
        || capabilities::additions("alias").find(|alias| *alias == name).map(|_| &name[..name.len() - 3]);
    slots.get(name).or_else(|| slots.get(registry.functions[name].alias.as_deref().or_else(unregistered)?))
}

fn constant(name: &str, registry: &Registry) -> String {
    let constant = &registry.constants[name];
    format!("pub const {name}: {} = {};\n", constant.ty, constant.value)
}

fn entry_point(name: &str, function: &Function, slot: &Slot) -> String {
    let parameters: Vec<_> =
        function.parameters.iter().map(|p| format!("{}: {}", p.name, p.ty.rust())).collect();
    // An alias may differ from its command in signedness or constness.
    let arguments: String = function.parameters.iter().map(|p| format!("{} as _, ", p.name)).collect();
    let (result, cast) = match &function.result {
        ty if ty.is_void() => (String::new(), ""),
        ty => (format!(" -> {}", ty.rust()), " as _"),
    };
    let Slot { number, row: Row { name: command, .. }, .. } = slot;
    let call = |function: &str| format!("slots::{command}::{function}({arguments}ctx){cast}");
    let compile = match slot.is_listed() {
        true => format!(
            "if ctx.is_compiling() {{ return {} }}
",
            call("compile")
        ),
        false => String::new(),
    };
    format!(
        "#[unsafe(no_mangle)]
pub unsafe extern \"system-unwind\" fn {name}({}){result} {{ unsafe {{
\
         align_stack();
\
         let Some(ctx) = having({number}) else {{ refuse(c\"{name}\".as_ptr()); return {}{cast} }};
\
         {compile}{}
}} }}
",
        parameters.join(", "),
        slot.failure(),
        call("execute"),
    )
}

fn entry_points(groups: &[String], functions: &BTreeSet<&str>) -> String {
    let includes: String = groups
        .iter()
        .map(|name| format!("include!(concat!(env!(\"OUT_DIR\"), \"/{name}.rs\"));\n"))
        .collect();
    let rows: String =
        functions.iter().map(|name| format!("(\"{name}\", Address({name} as _)),\n")).collect();
    format!("{includes}pub static BY_NAME: [(&str, Address); {}] = [\n{rows}];\n", functions.len())
}

fn unsupported(registry: &Registry, offered: &BTreeSet<&str>) -> String {
    let names =
        registry.functions.keys().map(String::as_str).chain(table::lines(include_str!("unregistered.txt")));
    let stub = |name| {
        format!(
            "#[unsafe(no_mangle)]\nextern \"C-unwind\" fn {name}() -> u64 {{ unsupported(c\"{name}\".as_ptr()) }}\n"
        )
    };
    names.filter(|name| !offered.contains(name)).map(stub).collect()
}

/// One line for each value, with its oldest name. Text needs no relocation when the library loads.
fn enum_names(offered: &[&str], registry: &Registry) -> String {
    let mut names = BTreeMap::new();
    for name in offered.iter().filter(|name| !name.contains("_BIT_") && !name.ends_with("_BIT")) {
        let digits = registry.constants[*name].value.strip_prefix("0x").filter(|digits| digits.len() == 4);
        if let Some(value) = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            names.entry(value).or_insert(name);
        }
    }
    let (mut text, mut places) = (String::new(), Vec::new());
    for (value, name) in names {
        places.push((value, text.len(), name.len()));
        text += name;
    }
    format!("({text:?}, &{places:?})")
}
