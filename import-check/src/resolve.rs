//! Follows a path, through re-exports, to the module that defines what it names.

use crate::source::{Tree, child, parent};

#[derive(Clone, PartialEq)]
pub enum Target {
    Module(String),
    /// The defining module, and the name there.
    Item(String, String),
}

/// The look-ups under way, each a module and a name: globs can lead back to one.
type Open = Vec<(String, String)>;

impl Tree {
    /// `None` for what lies outside `src/`, and for local names.
    pub fn resolve(&self, from: &str, path: &[String]) -> Option<Target> {
        self.follow(from, path, &mut Open::new())
    }

    fn follow(&self, from: &str, path: &[String], open: &mut Open) -> Option<Target> {
        let (first, rest) = path.split_first()?;
        let mut target = match first.as_str() {
            "crate" => Target::Module(self.modules[from].crate_root.clone()),
            _ => self
                .look_up(from, first, open)
                .or_else(|| self.crates.get(first).cloned().map(Target::Module))?,
        };
        for name in rest {
            let Target::Module(module) = &target else { break };
            // What is not to be found in the module, a macro has defined there.
            target = self.look_up(module, name, open).or_else(|| {
                let is_foreign =
                    self.modules[module].uses.iter().any(|used| used.name.as_ref() == Some(name));
                (!is_foreign).then(|| Target::Item(module.clone(), name.clone()))
            })?;
        }
        Some(target)
    }

    fn look_up(&self, module: &str, name: &str, open: &mut Open) -> Option<Target> {
        let (inner, key) = (child(module, name), (module.to_string(), name.to_string()));
        let here = &self.modules[module];
        match name {
            "self" => return Some(Target::Module(module.into())),
            "super" => return Some(Target::Module(parent(module).into())),
            _ if self.modules.get(&inner).is_some_and(|inner| inner.crate_root == here.crate_root) => {
                return Some(Target::Module(inner));
            }
            _ if here.items.contains(name) => return Some(Target::Item(key.0, key.1)),
            _ if open.contains(&key) => return None,
            _ => open.push(key),
        }
        let found = match here.uses.iter().find(|used| used.name.as_deref() == Some(name)) {
            Some(used) => self.follow(module, &used.path, open),
            None => here
                .uses
                .iter()
                .filter(|used| used.name.is_none())
                .find_map(|glob| self.look_up(&self.glob_source(module, &glob.path)?, name, open)),
        };
        open.pop();
        found
    }

    /// Only a path of modules is followed: seeking it through other globs could take very long.
    fn glob_source(&self, module: &str, path: &[String]) -> Option<String> {
        path.iter().try_fold(module.to_string(), |module, name| {
            let next = match name.as_str() {
                "crate" => self.modules[&module].crate_root.clone(),
                "self" => module,
                "super" => parent(&module).into(),
                _ => child(&module, name),
            };
            self.modules.contains_key(&next).then_some(next)
        })
    }
}
