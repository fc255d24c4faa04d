//! Choosing configs (EGL 1.5, section 3.4.1).

use super::Result;
use super::configs::EglConfig;
use super::constants::*;
use super::display::Initialized;
use crate::platform::attributes::{Attributes, Criterion, DONT_CARE, Rule::*, criteria};
use crate::platform::handles::Handle;
use crate::platform::launcher::report_refusal;

/// Table 3.4, except that a program which names no API gets ours and not an empty list.
const CRITERIA: &[Criterion] = criteria![
    (EGL_BUFFER_SIZE, 0, AtLeast),
    (EGL_RED_SIZE, 0, AtLeast),
    (EGL_GREEN_SIZE, 0, AtLeast),
    (EGL_BLUE_SIZE, 0, AtLeast),
    (EGL_LUMINANCE_SIZE, 0, AtLeast),
    (EGL_ALPHA_SIZE, 0, AtLeast),
    (EGL_ALPHA_MASK_SIZE, 0, AtLeast),
    (EGL_BIND_TO_TEXTURE_RGB, DONT_CARE, Exact),
    (EGL_BIND_TO_TEXTURE_RGBA, DONT_CARE, Exact),
    (EGL_COLOR_BUFFER_TYPE, EGL_RGB_BUFFER, Exact),
    (EGL_CONFIG_CAVEAT, DONT_CARE, Exact),
    (EGL_CONFIG_ID, DONT_CARE, Exact),
    (EGL_CONFORMANT, 0, Mask),
    (EGL_DEPTH_SIZE, 0, AtLeast),
    (EGL_LEVEL, 0, Exact),
    (EGL_MATCH_NATIVE_PIXMAP, EGL_NONE, Ignored),
    (EGL_MAX_SWAP_INTERVAL, DONT_CARE, Exact),
    (EGL_MIN_SWAP_INTERVAL, DONT_CARE, Exact),
    (EGL_NATIVE_RENDERABLE, DONT_CARE, Exact),
    (EGL_NATIVE_VISUAL_TYPE, DONT_CARE, Exact),
    (EGL_RENDERABLE_TYPE, 0, Mask),
    (EGL_SAMPLE_BUFFERS, 0, AtLeast),
    (EGL_SAMPLES, 0, AtLeast),
    (EGL_STENCIL_SIZE, 0, AtLeast),
    (EGL_SURFACE_TYPE, EGL_WINDOW_BIT, Mask),
    (EGL_TRANSPARENT_TYPE, EGL_NONE, Exact),
    (EGL_TRANSPARENT_RED_VALUE, DONT_CARE, Ignored),
    (EGL_TRANSPARENT_GREEN_VALUE, DONT_CARE, Ignored),
    (EGL_TRANSPARENT_BLUE_VALUE, DONT_CARE, Ignored),
    (EGL_MAX_PBUFFER_WIDTH, DONT_CARE, Ignored),
    (EGL_MAX_PBUFFER_HEIGHT, DONT_CARE, Ignored),
    (EGL_MAX_PBUFFER_PIXELS, DONT_CARE, Ignored),
    (EGL_NATIVE_VISUAL_ID, DONT_CARE, Ignored),
];

fn is_in_range(&(name, value): &(i32, i32)) -> bool {
    const APIS: i32 =
        EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT | EGL_OPENVG_BIT;
    match name {
        EGL_LEVEL => value != DONT_CARE,
        _ if value == DONT_CARE => true,
        EGL_COLOR_BUFFER_TYPE => matches!(value, EGL_RGB_BUFFER | EGL_LUMINANCE_BUFFER),
        EGL_CONFIG_CAVEAT => matches!(value, EGL_NONE | EGL_SLOW_CONFIG | EGL_NON_CONFORMANT_CONFIG),
        EGL_TRANSPARENT_TYPE => matches!(value, EGL_NONE | EGL_TRANSPARENT_RGB),
        EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA | EGL_NATIVE_RENDERABLE => matches!(value, 0 | 1),
        EGL_RENDERABLE_TYPE | EGL_CONFORMANT => value & !APIS == 0,
        EGL_MATCH_NATIVE_PIXMAP | EGL_NATIVE_VISUAL_ID | EGL_NATIVE_VISUAL_TYPE => true,
        EGL_MAX_PBUFFER_WIDTH | EGL_MAX_PBUFFER_HEIGHT | EGL_MAX_PBUFFER_PIXELS => true,
        _ => value >= 0,
    }
}

impl Initialized {
    pub fn config(&self, handle: Handle) -> Result<EglConfig> {
        self.configs.iter().find(|config| config.handle == handle).copied().ok_or(EGL_BAD_CONFIG)
    }

    /// The configs that match, best first.
    pub fn choose_configs(&self, wanted: &Attributes) -> Result<Vec<Handle>> {
        let is_known = |name| CRITERIA.iter().any(|criterion| criterion.name == name);
        if let Some((name, value)) = wanted.0.iter().find(|&pair| !is_known(pair.0) || !is_in_range(pair)) {
            report_refusal(
                &format!("an EGL config with attribute {name:#x} set to {value}"),
                "no such attribute or value",
            );
            return Err(EGL_BAD_ATTRIBUTE);
        }
        let pixmap_depth = match wanted.get(EGL_MATCH_NATIVE_PIXMAP).filter(|&pixmap| pixmap != EGL_NONE) {
            Some(pixmap) => {
                let geometry = self.server.x11().and_then(|connection| connection.geometry(pixmap as _));
                Some(geometry.ok_or(EGL_BAD_NATIVE_PIXMAP)?.depth)
            }
            None => None,
        };
        let is_for_windows = wanted.get(EGL_SURFACE_TYPE).is_none_or(|kinds| kinds & EGL_WINDOW_BIT != 0);
        let offered = |config: &EglConfig, name| match name {
            EGL_NATIVE_VISUAL_TYPE if !is_for_windows || config.visual.is_none() => wanted.get(name),
            _ => config.attribute(name),
        };
        let matches = |config: &&EglConfig| match wanted.get(EGL_CONFIG_ID).filter(|&id| id != DONT_CARE) {
            Some(id) => config.id == id,
            None => {
                wanted.accept(CRITERIA, |name| offered(config, name))
                    && pixmap_depth
                        .is_none_or(|depth| config.visual.is_some_and(|visual| visual.depth == depth))
            }
        };
        let mut chosen: Vec<_> = self.configs.iter().filter(matches).collect();
        if chosen.is_empty() {
            wanted.report_no_match(CRITERIA, &self.configs, offered);
        }
        chosen.sort_by_key(|of| {
            let sizes = [EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE];
            let (color, config) = (wanted.sum_of_wanted(&sizes, |name| of.attribute(name)), of.config);
            (-color, config.buffer_bits(), config.multisampled, config.depth_bits(), config.stencil, of.id)
        });
        Ok(chosen.iter().map(|config| config.handle).collect())
    }
}
