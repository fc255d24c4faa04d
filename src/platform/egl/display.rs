//! Displays and devices (EGL 1.5, sections 3.2 and 3.3).

use super::constants::*;
use super::objects::{EglContext, EglSurface};
use super::platforms::{Platform, Server};
use super::{Result, configs::EglConfig, require};
use crate::gl::SharedImage;
use crate::platform::handles::{Handle, Handles};
use crate::platform::{Attributes, Global};
use ferrogl_render::Fence;
use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The one device: the CPU.
pub const DEVICE: Handle = 0x800;

const VERSION: &CStr = c"1.5 ferrogl";
pub const PLATFORM_EXTENSIONS: &CStr =
    c"EGL_EXT_platform_device EGL_EXT_platform_wayland EGL_EXT_platform_x11 \
    EGL_EXT_platform_xcb EGL_KHR_platform_wayland EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless";
pub const CLIENT_EXTENSIONS: &CStr = c"EGL_EXT_client_extensions EGL_EXT_device_base \
    EGL_EXT_device_enumeration EGL_EXT_device_query EGL_EXT_platform_base EGL_EXT_platform_device \
    EGL_EXT_platform_wayland EGL_EXT_platform_x11 EGL_EXT_platform_xcb EGL_KHR_client_get_all_proc_addresses \
    EGL_KHR_platform_wayland EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless";
const DISPLAY_EXTENSIONS: &CStr = c"EGL_EXT_buffer_age EGL_EXT_create_context_robustness \
    EGL_EXT_swap_buffers_with_damage EGL_KHR_create_context EGL_KHR_fence_sync EGL_KHR_get_all_proc_addresses \
    EGL_KHR_gl_colorspace EGL_KHR_gl_renderbuffer_image EGL_KHR_gl_texture_2D_image EGL_KHR_gl_texture_3D_image \
    EGL_KHR_gl_texture_cubemap_image EGL_KHR_image_base EGL_KHR_no_config_context EGL_KHR_partial_update EGL_KHR_surfaceless_context \
    EGL_KHR_swap_buffers_with_damage EGL_KHR_wait_sync";

pub struct Display {
    platform: Platform,
    /// Whether the latest request for it named X11, which the default display may then not give up on.
    needs_x11: AtomicBool,
    screen: Option<i32>,
    initialized: Global<Option<Arc<Initialized>>>,
}

/// What exists between `eglInitialize` and `eglTerminate`.
pub struct Initialized {
    pub handle: Handle,
    pub configs: Vec<EglConfig>,
    pub contexts: Handles<EglContext>,
    pub surfaces: Handles<EglSurface>,
    pub syncs: Handles<Fence>,
    pub images: Handles<SharedImage>,
    pub platform: Platform,
    /// Last, since surfaces need it while they are dropped.
    pub server: Server,
}

static DISPLAYS: Handles<Display> = Handles::new();

/// The same arguments always give the same display.
pub fn get(platform: Platform, attributes: &Attributes) -> Result<Handle> {
    let screen_attribute = platform.screen_attribute();
    require(attributes.are_all_among(screen_attribute.as_slice()), EGL_BAD_ATTRIBUTE)?;
    let screen = screen_attribute.and_then(|name| attributes.get(name));
    screen.map_or(Ok(()), |screen| platform.check_screen(screen))?;
    // A program's libraries name the default X display in either way, and expect the same objects there.
    let needs_x11 = matches!(platform, Platform::X11(None)) && screen.is_none();
    let platform = if needs_x11 { Platform::Default { prefers_wayland: false } } else { platform };
    let is_same = |known: &Display| known.platform.is_same(&platform) && known.screen == screen;
    if let Some((known, display)) = DISPLAYS.find(is_same) {
        display.needs_x11.store(needs_x11, Relaxed);
        return Ok(known);
    }
    DISPLAYS.remove_where(Display::is_spent);
    let initialized = Global::new(None);
    let added = DISPLAYS.add(Display {
        platform: platform.clone(),
        needs_x11: needs_x11.into(),
        screen,
        initialized,
    });
    // Another thread may have added the same one meanwhile.
    Ok(DISPLAYS.find(is_same).map_or(added, |(oldest, _)| oldest))
}

pub fn find(handle: Handle) -> Result<Arc<Display>> {
    DISPLAYS.get(handle).ok_or(EGL_BAD_DISPLAY)
}

pub fn initialized(handle: Handle) -> Result<Arc<Initialized>> {
    find(handle)?.initialized.get().ok_or(EGL_NOT_INITIALIZED)
}

impl Display {
    /// Whether it is terminated and can never be initialised again.
    fn is_spent(&self) -> bool {
        self.platform.is_closed() && self.initialized.get().is_none()
    }
}

pub fn initialize(handle: Handle) -> Result {
    let display = find(handle)?;
    if display.initialized.get().is_none() {
        let server = display.platform.connect().ok_or(EGL_NOT_INITIALIZED)?;
        require(server.x11().is_some() || !display.needs_x11.load(Relaxed), EGL_NOT_INITIALIZED)?;
        let configs = server.configs(display.screen).ok_or(EGL_NOT_INITIALIZED)?;
        let (contexts, surfaces, syncs) = (Handles::new(), Handles::new(), Handles::new());
        let initialized = Initialized {
            handle,
            platform: display.platform.clone(),
            server,
            configs,
            contexts,
            surfaces,
            syncs,
            images: Handles::new(),
        };
        display.initialized.get_or_make(|| Arc::new(initialized));
    }
    Ok(())
}

/// Contexts and surfaces that are current last until they are released.
pub fn terminate(handle: Handle) -> Result {
    find(handle)?.initialized.with(Option::take);
    Ok(())
}

pub fn string(handle: Handle, name: i32) -> Result<&'static CStr> {
    match (handle, name) {
        (0, EGL_EXTENSIONS) => return Ok(CLIENT_EXTENSIONS),
        (0, EGL_VERSION) => return Ok(VERSION),
        _ => {}
    }
    initialized(handle)?;
    match name {
        EGL_VENDOR => Ok(c"ferrogl"),
        EGL_VERSION => Ok(VERSION),
        EGL_CLIENT_APIS => Ok(c"OpenGL OpenGL_ES"),
        EGL_EXTENSIONS => Ok(DISPLAY_EXTENSIONS),
        _ => Err(EGL_BAD_PARAMETER),
    }
}

pub fn device_string(device: Handle, name: i32) -> Result<&'static CStr> {
    require(device == DEVICE, EGL_BAD_DEVICE_EXT)?;
    require(name == EGL_EXTENSIONS, EGL_BAD_PARAMETER)?;
    Ok(c"EGL_MESA_device_software")
}
