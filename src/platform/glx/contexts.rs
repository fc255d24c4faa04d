//! Contexts (GLX 1.4, sections 3.3.7 to 3.3.11, and `GLX_ARB_create_context`).

use super::constants::*;
use super::{Error, Result, drawables, names};
use crate::gl::{Profile, Refusal};
use crate::platform::context::{self, Api, BindError, Context, Names};
use crate::platform::handles::{Handle, Handles};
use crate::platform::launcher::report_refusal;
use crate::platform::version::{self, Granted, Wish};
use crate::platform::x11::{self, Connection, ScreenConfig, XID};
use crate::platform::{Attributes, Glyph};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

struct GlxContext {
    connection: Arc<Connection>,
    config: ScreenConfig,
    context: Arc<Context>,
    /// A destroyed context lasts while it is current.
    destroyed: AtomicBool,
}

pub const ATTRIBUTES: &[i32] = &[
    GLX_CONTEXT_MAJOR_VERSION_ARB,
    GLX_CONTEXT_MINOR_VERSION_ARB,
    GLX_CONTEXT_FLAGS_ARB,
    GLX_CONTEXT_PROFILE_MASK_ARB,
    GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB,
    GLX_RENDER_TYPE,
    GLX_SCREEN,
];

static CONTEXTS: Handles<GlxContext> = Handles::new();

fn find(handle: Handle) -> Result<Arc<GlxContext>> {
    CONTEXTS.get(handle).ok_or(Error::Context)
}

pub fn exists(handle: Handle) -> Result {
    find(handle).map(drop)
}

fn render_type(config: &ScreenConfig) -> i32 {
    if config.config.index_mode { GLX_COLOR_INDEX_TYPE } else { GLX_RGBA_TYPE }
}

/// `attributes` are those of `glXCreateContextAttribsARB`.
pub fn create(
    connection: &Arc<Connection>,
    config: ScreenConfig,
    share: Handle,
    attributes: &Attributes,
) -> Result<Handle> {
    let granted = check_attributes(&config, attributes)?;
    let share = if share == 0 { None } else { Some(find(share)?) };
    if share.as_ref().is_some_and(|share| !granted.can_share_with(&share.context.granted)) {
        return Err(Error::Match);
    }
    let context = Context::new(config.config, share.as_ref().map(|share| &*share.context), granted);
    Ok(CONTEXTS.add(GlxContext { connection: connection.clone(), config, context, destroyed: false.into() }))
}

fn check_attributes(config: &ScreenConfig, attributes: &Attributes) -> Result<Granted> {
    let mut wish = Wish::default();
    for &(name, value) in &attributes.0 {
        match (name, value) {
            (GLX_CONTEXT_MAJOR_VERSION_ARB, _) => wish.version[0] = value,
            (GLX_CONTEXT_MINOR_VERSION_ARB, _) => wish.version[1] = value,
            (GLX_CONTEXT_FLAGS_ARB, 0..=7) => wish.flags = value,
            (GLX_CONTEXT_PROFILE_MASK_ARB, 1 | 2) => wish.profile = version::profile_of_mask(value),
            (GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES_PROFILE_BIT_EXT) => wish.profile = Profile::Es,
            (GLX_CONTEXT_PROFILE_MASK_ARB, _) => {
                version::report_bad_profile(value);
                return Err(Error::Profile);
            }
            (
                GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB,
                GLX_NO_RESET_NOTIFICATION_ARB | GLX_LOSE_CONTEXT_ON_RESET_ARB,
            ) => wish.loses_context_on_reset = value == GLX_LOSE_CONTEXT_ON_RESET_ARB,
            (GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, _) => return Err(Error::Match),
            (GLX_RENDER_TYPE, _) if value == render_type(config) => {}
            (GLX_RENDER_TYPE, GLX_RGBA_TYPE | GLX_COLOR_INDEX_TYPE) => return Err(Error::Match),
            (GLX_SCREEN, _) if value == config.screen => {}
            _ => {
                version::report_bad_attribute(name, value);
                return Err(Error::Value(name));
            }
        }
    }
    if wish.profile == Profile::Es && config.config.index_mode {
        report_refusal("OpenGL ES with a colour index config", "OpenGL ES with RGBA configs");
        return Err(Error::Match);
    }
    wish.grant().map_err(|refusal| match refusal {
        _ if wish.profile == Profile::Es => Error::Profile,
        Refusal::Undefined => Error::Match,
        Refusal::NotOffered(_) => Error::Config,
    })
}

pub fn destroy(handle: Handle) -> Result {
    find(handle)?.destroyed.store(true, Ordering::Relaxed);
    sweep();
    Ok(())
}

fn sweep() {
    CONTEXTS.remove_where(|known| known.destroyed.load(Ordering::Relaxed) && !known.context.is_current());
    names::sweep();
}

pub fn release() {
    context::release(Api::Glx);
    sweep();
}

pub fn close_display(connection: &Connection) {
    if context::current_names(Api::Glx).display == connection.display() as usize {
        context::release(Api::Glx);
    }
    CONTEXTS.remove_where(|known| std::ptr::eq(&*known.connection, connection));
}

pub fn make_current(connection: &Arc<Connection>, draw: XID, read: XID, handle: Handle) -> Result {
    let names =
        Names { display: connection.display() as usize, context: handle, draw: draw as _, read: read as _ };
    // Toolkits repeat this call for every frame, and it would wait for the server to show the last one.
    if names == context::current_names(Api::Glx) {
        return Ok(());
    }
    if handle == 0 {
        // The specification wants no drawable here, but programs pass theirs.
        release();
        return Ok(());
    }
    let glx = find(handle)?;
    let surface = |id| drawables::surface_for(connection, id, &glx.config);
    let surfaces = match (draw, read) {
        // From OpenGL 3.0 on, a context needs no default framebuffer.
        (0, 0) if glx.context.granted.capabilities.kind.version >= [3, 0] => None,
        (0, _) | (_, 0) => return Err(Error::Match),
        _ if read == draw => surface(draw).map(|both| Some([both.clone(), both]))?,
        _ => Some([surface(draw)?, surface(read)?]),
    };
    glx.context.make_current(Api::Glx, names, surfaces).map_err(|error| match error {
        BindError::Busy => Error::Access,
        BindError::Mismatch => Error::Match,
    })?;
    sweep();
    Ok(())
}

pub fn query(handle: Handle, name: i32) -> Result<Option<i32>> {
    let config = find(handle)?.config;
    Ok(match name {
        GLX_FBCONFIG_ID => Some(config.id),
        GLX_VISUAL_ID => Some(config.visual.id as i32),
        GLX_RENDER_TYPE => Some(render_type(&config)),
        GLX_SCREEN => Some(config.screen),
        _ => None,
    })
}

pub fn copy(source: Handle, destination: Handle, mask: u32) -> Result {
    let (source, destination) = (find(source)?, find(destination)?);
    if source.config.screen != destination.config.screen {
        return Err(Error::Match);
    }
    destination.context.copy_state_from(&source.context, mask).map_err(|_| Error::Access)
}

pub fn font_glyphs(connection: &Connection, font: XID, first: i32, count: i32) -> Result<Vec<Option<Glyph>>> {
    // Codes have 16 bits, so no font has more glyphs.
    let count = count.min(1 << 16);
    if first < 0 || count < 0 {
        return Err(Error::Value(first.min(count)));
    }
    x11::font::glyphs(connection, font, first..first.saturating_add(count)).ok_or(Error::Font(font))
}
