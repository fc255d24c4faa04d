//! OSMesa.

use super::attribute_lists::attributes;
use super::by_name::by_name;
use super::guard::{guard, store};
use crate::abi::types::{GLboolean, GLenum, GLint, GLsizei};
use crate::gl::Profile;
use crate::platform::osmesa::{self, Format};
use crate::platform::{self, Api, Handle, MAX_SIZE, Wish};
use std::ffi::{c_char, c_int, c_uint, c_void};
use std::ptr::null_mut;

pub struct osmesa_context;
pub type OSMesaContext = *mut osmesa_context;
pub type OSMESAproc = Option<unsafe extern "C" fn()>;

pub const OSMESA_COLOR_INDEX: GLint = 0x1900;
pub const OSMESA_RGBA: GLint = 0x1908;
pub const OSMESA_BGRA: GLint = 0x1;
pub const OSMESA_ARGB: GLint = 0x2;
pub const OSMESA_RGB: GLint = 0x1907;
pub const OSMESA_BGR: GLint = 0x4;
pub const OSMESA_RGB_565: GLint = 0x5;
pub const OSMESA_ROW_LENGTH: GLint = 0x10;
pub const OSMESA_Y_UP: GLint = 0x11;
pub const OSMESA_WIDTH: GLint = 0x20;
pub const OSMESA_HEIGHT: GLint = 0x21;
pub const OSMESA_FORMAT: GLint = 0x22;
pub const OSMESA_TYPE: GLint = 0x23;
pub const OSMESA_MAX_WIDTH: GLint = 0x24;
pub const OSMESA_MAX_HEIGHT: GLint = 0x25;
pub const OSMESA_DEPTH_BITS: GLint = 0x30;
pub const OSMESA_STENCIL_BITS: GLint = 0x31;
pub const OSMESA_ACCUM_BITS: GLint = 0x32;
pub const OSMESA_PROFILE: GLint = 0x33;
pub const OSMESA_CORE_PROFILE: GLint = 0x34;
pub const OSMESA_COMPAT_PROFILE: GLint = 0x35;
pub const OSMESA_CONTEXT_MAJOR_VERSION: GLint = 0x36;
pub const OSMESA_CONTEXT_MINOR_VERSION: GLint = 0x37;

by_name! {
    OSMesaColorClamp OSMesaCreateContext OSMesaCreateContextAttribs OSMesaCreateContextExt OSMesaDestroyContext
    OSMesaGetColorBuffer OSMesaGetCurrentContext OSMesaGetDepthBuffer OSMesaGetIntegerv
    OSMesaMakeCurrent OSMesaPixelStore OSMesaPostprocess
}

fn misuse(function: &str, name: GLint) {
    crate::gl::print(format!("{function}: {name:#x} is not allowed here, or its value is out of range"));
}

#[unsafe(no_mangle)]
pub extern "system" fn OSMesaCreateContext(format: GLenum, sharelist: OSMesaContext) -> OSMesaContext {
    OSMesaCreateContextExt(format, 24, 8, 0, sharelist)
}

#[unsafe(no_mangle)]
pub extern "system" fn OSMesaCreateContextExt(
    format: GLenum,
    depthBits: GLint,
    stencilBits: GLint,
    accumBits: GLint,
    sharelist: OSMesaContext,
) -> OSMesaContext {
    create(format, [depthBits, stencilBits, accumBits], sharelist, Wish::default())
}

/// `bits` are those of depth, stencil and accumulation.
#[cfg_attr(target_arch = "x86", inline(always))]
fn create(format: GLenum, bits: [GLint; 3], share: OSMesaContext, wish: Wish) -> OSMesaContext {
    let order = match format as GLint {
        OSMESA_RGBA => Format::Rgba,
        OSMESA_BGRA => Format::Bgra,
        OSMESA_ARGB => Format::Argb,
        OSMESA_RGB => Format::Rgb,
        OSMESA_BGR => Format::Bgr,
        OSMESA_RGB_565 => Format::Rgb565,
        OSMESA_COLOR_INDEX => Format::Index,
        other => {
            guard((), || platform::report_bad_attribute(OSMESA_FORMAT, other));
            return null_mut();
        }
    };
    guard(None, || osmesa::create(order, format, bits, share as Handle, wish.grant().ok()?)).unwrap_or(0) as _
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn OSMesaCreateContextAttribs(
    attribList: *const c_int,
    sharelist: OSMesaContext,
) -> OSMesaContext {
    // SAFETY: the caller's promise.
    let attributes = unsafe { attributes(attribList, 0) };
    let is_wrong = |&&(name, value): &&(GLint, GLint)| match name {
        OSMESA_FORMAT | OSMESA_CONTEXT_MAJOR_VERSION | OSMESA_CONTEXT_MINOR_VERSION => false,
        OSMESA_DEPTH_BITS | OSMESA_STENCIL_BITS | OSMESA_ACCUM_BITS => value < 0,
        OSMESA_PROFILE => value != OSMESA_CORE_PROFILE && value != OSMESA_COMPAT_PROFILE,
        _ => true,
    };
    if let Some(&(name, value)) = attributes.0.iter().find(is_wrong) {
        guard((), || platform::report_bad_attribute(name, value));
        return null_mut();
    }
    let get = |name, default| attributes.get(name).unwrap_or(default);
    let version = [get(OSMESA_CONTEXT_MAJOR_VERSION, 1), get(OSMESA_CONTEXT_MINOR_VERSION, 0)];
    let wish = match get(OSMESA_PROFILE, 0) {
        // The core profile begins with OpenGL 3.2.
        OSMESA_CORE_PROFILE => Wish { version: version.max([3, 2]), ..Wish::default() },
        _ => Wish { profile: Profile::Compatibility, version, ..Wish::default() },
    };
    let bits = [OSMESA_DEPTH_BITS, OSMESA_STENCIL_BITS, OSMESA_ACCUM_BITS].map(|name| get(name, 0));
    create(get(OSMESA_FORMAT, OSMESA_RGBA) as GLenum, bits, sharelist, wish)
}

#[unsafe(no_mangle)]
pub extern "system" fn OSMesaDestroyContext(ctx: OSMesaContext) {
    guard((), || osmesa::destroy(ctx as Handle));
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn OSMesaMakeCurrent(
    ctx: OSMesaContext,
    buffer: *mut c_void,
    kind: GLenum,
    width: GLsizei,
    height: GLsizei,
) -> GLboolean {
    let done = guard(false, || {
        if ctx.is_null() && buffer.is_null() {
            platform::release(Api::OsMesa);
            return true;
        }
        // SAFETY: the caller's promise.
        unsafe { osmesa::make_current(ctx as Handle, buffer as usize, kind, (width as u32, height as u32)) }
            .is_some()
    });
    done.into()
}

#[unsafe(no_mangle)]
pub extern "system" fn OSMesaGetCurrentContext() -> OSMesaContext {
    platform::current_names(Api::OsMesa).context as _
}

#[unsafe(no_mangle)]
pub extern "system" fn OSMesaPixelStore(pname: GLint, value: GLint) {
    let Some(context) = guard(None, osmesa::current) else { return };
    match (pname, value) {
        (OSMESA_ROW_LENGTH, 0..) => context.change_buffer(|buffer| buffer.row_length = value as u32),
        (OSMESA_Y_UP, _) => context.change_buffer(|buffer| buffer.y_up = value != 0),
        _ => misuse("OSMesaPixelStore", pname),
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn OSMesaGetIntegerv(pname: GLint, value: *mut GLint) {
    let context = guard(None, osmesa::current).map(|context| (context.format_name, context.buffer()));
    let result = match (pname, context) {
        (OSMESA_MAX_WIDTH | OSMESA_MAX_HEIGHT, _) => MAX_SIZE,
        (_, None) => 0,
        (OSMESA_FORMAT, Some((format, _))) => format,
        (OSMESA_WIDTH, Some((_, buffer))) => buffer.size.0,
        (OSMESA_HEIGHT, Some((_, buffer))) => buffer.size.1,
        (OSMESA_TYPE, Some((_, buffer))) => buffer.kind,
        (OSMESA_ROW_LENGTH, Some((_, buffer))) => buffer.row_length,
        (OSMESA_Y_UP, Some((_, buffer))) => buffer.y_up.into(),
        _ => return misuse("OSMesaGetIntegerv", pname),
    };
    // SAFETY: the caller's promise.
    unsafe { store(value, result as GLint) };
}

/// Answers with a size, one more number and an address, or with zeros.
unsafe fn describe(
    found: Option<((u32, u32), GLint, *mut c_void)>,
    places: [*mut GLint; 3],
    buffer: *mut *mut c_void,
) -> GLboolean {
    let ((width, height), detail, address) = found.unwrap_or(((0, 0), 0, null_mut()));
    // SAFETY: the caller's promise.
    unsafe {
        places
            .into_iter()
            .zip([width as GLint, height as GLint, detail])
            .for_each(|(place, value)| store(place, value));
        store(buffer, address);
    }
    found.is_some().into()
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn OSMesaGetDepthBuffer(
    ctx: OSMesaContext,
    width: *mut GLint,
    height: *mut GLint,
    bytesPerValue: *mut GLint,
    buffer: *mut *mut c_void,
) -> GLboolean {
    let found = guard(None, || {
        let context = osmesa::find(ctx as Handle)?;
        context.depth_buffer().map(|(address, bytes)| (context.buffer().size, bytes as GLint, address.cast()))
    });
    // SAFETY: the caller's promise.
    unsafe { describe(found, [width, height, bytesPerValue], buffer) }
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn OSMesaGetColorBuffer(
    ctx: OSMesaContext,
    width: *mut GLint,
    height: *mut GLint,
    format: *mut GLint,
    buffer: *mut *mut c_void,
) -> GLboolean {
    let found = guard(None, || {
        let context = osmesa::find(ctx as Handle)?;
        let color = context.buffer();
        (color.address != 0).then_some((color.size, context.format_name as GLint, color.address as _))
    });
    // SAFETY: the caller's promise.
    unsafe { describe(found, [width, height, format], buffer) }
}

#[unsafe(no_mangle)]
pub extern "system" fn OSMesaColorClamp(enable: GLboolean) {
    guard(None, osmesa::current)
        .inspect(|context| context.change_buffer(|buffer| buffer.clamps = enable != 0));
}

// The filters are an implementation's own, and we have none.
#[unsafe(no_mangle)]
pub extern "system" fn OSMesaPostprocess(_ctx: OSMesaContext, _filter: *const c_char, _enableValue: c_uint) {
    crate::gl::print("OSMesaPostprocess: ignored, because ferrogl has no filters".into());
}
