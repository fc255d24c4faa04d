//! Generates the GL constants, entry points and capabilities, and sets how the shared library links.

mod codegen;
#[path = "codegen/winsys.rs"]
mod winsys;

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=codegen");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for file in codegen::generate() {
        fs::write(out.join(format!("{}.rs", file.name)), file.source)?;
    }
    for (api, registry) in
        [("egl", khronos_api::EGL_XML), ("glx", khronos_api::GLX_XML), ("wgl", khronos_api::WGL_XML)]
    {
        fs::write(out.join(format!("{api}_constants.rs")), winsys::constants(registry))?;
    }
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        // Toolkits unload the library while its threads live; tracers interpose its symbols.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libGL.so.1,-z,nodelete,-Bsymbolic");
    }
    Ok(())
}
