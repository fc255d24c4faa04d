//! Reads the crates under `src/` into one tree of modules.

use crate::imports::{self, Use};
use crate::methods::Methods;
use quote::ToTokens;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::visit::Visit;
use syn::{Attribute, Expr, Item, ItemMod, Lit};

#[derive(Default)]
pub struct Module {
    /// The module whose file holds this one: itself, unless it is inline.
    pub file: String,
    pub crate_root: String,
    pub items: BTreeSet<String>,
    pub uses: Vec<Use>,
    pub paths: BTreeSet<Vec<String>>,
    pub methods: Methods,
    /// It includes a file that the build script writes.
    pub is_generated: bool,
    /// It defines more than aliases of types.
    pub has_code: bool,
}

/// A module's name is its path from `src/`, such as `gl/textures/level`; the top one's is empty.
#[derive(Default)]
pub struct Tree {
    pub modules: BTreeMap<String, Module>,
    /// The root module of each crate, by the name that code knows it by.
    pub crates: BTreeMap<String, String>,
    /// A root module, and the name of a crate that its manifest depends on.
    pub dependencies: Vec<(String, String)>,
}

pub fn child(module: &str, name: &str) -> String {
    if module.is_empty() { name.into() } else { format!("{module}/{name}") }
}

pub fn parent(module: &str) -> &str {
    module.rsplit_once('/').map_or("", |(parent, _)| parent)
}

pub fn is_within(module: &str, folder: &str) -> bool {
    folder.is_empty()
        || module.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

fn failure(path: &Path, error: impl std::fmt::Display) -> String {
    format!("{}: {error}", path.display())
}

fn read(path: &Path) -> Result<String, String> {
    std::fs::read_to_string(path).map_err(|error| failure(path, error))
}

impl Tree {
    pub fn read(src: &Path) -> Result<Self, String> {
        let mut tree = Self::default();
        tree.add_file("", "", &src.join("lib.rs"))?;
        for entry in src.read_dir().map_err(|error| failure(src, error))?.flatten() {
            if entry.path().join("Cargo.toml").exists() {
                tree.add_crate(&entry.file_name().to_string_lossy(), &entry.path())?;
            }
        }
        Ok(tree)
    }

    fn add_crate(&mut self, root: &str, folder: &Path) -> Result<(), String> {
        let path = folder.join("Cargo.toml");
        let manifest = toml::Value::Table(read(&path)?.parse().map_err(|error| failure(&path, error))?);
        let name = manifest.get("package").and_then(|package| package.get("name")?.as_str());
        self.crates.insert(name.ok_or_else(|| failure(&path, "no name"))?.replace('-', "_"), root.into());
        let targets =
            manifest.get("target").and_then(toml::Value::as_table).into_iter().flat_map(|all| all.values());
        for table in targets.chain([&manifest]).filter_map(|part| part.get("dependencies")?.as_table()) {
            self.dependencies.extend(table.keys().map(|name| (root.into(), name.replace('-', "_"))));
        }
        let library = folder.join("lib.rs");
        self.add_file(root, root, &if library.exists() { library } else { folder.join("main.rs") })
    }

    fn add_file(&mut self, name: &str, crate_root: &str, path: &Path) -> Result<(), String> {
        let file = syn::parse_file(&read(path)?).map_err(|error| failure(path, error))?;
        let owns_folder = ["lib.rs", "main.rs", "mod.rs"].iter().any(|known| path.ends_with(known));
        let children = if owns_folder { path.with_file_name("") } else { path.with_extension("") };
        self.add_items(name, Place { file: name, crate_root, path, children: &children }, &file.items)
    }

    fn add_items(&mut self, name: &str, place: Place, items: &[Item]) -> Result<(), String> {
        // A module may be written twice, for different targets.
        let mut module = self.modules.remove(name).unwrap_or_default();
        (module.file, module.crate_root) = (place.file.into(), place.crate_root.into());
        for item in items.iter().filter(|item| !is_test(item)) {
            match item {
                Item::Mod(declared) => self.add_module(name, place, declared)?,
                Item::Use(_) => module.uses.extend(imports::uses(item)),
                _ => module.add_item(item),
            }
        }
        self.modules.insert(name.into(), module);
        Ok(())
    }

    fn add_module(&mut self, parent: &str, place: Place, declared: &ItemMod) -> Result<(), String> {
        let name = child(parent, &declared.ident.to_string());
        let folder = place.children.join(declared.ident.to_string());
        if let Some((_, items)) = &declared.content {
            return self.add_items(&name, Place { children: &folder, ..place }, items);
        }
        let path = match declared.attrs.iter().find_map(stated_path) {
            Some(stated) => place.path.with_file_name(stated),
            None if folder.join("mod.rs").exists() => folder.join("mod.rs"),
            None => folder.with_extension("rs"),
        };
        self.add_file(&name, place.crate_root, &path)
    }
}

/// Where some items are written.
#[derive(Clone, Copy)]
struct Place<'a> {
    file: &'a str,
    crate_root: &'a str,
    path: &'a Path,
    /// The folder of the modules that they declare.
    children: &'a Path,
}

impl Module {
    fn add_item(&mut self, item: &Item) {
        let mut paths = Vec::new();
        imports::paths(item.to_token_stream(), &mut paths);
        self.paths.extend(paths);
        self.uses.extend(imports::uses(item));
        self.methods.visit_item(item);
        self.has_code |= !matches!(item, Item::Type(_));
        let name = match item {
            Item::Const(item) => &item.ident,
            Item::Enum(item) => &item.ident,
            Item::Fn(item) => &item.sig.ident,
            Item::Static(item) => &item.ident,
            Item::Struct(item) => &item.ident,
            Item::Trait(item) => &item.ident,
            Item::Type(item) => &item.ident,
            Item::Union(item) => &item.ident,
            Item::Macro(syn::ItemMacro { ident: Some(name), .. }) => name,
            Item::Macro(item) => return self.is_generated |= item.mac.path.is_ident("include"),
            _ => return,
        };
        self.items.insert(name.to_string());
    }
}

fn is_test(item: &Item) -> bool {
    let attributes = match item {
        Item::Mod(item) => &item.attrs,
        Item::Use(item) => &item.attrs,
        Item::Fn(item) => &item.attrs,
        Item::Impl(item) => &item.attrs,
        _ => return false,
    };
    attributes.iter().any(|attribute| attribute.meta.to_token_stream().to_string() == "cfg (test)")
}

fn stated_path(attribute: &Attribute) -> Option<String> {
    let pair = attribute.meta.require_name_value().ok().filter(|pair| pair.path.is_ident("path"))?;
    if let Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) = &pair.value {
        Some(text.value())
    } else {
        None
    }
}
