//! `ferrogl info`: asks the library itself, through a context that needs no display.

use crate::output;
use std::ffi::{CStr, CString, c_char, c_void};
use std::os::unix::ffi::OsStringExt;
use std::path::Path;

const STRINGS: [(&str, u32); 3] = [("OpenGL", 0x1F02), ("GLSL", 0x8B8C), ("Renderer", 0x1F01)];
const GL_EXTENSIONS: u32 = 0x1F03;
const LIMITS: [(&str, u32); 16] = [
    ("GL_MAX_TEXTURE_SIZE", 0x0D33),
    ("GL_MAX_3D_TEXTURE_SIZE", 0x8073),
    ("GL_MAX_CUBE_MAP_TEXTURE_SIZE", 0x851C),
    ("GL_MAX_RENDERBUFFER_SIZE", 0x84E8),
    ("GL_MAX_VIEWPORT_DIMS", 0x0D3A),
    ("GL_MAX_SAMPLES", 0x8D57),
    ("GL_MAX_DRAW_BUFFERS", 0x8824),
    ("GL_MAX_TEXTURE_UNITS", 0x84E2),
    ("GL_MAX_TEXTURE_IMAGE_UNITS", 0x8872),
    ("GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT", 0x84FF),
    ("GL_MAX_LIGHTS", 0x0D31),
    ("GL_MAX_CLIP_PLANES", 0x0D32),
    ("GL_MAX_VERTEX_ATTRIBS", 0x8869),
    ("GL_MAX_VARYING_FLOATS", 0x8B4B),
    ("GL_MAX_VERTEX_UNIFORM_COMPONENTS", 0x8B4A),
    ("GL_MAX_FRAGMENT_UNIFORM_COMPONENTS", 0x8B49),
];

/// # Safety
/// `library` is open, and `F` is the type of a pointer to its function `name`.
unsafe fn function<F>(library: *mut c_void, name: &CStr) -> Result<F, String> {
    // SAFETY: the caller's promise.
    unsafe {
        let address = libc::dlsym(library, name.as_ptr());
        if address.is_null() {
            Err(format!("the library lacks {name:?}"))
        } else {
            Ok(std::mem::transmute_copy(&address))
        }
    }
}

pub fn print(libraries: &Path) -> Result<(), String> {
    /// OSMesa's words for OpenGL 1.1 or later. A context that names no version leaves out some extensions.
    const ANY_VERSION: [i32; 3] = [0x37, 1, 0];
    const GL_UNSIGNED_BYTE: u32 = 0x1401;
    let path = libraries.join("libGL.so.1");
    let mut text = format!("ferrogl {}\nLibrary: {}\n", env!("CARGO_PKG_VERSION"), path.display());
    let path = CString::new(path.into_os_string().into_vec()).map_err(|error| error.to_string())?;
    let mut pixel = 0u32;
    // SAFETY: each function has its header's type, and each pointer has room for what is written there.
    unsafe {
        let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
        if library.is_null() {
            return Err(CStr::from_ptr(libc::dlerror()).to_string_lossy().into());
        }
        let create: extern "C" fn(&[i32; 3], usize) -> usize =
            function(library, c"OSMesaCreateContextAttribs")?;
        let bind: unsafe extern "C" fn(usize, *mut u32, u32, i32, i32) -> u8 =
            function(library, c"OSMesaMakeCurrent")?;
        let get_string: extern "C" fn(u32) -> *const c_char = function(library, c"glGetString")?;
        let get_integers: unsafe extern "C" fn(u32, *mut [i32; 2]) = function(library, c"glGetIntegerv")?;
        if bind(create(&ANY_VERSION, 0), &mut pixel, GL_UNSIGNED_BYTE, 1, 1) == 0 {
            return Err("cannot make a context".into());
        }
        let string = |name| {
            get_string(name).as_ref().map_or("none".into(), |text| CStr::from_ptr(text).to_string_lossy())
        };
        text.extend(STRINGS.map(|(label, name)| format!("{label}: {}\n", string(name))));
        text += "\nLimits:\n";
        for (label, name) in LIMITS {
            let mut values = [0; 2];
            get_integers(name, &mut values);
            text += &format!("  {label:36}{}\n", values[0]);
        }
        text += "\nExtensions:\n";
        text.extend(string(GL_EXTENSIONS).split_whitespace().map(|name| format!("  {name}\n")));
    }
    output::print(&text)
}
