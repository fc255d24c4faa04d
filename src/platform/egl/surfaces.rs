//! Window, pixmap and pbuffer surfaces (EGL 1.5, sections 3.5 and 3.6).

use super::configs::EglConfig;
use super::constants::*;
use super::display::Initialized;
use super::objects::{EglSurface, Kind};
use super::platforms::Server;
use super::{Result, require};
use crate::gl::{self, GL_OUT_OF_MEMORY, GL_TEXTURE_2D};
use crate::platform::config::Config;
use crate::platform::context::{self, Api};
use crate::platform::current;
use crate::platform::pacer::Pacer;
use crate::platform::surface::Surface;
use crate::platform::wayland::{self, Fault};
use crate::platform::x11::{Canvas, Geometry};
use crate::platform::{Attributes, Handle};
use std::sync::Arc;

impl EglSurface {
    pub fn is_drawn_by(&self, context: Handle) -> bool {
        self.surface.drawing_context() == context
    }

    fn texture_format(&self) -> i32 {
        self.attributes.get(EGL_TEXTURE_FORMAT).unwrap_or(EGL_NO_TEXTURE)
    }
}

fn check_attributes(kind: Kind, attributes: &Attributes) -> Result {
    attributes.0.iter().try_for_each(|&(name, value)| match (kind, name, value) {
        (_, EGL_VG_COLORSPACE, _) if value == EGL_VG_COLORSPACE_sRGB => Ok(()),
        (_, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB | EGL_GL_COLORSPACE_LINEAR) => Ok(()),
        (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE) => Ok(()),
        (_, EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_LINEAR)
        | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE) => Err(EGL_BAD_MATCH),
        (Kind::Window(_), EGL_RENDER_BUFFER, EGL_BACK_BUFFER | EGL_SINGLE_BUFFER) => Ok(()),
        (Kind::Pbuffer, EGL_WIDTH | EGL_HEIGHT, _) => require(value >= 0, EGL_BAD_PARAMETER),
        (Kind::Pbuffer, EGL_LARGEST_PBUFFER | EGL_MIPMAP_TEXTURE, _) => Ok(()),
        (Kind::Pbuffer, EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE | EGL_TEXTURE_RGB | EGL_TEXTURE_RGBA) => Ok(()),
        (Kind::Pbuffer, EGL_TEXTURE_TARGET, EGL_NO_TEXTURE | EGL_TEXTURE_2D) => Ok(()),
        _ => Err(EGL_BAD_ATTRIBUTE),
    })?;
    let is_texture = |name| attributes.get(name).is_some_and(|value| value != EGL_NO_TEXTURE);
    require(is_texture(EGL_TEXTURE_FORMAT) == is_texture(EGL_TEXTURE_TARGET), EGL_BAD_MATCH)
}

pub(super) fn error_of_fault(fault: Fault) -> i32 {
    match fault {
        Fault::BadWindow => EGL_BAD_NATIVE_WINDOW,
        Fault::NoMemory => EGL_BAD_ALLOC,
    }
}

impl Initialized {
    pub(super) fn surface(&self, handle: Handle) -> Result<Arc<EglSurface>> {
        self.surfaces.get(handle).ok_or(EGL_BAD_SURFACE)
    }

    pub(super) fn canvas(&self, config: EglConfig, kind: Kind) -> Result<(Canvas, Geometry)> {
        let (native, bad_native) = match kind {
            Kind::Window(window) => (window, EGL_BAD_NATIVE_WINDOW),
            Kind::Pixmap(pixmap) => (pixmap, EGL_BAD_NATIVE_PIXMAP),
            Kind::Pbuffer => return Err(EGL_BAD_MATCH),
        };
        let (connection, visual) = self.server.x11().zip(config.visual).ok_or(bad_native)?;
        let geometry = connection.geometry(native).ok_or(bad_native)?;
        let mut canvas = Canvas::new(connection, native, geometry, visual).ok_or(EGL_BAD_MATCH)?;
        if let Server::X11 { opened, .. } = &self.server {
            canvas.opened = opened.clone();
        }
        Ok((canvas, geometry))
    }

    pub fn create_surface(&self, config: Handle, kind: Kind, attributes: Attributes) -> Result<Handle> {
        match (kind, &self.server) {
            (Kind::Window(_), Server::Nowhere | Server::Wayland(None)) => return Err(EGL_BAD_NATIVE_WINDOW),
            (Kind::Pixmap(_), Server::Nowhere) => return Err(EGL_BAD_NATIVE_PIXMAP),
            (Kind::Pixmap(_), Server::Wayland(_)) => return Err(EGL_BAD_PARAMETER),
            _ => {}
        }
        let config = self.config(config)?;
        check_attributes(kind, &attributes)?;
        let format = Config {
            srgb: attributes.get(EGL_GL_COLORSPACE) == Some(EGL_GL_COLORSPACE_SRGB),
            double_buffered: !matches!(kind, Kind::Pixmap(_))
                && attributes.get(EGL_RENDER_BUFFER) != Some(EGL_SINGLE_BUFFER),
            ..config.config
        };
        let (mut wayland, pacer) = (None, Pacer::default());
        let surface = match (kind, &self.server) {
            (Kind::Pbuffer, _) => {
                let side = |name| attributes.get(name).unwrap_or(0) as u32;
                // A pbuffer has only a back buffer, and programs that find it single-buffered elsewhere read the front.
                Surface::offscreen(
                    Config { front_is_back: true, ..format },
                    (side(EGL_WIDTH), side(EGL_HEIGHT)),
                    attributes.is_set(EGL_LARGEST_PBUFFER),
                )
            }
            (Kind::Window(window), Server::Wayland(Some(compositor))) => {
                let window =
                    wayland::Window::new(compositor, window as usize, format).map_err(error_of_fault)?;
                // Wayland's programs count on the specification's default to pace their loops.
                pacer.set_interval(1);
                Some(wayland.insert(window).surface.clone())
            }
            _ => {
                let (canvas, geometry) = self.canvas(config, kind)?;
                require(self.surfaces.find(|other| other.kind == kind).is_none(), EGL_BAD_ALLOC)?;
                Surface::new(format, geometry.size(), Some(Box::new(canvas)))
            }
        };
        let surface = surface.ok_or(EGL_BAD_ALLOC)?;
        if matches!(kind, Kind::Pixmap(_)) {
            surface.fetch();
        }
        let state = Default::default();
        Ok(self.surfaces.add(EglSurface { kind, config, attributes, surface, wayland, pacer, state }))
    }

    pub fn surface_to_bind(&self, handle: Handle) -> Result<Arc<Surface>> {
        let surface = self.surface(handle)?.surface.clone();
        let names = context::current_names(Api::Egl);
        require(!surface.is_current() || [names.draw, names.read].contains(&handle), EGL_BAD_ACCESS)?;
        require(surface.follow_size(), EGL_BAD_NATIVE_WINDOW)?;
        Ok(surface)
    }

    /// `None` for an attribute that only pbuffers have.
    pub fn query_surface(&self, handle: Handle, name: i32) -> Result<Option<i32>> {
        let egl = self.surface(handle)?;
        let given = |default| egl.attributes.get(name).unwrap_or(default);
        let of_pbuffer = |value| Ok((egl.kind == Kind::Pbuffer).then_some(value));
        Ok(Some(match name {
            EGL_CONFIG_ID => egl.config.id,
            EGL_WIDTH | EGL_HEIGHT => {
                egl.surface.follow_size();
                let (width, height) = egl.surface.size();
                (if name == EGL_WIDTH { width } else { height }) as i32
            }
            EGL_RENDER_BUFFER if egl.surface.config.double_buffered => EGL_BACK_BUFFER,
            EGL_RENDER_BUFFER => EGL_SINGLE_BUFFER,
            EGL_SWAP_BEHAVIOR if egl.state.lock().is_preserved => EGL_BUFFER_PRESERVED,
            EGL_SWAP_BEHAVIOR => EGL_BUFFER_DESTROYED,
            EGL_BUFFER_AGE_EXT => self.buffer_age(handle)?,
            EGL_MULTISAMPLE_RESOLVE => EGL_MULTISAMPLE_RESOLVE_DEFAULT,
            EGL_HORIZONTAL_RESOLUTION | EGL_VERTICAL_RESOLUTION | EGL_PIXEL_ASPECT_RATIO => -1,
            EGL_GL_COLORSPACE => given(EGL_GL_COLORSPACE_LINEAR),
            EGL_VG_COLORSPACE => EGL_VG_COLORSPACE_sRGB,
            EGL_VG_ALPHA_FORMAT => EGL_VG_ALPHA_FORMAT_NONPRE,
            EGL_LARGEST_PBUFFER | EGL_MIPMAP_TEXTURE => return of_pbuffer((given(0) != 0).into()),
            EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET => return of_pbuffer(given(EGL_NO_TEXTURE)),
            EGL_MIPMAP_LEVEL => return of_pbuffer(egl.state.lock().mipmap_level),
            _ => return Err(EGL_BAD_ATTRIBUTE),
        }))
    }

    pub fn set_surface_attribute(&self, handle: Handle, name: i32, value: i32) -> Result {
        let egl = self.surface(handle)?;
        match (name, value) {
            (EGL_MIPMAP_LEVEL, _) => egl.state.lock().mipmap_level = value,
            (EGL_SWAP_BEHAVIOR, EGL_BUFFER_DESTROYED | EGL_BUFFER_PRESERVED) => {
                egl.state.lock().is_preserved = value == EGL_BUFFER_PRESERVED
            }
            (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT) => {}
            (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_BOX) => return Err(EGL_BAD_MATCH),
            (EGL_SWAP_BEHAVIOR | EGL_MULTISAMPLE_RESOLVE, _) => return Err(EGL_BAD_PARAMETER),
            _ => return Err(EGL_BAD_ATTRIBUTE),
        }
        Ok(())
    }

    fn texture_surface(&self, handle: Handle, buffer: i32) -> Result<Arc<EglSurface>> {
        let egl = self.surface(handle)?;
        require(egl.kind == Kind::Pbuffer, EGL_BAD_SURFACE)?;
        require(egl.texture_format() != EGL_NO_TEXTURE, EGL_BAD_MATCH)?;
        require(buffer == EGL_BACK_BUFFER, EGL_BAD_PARAMETER)?;
        Ok(egl)
    }

    /// Drawing to a bound surface is undefined, so a copy serves as well as sharing would.
    pub fn bind_texture_image(&self, handle: Handle, buffer: i32) -> Result {
        let egl = self.texture_surface(handle, buffer)?;
        let size = egl.surface.size();
        let width = size.0 as usize;
        let mut pixels = ferrogl_image::zeroed_vec(width * size.1 as usize).map_err(|_| EGL_BAD_ALLOC)?;
        require(!std::mem::replace(&mut egl.state.lock().is_bound_to_texture, true), EGL_BAD_ACCESS)?;
        let copy = |rows: &[&[u32]]| {
            pixels.iter_mut().zip(rows.iter().rev().copied().flatten()).for_each(|(to, from)| *to = *from)
        };
        egl.surface.with_color(|frame| frame.read(copy));
        let has_alpha = egl.texture_format() == EGL_TEXTURE_RGBA;
        let read_row = |y: usize, row: &mut [u32]| row.copy_from_slice(&pixels[y * width..][..width]);
        // With no context current, the call is ignored.
        match current::with_gl(|gl| gl.import_texture_image(GL_TEXTURE_2D, size, has_alpha, &read_row, None))
        {
            Some(Err(error)) => {
                egl.state.lock().is_bound_to_texture = false;
                gl::print(format!("eglBindTexImage: {}", error.explanation()));
                Err(if error.code() == GL_OUT_OF_MEMORY { EGL_BAD_ALLOC } else { EGL_BAD_MATCH })
            }
            _ => Ok(()),
        }
    }

    pub fn release_texture_image(&self, handle: Handle, buffer: i32) -> Result {
        self.texture_surface(handle, buffer)?.state.lock().is_bound_to_texture = false;
        Ok(())
    }

    /// Makes what X has drawn into the current surface visible to GL.
    pub fn wait_native(&self) -> Result {
        let handle = context::current_names(Api::Egl).draw;
        if handle != 0 {
            let egl = self.surfaces.get(handle).filter(|egl| egl.surface.follow_size());
            let surface = &egl.ok_or(EGL_BAD_CURRENT_SURFACE)?.surface;
            if !surface.config.double_buffered {
                surface.fetch();
            }
        }
        Ok(())
    }
}
