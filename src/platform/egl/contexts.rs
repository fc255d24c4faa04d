//! Contexts (EGL 1.5, section 3.7, and the extensions for making them).

use super::constants::*;
use super::display::{self, Initialized};
use super::objects::EglContext;
use super::{NAMED_API, Result, bound_api, require};
use crate::gl::Profile;
use crate::platform::config::Config;
use crate::platform::context::{self, Api, BindError, Context, Names};
use crate::platform::version::{self, Granted, Wish};
use crate::platform::{Attributes, Handle};
use std::sync::Arc;

pub const ATTRIBUTES: &[i32] = &[
    EGL_CONTEXT_MAJOR_VERSION_KHR,
    EGL_CONTEXT_MINOR_VERSION_KHR,
    EGL_CONTEXT_FLAGS_KHR,
    EGL_CONTEXT_OPENGL_PROFILE_MASK_KHR,
    EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR,
    EGL_CONTEXT_OPENGL_DEBUG,
    EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE,
    EGL_CONTEXT_OPENGL_ROBUST_ACCESS,
    EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT,
    EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
];

fn is_only_for_desktop(name: i32, value: i32) -> bool {
    match name {
        EGL_CONTEXT_FLAGS_KHR => value & !EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR != 0,
        _ => matches!(name, EGL_CONTEXT_OPENGL_PROFILE_MASK_KHR | EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE),
    }
}

fn check_attributes(attributes: &Attributes, is_es: bool) -> Result<Granted> {
    let mut wish = if is_es { Wish { profile: Profile::Es, ..Wish::default() } } else { Wish::default() };
    let refuse = |name, value| {
        version::report_bad_attribute(name, value);
        Err(EGL_BAD_ATTRIBUTE)
    };
    for &(name, value) in &attributes.0 {
        match (name, value) {
            _ if bound_api() == EGL_OPENGL_ES_API && is_only_for_desktop(name, value) => {
                return refuse(name, value);
            }
            (EGL_CONTEXT_MAJOR_VERSION_KHR, _) => wish.version[0] = value,
            (EGL_CONTEXT_MINOR_VERSION_KHR, _) => wish.version[1] = value,
            (EGL_CONTEXT_FLAGS_KHR, 0..=7) => wish.flags |= value,
            (EGL_CONTEXT_OPENGL_DEBUG, 0 | 1) => wish.flags |= value * EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR,
            (EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 0 | 1) => {
                wish.flags |= value * EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR;
            }
            (EGL_CONTEXT_OPENGL_ROBUST_ACCESS | EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, 0 | 1) => {
                wish.flags |= value * EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR
            }
            (EGL_CONTEXT_OPENGL_PROFILE_MASK_KHR, _) => wish.profile = version::profile_of_mask(value),
            (
                EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR
                | EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                EGL_NO_RESET_NOTIFICATION_KHR | EGL_LOSE_CONTEXT_ON_RESET_KHR,
            ) => wish.loses_context_on_reset = value == EGL_LOSE_CONTEXT_ON_RESET_KHR,
            _ => return refuse(name, value),
        }
    }
    let mask = attributes.get(EGL_CONTEXT_OPENGL_PROFILE_MASK_KHR);
    require(wish.version < [3, 2] || matches!(mask, None | Some(1 | 2)), EGL_BAD_MATCH)?;
    wish.grant().map_err(|_| EGL_BAD_MATCH)
}

impl EglContext {
    fn is_es(&self) -> bool {
        self.context.granted.capabilities.kind.is_es()
    }
}

impl Initialized {
    fn context(&self, handle: Handle) -> Result<Arc<EglContext>> {
        self.contexts.get(handle).ok_or(EGL_BAD_CONTEXT)
    }

    pub fn create_context(&self, config: Handle, share: Handle, attributes: &Attributes) -> Result<Handle> {
        // One that names neither an API nor a version would get OpenGL ES 1 by accident. It gets desktop OpenGL.
        let is_version = |name| matches!(name, EGL_CONTEXT_MAJOR_VERSION_KHR | EGL_CONTEXT_MINOR_VERSION_KHR);
        let has_version = attributes.0.iter().any(|&(name, _)| is_version(name));
        let is_es = NAMED_API.get().map_or(has_version, |api| api == EGL_OPENGL_ES_API);
        let (config_id, config) = if config == 0 {
            (0, Config { double_buffered: true, ..Config::default() })
        } else {
            self.config(config).map(|egl| (egl.id, egl.config))?
        };
        let share = if share == 0 { None } else { Some(self.context(share)?) };
        require(share.as_ref().is_none_or(|share| share.is_es() == is_es), EGL_BAD_CONTEXT)?;
        let granted = check_attributes(attributes, is_es)?;
        require(
            share.as_ref().is_none_or(|share| granted.can_share_with(&share.context.granted)),
            EGL_BAD_MATCH,
        )?;
        let context = Context::new(config, share.as_ref().map(|share| &*share.context), granted);
        Ok(self.contexts.add(EglContext { config_id, context }))
    }

    pub fn query_context(&self, handle: Handle, name: i32) -> Result<i32> {
        let egl = self.context(handle)?;
        match name {
            EGL_CONFIG_ID => Ok(egl.config_id),
            EGL_CONTEXT_CLIENT_TYPE if egl.is_es() => Ok(EGL_OPENGL_ES_API),
            EGL_CONTEXT_CLIENT_TYPE => Ok(EGL_OPENGL_API),
            EGL_CONTEXT_CLIENT_VERSION => Ok(egl.context.granted.capabilities.kind.version[0].into()),
            EGL_RENDER_BUFFER => {
                let surface = self.surfaces.find(|surface| surface.is_drawn_by(handle));
                surface.map_or(Ok(EGL_NONE), |(surface, _)| {
                    Ok(self.query_surface(surface, name)?.unwrap_or(EGL_NONE))
                })
            }
            _ => Err(EGL_BAD_ATTRIBUTE),
        }
    }
}

pub fn make_current(names: Names) -> Result {
    if names.context == 0 {
        // Releasing works on a terminated display too.
        display::find(names.display)?;
        require(names.draw == 0 && names.read == 0, EGL_BAD_MATCH)?;
        context::release(Api::Egl);
        return Ok(());
    }
    let display = display::initialized(names.display)?;
    let egl = display.context(names.context)?;
    if names == context::current_names(Api::Egl) {
        return Ok(());
    }
    require((names.draw == 0) == (names.read == 0), EGL_BAD_MATCH)?;
    let surfaces = match names.draw {
        0 => None,
        _ => Some([display.surface_to_bind(names.draw)?, display.surface_to_bind(names.read)?]),
    };
    egl.context.make_current(Api::Egl, names, surfaces).map_err(|error| match error {
        BindError::Busy => EGL_BAD_ACCESS,
        BindError::Mismatch => EGL_BAD_MATCH,
    })
}
