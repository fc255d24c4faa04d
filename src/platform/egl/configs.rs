//! Describing configs (EGL 1.5, section 3.4).

use super::constants::*;
use crate::platform::config::{Config, MAX_SIZE};
use crate::platform::handles::{self, Handle};
use crate::platform::x11::{ScreenConfig, Visual};

#[derive(Clone, Copy)]
pub struct EglConfig {
    pub handle: Handle,
    pub id: i32,
    pub config: Config,
    /// Only X11 has them.
    pub visual: Option<Visual>,
    surface_types: i32,
}

impl EglConfig {
    /// EGL knows neither colour indices nor accumulation, and leaves buffering to the surface.
    fn list(configs: impl Iterator<Item = (Config, Option<Visual>)>, surface_types: i32) -> Vec<Self> {
        let offered =
            configs.filter(|(config, _)| config.double_buffered && !config.accum && !config.index_mode);
        offered
            .zip(1..)
            .map(|((config, visual), id)| Self {
                handle: handles::fresh(),
                id,
                config,
                visual,
                surface_types,
            })
            .collect()
    }

    pub fn without_visuals(surface_types: i32) -> Vec<Self> {
        Self::list(Config::rgba().map(|config| (config, None)), surface_types)
    }

    /// An EGL program names its config, so all can share the first visual of their depth.
    pub fn of_screen(configs: &[ScreenConfig]) -> Vec<Self> {
        let first = |depth| configs.iter().map(|other| other.visual).find(|visual| visual.depth == depth);
        let paired = configs.iter().map(|config| (config.config, first(config.visual.depth)));
        Self::list(paired, EGL_PBUFFER_BIT | EGL_WINDOW_BIT | EGL_PIXMAP_BIT)
    }

    pub fn attribute(&self, name: i32) -> Option<i32> {
        let config = self.config;
        Some(match name {
            EGL_CONFIG_ID => self.id,
            EGL_BUFFER_SIZE => config.buffer_bits(),
            EGL_RED_SIZE | EGL_GREEN_SIZE | EGL_BLUE_SIZE => config.color_bits(),
            EGL_ALPHA_SIZE => config.alpha_bits(),
            EGL_DEPTH_SIZE => config.depth_bits(),
            EGL_STENCIL_SIZE => config.stencil_bits(),
            EGL_SAMPLE_BUFFERS => config.multisampled.into(),
            EGL_SAMPLES => config.samples(),
            EGL_BIND_TO_TEXTURE_RGB | EGL_MAX_SWAP_INTERVAL => 1,
            EGL_BIND_TO_TEXTURE_RGBA => config.alpha.into(),
            EGL_COLOR_BUFFER_TYPE => EGL_RGB_BUFFER,
            EGL_CONFIG_CAVEAT | EGL_TRANSPARENT_TYPE => EGL_NONE,
            EGL_CONFORMANT | EGL_RENDERABLE_TYPE => {
                EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT
            }
            EGL_MAX_PBUFFER_WIDTH | EGL_MAX_PBUFFER_HEIGHT => MAX_SIZE as i32,
            EGL_MAX_PBUFFER_PIXELS => (MAX_SIZE * MAX_SIZE) as i32,
            EGL_NATIVE_RENDERABLE => self.visual.is_some().into(),
            EGL_NATIVE_VISUAL_ID => self.visual.map_or(0, |visual| visual.id as i32),
            EGL_NATIVE_VISUAL_TYPE => self.visual.map_or(EGL_NONE, |visual| visual.class),
            EGL_SURFACE_TYPE => self.surface_types | EGL_SWAP_BEHAVIOR_PRESERVED_BIT,
            EGL_LUMINANCE_SIZE | EGL_ALPHA_MASK_SIZE | EGL_LEVEL | EGL_MIN_SWAP_INTERVAL => 0,
            EGL_TRANSPARENT_RED_VALUE | EGL_TRANSPARENT_GREEN_VALUE | EGL_TRANSPARENT_BLUE_VALUE => 0,
            _ => return None,
        })
    }
}
