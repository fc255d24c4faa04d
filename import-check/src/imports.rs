//! Finds the paths that an item names, in `use` declarations, in code and in macros.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::visit::Visit;
use syn::{ItemUse, UseTree, Visibility};

pub struct Use {
    pub path: Vec<String>,
    /// The name that it binds; `None` for a glob.
    pub name: Option<String>,
    pub is_export: bool,
}

/// Every `use` in an item, those in function bodies too.
pub fn uses(item: &syn::Item) -> Vec<Use> {
    struct Finder(Vec<Use>);
    impl Visit<'_> for Finder {
        fn visit_item_use(&mut self, item: &ItemUse) {
            flatten(&item.tree, Vec::new(), !matches!(item.vis, Visibility::Inherited), &mut self.0);
        }
    }
    let mut finder = Finder(Vec::new());
    finder.visit_item(item);
    finder.0
}

fn flatten(tree: &UseTree, mut path: Vec<String>, is_export: bool, found: &mut Vec<Use>) {
    let (last, renamed) = match tree {
        UseTree::Path(step) => {
            path.push(step.ident.to_string());
            return flatten(&step.tree, path, is_export, found);
        }
        UseTree::Group(group) => {
            return group.items.iter().for_each(|tree| flatten(tree, path.clone(), is_export, found));
        }
        UseTree::Glob(_) => return found.push(Use { path, name: None, is_export }),
        UseTree::Name(name) => (&name.ident, None),
        UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
    };
    if last != "self" {
        path.push(last.to_string());
    }
    found.push(Use { name: renamed.or(path.last().cloned()), path, is_export });
}

/// Every run of names joined by `::`, but for fields and methods. Working on tokens reaches into macros.
pub fn paths(tokens: TokenStream, found: &mut Vec<Vec<String>>) {
    let mut path = Vec::new();
    let mut marks = String::new();
    for token in tokens {
        match token {
            TokenTree::Punct(mark) => {
                marks.push(mark.as_char());
                if mark.spacing() == Spacing::Alone {
                    marks.push(' ');
                }
                continue;
            }
            TokenTree::Ident(name) if marks == ":: " && !path.is_empty() => path.push(name.to_string()),
            TokenTree::Ident(name) => {
                found.push(std::mem::take(&mut path));
                let is_member = marks.ends_with(". ") && !marks.ends_with(".. ") || marks.ends_with(":: ");
                path.extend((!is_member).then(|| name.to_string()));
            }
            TokenTree::Group(group) => {
                found.push(std::mem::take(&mut path));
                paths(group.stream(), found);
            }
            TokenTree::Literal(_) => found.push(std::mem::take(&mut path)),
        }
        marks.clear();
    }
    found.push(path);
}
