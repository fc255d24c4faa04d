//! Pairs our configs with a screen's visuals.
//!
//! Some toolkits keep only a visual's ID, so each config gets a visual of its own while they last.
//! A server without GLX has one of each class; the configs then share it, and its ID stands for the
//! fullest of them.

use super::visuals::{ScreenConfig, Visual};
use super::{Connection, XVisualInfo};
use crate::platform::config::Config;
use crate::platform::handles::{self};
use x11_dl::xlib::{self, PseudoColor, TrueColor};

impl Connection {
    /// The configs of a screen, or `None` if there is no such screen.
    pub fn configs(&self, screen: i32) -> Option<&[ScreenConfig]> {
        let configs = self.screens.get(usize::try_from(screen).ok()?)?;
        Some(configs.get_or_init(|| self::configs(self, screen)))
    }

    pub fn find_config(&self, wanted: impl Fn(&ScreenConfig) -> bool) -> Option<ScreenConfig> {
        self.screens
            .iter()
            .filter_map(std::sync::OnceLock::get)
            .flatten()
            .find(|config| wanted(config))
            .copied()
    }

    /// What `XGetVisualInfo` returns, for the program to free.
    pub fn visual_info(&self, id: u32) -> *mut XVisualInfo {
        // SAFETY: all zeroes is a valid template, and the display is open.
        self.xlib.map_or(std::ptr::null_mut(), |library| unsafe {
            let mut template = XVisualInfo { visualid: id.into(), ..std::mem::zeroed() };
            (library.XGetVisualInfo)(self.display, xlib::VisualIDMask, &mut template, &mut 0)
        })
    }

    /// A screen's visuals, its default first.
    pub fn visuals(&self, screen: i32) -> Vec<Visual> {
        let screen = self.setup.screens.get(screen as usize);
        // Xlib then denies that they exist.
        let skips_alpha = self.xlib.is_some() && std::env::var_os("XLIB_SKIP_ARGB_VISUALS").is_some();
        let all = screen.into_iter().flat_map(|screen| &screen.visuals);
        all.filter(|visual| !(skips_alpha && visual.is_translucent())).copied().collect()
    }

    /// As `config_of_visual`, for a visual of any screen.
    pub fn config_of_visual_id(&self, id: u32) -> Option<ScreenConfig> {
        let info = self.visual_info(id);
        // SAFETY: it is null, or an entry for us to free.
        let (screen, visual) = unsafe {
            let found = info.as_ref().map(|info| (info.screen, Visual::new(info)))?;
            (self.xlib?.XFree)(info.cast());
            found
        };
        self.config_of_visual(screen, visual)
    }

    /// The config that a visual stands for when nothing else is known.
    pub fn config_of_visual(&self, screen: i32, visual: Visual) -> Option<ScreenConfig> {
        let configs = self.configs(screen)?;
        let is_alike = |config: &&ScreenConfig| config.visual.is_indexed() == visual.is_indexed();
        let own = configs.iter().find(|config| config.visual.id == visual.id);
        let fullest = configs.iter().filter(is_alike).find(|config| config.visual.depth == visual.depth);
        own.or(fullest).map(|&config| ScreenConfig { visual, ..config })
    }
}

fn configs(connection: &Connection, screen: i32) -> Vec<ScreenConfig> {
    let visuals = connection.visuals(screen);
    let of = |class, depth| -> Vec<Visual> {
        visuals.iter().filter(|visual| visual.class == class && visual.depth == depth).copied().collect()
    };
    let opaque = visuals.iter().find(|visual| visual.class == TrueColor && !visual.is_translucent());
    let mut configs = Vec::new();
    let mut pair = |pool: Vec<Visual>, offered: &mut dyn Iterator<Item = Config>| {
        for (index, config) in offered.enumerate() {
            if let Some(&visual) = pool.get(index).or(pool.first()) {
                let (handle, id) = (handles::fresh(), configs.len() as i32 + 1);
                configs.push(ScreenConfig { handle, id, screen, config, visual });
            }
        }
    };
    pair(of(TrueColor, opaque.map_or(0, |visual| visual.depth)), &mut Config::rgba());
    pair(
        of(TrueColor, 32),
        &mut Config::rgba().filter(|config| config.alpha && config.stencil && !config.deep_depth),
    );
    pair(of(PseudoColor, 8), &mut Config::indexed());
    configs
}
