//! X's visuals, and the configs that have one.

use super::XVisualInfo;
use crate::platform::config::Config;
use crate::platform::handles::Handle;
use x11_dl::xlib::{DirectColor, TrueColor};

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
