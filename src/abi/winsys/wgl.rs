//! WGL. GDI's `ChoosePixelFormat`, `SetPixelFormat` and `SwapBuffers` call the functions here.

use super::attribute_lists::attributes;
use super::by_name::by_name;
use super::client;
use super::guard::{guard, store};
use crate::platform::wgl::{self, contexts, drawables, font, formats};
use crate::platform::{self, Api, Attributes, Handle};
use std::ffi::{c_char, c_void};
use windows_sys::Win32::Foundation::{
    ERROR_INVALID_DATA, ERROR_INVALID_HANDLE, ERROR_INVALID_PARAMETER, ERROR_NOT_ENOUGH_MEMORY,
    ERROR_NOT_SUPPORTED, SetLastError,
};
use windows_sys::Win32::Graphics::Gdi::HDC;
use windows_sys::Win32::Graphics::OpenGL::{GLYPHMETRICSFLOAT, HGLRC, PIXELFORMATDESCRIPTOR};
use windows_sys::core::BOOL;

by_name! {
    wglChoosePixelFormatARB wglCreateContextAttribsARB wglGetExtensionsStringARB wglGetExtensionsStringEXT
    wglGetPixelFormatAttribfvARB wglGetPixelFormatAttribivARB wglGetSwapIntervalEXT wglSwapIntervalEXT
}

/// Runs a call, and sets the last error if it fails.
fn call<T>(call: impl FnOnce() -> wgl::Result<T>) -> Option<T> {
    // SAFETY: takes only a number.
    guard(Err(ERROR_NOT_ENOUGH_MEMORY), call).inspect_err(|&code| unsafe { SetLastError(code) }).ok()
}

fn succeeds(body: impl FnOnce() -> wgl::Result) -> BOOL {
    call(body).is_some().into()
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn wglChoosePixelFormat(_dc: HDC, wanted: *const PIXELFORMATDESCRIPTOR) -> i32 {
    // SAFETY: the caller's promise.
    call(|| unsafe { wanted.as_ref() }.map(formats::closest).ok_or(ERROR_INVALID_PARAMETER)).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn wglDescribePixelFormat(
    _dc: HDC,
    format: i32,
    size: u32,
    description: *mut PIXELFORMATDESCRIPTOR,
) -> i32 {
    let describe = || {
        if !description.is_null() {
            let whole = formats::describe(format)?;
            // SAFETY: the caller has room for `size` bytes.
            unsafe {
                description
                    .cast::<u8>()
                    .copy_from((&raw const whole).cast(), size_of_val(&whole).min(size as usize))
            };
        }
        Ok(formats::count())
    };
    call(describe).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "system" fn wglSetPixelFormat(
    dc: HDC,
    format: i32,
    _description: *const PIXELFORMATDESCRIPTOR,
) -> BOOL {
    succeeds(|| drawables::set_format(dc, format))
}

#[unsafe(no_mangle)]
pub extern "system" fn wglGetPixelFormat(dc: HDC) -> i32 {
    call(|| drawables::find(dc)).map_or(0, |drawable| drawable.format)
}

#[unsafe(no_mangle)]
pub extern "system" fn wglCreateContext(dc: HDC) -> HGLRC {
    wglCreateLayerContext(dc, 0)
}

#[unsafe(no_mangle)]
pub extern "system" fn wglCreateLayerContext(dc: HDC, layer: i32) -> HGLRC {
    call(|| {
        if layer == 0 {
            contexts::create(dc, 0, &Attributes::default())
        } else {
            Err(ERROR_INVALID_PARAMETER)
        }
    })
    .unwrap_or(0) as _
}

#[unsafe(no_mangle)]
pub extern "system" fn wglDeleteContext(context: HGLRC) -> BOOL {
    succeeds(|| contexts::delete(context as Handle))
}

#[unsafe(no_mangle)]
pub extern "system" fn wglMakeCurrent(dc: HDC, context: HGLRC) -> BOOL {
    succeeds(|| contexts::make_current(dc, context as Handle))
}

#[unsafe(no_mangle)]
pub extern "system" fn wglGetCurrentContext() -> HGLRC {
    platform::current_names(Api::Wgl).context as _
}

#[unsafe(no_mangle)]
pub extern "system" fn wglGetCurrentDC() -> HDC {
    platform::current_names(Api::Wgl).draw as _
}

#[unsafe(no_mangle)]
pub extern "system" fn wglCopyContext(source: HGLRC, destination: HGLRC, mask: u32) -> BOOL {
    succeeds(|| contexts::copy(source as Handle, destination as Handle, mask))
}

#[unsafe(no_mangle)]
pub extern "system" fn wglShareLists(owner: HGLRC, joining: HGLRC) -> BOOL {
    succeeds(|| contexts::share_lists(owner as Handle, joining as Handle))
}

#[unsafe(no_mangle)]
pub extern "system" fn wglSwapBuffers(dc: HDC) -> BOOL {
    succeeds(|| drawables::find(dc).map(|drawable| drawable.surface.swap(&drawable.pacer)))
}

#[unsafe(no_mangle)]
pub extern "system" fn wglSwapLayerBuffers(dc: HDC, planes: u32) -> BOOL {
    const MAIN_PLANE: u32 = 1;
    if planes & MAIN_PLANE != 0 { wglSwapBuffers(dc) } else { succeeds(|| Err(ERROR_INVALID_PARAMETER)) }
}

#[repr(C)]
pub struct WGLSWAP {
    dc: HDC,
    planes: u32,
}

/// Returns a bit for each swap that succeeded.
#[unsafe(no_mangle)]
pub unsafe extern "system" fn wglSwapMultipleBuffers(count: u32, swaps: *const WGLSWAP) -> u32 {
    const MOST: u32 = 16;
    (0..count.min(MOST))
        // SAFETY: the caller passed `count` entries.
        .map(|index| (wglSwapBuffers(unsafe { (*swaps.add(index as usize)).dc }) as u32) << index)
        .sum()
}

/// The characters from `first` on, as UTF-16.
fn codes(first: u32, count: u32, is_wide: bool) -> wgl::Result<impl Iterator<Item = u16>> {
    if wglGetCurrentContext().is_null() {
        return Err(ERROR_INVALID_HANDLE);
    }
    let end = first.checked_add(count).filter(|&end| end <= 1 << 16).ok_or(ERROR_INVALID_PARAMETER)?;
    Ok((first..end).map(move |code| if is_wide { code as u16 } else { font::widen(code) }))
}

fn use_font_bitmaps(dc: HDC, first: u32, count: u32, base: u32, is_wide: bool) -> BOOL {
    succeeds(|| {
        let glyphs: wgl::Result<Vec<_>> =
            codes(first, count, is_wide)?.map(|code| font::bitmap(dc, code).map(Some)).collect();
        glyphs.map(|glyphs| client::define_glyph_lists(base, &glyphs))
    })
}

#[unsafe(no_mangle)]
pub extern "system" fn wglUseFontBitmapsA(dc: HDC, first: u32, count: u32, base: u32) -> BOOL {
    use_font_bitmaps(dc, first, count, base, false)
}

#[unsafe(no_mangle)]
pub extern "system" fn wglUseFontBitmapsW(dc: HDC, first: u32, count: u32, base: u32) -> BOOL {
    use_font_bitmaps(dc, first, count, base, true)
}

macro_rules! use_font_outlines {
    ($name:ident, $is_wide:literal) => {
        #[unsafe(no_mangle)]
        pub unsafe extern "system" fn $name(
            dc: HDC,
            first: u32,
            count: u32,
            base: u32,
            deviation: f32,
            extrusion: f32,
            format: i32,
            metrics: *mut GLYPHMETRICSFLOAT,
        ) -> BOOL {
            const POLYGONS: i32 = 1;
            succeeds(|| {
                if !(deviation >= 0.0 && extrusion >= 0.0 && (0..=POLYGONS).contains(&format)) {
                    return Err(ERROR_INVALID_PARAMETER);
                }
                for (index, code) in codes(first, count, $is_wide)?.enumerate() {
                    let outline = font::outline(dc, code, deviation)?;
                    client::define_outline_list(
                        base.wrapping_add(index as u32),
                        &outline,
                        extrusion,
                        format == POLYGONS,
                    );
                    if !metrics.is_null() {
                        // SAFETY: the caller has room for `count` entries.
                        unsafe { metrics.add(index).write(outline.metrics) };
                    }
                }
                Ok(())
            })
        }
    };
}
use_font_outlines!(wglUseFontOutlinesA, false);
use_font_outlines!(wglUseFontOutlinesW, true);

/// Layer planes and metafiles, which no pixel format of ours has. Under `stdcall` the callee removes
/// the arguments, so each must take as many as Microsoft's.
macro_rules! unsupported {
    ($($name:ident($($parameter:ty),*))*) => {$(
        #[unsafe(no_mangle)]
        extern "system" fn $name($(_: $parameter),*) -> usize {
            call(|| Err(ERROR_NOT_SUPPORTED)).unwrap_or(0)
        }
    )*};
}

unsupported! {
    wglDescribeLayerPlane(HDC, i32, i32, u32, *mut c_void)
    wglGetLayerPaletteEntries(HDC, i32, i32, i32, *mut c_void)
    wglSetLayerPaletteEntries(HDC, i32, i32, i32, *const c_void)
    wglRealizeLayerPalette(HDC, i32, BOOL)
    wglGetDefaultProcAddress(*const c_char)
    glDebugEntry(u32, u32)
    GlmfBeginGlsBlock(HDC)
    GlmfCloseMetaFile(HDC)
    GlmfEndGlsBlock(HDC)
    GlmfEndPlayback(HDC)
    GlmfInitPlayback(HDC, *mut c_void, *mut c_void)
    GlmfPlayGlsRecord(HDC, u32, *mut c_void, *mut c_void)
}

extern "system" fn wglGetExtensionsStringEXT() -> *const c_char {
    wgl::EXTENSIONS.as_ptr()
}

extern "system" fn wglGetExtensionsStringARB(_dc: HDC) -> *const c_char {
    wgl::EXTENSIONS.as_ptr()
}

unsafe extern "system" fn wglCreateContextAttribsARB(dc: HDC, share: HGLRC, list: *const i32) -> HGLRC {
    // SAFETY: the caller's promise.
    call(|| contexts::create(dc, share as Handle, &unsafe { attributes(list, 0) })).unwrap_or(0) as _
}

unsafe extern "system" fn wglChoosePixelFormatARB(
    _dc: HDC,
    integers: *const i32,
    floats: *const f32,
    room: u32,
    chosen: *mut i32,
    count: *mut u32,
) -> BOOL {
    // SAFETY: the caller's promise. A float list ends with zero, whose bits are an integer's zero.
    succeeds(|| unsafe {
        let whole = |bits: i32| f32::from_bits(bits as u32) as i32;
        let mut wanted = attributes(integers, 0);
        wanted.0.extend(
            attributes(floats.cast::<i32>(), 0)
                .0
                .into_iter()
                .map(|(name, value)| (whole(name), whole(value))),
        );
        let formats = formats::choose(&wanted);
        let fitting = &formats[..if chosen.is_null() { 0 } else { formats.len().min(room as usize) }];
        fitting.iter().enumerate().for_each(|(index, &format)| chosen.add(index).write(format));
        store(count, if chosen.is_null() { formats.len() } else { fitting.len() } as u32);
        Ok(())
    })
}

unsafe fn format_attributes<T>(
    format: i32,
    layer: i32,
    count: u32,
    names: *const i32,
    values: *mut T,
    convert: fn(i32) -> T,
) -> BOOL {
    succeeds(|| {
        if layer != 0 {
            return Err(ERROR_INVALID_PARAMETER);
        }
        // SAFETY: both arrays have `count` entries.
        (0..count as usize).try_for_each(|index| unsafe {
            formats::attribute(format, *names.add(index)).map(|value| values.add(index).write(convert(value)))
        })
    })
}

unsafe extern "system" fn wglGetPixelFormatAttribivARB(
    _dc: HDC,
    format: i32,
    layer: i32,
    count: u32,
    names: *const i32,
    values: *mut i32,
) -> BOOL {
    // SAFETY: the caller's promise.
    unsafe { format_attributes(format, layer, count, names, values, |value| value) }
}

unsafe extern "system" fn wglGetPixelFormatAttribfvARB(
    _dc: HDC,
    format: i32,
    layer: i32,
    count: u32,
    names: *const i32,
    values: *mut f32,
) -> BOOL {
    // SAFETY: the caller's promise.
    unsafe { format_attributes(format, layer, count, names, values, |value| value as f32) }
}

extern "system" fn wglSwapIntervalEXT(interval: i32) -> BOOL {
    succeeds(|| {
        let interval = u32::try_from(interval).map_err(|_| ERROR_INVALID_DATA)?;
        drawables::find(wglGetCurrentDC()).map(|drawable| drawable.pacer.set_interval(interval))
    })
}

extern "system" fn wglGetSwapIntervalEXT() -> i32 {
    call(|| drawables::find(wglGetCurrentDC())).map_or(0, |drawable| drawable.pacer.interval() as i32)
}
