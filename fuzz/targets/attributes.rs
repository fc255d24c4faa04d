//! The attribute lists of OSMesa, EGL and GLX, and drawing with whatever they create.
#![no_main]

use ferrogl_fuzz::scene::{self, OSMesaDestroyContext, OSMesaMakeCurrent};
use ferrogl_fuzz::{gl::*, input::Input, trace};
use std::ffi::c_void;
use std::ops::RangeInclusive;
use std::ptr::null_mut;
use std::sync::LazyLock;
use x11_dl::xlib::{Display, XErrorEvent, Xlib};

type Handle = usize;
type List = *const i32;

unsafe extern "C" {
    fn OSMesaCreateContextAttribs(list: List, share: Handle) -> *mut c_void;
    fn OSMesaPixelStore(name: i32, value: i32);
    fn OSMesaGetDepthBuffer(
        context: *mut c_void,
        width: *mut i32,
        height: *mut i32,
        bytes: *mut i32,
        at: *mut Handle,
    ) -> u8;

    fn eglGetPlatformDisplay(platform: u32, native: Handle, list: *const isize) -> Handle;
    fn eglInitialize(display: Handle, major: *mut i32, minor: *mut i32) -> u32;
    fn eglBindAPI(api: u32) -> u32;
    fn eglChooseConfig(display: Handle, list: List, configs: *mut Handle, size: i32, count: *mut i32) -> u32;
    fn eglGetConfigAttrib(display: Handle, config: Handle, name: i32, value: *mut i32) -> u32;
    fn eglCreatePbufferSurface(display: Handle, config: Handle, list: List) -> Handle;
    fn eglCreateContext(display: Handle, config: Handle, share: Handle, list: List) -> Handle;
    fn eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> u32;
    fn eglSurfaceAttrib(display: Handle, surface: Handle, name: i32, value: i32) -> u32;
    fn eglQuerySurface(display: Handle, surface: Handle, name: i32, value: *mut i32) -> u32;
    fn eglQueryContext(display: Handle, context: Handle, name: i32, value: *mut i32) -> u32;
    fn eglCreateSync(display: Handle, kind: u32, list: *const isize) -> Handle;
    fn eglSwapBuffers(display: Handle, surface: Handle) -> u32;
    fn eglTerminate(display: Handle) -> u32;

    fn glXChooseVisual(display: Handle, screen: i32, list: List) -> *mut c_void;
    fn glXGetConfig(display: Handle, visual: *mut c_void, name: i32, value: *mut i32) -> i32;
    fn glXChooseFBConfig(display: Handle, screen: i32, list: List, count: *mut i32) -> *mut Handle;
    fn glXGetFBConfigAttrib(display: Handle, config: Handle, name: i32, value: *mut i32) -> i32;
    fn glXCreatePbuffer(display: Handle, config: Handle, list: List) -> Handle;
    fn glXCreateContextAttribsARB(
        display: Handle,
        config: Handle,
        share: Handle,
        direct: i32,
        list: List,
    ) -> Handle;
    fn glXMakeContextCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> i32;
    fn glXQueryDrawable(display: Handle, drawable: Handle, name: i32, value: *mut i32);
    fn glXQueryContext(display: Handle, context: Handle, name: i32, value: *mut i32) -> i32;
    fn glXSwapBuffers(display: Handle, drawable: Handle);
    fn glXDestroyPbuffer(display: Handle, pbuffer: Handle);
    fn glXDestroyContext(display: Handle, context: Handle);
}

/// The numbers that an API gives to attributes and to their values.
type Names = &'static [RangeInclusive<i32>];
const OSMESA: Names = &[0x22..=0x22, 0x30..=0x37, 0x1907..=0x1908, 0x1900..=0x1900, 1..=5];
const EGL_CONFIG: Names = &[0x3020..=0x3042, 0x3020..=0x3042, 0x3050..=0x3052, 0x308E..=0x308F];
const EGL_SURFACE: Names = &[0x3056..=0x3058, 0x3056..=0x3057, 0x305C..=0x305F, 0x3080..=0x309D];
const EGL_CONTEXT: Names = &[0x3097..=0x3098, 0x30FB..=0x30FD, 0x31B0..=0x31BF];
const GLX_CONFIG: Names = &[1..=17, 0x20..=0x28, 0x8000..=0x8018, 0x20B0..=0x20B2, 100_000..=100_001];
const GLX_SURFACE: Names = &[0x8040..=0x8041, 0x8040..=0x8041, 0x801B..=0x801F];
const GLX_CONTEXT: Names = &[0x2091..=0x2097, 0x9126..=0x9126, 0x800A..=0x8015, 0x8256..=0x8256];
const EGL_NONE: i32 = 0x3038;

fn name(input: &mut Input, names: Names) -> i32 {
    let range = &names[input.below(names.len())];
    if input.one_in(32) {
        input.wild_integer() as i32
    } else {
        range.start() + input.up_to(range.end() - range.start())
    }
}

fn list(input: &mut Input, names: Names, end: i32) -> Box<[i32]> {
    let pair = |input: &mut Input| match input.below(8) {
        0..6 => [name(input, names), input.pick(&[1, 0, 2, 4, 8, 16, 24, 32, 70, -1])],
        6 => [name(input, names), name(input, names)],
        _ => [name(input, names), input.wild_integer() as i32],
    };
    let list: Box<[i32]> = (0..input.below(6)).flat_map(|_| pair(input)).chain([end]).collect();
    trace!("{list:x?}");
    list
}

/// Pbuffers that `EGL_LARGEST_PBUFFER` and its twin make are too large to draw on quickly.
fn draw(input: &mut Input) {
    unsafe {
        glViewport(0, 0, 20, 20);
        scene::draw(input);
        glReadPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, [0u32; 4].as_mut_ptr().cast());
    }
}

unsafe fn osmesa(input: &mut Input) {
    unsafe {
        let context = OSMesaCreateContextAttribs(list(input, OSMESA, 0).as_ptr(), input.below(2));
        let kinds =
            [(GL_UNSIGNED_BYTE, 1), (GL_UNSIGNED_SHORT, 2), (GL_FLOAT, 4), (GL_UNSIGNED_SHORT_5_6_5, 1)];
        let ((kind, bytes), [width, height, row]) = (input.pick(&kinds), [0; 3].map(|_| input.up_to(40)));
        trace!("OSMesa buffer of {kind:#x}, {width} by {height}, rows of {row}");
        let mut buffer = vec![0; (4 * bytes * width.max(row) * height) as usize];
        if OSMesaMakeCurrent(context, buffer.as_mut_ptr(), kind, width, height) != 0 {
            OSMesaPixelStore(0x10, row);
            OSMesaPixelStore(0x11, input.up_to(1));
            draw(input);
            glFinish();
            OSMesaGetDepthBuffer(context, &mut 0, &mut 0, &mut 0, &mut 0);
            OSMesaMakeCurrent(null_mut(), null_mut(), 0, 0, 0);
        }
        OSMesaDestroyContext(context);
    }
}

unsafe fn egl(input: &mut Input) {
    const SURFACELESS: u32 = 0x31DD;
    const OPENGL_API: u32 = 0x30A2;
    const SYNC_FENCE: u32 = 0x30F9;
    let wide = |input: &mut Input| -> Vec<_> {
        list(input, EGL_CONTEXT, EGL_NONE).iter().map(|&it| it as isize).collect()
    };
    unsafe {
        eglGetPlatformDisplay(SURFACELESS - input.below(9) as u32, 0, wide(input).as_ptr());
        let display = eglGetPlatformDisplay(SURFACELESS, 0, null_mut());
        assert_eq!(eglInitialize(display, null_mut(), null_mut()) & eglBindAPI(OPENGL_API), 1);
        let (mut configs, mut count) = (vec![0; 1 + input.below(64)], 0);
        let mut wanted = list(input, EGL_CONFIG, EGL_NONE).into_vec();
        // By default only windows and OpenGL ES match.
        wanted.splice(..0, [0x3033, 1, 0x3040, 8]);
        eglChooseConfig(display, wanted.as_ptr(), configs.as_mut_ptr(), configs.len() as i32, &mut count);
        let [config, other] = [0; 2].map(|_| input.pick(&configs[..count.max(1) as usize]));
        eglGetConfigAttrib(display, config, name(input, EGL_CONFIG), &mut 0);
        let surface = eglCreatePbufferSurface(display, config, list(input, EGL_SURFACE, EGL_NONE).as_ptr());
        let context = eglCreateContext(display, other, 0, list(input, EGL_CONTEXT, EGL_NONE).as_ptr());
        eglSurfaceAttrib(display, surface, name(input, EGL_SURFACE), name(input, EGL_SURFACE));
        eglQuerySurface(display, surface, name(input, EGL_SURFACE), &mut 0);
        eglQueryContext(display, context, name(input, EGL_CONTEXT), &mut 0);
        eglMakeCurrent(display, surface, surface, context);
        draw(input);
        eglCreateSync(display, SYNC_FENCE, wide(input).as_ptr());
        eglSwapBuffers(display, surface);
        eglTerminate(display);
        eglMakeCurrent(display, 0, 0, 0);
    }
}

static X_DISPLAY: LazyLock<Handle> = LazyLock::new(|| unsafe {
    extern "C" fn ignore(_: *mut Display, _: *mut XErrorEvent) -> i32 {
        0
    }
    let xlib = std::mem::ManuallyDrop::new(Xlib::open().expect("Xlib is installed"));
    (xlib.XSetErrorHandler)(Some(ignore));
    let display = (xlib.XOpenDisplay)(null_mut());
    assert!(!display.is_null(), "this target needs an X server");
    display as Handle
});

unsafe fn glx(input: &mut Input) {
    let (display, screen, mut count) = (*X_DISPLAY, input.pick(&[0, 0, 0, 0, 0, 0, 1, -1]), 0);
    unsafe {
        // Some names take no value here, so the first zero may be read as one.
        let visual =
            glXChooseVisual(display, screen, [&list(input, GLX_CONFIG, 0)[..], &[0]].concat().as_ptr());
        glXGetConfig(display, visual, name(input, GLX_CONFIG), &mut 0);
        libc::free(visual);
        let configs = glXChooseFBConfig(display, screen, list(input, GLX_CONFIG, 0).as_ptr(), &mut count);
        let [config, other] =
            [0; 2].map(|_| if count > 0 { *configs.add(input.below(count as usize)) } else { 0 });
        libc::free(configs.cast());
        glXGetFBConfigAttrib(display, config, name(input, GLX_CONFIG), &mut 0);
        let pbuffer = glXCreatePbuffer(display, config, list(input, GLX_SURFACE, 0).as_ptr());
        let context = glXCreateContextAttribsARB(display, other, 0, 1, list(input, GLX_CONTEXT, 0).as_ptr());
        glXQueryDrawable(display, pbuffer, name(input, GLX_SURFACE), &mut 0);
        glXQueryContext(display, context, name(input, GLX_CONTEXT), &mut 0);
        glXMakeContextCurrent(display, pbuffer, pbuffer, context);
        draw(input);
        glXSwapBuffers(display, pbuffer);
        glXDestroyPbuffer(display, pbuffer);
        glXDestroyContext(display, context);
        glXMakeContextCurrent(display, 0, 0, 0);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| unsafe {
    let input = &mut Input(bytes);
    input.pick(&[osmesa, egl, glx])(input);
});
