//! Texture environments, all stated as combiners.

use ferrogl_image::Channels;
use glam::Vec4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TexEnv {
    pub color: Combiner,
    pub alpha: Combiner,
    pub constant: Vec4,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Combiner {
    pub function: Combine,
    pub arguments: [Argument; 4],
    /// The result is multiplied by `1 << scale_shift`.
    pub scale_shift: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combine {
    Replace,
    Modulate,
    Add,
    AddSigned,
    Interpolate,
    Subtract,
    Dot3Rgb,
    Dot3Rgba,
    /// `a0 * a2 + a1`
    ModulateAdd,
    ModulateSignedAdd,
    ModulateSubtract,
    /// `a0 * a1 + a2 * a3`
    AddProducts,
    AddProductsSigned,
}

impl Combine {
    pub fn arity(self) -> usize {
        match self {
            Self::Replace => 1,
            Self::Interpolate | Self::ModulateAdd | Self::ModulateSignedAdd | Self::ModulateSubtract => 3,
            Self::AddProducts | Self::AddProductsSigned => 4,
            _ => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Argument {
    pub source: Source,
    /// Take the source's alpha for every component.
    pub alpha: bool,
    pub one_minus: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// A unit that has no environment gives opaque white.
    Texture(u8),
    Constant,
    Primary,
    Previous,
    Zero,
    One,
}

/// The texture functions of OpenGL 1.x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnvMode {
    Replace,
    Modulate,
    Decal,
    Blend,
    Add,
}

/// What the commonest environments do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Texturing {
    Modulate,
    Replace,
    /// The alpha stays.
    ReplaceColor,
}

impl TexEnv {
    pub fn texturing(&self, unit: u8) -> Option<Texturing> {
        let usual = [
            (EnvMode::Modulate, Channels::Rgba, Texturing::Modulate),
            (EnvMode::Replace, Channels::Rgba, Texturing::Replace),
            (EnvMode::Replace, Channels::Rgb, Texturing::ReplaceColor),
        ];
        let is_same = |mode, channels| *self == Self::classic(mode, unit, channels, self.constant);
        usual.into_iter().find(|&(mode, channels, _)| is_same(mode, channels)).map(|usual| usual.2)
    }

    /// The combiners for `mode` on a texture with these channels (OpenGL 2.1, tables 3.22 and 3.23).
    pub fn classic(mode: EnvMode, unit: u8, channels: Channels, constant: Vec4) -> Self {
        let [texture, previous, env] = [Source::Texture(unit), Source::Previous, Source::Constant]
            .map(|source| Argument { source, alpha: false, one_minus: false });
        let combiner = |function, [a, b, c]: [Argument; 3]| Combiner {
            function,
            arguments: [a, b, c, previous],
            scale_shift: 0,
        };
        let keep = combiner(Combine::Replace, [previous; 3]);
        let modulate = combiner(Combine::Modulate, [previous, texture, previous]);
        let function = match mode {
            EnvMode::Replace => combiner(Combine::Replace, [texture, previous, previous]),
            EnvMode::Modulate => modulate,
            EnvMode::Decal => {
                combiner(Combine::Interpolate, [texture, previous, Argument { alpha: true, ..texture }])
            }
            EnvMode::Blend => combiner(Combine::Interpolate, [env, previous, texture]),
            EnvMode::Add => combiner(Combine::Add, [previous, texture, previous]),
        };
        let color = if channels == Channels::Alpha { keep } else { function };
        let alpha = match mode {
            // A texture without alpha holds one there, so the product keeps the fragment's.
            EnvMode::Modulate => modulate,
            EnvMode::Decal => keep,
            _ if !channels.has_alpha() => keep,
            EnvMode::Blend | EnvMode::Add if channels != Channels::Intensity => modulate,
            _ => function,
        };
        Self { color, alpha, constant }
    }
}
