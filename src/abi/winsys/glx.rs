//! GLX 1.4.

use super::attribute_lists::{After, attributes, attributes_by};
use super::by_name::by_name;
use super::client;
use super::guard::{guard, store};
use crate::platform::glx::{self, Error, Kind, Request, configs, constants::*, contexts, drawables};
use crate::platform::x11::{Connection, ScreenConfig};
pub use crate::platform::x11::{Display, XID, XVisualInfo};
use crate::platform::{self, Api, Attributes, Handle};
use std::ffi::{CStr, c_char, c_int, c_uint, c_ulong};
use std::ptr::{null, null_mut};
use std::sync::Arc;
pub use x11_dl::xlib::{Bool, Font, Pixmap, Window};

pub struct __GLXcontextRec;
pub struct __GLXFBConfigRec;
pub type GLXContext = *mut __GLXcontextRec;
pub type GLXFBConfig = *mut __GLXFBConfigRec;
pub type GLXDrawable = XID;
pub type GLXPixmap = XID;
pub type GLXWindow = XID;
pub type GLXPbuffer = XID;
pub type __GLXextFuncPtr = Option<unsafe extern "C" fn()>;

by_name! {
    glXChooseFBConfig glXChooseVisual glXCopyContext glXCreateContext glXCreateGLXPixmap glXCreateNewContext
    glXCreatePbuffer glXCreatePixmap glXCreateWindow glXDestroyContext glXDestroyGLXPixmap glXDestroyPbuffer
    glXDestroyPixmap glXDestroyWindow glXGetClientString glXGetConfig glXGetCurrentContext glXGetCurrentDisplay
    glXGetCurrentDrawable glXGetCurrentReadDrawable glXGetFBConfigAttrib glXGetFBConfigs
    glXGetSelectedEvent glXGetVisualFromFBConfig glXIsDirect glXMakeContextCurrent
    glXMakeCurrent glXQueryContext glXQueryDrawable glXQueryExtension glXQueryExtensionsString
    glXQueryServerString glXQueryVersion glXSelectEvent glXSwapBuffers glXUseXFont glXWaitGL glXWaitX
}

/// Runs a call on a display; `None` if the display is unusable.
#[cfg_attr(target_arch = "x86", inline(always))]
unsafe fn on<T>(dpy: *mut Display, call: impl FnOnce(&Arc<Connection>) -> Option<T>) -> Option<T> {
    guard(None, || {
        // SAFETY: the caller's promise.
        let connection = unsafe { Connection::of(dpy) }?;
        connection.call_on_close(close_display);
        call(&connection)
    })
}

fn close_display(connection: &Connection) {
    guard((), || glx::close_display(connection));
}

/// The same for a call that can raise an X error, which the program's handler gets once we hold no lock.
#[cfg_attr(target_arch = "x86", inline(always))]
pub(super) unsafe fn request<T>(
    dpy: *mut Display,
    request: Request,
    call: impl FnOnce(&Arc<Connection>) -> glx::Result<T>,
) -> Option<T> {
    // SAFETY: the caller's promise.
    unsafe { on(dpy, |connection| call(connection).map_err(|error| error.raise(connection, request)).ok()) }
}

/// The same on the current display, unless another thread has closed it.
#[cfg_attr(target_arch = "x86", inline(always))]
pub(super) fn request_on_current<T>(
    name: Request,
    call: impl FnOnce(&Arc<Connection>) -> glx::Result<T>,
) -> Option<T> {
    // SAFETY: a known display is open.
    unsafe { request(Connection::known(glXGetCurrentDisplay())?.display(), name, call) }
}

pub(super) fn config(connection: &Connection, config: GLXFBConfig) -> glx::Result<ScreenConfig> {
    configs::by_handle(connection, config as Handle).ok_or(Error::Config)
}

#[cfg_attr(target_arch = "x86", inline(always))]
pub(super) unsafe fn visual_config(dpy: *mut Display, visual: *mut XVisualInfo) -> Option<ScreenConfig> {
    // SAFETY: the caller's promise.
    unsafe { on(dpy, |connection| configs::of_visual(connection, visual.as_ref()?)) }
}

/// An array for the program to release with `XFree`.
unsafe fn config_list(configs: Option<Vec<ScreenConfig>>, count: *mut c_int) -> *mut GLXFBConfig {
    let configs = configs.unwrap_or_default();
    // SAFETY: the array has room for every config, and `count` is the caller's promise.
    unsafe {
        let list: *mut GLXFBConfig = if configs.is_empty() {
            null_mut()
        } else {
            libc::calloc(configs.len(), size_of::<GLXFBConfig>()).cast()
        };
        let configs = if list.is_null() { &[] } else { &configs[..] };
        configs.iter().enumerate().for_each(|(index, config)| list.add(index).write(config.handle as _));
        store(count, configs.len() as c_int);
        list
    }
}

unsafe fn answer(result: Option<i32>, value: *mut c_int) -> c_int {
    // SAFETY: the caller's promise.
    result.map(|result| unsafe { store(value, result) }).map_or(GLX_BAD_ATTRIBUTE, |()| 0)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXQueryExtension(
    dpy: *mut Display,
    errorBase: *mut c_int,
    eventBase: *mut c_int,
) -> Bool {
    // SAFETY: the caller's promise.
    unsafe {
        let Some(codes) = on(dpy, |connection| Some(glx::codes(connection))) else { return 0 };
        store(errorBase, codes.first_error.into());
        store(eventBase, codes.first_event.into());
    }
    1
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXQueryVersion(dpy: *mut Display, major: *mut c_int, minor: *mut c_int) -> Bool {
    // SAFETY: the caller's promise.
    unsafe {
        store(major, 1);
        store(minor, 4);
        on(dpy, |_| Some(1)).unwrap_or(0)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetClientString(_dpy: *mut Display, name: c_int) -> *const c_char {
    glx::string(name).map_or(null(), CStr::as_ptr)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryServerString(dpy: *mut Display, _screen: c_int, name: c_int) -> *const c_char {
    glXGetClientString(dpy, name)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryExtensionsString(dpy: *mut Display, _screen: c_int) -> *const c_char {
    glXGetClientString(dpy, GLX_EXTENSIONS)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetFBConfigs(
    dpy: *mut Display,
    screen: c_int,
    count: *mut c_int,
) -> *mut GLXFBConfig {
    // SAFETY: the caller's promise.
    unsafe { config_list(on(dpy, |connection| connection.configs(screen).map(Vec::from)), count) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXChooseFBConfig(
    dpy: *mut Display,
    screen: c_int,
    attribList: *const c_int,
    count: *mut c_int,
) -> *mut GLXFBConfig {
    // SAFETY: the caller's promise.
    unsafe {
        config_list(
            on(dpy, |connection| Some(configs::choose(connection, screen, &attributes(attribList, 0)))),
            count,
        )
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetFBConfigAttrib(
    dpy: *mut Display,
    config: GLXFBConfig,
    attribute: c_int,
    value: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        let config = on(dpy, |connection| self::config(connection, config).ok());
        config.map_or(GLX_BAD_VISUAL, |config| answer(configs::attribute(&config, attribute), value))
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetVisualFromFBConfig(
    dpy: *mut Display,
    config: GLXFBConfig,
) -> *mut XVisualInfo {
    // SAFETY: the caller's promise.
    unsafe {
        on(dpy, |connection| Some(configs::visual_info(connection, self::config(connection, config).ok()?)))
    }
    .unwrap_or(null_mut())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXChooseVisual(
    dpy: *mut Display,
    screen: c_int,
    attribList: *mut c_int,
) -> *mut XVisualInfo {
    // SAFETY: the caller's promise.
    unsafe {
        on(dpy, |connection| {
            let wanted = attributes_by(attribList, 0, |name| {
                if configs::is_flag(name) { After::Nothing } else { After::Value }
            });
            Some(configs::visual_info(connection, configs::choose_visual(connection, screen, &wanted)?))
        })
    }
    .unwrap_or(null_mut())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetConfig(
    dpy: *mut Display,
    visual: *mut XVisualInfo,
    attribute: c_int,
    value: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        match visual_config(dpy, visual) {
            Some(config) => answer(configs::attribute(&config, attribute), value),
            None if attribute == GLX_USE_GL => answer(Some(0), value),
            None => GLX_BAD_VISUAL,
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateContext(
    dpy: *mut Display,
    visual: *mut XVisualInfo,
    shareList: GLXContext,
    _direct: Bool,
) -> GLXContext {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::CreateContext, |connection| {
            let config = visual_config(dpy, visual).ok_or(Error::Value(0))?;
            contexts::create(connection, config, shareList as Handle, &Attributes::default())
        })
    }
    .unwrap_or(0) as GLXContext
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateNewContext(
    dpy: *mut Display,
    config: GLXFBConfig,
    renderType: c_int,
    shareList: GLXContext,
    _direct: Bool,
) -> GLXContext {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::CreateNewContext, |connection| {
            let attributes = Attributes(vec![(GLX_RENDER_TYPE, renderType)]);
            contexts::create(connection, self::config(connection, config)?, shareList as Handle, &attributes)
        })
    }
    .unwrap_or(0) as GLXContext
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXDestroyContext(dpy: *mut Display, ctx: GLXContext) {
    if !ctx.is_null() {
        // SAFETY: the caller's promise.
        unsafe { request(dpy, Request::DestroyContext, |_| contexts::destroy(ctx as Handle)) };
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCopyContext(dpy: *mut Display, src: GLXContext, dst: GLXContext, mask: c_ulong) {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::CopyContext, |_| contexts::copy(src as Handle, dst as Handle, mask as _))
    };
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXIsDirect(dpy: *mut Display, ctx: GLXContext) -> Bool {
    // SAFETY: the caller's promise.
    let exists = || unsafe { request(dpy, Request::IsDirect, |_| contexts::exists(ctx as Handle)) }.is_some();
    (!ctx.is_null() && exists()).into()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXQueryContext(
    dpy: *mut Display,
    ctx: GLXContext,
    attribute: c_int,
    value: *mut c_int,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        let result = request(dpy, Request::QueryContext, |_| contexts::query(ctx as Handle, attribute));
        result.map_or(GLX_BAD_CONTEXT, |result| answer(result, value))
    }
}

#[cfg_attr(target_arch = "x86", inline(always))]
unsafe fn make_current(dpy: *mut Display, name: Request, draw: XID, read: XID, ctx: GLXContext) -> Bool {
    // Programs release with the result of glXGetCurrentDisplay, which may be null or closed.
    if ctx.is_null() && (dpy.is_null() || dpy == glXGetCurrentDisplay()) {
        guard((), contexts::release);
        return 1;
    }
    // SAFETY: the caller's promise.
    let done = unsafe {
        request(dpy, name, |connection| contexts::make_current(connection, draw, read, ctx as Handle))
    };
    done.is_some().into()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXMakeCurrent(dpy: *mut Display, drawable: GLXDrawable, ctx: GLXContext) -> Bool {
    // SAFETY: the caller's promise.
    unsafe { make_current(dpy, Request::MakeCurrent, drawable, drawable, ctx) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXMakeContextCurrent(
    dpy: *mut Display,
    draw: GLXDrawable,
    read: GLXDrawable,
    ctx: GLXContext,
) -> Bool {
    // SAFETY: the caller's promise.
    unsafe { make_current(dpy, Request::MakeContextCurrent, draw, read, ctx) }
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentContext() -> GLXContext {
    platform::current_names(Api::Glx).context as _
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentDisplay() -> *mut Display {
    platform::current_names(Api::Glx).display as _
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentDrawable() -> GLXDrawable {
    platform::current_names(Api::Glx).draw as _
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentReadDrawable() -> GLXDrawable {
    platform::current_names(Api::Glx).read as _
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateWindow(
    dpy: *mut Display,
    config: GLXFBConfig,
    window: Window,
    _attribList: *const c_int,
) -> GLXWindow {
    let create = |connection: &Arc<_>| {
        drawables::create_window(connection, &self::config(connection, config)?, window)
    };
    // SAFETY: the caller's promise.
    unsafe { request(dpy, Request::CreateWindow, create) }.unwrap_or(0)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreatePixmap(
    dpy: *mut Display,
    config: GLXFBConfig,
    pixmap: Pixmap,
    attribList: *const c_int,
) -> GLXPixmap {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::CreatePixmap, |connection| {
            drawables::create_pixmap(
                connection,
                &self::config(connection, config)?,
                pixmap,
                &attributes(attribList, 0),
            )
        })
    }
    .unwrap_or(0)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateGLXPixmap(
    dpy: *mut Display,
    visual: *mut XVisualInfo,
    pixmap: Pixmap,
) -> GLXPixmap {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::CreateGlxPixmap, |connection| {
            let config = visual_config(dpy, visual).ok_or(Error::Value(0))?;
            drawables::create_pixmap(connection, &config, pixmap, &Attributes::default())
        })
    }
    .unwrap_or(0)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreatePbuffer(
    dpy: *mut Display,
    config: GLXFBConfig,
    attribList: *const c_int,
) -> GLXPbuffer {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::CreatePbuffer, |connection| {
            drawables::create_pbuffer(
                connection,
                &self::config(connection, config)?,
                &attributes(attribList, 0),
            )
        })
    }
    .unwrap_or(0)
}

#[cfg_attr(target_arch = "x86", inline(always))]
unsafe fn destroy(dpy: *mut Display, name: Request, id: XID, is_of_kind: fn(Kind) -> bool, error: Error) {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, name, |connection| {
            (id == 0 || drawables::destroy(connection, id, is_of_kind)).then_some(()).ok_or(error)
        })
    };
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXDestroyWindow(dpy: *mut Display, window: GLXWindow) {
    // SAFETY: the caller's promise.
    unsafe {
        destroy(dpy, Request::DestroyWindow, window, |kind| kind == Kind::Window, Error::GlxWindow(window))
    }
}

fn is_pixmap(kind: Kind) -> bool {
    matches!(kind, Kind::Pixmap(_))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXDestroyPixmap(dpy: *mut Display, pixmap: GLXPixmap) {
    // SAFETY: the caller's promise.
    unsafe { destroy(dpy, Request::DestroyPixmap, pixmap, is_pixmap, Error::GlxPixmap(pixmap)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXDestroyGLXPixmap(dpy: *mut Display, pixmap: GLXPixmap) {
    // SAFETY: the caller's promise.
    unsafe { destroy(dpy, Request::DestroyGlxPixmap, pixmap, is_pixmap, Error::GlxPixmap(pixmap)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXDestroyPbuffer(dpy: *mut Display, pbuffer: GLXPbuffer) {
    let is_pbuffer = |kind| matches!(kind, Kind::Pbuffer { .. });
    // SAFETY: the caller's promise.
    unsafe { destroy(dpy, Request::DestroyPbuffer, pbuffer, is_pbuffer, Error::Pbuffer(pbuffer)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXQueryDrawable(
    dpy: *mut Display,
    drawable: GLXDrawable,
    attribute: c_int,
    value: *mut c_uint,
) {
    // SAFETY: the caller's promise.
    unsafe {
        let result = request(dpy, Request::GetDrawableAttributes, |connection| {
            drawables::query(connection, drawable, attribute)
        });
        result.flatten().inspect(|&result| store(value, result));
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXSelectEvent(dpy: *mut Display, drawable: GLXDrawable, mask: c_ulong) {
    // SAFETY: the caller's promise.
    unsafe {
        request(dpy, Request::ChangeDrawableAttributes, |connection| {
            drawables::select_events(connection, drawable, mask as _)
        })
    };
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetSelectedEvent(dpy: *mut Display, drawable: GLXDrawable, mask: *mut c_ulong) {
    let mut value = 0;
    // SAFETY: the caller's promise.
    unsafe {
        glXQueryDrawable(dpy, drawable, GLX_EVENT_MASK, &mut value);
        store(mask, value as _);
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXSwapBuffers(dpy: *mut Display, drawable: GLXDrawable) {
    // SAFETY: the caller's promise.
    unsafe { request(dpy, Request::SwapBuffers, |connection| drawables::swap_buffers(connection, drawable)) };
}

#[unsafe(no_mangle)]
pub extern "C" fn glXWaitGL() {
    guard((), platform::finish);
}

#[unsafe(no_mangle)]
pub extern "C" fn glXWaitX() {
    guard(None, || Connection::known(glXGetCurrentDisplay()).as_deref().map(drawables::wait_for_x));
}

#[unsafe(no_mangle)]
pub extern "C" fn glXUseXFont(font: Font, first: c_int, count: c_int, listBase: c_int) {
    let define = |connection: &Arc<Connection>| {
        contexts::font_glyphs(connection, font, first, count)
            .map(|glyphs| client::define_glyph_lists(listBase as u32, &glyphs))
    };
    request_on_current(Request::UseXFont, define);
}
