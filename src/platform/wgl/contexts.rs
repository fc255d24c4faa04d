//! Rendering contexts.

use super::constants::*;
use super::{Result, drawables};
use crate::gl::Profile;
use crate::platform::context::{self, Api, BindError, Context, Names};
use crate::platform::handles::Handles;
use crate::platform::version::{self, Granted, Wish};
use crate::platform::{Attributes, Handle};
use std::sync::Arc;
use windows_sys::Win32::Foundation::{
    ERROR_BUSY, ERROR_INVALID_HANDLE, ERROR_INVALID_OPERATION, ERROR_INVALID_PARAMETER,
    ERROR_INVALID_PIXEL_FORMAT,
};
use windows_sys::Win32::Graphics::Gdi::HDC;

/// Drivers mark the errors of `WGL_ARB_create_context` so, and toolkits compare with the whole.
const EXTENSION_ERROR: u32 = 0xC007_0000;

static CONTEXTS: Handles<Arc<Context>> = Handles::new();

fn find(handle: Handle) -> Result<Arc<Context>> {
    CONTEXTS.get(handle).as_deref().cloned().ok_or(ERROR_INVALID_HANDLE)
}

fn code(error: BindError) -> u32 {
    match error {
        BindError::Busy => ERROR_BUSY,
        BindError::Mismatch => ERROR_INVALID_PIXEL_FORMAT,
    }
}

fn check_attributes(attributes: &Attributes) -> Result<Granted> {
    let mut wish = Wish::default();
    for &(name, value) in &attributes.0 {
        match (name, value) {
            (WGL_CONTEXT_MAJOR_VERSION_ARB, _) => wish.version[0] = value,
            (WGL_CONTEXT_MINOR_VERSION_ARB, _) => wish.version[1] = value,
            (WGL_CONTEXT_FLAGS_ARB, 0..=7) => wish.flags = value,
            (
                WGL_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB,
                WGL_NO_RESET_NOTIFICATION_ARB | WGL_LOSE_CONTEXT_ON_RESET_ARB,
            ) => wish.loses_context_on_reset = value == WGL_LOSE_CONTEXT_ON_RESET_ARB,
            (WGL_CONTEXT_LAYER_PLANE_ARB, 0) => {}
            (WGL_CONTEXT_PROFILE_MASK_ARB, 1 | 2) => wish.profile = version::profile_of_mask(value),
            (WGL_CONTEXT_PROFILE_MASK_ARB, WGL_CONTEXT_ES_PROFILE_BIT_EXT) => wish.profile = Profile::Es,
            (WGL_CONTEXT_PROFILE_MASK_ARB, _) => {
                version::report_bad_profile(value);
                return Err(EXTENSION_ERROR | ERROR_INVALID_PROFILE_ARB as u32);
            }
            _ => return Err(EXTENSION_ERROR | ERROR_INVALID_PARAMETER),
        }
    }
    wish.grant().map_err(|_| EXTENSION_ERROR | ERROR_INVALID_VERSION_ARB as u32)
}

pub fn create(dc: HDC, share: Handle, attributes: &Attributes) -> Result<Handle> {
    let config = drawables::find(dc)?.surface.config;
    let share = if share == 0 { None } else { Some(find(share)?) };
    let granted = check_attributes(attributes)?;
    if granted.capabilities.kind.is_es() && config.index_mode {
        return Err(ERROR_INVALID_PIXEL_FORMAT);
    }
    if share.as_ref().is_some_and(|share| !granted.can_share_with(&share.granted)) {
        return Err(EXTENSION_ERROR | ERROR_INVALID_PARAMETER);
    }
    Ok(CONTEXTS.add(Context::new(config, share.as_deref(), granted)))
}

pub fn delete(handle: Handle) -> Result {
    let context = find(handle)?;
    if context::current_names(Api::Wgl).context == handle {
        context::release(Api::Wgl);
    }
    if context.is_current() {
        return Err(ERROR_BUSY);
    }
    CONTEXTS.remove(handle);
    Ok(())
}

/// Unlike on other window systems, a failure leaves no context current.
pub fn make_current(dc: HDC, handle: Handle) -> Result {
    let bind = || {
        let (context, drawable) = (find(handle)?, drawables::find(dc)?);
        drawable.catch_up();
        let names = Names { context: handle, draw: dc as usize, ..Names::default() };
        context
            .make_current(Api::Wgl, names, Some([drawable.surface.clone(), drawable.surface.clone()]))
            .map_err(code)
    };
    if handle == 0 {
        context::release(Api::Wgl);
        return Ok(());
    }
    bind().inspect_err(|_| context::release(Api::Wgl))
}

pub fn copy(source: Handle, destination: Handle, mask: u32) -> Result {
    find(destination)?.copy_state_from(&*find(source)?, mask).map_err(code)
}

/// Either of the two may be the one that has no objects yet.
pub fn share_lists(owner: Handle, joining: Handle) -> Result {
    let (owner, joining) = (find(owner)?, find(joining)?);
    if !owner.granted.can_share_with(&joining.granted) {
        return Err(ERROR_INVALID_OPERATION);
    }
    match joining.join(&owner) {
        Ok(true) => Ok(()),
        _ if matches!(owner.join(&joining), Ok(true)) => Ok(()),
        Ok(false) => Err(ERROR_INVALID_OPERATION),
        Err(error) => Err(code(error)),
    }
}
