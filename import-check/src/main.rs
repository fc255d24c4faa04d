//! Fails on an import circle, an import against the order of the layers, and a glob that hides imports.
//!
//! `import-check` checks all of `src/`, and `import-check src/render` only the imports made there.
//! Test modules and dev-dependencies are left out.

mod imports;
mod layers;
mod methods;
mod resolve;
mod rules;
mod source;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../src");
    let only: Vec<String> = std::env::args().skip(1).collect();
    let only: Vec<&str> =
        only.iter().map(|folder| folder.trim_start_matches("src").trim_matches('/')).collect();
    let faults = source::Tree::read(&root)
        .map_or_else(|error| vec![error], |tree| rules::faults(&tree, &layers::FERROGL, &only));
    faults.iter().for_each(|fault| eprintln!("{fault}"));
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
