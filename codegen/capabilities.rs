//! Works out which commands and enums each version and extension brings to each profile.

use super::registry::{Block, Group, Registry};
use super::table;
use std::collections::{BTreeMap, BTreeSet};

/// A variant of the library's `Profile`, and the registry's words for it.
pub struct Profile {
    variant: &'static str,
    api: &'static str,
    /// In a block's `profile`, and in `contexts.txt`.
    name: &'static str,
    /// In an extension's `supported`.
    supported: &'static str,
}

const PROFILES: [Profile; 4] = [
    Profile { variant: "Compatibility", api: "gl", name: "compatibility", supported: "gl" },
    Profile { variant: "Core", api: "gl", name: "core", supported: "glcore" },
    Profile { variant: "Es", api: "gles2", name: "es", supported: "gles2" },
    Profile { variant: "Es1", api: "gles1", name: "common", supported: "gles1" },
];

impl Profile {
    fn takes(&self, block: &Block) -> bool {
        block.api.as_ref().is_none_or(|api| api == self.api)
            && block.profile.as_ref().is_none_or(|profile| profile == self.name)
    }

    /// Its API's versions, oldest first, each with its name.
    fn versions<'a>(&self, registry: &'a Registry) -> Vec<([u8; 2], &'a str)> {
        let version = |(name, group): (&'a String, &Group)| {
            group.version.as_ref().filter(|(api, _)| api == self.api).map(|(_, number)| (*number, &**name))
        };
        registry.groups.iter().filter_map(version).collect()
    }
}

/// The rows of `contexts.txt`.
fn offered() -> impl Iterator<Item = (&'static Profile, [u8; 2])> {
    table::lines(include_str!("contexts.txt")).map(|line| {
        let (name, version) = line.split_once(' ').expect("a profile and a version");
        let profile = PROFILES.iter().find(|profile| profile.name == name);
        (profile.unwrap_or_else(|| panic!("no profile {name}")), super::registry::version_number(version))
    })
}

pub fn extensions() -> impl Iterator<Item = &'static str> {
    table::lines(include_str!("extensions.txt"))
}

/// The names of the versions and extensions that some context of an API has, oldest first.
pub fn offered_groups<'a>(registry: &'a Registry, api: &str) -> Vec<&'a str> {
    let (mut names, profiles) = (Vec::new(), || offered().filter(|(profile, _)| profile.api == api));
    for (profile, highest) in profiles() {
        for (number, name) in profile.versions(registry) {
            if number <= highest && !names.contains(&name) {
                names.push(name);
            }
        }
    }
    let is_offered = |name: &&str| profiles().any(|(profile, _)| supports(registry, name, profile));
    names.extend(extensions().filter(is_offered).map(|name| name as &str));
    names
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
enum Source {
    Version([u8; 2]),
    /// A line of `extensions.txt`.
    Extension(u16),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Command(u16),
    Enum(u32),
}

/// The names that a version or extension requires (`true`) or removes (`false`) in a profile, in order.
fn changes<'a>(registry: &'a Registry, name: &str, profile: &Profile) -> Vec<(&'a str, bool)> {
    let blocks = registry.groups.get(name).into_iter().flat_map(|group| &group.blocks);
    let registered = blocks.filter(|block| profile.takes(block)).flat_map(|block| {
        block.constants.iter().chain(&block.functions).map(|name| (name.as_str(), !block.removes))
    });
    let in_one_api = format!("{name}/{}", profile.api);
    let added = additions(name).chain(additions(&in_one_api));
    added.map(|name| (name as &str, true)).chain(registered).collect()
}

/// The rest of the lines of `additions.txt` that start with a word.
pub fn additions(first: &str) -> impl Iterator<Item = &'static str> {
    let lines = table::lines(include_str!("additions.txt")).map(str::split_whitespace);
    lines.filter_map(move |mut words| (words.next()? == first).then_some(words)).flatten()
}

/// Whether the profile has the extension, if `core-extensions.txt` decides that.
fn exception(extension: &str, profile: &Profile) -> Option<bool> {
    let mut words = table::lines(include_str!("core-extensions.txt")).flat_map(str::split_whitespace);
    let word = words.find(|word| profile.name == "core" && word.trim_start_matches('-') == extension)?;
    Some(word == extension)
}

fn supports(registry: &Registry, extension: &str, profile: &Profile) -> bool {
    let is_listed = |list| additions(list).any(|name| name == extension);
    if profile.api == "gles1" || is_listed("only-es1") {
        return profile.api == "gles1" && (is_listed("es1") || is_listed("only-es1"));
    }
    let unregistered = if is_listed("es") { "gles2" } else { "gl" };
    let apis = registry.groups.get(extension).map_or(unregistered, |group| &group.supported);
    exception(extension, profile).unwrap_or_else(|| apis.split('|').any(|api| api == profile.supported))
        || is_listed("desktop")
}

fn least_version(extension: &str) -> [u8; 2] {
    let mut lines = table::lines(include_str!("least-versions.txt")).filter_map(|line| line.split_once(' '));
    let line = lines.find(|(_, names)| names.split(' ').any(|name| name == extension));
    line.map_or([1, 0], |(version, _)| super::registry::version_number(version))
}

/// Whether an extension's name is another for one that was removed, or is a kind of format that was.
fn is_removed(name: &str, removed: &BTreeSet<&str>) -> bool {
    let stem = ["_ARB", "_EXT", "ARB", "EXT"].iter().find_map(|suffix| name.strip_suffix(suffix));
    removed.contains(stem.unwrap_or(name))
        || ["LUMINANCE", "INTENSITY", "GL_ALPHA"].iter().any(|format| name.contains(format))
}

/// Each name that a profile can have, and what brings it. A removal holds for every version, since a
/// forward-compatible context lacks from 3.0 on what the core profile removed in 3.2.
fn sources<'a>(registry: &'a Registry, profile: &Profile) -> Vec<(&'a str, Source)> {
    let (mut since, mut removed) = (BTreeMap::new(), BTreeSet::new());
    for (number, version) in profile.versions(registry) {
        for (name, is_required) in changes(registry, version, profile) {
            if is_required {
                since.entry(name).or_insert(Source::Version(number));
            } else {
                since.remove(name);
                removed.insert(name);
            }
        }
    }
    let mut sources: Vec<_> = since.into_iter().collect();
    for (line, extension) in (0..).zip(extensions()).filter(|(_, name)| supports(registry, name, profile)) {
        let is_borrowed = exception(extension, profile).is_some();
        let mut names = changes(registry, extension, profile);
        names.retain(|(name, _)| !(is_borrowed && is_removed(name, &removed)));
        sources.extend(names.into_iter().map(|(name, _)| (name, Source::Extension(line))));
    }
    sources
}

pub fn core_names(registry: &Registry) -> Vec<(String, Vec<String>)> {
    let [_, core, ..] = &PROFILES;
    let (sources, mut seen) = (sources(registry, core), BTreeSet::new());
    let versions = core.versions(registry).into_iter().map(|(number, name)| (Source::Version(number), name));
    let is_in_header = |name| supports(registry, name, core) && additions("desktop").all(|es| es != name);
    let extensions = (0..).map(Source::Extension).zip(extensions()).filter(|(_, name)| is_in_header(name));
    let offered = offered_groups(registry, core.api);
    let group = |(source, group): (Source, &str)| {
        let names = sources.iter().filter(|(name, from)| *from == source && seen.insert(*name));
        (group.to_string(), names.map(|(name, _)| name.to_string()).collect())
    };
    let groups = versions
        .filter(|(_, name)| offered.contains(name))
        .chain(extensions.map(|(source, name)| (source, name as &str)));
    groups.map(group).collect()
}

/// A bit for each profile that passes.
fn mask(passes: impl Fn(&Profile) -> bool) -> u8 {
    PROFILES.iter().enumerate().map(|(bit, profile)| u8::from(passes(profile)) << bit).sum()
}

/// The tables of `gl/capabilities`. They hold ranges and one text, because pointers need relocating.
///
/// `slot` gives a command's place among the `slots`, if a table has a row for it.
pub fn source(registry: &Registry, slots: usize, slot: impl Fn(&str) -> Option<usize>) -> String {
    let item = |name: &str| match registry.constants.get(name) {
        Some(constant) => constant.enumerant().map(Item::Enum),
        None if registry.functions.contains_key(name) => slot(name).map(|index| Item::Command(index as u16)),
        None => panic!("the registry has no {name}"),
    };
    let mut masks = BTreeMap::<_, u8>::new();
    for (bit, profile) in PROFILES.iter().enumerate() {
        for (source, item) in sources(registry, profile).into_iter().filter_map(|(n, s)| Some((s, item(n)?)))
        {
            *masks.entry((source, item)).or_default() |= 1 << bit;
        }
    }
    let mut grants = BTreeMap::<_, BTreeSet<_>>::new();
    for ((source, item), profiles) in masks {
        grants.entry((source, profiles)).or_default().insert(item);
    }
    let (mut rows, mut commands, mut enums) = (String::new(), Vec::new(), Vec::new());
    for ((source, profiles), items) in grants {
        let first = (commands.len(), enums.len());
        for item in items {
            match item {
                Item::Command(slot) => commands.push(slot),
                Item::Enum(value) => enums.push(value),
            }
        }
        let (commands, enums) = (first.0..commands.len(), first.1..enums.len());
        rows += &format!(
            "Grant {{ source: Source::{source:?}, profiles: {profiles}, commands: {commands:?}, enums: {enums:?} }},\n"
        );
    }
    let kind = |profile: &Profile, version: [u8; 2]| {
        format!("Kind {{ profile: Profile::{}, version: {version:?} }},", profile.variant)
    };
    let offered: Vec<_> = offered().map(|(profile, version)| kind(profile, version)).collect();
    let defined: String = PROFILES
        .iter()
        .flat_map(|profile| profile.versions(registry).into_iter().map(|(number, _)| kind(profile, number)))
        .collect();
    let names: String = extensions().flat_map(|name| [name, "\0"]).collect();
    let supported: Vec<_> = extensions()
        .map(|name| (mask(|profile| supports(registry, name, profile)), least_version(name)))
        .collect();
    format!(
        "pub const COMMANDS: usize = {slots};\n\
         pub const ENUM_LIMIT: usize = {};\n\
         pub const OFFERED: [Kind; {}] = [{}];\n\
         pub static DEFINED: &[Kind] = &[{defined}];\n\
         pub static EXTENSION_NAMES: &str = {names:?};\n\
         pub static EXTENSION_NEEDS: &[(u8, Version)] = &{supported:?};\n\
         pub static GRANTS: &[Grant] = &[\n{rows}];\n\
         pub static GRANTED_COMMANDS: &[u16] = &{commands:?};\n\
         pub static GRANTED_ENUMS: &[u32] = &{enums:?};\n",
        enums.iter().max().map_or(0, |greatest| greatest + 1),
        offered.len(),
        offered.concat(),
    )
}
