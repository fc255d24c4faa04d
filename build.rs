//! Generates the GL constants and entry points, and sets how the shared library links.

mod codegen;

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=codegen");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for file in codegen::generate() {
        fs::write(out.join(format!("{}.rs", file.name)), file.source)?;
    }
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        // Toolkits unload the library while its threads live; tracers interpose its symbols.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libGL.so.1,-z,nodelete,-Bsymbolic");
    }
    Ok(())
}
