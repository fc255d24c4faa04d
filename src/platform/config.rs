//! The kinds of framebuffer that a surface can have.

/// The longest side of a surface.
pub const MAX_SIZE: u32 = 16384;

pub use crate::gl::WindowFormat as Config;

impl Config {
    /// Every RGBA config, the fullest first, and last those with the slower depths of 32 bits.
    pub fn rgba() -> impl Iterator<Item = Self> {
        let mut configs = Vec::new();
        let mut add = |config: Self| {
            for (alpha, double_buffered) in [(true, true), (true, false), (false, true), (false, false)] {
                configs.push(Self { alpha, double_buffered, srgb: true, ..config });
            }
        };
        for (accum, multisampled) in [(true, false), (false, false), (false, true)] {
            for (depth, stencil) in [(true, true), (true, false), (false, false)] {
                add(Self { depth, stencil, accum, multisampled, ..Self::default() });
            }
        }
        for multisampled in [false, true] {
            add(Self { depth: true, deep_depth: true, stencil: true, multisampled, ..Self::default() });
        }
        configs.into_iter()
    }

    /// Every colour index config, the fullest first.
    pub fn indexed() -> impl Iterator<Item = Self> {
        Self::rgba()
            .filter(|config| !config.alpha && !config.accum && !config.multisampled && !config.deep_depth)
            .map(|config| Self { index_mode: true, srgb: false, ..config })
    }

    /// Whether a surface of this config has all that a context of `other` expects.
    pub fn covers(self, other: Self) -> bool {
        let mode = |config: Self| (config.index_mode, config.double_buffered, config.multisampled);
        let extras =
            |config: Self| [config.alpha, config.depth, config.deep_depth, config.stencil, config.accum];
        mode(self) == mode(other)
            && extras(self).into_iter().zip(extras(other)).all(|(has, needs)| has || !needs)
    }

    /// Of each of red, green and blue.
    pub fn color_bits(self) -> i32 {
        8 * i32::from(!self.index_mode)
    }

    pub fn alpha_bits(self) -> i32 {
        8 * i32::from(self.alpha)
    }

    pub fn buffer_bits(self) -> i32 {
        if self.index_mode { 8 } else { 24 + self.alpha_bits() }
    }

    pub fn depth_bits(self) -> i32 {
        i32::from(self.depth) * if self.deep_depth { 32 } else { 24 }
    }

    pub fn stencil_bits(self) -> i32 {
        8 * i32::from(self.stencil)
    }

    /// Of each of red, green and blue.
    pub fn accum_bits(self) -> i32 {
        16 * i32::from(self.accum)
    }

    pub fn accum_alpha_bits(self) -> i32 {
        self.accum_bits() * i32::from(self.alpha)
    }

    pub fn samples(self) -> i32 {
        4 * i32::from(self.multisampled)
    }
}
