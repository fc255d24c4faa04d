//! The rules that imports must keep.

use crate::imports::Use;
use crate::layers::Layers;
use crate::resolve::Target;
use crate::source::{Tree, child, is_within, parent};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// The folder's own file, beside the modules in it.
const OWN_FILE: &str = "mod.rs";

/// For each module of one folder, the others that it imports, with one such import as the evidence.
type Graph = BTreeMap<String, BTreeMap<String, String>>;

/// With modules in `only`, just the imports that they make.
pub fn faults(tree: &Tree, layers: &Layers, only: &[&str]) -> Vec<String> {
    let is_in = |module: &str, folders: &[&str]| folders.iter().any(|folder| is_within(module, folder));
    let is_checked = |module: &str| only.is_empty() || is_in(module, only);
    let unknown = only.iter().filter(|name| !tree.modules.contains_key(**name));
    let mut faults: Vec<_> = unknown.map(|name| format!("src/{name} is no module")).collect();
    for (name, module) in tree.modules.iter().filter(|(name, _)| is_checked(name)) {
        if !name.is_empty() && parent(name).is_empty() && layers.rank("", name).is_none() {
            faults.push(format!("layer: src/{name} has no place in import-check/src/layers.rs"));
        }
        for glob in module.uses.iter().filter(|used| used.name.is_none() && !is_harmless(tree, name, used)) {
            faults.push(format!("glob: src/{name} imports {}::*; import by name", glob.path.join("::")));
        }
    }
    let mut graphs = BTreeMap::<String, Graph>::new();
    for (from, to, what) in imports(tree, layers).into_iter().filter(|(from, ..)| is_checked(from)) {
        let (folder, [importer, imported]) = siblings(&from, &to);
        let evidence = format!("src/{from} imports {what} from src/{to}");
        graphs.entry(folder).or_default().entry(importer).or_default().entry(imported).or_insert(evidence);
    }
    for (folder, graph) in &graphs {
        faults.extend(circles(graph));
        faults.extend(against_order(graph, |module| layers.rank(folder, module)));
    }
    faults.extend(calls_against_order(tree, layers, is_checked));
    faults
}

/// A method needs no import, so the hub could hide any edge.
fn calls_against_order(tree: &Tree, layers: &Layers, is_checked: impl Fn(&str) -> bool) -> Vec<String> {
    let Some((home, hub)) = layers.hub else { return Vec::new() };
    let (hub, mut faults) = (hub.to_lowercase(), Vec::new());
    let topics = || tree.modules.iter().filter(|(name, _)| is_within(name, parent(home)));
    for (from, caller) in topics().filter(|(name, _)| is_checked(name)) {
        for (to, callee) in topics() {
            let (folder, members) = siblings(from, to);
            let [Some(own), Some(other)] = members.map(|member| layers.rank(&folder, &member)) else {
                continue;
            };
            for (owner, method) in caller.methods.called.intersection(&callee.methods.defined) {
                if other >= own && *owner == hub && !layers.hooks.contains(&method.as_str()) {
                    faults.push(format!(
                        "order: src/{from} calls {method} of src/{to}, which does not lie below it"
                    ));
                }
            }
        }
    }
    faults
}

/// Whether a glob hides no import that matters.
fn is_harmless(tree: &Tree, module: &str, glob: &Use) -> bool {
    let names_enum = glob.path.last().is_some_and(|last| last.starts_with(char::is_uppercase));
    let Some(Target::Module(source)) = tree.resolve(module, &glob.path) else {
        // A processor's intrinsics are no part of the project.
        let is_in_std = matches!(&glob.path[..], [first, second, _] if first == "std" && second == "arch");
        return names_enum || is_in_std || glob.path.last().is_some_and(|last| last == "arch");
    };
    let of = &tree.modules[&source];
    let only_aliases_types = !of.has_code && !of.items.is_empty();
    // The names that generated code uses are not known in advance.
    let serves_generated_code = tree.modules[module].is_generated;
    of.is_generated
        || only_aliases_types
        || serves_generated_code
        || glob.is_export && parent(&source) == module
}

/// Each importing file, the file that it imports from, and what.
fn imports(tree: &Tree, layers: &Layers) -> BTreeSet<(String, String, String)> {
    let mut imports = BTreeSet::new();
    for (name, module) in &tree.modules {
        let uses = module.uses.iter().map(|used| (&used.path, used.is_export));
        for (path, is_export) in uses.chain(module.paths.iter().map(|path| (path, false))) {
            let Some(Target::Item(owner, item)) = tree.resolve(name, path) else { continue };
            let is_hub = layers.hub == Some((&owner, &item)) && is_within(name, parent(&owner));
            let (from, to) = (&module.file, &tree.modules[&owner].file);
            let passes_on = is_export && is_within(to, from);
            if from != to && !is_hub && !passes_on && !tree.modules[&owner].is_generated {
                imports.insert((from.clone(), to.clone(), item));
            }
        }
    }
    for (root, name) in &tree.dependencies {
        imports.extend(tree.crates.get(name).map(|other| (root.clone(), other.clone(), "the crate".into())));
    }
    imports
}

/// The innermost folder that holds both modules, and the members of it that they lie in. A circle
/// of files is always a circle of the members of one folder.
fn siblings(from: &str, to: &str) -> (String, [String; 2]) {
    let mut paths = [from, to].map(|module| module.split('/').filter(|name| !name.is_empty()));
    let mut folder = String::new();
    loop {
        match paths.each_mut().map(Iterator::next) {
            [Some(first), Some(second)] if first == second => folder = child(&folder, first),
            members => return (folder, members.map(|member| member.unwrap_or(OWN_FILE).into())),
        }
    }
}

/// The evidence for the shortest way to each module that `start` reaches through those that `passes` accepts.
fn reach<'a>(graph: &'a Graph, start: &'a str, passes: impl Fn(&str) -> bool) -> BTreeMap<&'a str, String> {
    let (mut ways, mut queue) = (BTreeMap::new(), VecDeque::from([(start, String::new())]));
    while let Some((module, way)) = queue.pop_front() {
        for (next, evidence) in graph.get(module).into_iter().flatten() {
            if !ways.contains_key(next.as_str()) {
                let way = format!("{way}\n    {evidence}");
                ways.insert(next.as_str(), way.clone());
                queue.extend(passes(next).then_some((next.as_str(), way)));
            }
        }
    }
    ways
}

/// The shortest circle through each module, each reported once.
fn circles(graph: &Graph) -> Vec<String> {
    let mut reported = BTreeSet::new();
    let ways = graph.keys().filter_map(|module| reach(graph, module, |_| true).remove(module.as_str()));
    let new = ways.filter(|way| reported.insert(way.lines().map(String::from).collect::<BTreeSet<_>>()));
    new.map(|way| format!("circle:{way}")).collect()
}

fn against_order(graph: &Graph, rank: impl Fn(&str) -> Option<usize>) -> Vec<String> {
    let mut faults = Vec::new();
    for module in graph.keys().filter(|module| rank(module).is_some()) {
        for (other, way) in reach(graph, module, |other| rank(other).is_none()) {
            if other != module && rank(other) >= rank(module) {
                faults.push(format!("order: {other} does not lie below {module}{way}"));
            }
        }
    }
    faults
}
