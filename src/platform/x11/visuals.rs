//! Pairs our configs with a screen's visuals.
//!
//! Some toolkits keep only a visual's ID, so each config gets a visual of its own while they last.
//! A server without GLX has one of each class; the configs then share it, and its ID stands for the
//! fullest of them.

use super::{Connection, XVisualInfo};
use crate::platform::config::Config;
use crate::platform::handles::{self, Handle};
use std::ffi::c_long;
use x11_dl::xlib::{self, DirectColor, PseudoColor, TrueColor};

#[derive(Clone, Copy, PartialEq)]
pub struct Visual {
    pub id: u32,
    pub class: i32,
    pub depth: u8,
    /// Red, green and blue.
    pub masks: [u32; 3],
}

#[derive(Clone, Copy)]
pub struct ScreenConfig {
    pub handle: Handle,
    /// Counts from 1 on each screen.
    pub id: i32,
    pub screen: i32,
    pub config: Config,
    pub visual: Visual,
}

impl Visual {
    pub fn new(info: &XVisualInfo) -> Self {
        let masks = [info.red_mask, info.green_mask, info.blue_mask].map(|mask| mask as u32);
        Self { id: info.visualid as u32, class: info.class, depth: info.depth as u8, masks }
    }

    pub fn is_indexed(self) -> bool {
        ![TrueColor, DirectColor].contains(&self.class)
    }

    /// Whether a compositor blends a window of this visual by its alpha.
    pub fn is_translucent(self) -> bool {
        self.depth == 32
    }
}

impl Connection {
    /// What `XGetVisualInfo` returns, for the program to free.
    pub fn visual_info(&self, id: u32) -> *mut XVisualInfo {
        self.query_visuals(xlib::VisualIDMask, id, 0).0
    }

    fn query_visuals(&self, mask: c_long, id: u32, screen: i32) -> (*mut XVisualInfo, usize) {
        let mut count = 0;
        // SAFETY: all zeroes is a valid template, and the display is open.
        let list = unsafe {
            let mut template = XVisualInfo { visualid: id.into(), screen, ..std::mem::zeroed() };
            (self.xlib.XGetVisualInfo)(self.display, mask, &mut template, &mut count)
        };
        (list, count as usize)
    }

    /// A screen's visuals, its default first.
    pub fn visuals(&self, screen: i32) -> Vec<Visual> {
        let (list, count) = self.query_visuals(xlib::VisualScreenMask, 0, screen);
        if list.is_null() {
            return Vec::new();
        }
        // SAFETY: Xlib returned `count` entries, for us to free, so the screen exists.
        unsafe {
            let mut visuals: Vec<_> =
                std::slice::from_raw_parts(list, count).iter().map(Visual::new).collect();
            (self.xlib.XFree)(list.cast());
            let default = (*(self.xlib.XDefaultVisual)(self.display, screen)).visualid as u32;
            visuals.sort_by_key(|visual| visual.id != default);
            visuals
        }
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

pub fn configs(connection: &Connection, screen: i32) -> Vec<ScreenConfig> {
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
    pair(of(TrueColor, 32), &mut Config::rgba().filter(|config| config.alpha && config.stencil));
    pair(of(PseudoColor, 8), &mut Config::indexed());
    configs
}
