//! Writes `include/`: cbindgen turns the Rust entry points into prototypes, and the Khronos registries give
//! the rest. Each header is its preamble followed by a section for each version or extension.

#[allow(dead_code, reason = "the library's build script uses the rest")]
#[path = "../../codegen/mod.rs"]
mod codegen;
mod registry;
mod sections;

use registry::{ES, Registry};
use sections::{Prototype, Section, joined, prototypes};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// How one family of headers spells its declarations.
struct Style {
    linkage: &'static str,
    convention: &'static str,
    /// Extension functions are declared only where this macro is defined.
    prototype_switch: &'static str,
}

const GL: Style =
    Style { linkage: "GLAPI", convention: "GLAPIENTRY ", prototype_switch: "GL_GLEXT_PROTOTYPES" };
const GLX: Style = Style { linkage: "extern", convention: "", prototype_switch: "GLX_GLXEXT_PROTOTYPES" };
const EGL: Style =
    Style { linkage: "EGLAPI", convention: "EGLAPIENTRY ", prototype_switch: "EGL_EGLEXT_PROTOTYPES" };
const GLES: Style =
    Style { linkage: "GL_APICALL", convention: "GL_APIENTRY ", prototype_switch: "GL_GLEXT_PROTOTYPES" };

/// What the OpenGL ABI for Linux and its customary `gl.h` declare without being asked.
const IN_GL_H: [&str; 9] = [
    "GL_VERSION_1_0",
    "GL_VERSION_1_1",
    "GL_VERSION_1_2",
    "GL_VERSION_1_3",
    "GL_ARB_imaging",
    "GL_ARB_multitexture",
    "GL_ATI_blend_equation_separate",
    "GL_MESA_packed_depth_stencil",
    EGL_IMAGE,
];
const EGL_IMAGE: &str = "GL_OES_EGL_image";
/// `GL_ARB_imaging` shares these with OpenGL 1.4, so both `gl.h` and `glext.h` have them.
const IMAGING_AND_1_4: [&str; 13] = [
    "GL_BLEND_COLOR",
    "GL_BLEND_EQUATION",
    "GL_CONSTANT_ALPHA",
    "GL_CONSTANT_COLOR",
    "GL_FUNC_ADD",
    "GL_FUNC_REVERSE_SUBTRACT",
    "GL_FUNC_SUBTRACT",
    "GL_MAX",
    "GL_MIN",
    "GL_ONE_MINUS_CONSTANT_ALPHA",
    "GL_ONE_MINUS_CONSTANT_COLOR",
    "glBlendColor",
    "glBlendEquation",
];
/// The extensions that the customary `glx.h` declares.
const IN_GLX_H: [&str; 7] = [
    "GLX_ARB_get_proc_address",
    "GLX_ARB_render_texture",
    "GLX_EXT_texture_from_pixmap",
    "GLX_MESA_swap_control",
    "GLX_MESA_swap_frame_usage",
    "GLX_NV_float_buffer",
    "GLX_NV_vertex_array_range",
];

const ES_VERSION: &str = "GL_ES_VERSION_";
const CORE_HEADER: &str = "glcorearb.h";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn preamble(name: &str) -> String {
    read(&format!("gl-headers/preambles/{name}"))
}

/// Some files of `src/abi/winsys` as one, with the file that has every GetProcAddress.
fn winsys_source(files: &[&str]) -> String {
    let files = files.iter().chain(&["proc_address"]);
    files.map(|name| read(&format!("src/abi/winsys/{name}.rs")).replace("//!", "//")).collect()
}

fn section_text(section: &Section, style: &Style, is_extension: bool, is_core: bool) -> String {
    let Style { linkage, convention, prototype_switch } = style;
    let mut text = String::new();
    for (name, value) in &section.constants {
        text += &format!("#define {name} {value}\n");
    }
    // Programs define the pointer types of the oldest functions themselves.
    if is_core || !["GL_VERSION_1_0", "GL_VERSION_1_1", ""].contains(&section.name.as_str()) {
        for Prototype { result, name, parameters } in &section.functions {
            text += &format!("typedef {result}({convention}*PFN{}PROC){parameters};\n", name.to_uppercase());
        }
    }
    let declarations: String = (section.functions.iter())
        .map(|Prototype { result, name, parameters }| {
            format!("{linkage} {result}{convention}{name}{parameters};\n")
        })
        .collect();
    if (is_extension || section.name == EGL_IMAGE) && !declarations.is_empty() {
        text += &format!("#ifdef {prototype_switch}\n{declarations}#endif\n");
    } else if section.name.starts_with(ES_VERSION) {
        text += &format!("#if GL_GLES_PROTOTYPES\n{declarations}#endif\n");
    } else {
        text += &declarations;
    }
    match &section.name {
        name if name.is_empty() => text,
        name => format!("#ifndef {name}\n#define {name} 1\n{text}#endif\n"),
    }
}

fn header(path: &'static str, style: &Style, sections: &[Section]) -> (&'static str, String) {
    let name = path.rsplit('/').next().unwrap_or(path);
    let body: Vec<_> = sections
        .iter()
        .map(|section| {
            section_text(section, style, name.ends_with("ext.h") || name == CORE_HEADER, name == CORE_HEADER)
        })
        .collect();
    let text = preamble(name)
        .replace("@TYPES@\n", &preamble("types.h"))
        .replace("@EXTENSION_TYPES@\n", &preamble("extension_types.h"))
        .replace("@ES_TYPES@\n", &preamble("es_types.h"))
        .replace("@ES_PLATFORM@\n", &preamble("es_platform.h"))
        .replace("@DECLARATIONS@\n", &body.join("\n"));
    (path, format!("/* ferrogl, MIT OR Apache-2.0. Generated by `make headers`: do not edit. */\n{text}"))
}

/// A window system's versions and extensions, with the prototypes of our entry points where we have them.
fn window_system(registry: &Registry, api: &str) -> (Vec<Section>, Vec<Section>) {
    let mut ours = prototypes(&winsys_source(&[api, &format!("{api}_ext")]));
    ours.extend(Section::additions(api).into_iter().flat_map(|section| section.functions));
    let mut sections = joined(registry.sections(api).into_iter().chain(Section::additions(api)));
    for function in sections.iter_mut().flat_map(|section| &mut section.functions) {
        *function = ours.iter().find(|own| own.name == function.name).unwrap_or(function).clone();
    }
    sections
        .into_iter()
        .partition(|section| section.name.contains("_VERSION_") || IN_GLX_H.contains(&&*section.name))
}

/// The sections of `gl.h`, `glext.h` and `glcorearb.h`.
fn opengl() -> [Vec<Section>; 3] {
    let registry = Registry::new(khronos_api::GL_XML);
    let groups = codegen::generate().into_iter().filter(|file| file.name.starts_with("GL_"));
    let registered = registry.sections("gl");
    let offered: Vec<_> =
        groups.map(|file| Section::from_rust(&file.name, &file.source).spelled_as(&registered)).collect();
    let egl_image = registry.sections(ES).into_iter().filter(|section| section.name == EGL_IMAGE);
    let all = joined(offered.into_iter().chain(registered).chain(egl_image).chain(Section::additions("gl")));

    let core = codegen::core_names();
    // The registry's sections of the versions that we offer hold what the core profile has removed.
    let mut later = registry.sections("glcore");
    later.retain(|section| core.iter().all(|(name, _)| *name != section.name));
    let core = core.iter().map(|(group, names)| Section::of_names(group, names, &all));
    let core = joined(core.chain(later).chain(Section::additions("glcore")));

    let blending = Section::of_names("", &IMAGING_AND_1_4.map(String::from), &all);
    let (mut gl, glext): (Vec<_>, _) = all.into_iter().partition(|section| IN_GL_H.contains(&&*section.name));
    gl.push(blending);
    [gl, glext, core]
}

/// The sections of `gl3.h`, whose first is that of `gl2.h`, and those of `gl2ext.h`.
fn opengl_es() -> [Vec<Section>; 2] {
    let registered = Registry::new(khronos_api::GL_XML).sections(ES);
    let (mut versions, extensions): (Vec<_>, Vec<_>) =
        registered.into_iter().partition(|section| section.name.starts_with(ES_VERSION));
    versions.truncate(2);
    let versions = joined(versions);
    // Some of ours have no names, and so are not in the registry.
    let offered = codegen::es_extensions().into_iter().map(|name| Section::of_names(&name, &[], &[]));
    // A program may have only `gl2.h`, so the extensions repeat what came with version 3.0.
    let first = versions[0].clone();
    let mut extensions =
        joined([first].into_iter().chain(extensions).chain(Section::additions(ES)).chain(offered));
    extensions.remove(0);
    [versions, extensions]
}

fn headers() -> Vec<(&'static str, String)> {
    let [gl, glext, core] = opengl();
    let [es_versions, es_extensions] = opengl_es();
    let [glx_registry, egl_registry] = [khronos_api::GLX_XML, khronos_api::EGL_XML].map(Registry::new);
    let (glx, glxext) = window_system(&glx_registry, "glx");
    let (egl, eglext) = window_system(&egl_registry, "egl");
    let with_types = |(path, text): (&'static str, String), registry: &Registry, first: &str| {
        (path, text.replace("@OTHER_TYPES@\n", &registry.other_types(&preamble(first))))
    };
    let mut osmesa = Section::from_rust("", &winsys_source(&["osmesa"]));
    osmesa.functions.retain(|function| function.name.starts_with("OSMesa"));
    vec![
        header("GL/gl.h", &GL, &gl),
        header("GL/glext.h", &GL, &glext),
        header("GL/glcorearb.h", &GL, &core),
        header("GL/glx.h", &GLX, &glx),
        with_types(header("GL/glxext.h", &GLX, &glxext), &glx_registry, "glx.h"),
        header("GL/osmesa.h", &GL, &[osmesa]),
        header("GLES2/gl2.h", &GLES, &es_versions[..1]),
        header("GLES2/gl2ext.h", &GLES, &es_extensions),
        header("GLES2/gl2platform.h", &GLES, &[]),
        header("GLES3/gl3.h", &GLES, &es_versions),
        header("GLES3/gl3ext.h", &GLES, &[]),
        header("GLES3/gl3platform.h", &GLES, &[]),
        header("EGL/egl.h", &EGL, &egl),
        with_types(header("EGL/eglext.h", &EGL, &eglext), &egl_registry, "egl.h"),
        header("EGL/eglplatform.h", &EGL, &[]),
        header("KHR/khrplatform.h", &EGL, &[]),
    ]
}

fn main() -> io::Result<()> {
    for (path, text) in headers() {
        let path = root().join("include").join(path);
        fs::create_dir_all(path.parent().expect("a header lies in a directory"))?;
        fs::write(path, text)?;
    }
    Ok(())
}

#[test]
fn the_checked_in_headers_are_current() {
    for (path, text) in headers() {
        assert!(read(&format!("include/{path}")) == text, "include/{path} is stale: run `make headers`");
    }
}
