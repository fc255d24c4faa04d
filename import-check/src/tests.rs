//! Small source trees, each with one fault or one thing that only looks like one.

use crate::layers::Layers;
use crate::rules::faults;
use crate::source::Tree;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, process};

const LAYERS: Layers = Layers {
    orders: &[("", "unborn < low, twin < high < gl < old"), ("gl", "a < b")],
    hub: Some(("gl/context", "Context")),
    hooks: &["hook"],
};

/// The kind of each fault. `src/gl` has the modules `a`, `b`, `c` and `context`, unless `files` says otherwise.
fn check_only(files: &[(&str, &str)], only: &[&str]) -> Vec<String> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let name = format!("import-check-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
    let root = env::temp_dir().join(name);
    let base = [
        ("lib.rs", "mod gl;"),
        ("gl/mod.rs", "mod a; mod b; mod c; mod context; pub use {a::*, b::B, c::C};"),
        ("gl/a.rs", "pub struct A;"),
        ("gl/b.rs", "pub struct B;"),
        ("gl/c.rs", "pub struct C;"),
        ("gl/context.rs", "pub struct Context(super::A, super::C); pub struct Dirty;"),
    ];
    for (path, text) in base.iter().chain(files) {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), text).unwrap();
    }
    let tree = Tree::read(&root);
    fs::remove_dir_all(&root).unwrap();
    faults(&tree.unwrap(), &LAYERS, only)
        .iter()
        .map(|fault| fault.split(':').next().unwrap().into())
        .collect()
}

fn check(files: &[(&str, &str)]) -> Vec<String> {
    check_only(files, &[])
}

const NONE: [&str; 0] = [];

#[test]
fn imports_that_run_down_pass_through_a_file_that_only_re_exports() {
    assert_eq!(check(&[("gl/b.rs", "use super::{A, C}; pub struct B(A, C);")]), NONE);
}

#[test]
fn a_circle_is_found_however_the_import_is_written() {
    for text in [
        "use super::A; pub struct C;",
        "use crate::gl::a::{A as Other}; pub struct C;",
        "pub struct C(crate::gl::A);",
        "use super::a; pub struct C(a::A);",
        "pub struct C; fn f() { use super::A; }",
        "pub struct C; fn f() { println!(\"{:?}\", 0..super::A::new()); }",
        "pub struct C; macro_rules! m { () => { $crate::gl::A }; }",
        "pub struct C; mod inline { use super::super::A; }",
        "pub struct C; pub use super::A;",
    ] {
        assert_eq!(check(&[("gl/a.rs", "pub struct A(super::C);"), ("gl/c.rs", text)]), ["circle"], "{text}");
    }
}

#[test]
fn an_item_that_a_macro_defines_is_followed() {
    let files = [("gl/a.rs", "define!(A); use super::c::C;"), ("gl/c.rs", "define!(C); use super::a::A;")];
    assert_eq!(check(&files), ["circle"]);
}

#[test]
fn folders_can_form_a_circle_that_their_files_do_not() {
    let files = [
        ("gl/a.rs", "pub struct A(super::c::first::First);"),
        ("gl/c.rs", "pub struct C; mod first; mod second;"),
        ("gl/c/first.rs", "pub struct First;"),
        ("gl/c/second.rs", "use crate::gl::A;"),
    ];
    assert_eq!(check(&files), ["circle"]);
}

#[test]
fn a_folders_own_file_is_in_a_circle_only_if_it_uses_what_it_re_exports() {
    let inner = ("gl/c/inner.rs", "pub struct Inner(super::C);");
    assert_eq!(check(&[("gl/c.rs", "mod inner; pub use inner::Inner; pub struct C;"), inner]), NONE);
    assert_eq!(
        check(&[("gl/c.rs", "mod inner; pub use inner::Inner; pub struct C(Inner);"), inner]),
        ["circle"]
    );
}

#[test]
fn the_order_holds_directly_and_through_modules_without_a_place() {
    assert_eq!(check(&[("gl/a.rs", "pub struct A(super::B);")]), ["order"]);
    assert_eq!(
        check(&[("gl/a.rs", "pub struct A(super::C);"), ("gl/c.rs", "pub struct C(super::B);")]),
        ["order"]
    );
}

#[test]
fn cargo_dependencies_keep_the_order() {
    let crates = |low: &str, high: &str| {
        check(&[
            ("low/Cargo.toml", &format!("package.name = 'x-low'\n{low}")),
            ("high/Cargo.toml", &format!("package.name = 'x-high'\n{high}")),
            ("twin/Cargo.toml", "package.name = 'x-twin'"),
            ("low/lib.rs", ""),
            ("high/lib.rs", ""),
            ("twin/main.rs", ""),
        ])
    };
    assert_eq!(crates("[dev-dependencies]\nx-high = '1'", "[dependencies]\nx-low = '1'"), NONE);
    assert_eq!(crates("[dependencies]\nx-high.workspace = true", ""), ["order"]);
    assert_eq!(crates("[target.'cfg(unix)'.dependencies]\nx-twin = '1'", ""), ["order"]);
}

#[test]
fn a_new_layer_needs_a_place() {
    assert_eq!(check(&[("lib.rs", "mod gl; mod new;"), ("new.rs", "")]), ["layer"]);
}

#[test]
fn only_the_hub_itself_is_exempt_and_only_in_its_folder() {
    assert_eq!(check(&[("gl/c.rs", "use super::context::Context; pub struct C;")]), NONE);
    assert_eq!(check(&[("gl/c.rs", "use super::context::Dirty; pub struct C;")]), ["circle"]);
    assert_eq!(
        check(&[("lib.rs", "mod gl; mod low;"), ("low.rs", "use crate::gl::context::Context;")]),
        ["order"]
    );
}

#[test]
fn calls_of_the_hubs_methods_keep_the_order() {
    let high = ("gl/b.rs", "pub struct B; impl Context { fn high(&self) { self.low() } fn hook(&self) {} }");
    let with = |low: &str| check(&[("gl/a.rs", &format!("pub struct A; {low}")), high]);
    assert_eq!(with("impl Context { fn low(&self) { self.hook() } }"), NONE);
    assert_eq!(with("impl A { fn low(&self) { self.high() } }"), NONE);
    assert_eq!(with("impl Context { fn low(&self) { self.high() } }"), ["order"]);
    assert_eq!(with("fn low(context: &Context) { context.high() }"), ["order"]);
}

#[test]
fn globs_that_hide_imports_are_refused() {
    for text in
        ["use super::*;", "use std::ffi::*;", "pub use super::a::*;", "fn f() { use crate::gl::a::*; }"]
    {
        assert_eq!(check(&[("gl/b.rs", text)]), ["glob"], "{text}");
    }
}

#[test]
fn harmless_globs_pass() {
    for text in [
        "use std::cmp::Ordering::*;",
        "mod constants { include!(\"generated.rs\"); } use constants::*;",
        "mod types { pub type Name = u32; } use types::*;",
        "#[cfg(test)] mod tests { use super::*; }",
    ] {
        assert_eq!(check(&[("gl/b.rs", text)]), NONE, "{text}");
    }
}

#[test]
fn naming_modules_checks_only_those() {
    let files = [("lib.rs", "mod gl; mod old;"), ("old.rs", "use std::ffi::*;")];
    assert_eq!(check_only(&files, &["old"]), ["glob"]);
    assert_eq!(check_only(&files, &["gl"]), NONE);
}
