//! A context with objects of every kind, so that a few fuzzed calls reach the rasterizer.

use crate::gl::*;
use crate::input::Input;
use crate::trace;
use std::ffi::{CStr, c_void};
use std::ptr::{null, null_mut};

unsafe extern "system" {
    pub fn OSMesaCreateContextExt(
        format: u32,
        depth: i32,
        stencil: i32,
        accum: i32,
        share: *mut c_void,
    ) -> *mut c_void;
    pub fn OSMesaMakeCurrent(context: *mut c_void, buffer: *mut u8, kind: u32, width: i32, height: i32)
    -> u8;
    pub fn OSMesaDestroyContext(context: *mut c_void);
}

/// More than a tile each way, and no multiple of a block.
pub const SIZE: [i32; 2] = [79, 70];
/// Separates the stages in a file of `seeds/`.
pub const NEXT_STAGE: &str = "\n=\n";

pub struct Context(*mut c_void, Vec<u8>);

impl Context {
    pub fn new(index_mode: bool, [width, height]: [i32; 2]) -> Self {
        let (format, bytes) = if index_mode { (GL_COLOR_INDEX, 1) } else { (GL_RGBA, 4) };
        let context = unsafe { OSMesaCreateContextExt(format, 24, 8, 16, null_mut()) };
        let mut this = Self(context, vec![0; (width * height * bytes) as usize]);
        assert_eq!(
            unsafe { OSMesaMakeCurrent(context, this.1.as_mut_ptr(), GL_UNSIGNED_BYTE, width, height) },
            1
        );
        this
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        unsafe {
            glFinish();
            OSMesaMakeCurrent(null_mut(), null_mut(), 0, 0, 0);
            OSMesaDestroyContext(self.0);
        }
    }
}

pub fn integer(name: GLenum) -> GLint {
    let mut value = 0;
    unsafe { glGetIntegerv(name, &mut value) };
    value
}

pub fn callback(choice: i64) -> GLDEBUGPROC {
    extern "system" fn check(_: u32, _: u32, _: u32, _: u32, length: i32, text: *const i8, _: *const c_void) {
        assert_eq!(unsafe { CStr::from_ptr(text) }.count_bytes(), length as usize);
    }
    (choice != 0).then_some(check)
}

/// Values that mostly lie in the view volume, with the input's choices spread among them.
pub fn coordinates(input: &mut Input, count: usize) -> Vec<f32> {
    let mut values: Vec<f32> = (0..count).map(|n| (n * n * 37 % 101) as f32 / 40.0 - 1.1).collect();
    for _ in 0..input.below(8) {
        values[input.below(count.min(64))] = input.float() as f32;
    }
    values
}

const GLSL: &str = include_str!("../seeds/uniforms.txt");
const GEOMETRY: &str = include_str!("../seeds/geometry.txt");
const ASSEMBLY: &str = include_str!("../seeds/assembly.txt");

pub fn source(input: &mut Input) -> &'static str {
    input.pick(&[GLSL, ASSEMBLY]).split(NEXT_STAGE).nth(input.below(2)).unwrap_or_default()
}

/// Compiles or assembles each stage: vertex and fragment in turn, but geometry if it emits vertices. It returns the program if it links.
pub fn load_stages(text: &[u8]) -> Option<GLuint> {
    let (program, mut rest) = (unsafe { glCreateProgram() }, Some(text));
    for stage in [0, 1, 0, 1] {
        let Some(text) = rest else { break };
        let end = text.windows(NEXT_STAGE.len()).position(|window| window == NEXT_STAGE.as_bytes());
        rest = end.map(|end| &text[end + NEXT_STAGE.len()..]);
        let text = text[..end.unwrap_or(text.len())].to_vec();
        unsafe {
            if text.starts_with(b"!!") {
                let target = [GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB][stage];
                glBindProgramARB(target, 1 + stage as GLuint);
                glProgramStringARB(
                    target,
                    GL_PROGRAM_FORMAT_ASCII_ARB,
                    text.len() as i32,
                    text.as_ptr().cast(),
                );
                if integer(GL_PROGRAM_ERROR_POSITION_ARB) == -1 {
                    glEnable(target);
                }
            } else if !text.is_empty() {
                let emits = text.windows(10).any(|window| window == b"EmitVertex");
                let shader = glCreateShader(if emits {
                    GL_GEOMETRY_SHADER
                } else {
                    [GL_VERTEX_SHADER, GL_FRAGMENT_SHADER][stage]
                });
                glShaderSource(shader, 1, &text.as_ptr(), &(text.len() as i32));
                glCompileShader(shader);
                glAttachShader(program, shader);
            }
        }
    }
    let mut is_linked = 0;
    unsafe {
        glLinkProgram(program);
        glGetProgramiv(program, GL_LINK_STATUS, &mut is_linked);
    }
    (is_linked != 0).then_some(program)
}

/// Textures 1 to 5, one of each kind and complete, bound to the active unit.
pub fn make_textures(input: &mut Input) {
    let formats = [GL_RGBA8, GL_RGB8, GL_RGBA32F_ARB, GL_SRGB8, GL_ALPHA8, GL_DEPTH_COMPONENT24];
    let (internal, border) = (input.pick(&formats), input.one_in(4) as i32);
    let format = if internal == GL_DEPTH_COMPONENT24 { GL_DEPTH_COMPONENT } else { GL_RGBA };
    let [width, height] = [0; 2].map(|_| input.pick(&[8, 1, 5, 16]) + 2 * border);
    let (texels, internal, kind) = (input.bytes(4 * 18 * 18 * 4), internal as GLint, GL_UNSIGNED_BYTE);
    let texels = texels.as_ptr().cast();
    trace!("textures of {internal:#x}, {width} by {height}, border {border}");
    let targets =
        [GL_TEXTURE_2D, GL_TEXTURE_1D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE_ARB];
    unsafe {
        (1..).zip(targets).for_each(|(name, target)| glBindTexture(target, name));
        glTexImage1D(GL_TEXTURE_1D, 0, internal, width, border, format, kind, texels);
        glTexImage2D(GL_TEXTURE_2D, 0, internal, width, height, border, format, kind, texels);
        glTexImage3D(GL_TEXTURE_3D, 0, internal, width, height, 4, border, format, kind, texels);
        glTexImage2D(GL_TEXTURE_RECTANGLE_ARB, 0, internal, width, height, 0, format, kind, texels);
        for face in GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z {
            glTexImage2D(face, 0, internal, width, width, border, format, kind, texels);
        }
        targets[..4].iter().for_each(|&target| glGenerateMipmap(target));
    }
}

/// Framebuffer 1, bound, with renderbuffers 1 to 3.
pub fn make_framebuffer(input: &mut Input) {
    let color = input.pick(&[GL_RGBA8, GL_RGB8, GL_RGBA32F_ARB, GL_ALPHA8]);
    let (samples, width, height) = (4 * input.up_to(1), 70 - input.up_to(69), 33 - input.up_to(32));
    trace!("framebuffer of {color:#x}, {width} by {height}, {samples} samples");
    let points = [GL_COLOR_ATTACHMENT0, GL_DEPTH_STENCIL_ATTACHMENT, GL_COLOR_ATTACHMENT1];
    unsafe {
        glBindFramebuffer(GL_FRAMEBUFFER, 1);
        for ((name, point), format) in (1..).zip(points).zip([color, GL_DEPTH24_STENCIL8, GL_RGBA8]) {
            glBindRenderbuffer(GL_RENDERBUFFER, name);
            glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
            glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, name);
        }
    }
}

/// Buffers 1 and 2, bound, with enabled arrays and with indices.
fn make_arrays(input: &mut Input) {
    let (vertices, indices) = (coordinates(input, 256), (0..512).map(|n| [n as u8 % 61, 0, 0, 0][n % 4]));
    unsafe {
        glBindBuffer(GL_ARRAY_BUFFER, 1);
        glBufferData(GL_ARRAY_BUFFER, 1024, vertices.as_ptr().cast(), GL_STATIC_DRAW);
        glInterleavedArrays(GL_T2F_C4F_N3F_V3F, 12, null());
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 2);
        glBufferData(
            GL_ELEMENT_ARRAY_BUFFER,
            512,
            indices.collect::<Vec<_>>().as_ptr().cast(),
            GL_STATIC_DRAW,
        );
        for target in [GL_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER].into_iter().filter(|_| input.one_in(2)) {
            glBindBuffer(target, 0);
        }
    }
}

/// A program of three stages, with buffer 3 as its uniform block and buffer 4 recording.
fn start_recording(input: &mut Input) {
    let (program, values) =
        (load_stages(GEOMETRY.as_bytes()).expect("the seed links"), coordinates(input, 64));
    unsafe {
        glTransformFeedbackVaryings(
            program,
            2,
            [c"shade".as_ptr(), c"gl_Position".as_ptr()].as_ptr().cast(),
            GL_INTERLEAVED_ATTRIBS + input.below(2) as GLenum,
        );
        glLinkProgram(program);
        glUseProgram(program);
        for (target, index, name) in [
            (GL_UNIFORM_BUFFER, 0, 3),
            (GL_TRANSFORM_FEEDBACK_BUFFER, 0, 4),
            (GL_TRANSFORM_FEEDBACK_BUFFER, 1, 4),
        ] {
            glBindBufferBase(target, index, name);
            glBufferData(target, input.up_to(256) as _, values.as_ptr().cast(), GL_STATIC_DRAW);
        }
        glBeginTransformFeedback(GL_TRIANGLES);
    }
}

pub fn draw(input: &mut Input) {
    let (mode, count) = ((GL_TRIANGLES + u32::from(input.byte())) % 14, 4 + input.below(16));
    let values = coordinates(input, 4 * count);
    trace!("draw mode {mode}: {values:?}");
    unsafe {
        glBegin(mode);
        for vertex in values.as_chunks::<4>().0 {
            glColor4fv(vertex.as_ptr());
            glNormal3fv(vertex[1..].as_ptr());
            (GL_TEXTURE0..=GL_TEXTURE1).for_each(|unit| glMultiTexCoord4fv(unit, vertex.as_ptr()));
            glVertex4f(vertex[0], vertex[1], vertex[2], 1.0 + vertex[3] / 2.0);
        }
        glEnd();
    }
}

/// Makes those kinds of object that the input asks for.
pub fn furnish(input: &mut Input) {
    type Step = fn(&mut Input);
    let steps: [(&str, u8, Step); 9] = [
        ("textures", 2, |input| unsafe {
            make_textures(input);
            glEnable(input.pick(&[GL_TEXTURE_2D, GL_TEXTURE_1D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP]));
        }),
        ("framebuffer", 3, make_framebuffer),
        ("arrays", 2, make_arrays),
        ("list", 4, |input| unsafe {
            glNewList(1, GL_COMPILE);
            draw(input);
            glEndList();
        }),
        ("maps", 8, |input| unsafe {
            let points = coordinates(input, 36);
            glMap1f(GL_MAP1_VERTEX_3, 0.0, 1.0, 3, 4, points.as_ptr());
            glMap2f(GL_MAP2_VERTEX_4, 0.0, 1.0, 4, 3, 0.0, 1.0, 12, 3, points.as_ptr());
            [GL_MAP1_VERTEX_3, GL_MAP2_VERTEX_4].into_iter().for_each(|map| glEnable(map));
        }),
        ("lights", 4, |_| {
            [GL_LIGHTING, GL_LIGHT0, GL_DEPTH_TEST].into_iter().for_each(|it| unsafe { glEnable(it) })
        }),
        ("GLSL", 8, |_| unsafe { glUseProgram(load_stages(GLSL.as_bytes()).expect("the seed links")) }),
        ("recording", 8, start_recording),
        ("assembly", 16, |_| _ = load_stages(ASSEMBLY.as_bytes())),
    ];
    for (name, times, step) in steps {
        if input.one_in(times) {
            trace!("with {name}");
            step(input);
        }
    }
}
