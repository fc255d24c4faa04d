//! Describing and choosing configs and visuals (GLX 1.4, sections 3.3.3, 3.3.4 and 3.4).

use super::constants::*;
use super::pixmap_texture;
use crate::platform::Handle;
use crate::platform::attributes::{Attributes, Criterion, DONT_CARE, Rule::*, criteria};
use crate::platform::config::MAX_SIZE;
use crate::platform::x11::{Connection, ScreenConfig, XVisualInfo};
use x11_dl::xlib;

const COLOR_SIZES: [i32; 4] = [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE];
const ACCUM_SIZES: [i32; 4] =
    [GLX_ACCUM_RED_SIZE, GLX_ACCUM_GREEN_SIZE, GLX_ACCUM_BLUE_SIZE, GLX_ACCUM_ALPHA_SIZE];

/// Table 3.4, and attributes of extensions. Programs pass those that we lack regardless.
const CRITERIA: &[Criterion] = criteria![
    (GLX_BUFFER_SIZE, 0, AtLeast),
    (GLX_LEVEL, 0, Exact),
    (GLX_DOUBLEBUFFER, DONT_CARE, Exact),
    (GLX_STEREO, 0, Exact),
    (GLX_AUX_BUFFERS, 0, AtLeast),
    (GLX_RED_SIZE, 0, AtLeast),
    (GLX_GREEN_SIZE, 0, AtLeast),
    (GLX_BLUE_SIZE, 0, AtLeast),
    (GLX_ALPHA_SIZE, 0, AtLeast),
    (GLX_DEPTH_SIZE, 0, AtLeast),
    (GLX_STENCIL_SIZE, 0, AtLeast),
    (GLX_ACCUM_RED_SIZE, 0, AtLeast),
    (GLX_ACCUM_GREEN_SIZE, 0, AtLeast),
    (GLX_ACCUM_BLUE_SIZE, 0, AtLeast),
    (GLX_ACCUM_ALPHA_SIZE, 0, AtLeast),
    (GLX_SAMPLE_BUFFERS, 0, AtLeast),
    (GLX_SAMPLES, 0, AtLeast),
    (GLX_RENDER_TYPE, GLX_RGBA_BIT, Mask),
    (GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT, Mask),
    (GLX_X_RENDERABLE, DONT_CARE, Exact),
    (GLX_X_VISUAL_TYPE, DONT_CARE, Exact),
    (GLX_CONFIG_CAVEAT, DONT_CARE, Exact),
    (GLX_TRANSPARENT_TYPE, GLX_NONE, Exact),
    (GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, 0, AtLeast),
    (GLX_FLOAT_COMPONENTS_NV, 0, Exact),
    (GLX_BIND_TO_TEXTURE_RGB_EXT, DONT_CARE, Exact),
    (GLX_BIND_TO_TEXTURE_RGBA_EXT, DONT_CARE, Exact),
    (GLX_BIND_TO_MIPMAP_TEXTURE_EXT, DONT_CARE, Exact),
    (GLX_BIND_TO_TEXTURE_TARGETS_EXT, 0, Mask),
    (GLX_Y_INVERTED_EXT, DONT_CARE, Exact),
];

pub fn attribute(of: &ScreenConfig, name: i32) -> Option<i32> {
    let config = of.config;
    Some(match name {
        GLX_USE_GL | GLX_X_RENDERABLE => 1,
        GLX_FBCONFIG_ID => of.id,
        GLX_VISUAL_ID => of.visual.id as i32,
        GLX_SCREEN => of.screen,
        GLX_BUFFER_SIZE => config.buffer_bits(),
        GLX_RGBA => (!config.index_mode).into(),
        GLX_RENDER_TYPE if config.index_mode => GLX_COLOR_INDEX_BIT,
        GLX_RENDER_TYPE => GLX_RGBA_BIT,
        GLX_DOUBLEBUFFER => config.double_buffered.into(),
        GLX_RED_SIZE | GLX_GREEN_SIZE | GLX_BLUE_SIZE => config.color_bits(),
        GLX_ALPHA_SIZE => config.alpha_bits(),
        GLX_DEPTH_SIZE => config.depth_bits(),
        GLX_STENCIL_SIZE => config.stencil_bits(),
        GLX_ACCUM_RED_SIZE | GLX_ACCUM_GREEN_SIZE | GLX_ACCUM_BLUE_SIZE => config.accum_bits(),
        GLX_ACCUM_ALPHA_SIZE => config.accum_alpha_bits(),
        GLX_SAMPLE_BUFFERS => config.multisampled.into(),
        GLX_SAMPLES => config.samples(),
        GLX_DRAWABLE_TYPE => GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT,
        GLX_X_VISUAL_TYPE => {
            GLX_TRUE_COLOR + VISUAL_CLASSES.iter().position(|&class| class == of.visual.class)? as i32
        }
        GLX_CONFIG_CAVEAT | GLX_TRANSPARENT_TYPE => GLX_NONE,
        GLX_MAX_PBUFFER_WIDTH | GLX_MAX_PBUFFER_HEIGHT => MAX_SIZE as i32,
        GLX_MAX_PBUFFER_PIXELS => (MAX_SIZE * MAX_SIZE) as i32,
        GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB => config.srgb.into(),
        GLX_LEVEL | GLX_STEREO | GLX_AUX_BUFFERS => 0,
        GLX_TRANSPARENT_INDEX_VALUE..=GLX_TRANSPARENT_ALPHA_VALUE => 0,
        GLX_OPTIMAL_PBUFFER_WIDTH_SGIX | GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX => 0,
        _ => return pixmap_texture::config_attribute(config, name),
    })
}

/// In the order of `GLX_TRUE_COLOR` and the five constants after it.
const VISUAL_CLASSES: [i32; 6] = [
    xlib::TrueColor,
    xlib::DirectColor,
    xlib::PseudoColor,
    xlib::StaticColor,
    xlib::GrayScale,
    xlib::StaticGray,
];

pub fn by_handle(connection: &Connection, handle: Handle) -> Option<ScreenConfig> {
    connection.find_config(|config| config.handle == handle)
}

fn offered(config: &ScreenConfig, name: i32, wanted: &Attributes) -> Option<i32> {
    let is_for_windows = || wanted.get(GLX_DRAWABLE_TYPE).is_none_or(|kinds| kinds & GLX_WINDOW_BIT != 0);
    if name == GLX_X_VISUAL_TYPE && !is_for_windows() { wanted.get(name) } else { attribute(config, name) }
}

/// The configs that match, best first.
pub fn choose(connection: &Connection, screen: i32, wanted: &Attributes) -> Vec<ScreenConfig> {
    let all = connection.configs(screen).unwrap_or_default();
    if let Some(id) = wanted.get(GLX_FBCONFIG_ID).filter(|&id| id != DONT_CARE) {
        return all.iter().filter(|config| config.id == id).copied().collect();
    }
    let chosen = matching(all, wanted);
    if chosen.is_empty() && !all.is_empty() {
        wanted.report_no_match(CRITERIA, all, |config, name| offered(config, name, wanted));
    }
    chosen
}

fn matching(all: &[ScreenConfig], wanted: &Attributes) -> Vec<ScreenConfig> {
    let matches = |config: &ScreenConfig| wanted.accept(CRITERIA, |name| offered(config, name, wanted));
    let mut chosen: Vec<_> = all.iter().copied().filter(matches).collect();
    chosen.sort_by_key(|of| {
        let sum = |names: &[i32]| wanted.sum_of_wanted(names, |name| attribute(of, name));
        let config = of.config;
        (
            of.visual.is_translucent(),
            -sum(&COLOR_SIZES),
            config.buffer_bits(),
            config.double_buffered,
            config.multisampled,
            config.depth != wanted.is_set(GLX_DEPTH_SIZE),
            config.deep_depth,
            config.stencil,
            (-sum(&ACCUM_SIZES), config.accum),
        )
    });
    chosen
}

/// Whether this attribute stands without a value in the list of `glXChooseVisual`.
pub fn is_flag(name: i32) -> bool {
    matches!(name, GLX_USE_GL | GLX_RGBA | GLX_DOUBLEBUFFER | GLX_STEREO)
}

/// Programs that forget `GLX_RGBA` expect an RGBA visual where there is no other.
pub fn choose_visual(connection: &Connection, screen: i32, wanted: &Attributes) -> Option<ScreenConfig> {
    let of_type = |render_type| {
        let defaults = [(GLX_DOUBLEBUFFER, 0), (GLX_RENDER_TYPE, render_type)];
        let ignored = (render_type == GLX_RGBA_BIT).then_some((GLX_BUFFER_SIZE, 0));
        Attributes(defaults.into_iter().chain(wanted.0.iter().copied()).chain(ignored).collect())
    };
    let all = connection.configs(screen)?;
    let indexed =
        if wanted.is_set(GLX_RGBA) { Vec::new() } else { matching(all, &of_type(GLX_COLOR_INDEX_BIT)) };
    indexed.first().copied().or_else(|| choose(connection, screen, &of_type(GLX_RGBA_BIT)).first().copied())
}

/// Where configs share a visual, its ID cannot tell them apart. The config's own ID then travels in
/// the `XVisualInfo`, above the low byte of `bits_per_rgb`, which nothing that draws with GL reads.
const ID_SHIFT: u32 = 8;

/// For the program to release with `XFree`.
pub fn visual_info(connection: &Connection, config: ScreenConfig) -> *mut XVisualInfo {
    let info = connection.visual_info(config.visual.id);
    let implied = connection.config_of_visual(config.screen, config.visual);
    if !info.is_null() && implied.is_none_or(|implied| implied.id != config.id) {
        // SAFETY: Xlib has just allocated it for us.
        unsafe { (*info).bits_per_rgb |= config.id << ID_SHIFT };
    }
    info
}

/// Programs fill in an `XVisualInfo` by hand, often with no more than the visual's ID.
pub fn of_visual(connection: &Connection, info: &XVisualInfo) -> Option<ScreenConfig> {
    let implied = connection.config_of_visual_id(info.visualid as u32)?;
    let named = (info.bits_per_rgb >> ID_SHIFT, implied.visual);
    let configs = connection.configs(implied.screen)?;
    Some(configs.iter().find(|config| (config.id, config.visual) == named).copied().unwrap_or(implied))
}
