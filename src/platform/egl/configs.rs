//! Describing and choosing configs (EGL 1.4, section 3.4).

use super::constants::*;
use super::display::Initialized;
use super::{Result, require};
use crate::platform::attributes::{Attributes, Criterion, DONT_CARE, Rule::*};
use crate::platform::config::{Config, MAX_SIZE};
use crate::platform::handles::{self, Handle};
use crate::platform::x11::{ScreenConfig, Visual};

/// Table 3.4, except that a program which names no API gets ours and not an empty list.
const CRITERIA: &[Criterion] = &[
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

#[derive(Clone, Copy)]
pub struct EglConfig {
    pub handle: Handle,
    pub id: i32,
    pub config: Config,
    /// `None` where there are no windows or pixmaps.
    pub visual: Option<Visual>,
}

impl EglConfig {
    /// EGL knows neither colour indices nor accumulation, and leaves buffering to the surface.
    fn list(configs: impl Iterator<Item = (Config, Option<Visual>)>) -> Vec<Self> {
        let offered =
            configs.filter(|(config, _)| config.double_buffered && !config.accum && !config.index_mode);
        offered
            .zip(1..)
            .map(|((config, visual), id)| Self { handle: handles::fresh(), id, config, visual })
            .collect()
    }

    pub fn headless() -> Vec<Self> {
        Self::list(Config::rgba().map(|config| (config, None)))
    }

    /// An EGL program names its config, so all can share the first visual of their depth.
    pub fn of_screen(configs: &[ScreenConfig]) -> Vec<Self> {
        let first = |depth| configs.iter().map(|other| other.visual).find(|visual| visual.depth == depth);
        Self::list(configs.iter().map(|config| (config.config, first(config.visual.depth))))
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
            EGL_CONFORMANT | EGL_RENDERABLE_TYPE => EGL_OPENGL_BIT,
            EGL_MAX_PBUFFER_WIDTH | EGL_MAX_PBUFFER_HEIGHT => MAX_SIZE as i32,
            EGL_MAX_PBUFFER_PIXELS => (MAX_SIZE * MAX_SIZE) as i32,
            EGL_NATIVE_RENDERABLE => self.visual.is_some().into(),
            EGL_NATIVE_VISUAL_ID => self.visual.map_or(0, |visual| visual.id as i32),
            EGL_NATIVE_VISUAL_TYPE => self.visual.map_or(EGL_NONE, |visual| visual.class),
            EGL_SURFACE_TYPE => EGL_PBUFFER_BIT | self.visual.map_or(0, |_| EGL_WINDOW_BIT | EGL_PIXMAP_BIT),
            EGL_LUMINANCE_SIZE | EGL_ALPHA_MASK_SIZE | EGL_LEVEL | EGL_MIN_SWAP_INTERVAL => 0,
            EGL_TRANSPARENT_RED_VALUE | EGL_TRANSPARENT_GREEN_VALUE | EGL_TRANSPARENT_BLUE_VALUE => 0,
            _ => return None,
        })
    }
}

impl Initialized {
    pub fn config(&self, handle: Handle) -> Result<EglConfig> {
        self.configs.iter().find(|config| config.handle == handle).copied().ok_or(EGL_BAD_CONFIG)
    }

    /// The configs that match, best first.
    pub fn choose_configs(&self, wanted: &Attributes) -> Result<Vec<Handle>> {
        require(
            wanted.are_all_criteria(CRITERIA) && wanted.get(EGL_LEVEL) != Some(DONT_CARE),
            EGL_BAD_ATTRIBUTE,
        )?;
        let pixmap_depth = match wanted.get(EGL_MATCH_NATIVE_PIXMAP).filter(|&pixmap| pixmap != EGL_NONE) {
            Some(pixmap) => {
                let geometry =
                    self.connection.as_ref().and_then(|connection| connection.geometry(pixmap as _));
                Some(geometry.ok_or(EGL_BAD_NATIVE_PIXMAP)?.depth)
            }
            None => None,
        };
        // Programs such as xscreensaver ask for an OpenGL ES config, and then bind desktop OpenGL.
        let offered = |config: &EglConfig, name| match name {
            EGL_RENDERABLE_TYPE => Some(EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT),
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
        chosen.sort_by_key(|of| {
            let sizes = [EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE];
            let (color, config) = (wanted.sum_of_wanted(&sizes, |name| of.attribute(name)), of.config);
            (-color, config.buffer_bits(), config.multisampled, config.depth, config.stencil, of.id)
        });
        Ok(chosen.iter().map(|config| config.handle).collect())
    }
}
