//! The pixel transfer operations of core OpenGL (2.1, section 3.6.5).

use ferrogl_simd::{F32, Isa, LANES, unrolled};

use crate::Rgba;
use crate::color::quantize;
use crate::scalar::index_bits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaleBias {
    pub scale: Rgba,
    pub bias: Rgba,
}

impl ScaleBias {
    pub const IDENTITY: Self = Self { scale: [1.0; 4], bias: [0.0; 4] };

    pub fn apply(&self, colors: &mut [Rgba]) {
        if *self != Self::IDENTITY {
            for color in colors {
                *color = std::array::from_fn(|i| color[i] * self.scale[i] + self.bias[i]);
            }
        }
    }
}

impl Default for ScaleBias {
    fn default() -> Self {
        Self::IDENTITY
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TransferModes {
    pub color: ScaleBias,
    pub depth_scale: f32,
    pub depth_bias: f32,
    pub index_shift: i32,
    pub index_offset: i32,
    pub map_color: bool,
    pub map_stencil: bool,
}

impl TransferModes {
    pub const IDENTITY: Self = Self {
        color: ScaleBias::IDENTITY,
        depth_scale: 1.0,
        depth_bias: 0.0,
        index_shift: 0,
        index_offset: 0,
        map_color: false,
        map_stencil: false,
    };
}

impl Default for TransferModes {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// No map is empty, and the length of one that takes indices is a power of two.
#[derive(Clone, Debug, PartialEq)]
pub struct PixelMaps {
    pub index: Vec<f64>,
    pub stencil: Vec<f64>,
    pub index_to_color: [Vec<f64>; 4],
    pub color: [Vec<f64>; 4],
}

impl Default for PixelMaps {
    fn default() -> Self {
        let four = || std::array::from_fn(|_| vec![0.0]);
        Self { index: vec![0.0], stencil: vec![0.0], index_to_color: four(), color: four() }
    }
}

#[derive(Clone, Copy)]
pub struct Transfer<'a> {
    pub modes: &'a TransferModes,
    pub maps: &'a PixelMaps,
}

fn look_up(map: &[f64], index: f64) -> f64 {
    map[index_bits(index + 0.5) as usize & (map.len() - 1)]
}

fn map_components(map: &[f64], components: &[f32; LANES]) -> [f32; LANES] {
    components.map(|component| map[quantize(component, map.len() as u32 - 1) as usize] as f32)
}

impl Transfer<'_> {
    pub fn changes_colors(&self) -> bool {
        self.modes.color != ScaleBias::IDENTITY || self.modes.map_color
    }

    pub fn changes_depths(&self) -> bool {
        self.modes.depth_scale != 1.0 || self.modes.depth_bias != 0.0
    }

    pub fn changes_indices(&self, stencil: bool) -> bool {
        self.modes.index_shift != 0 || self.modes.index_offset != 0 || self.index_map(stencil).is_some()
    }

    fn index_map(&self, stencil: bool) -> Option<&[f64]> {
        let Self { modes, maps } = self;
        if stencil {
            modes.map_stencil.then_some(&maps.stencil)
        } else {
            modes.map_color.then_some(&maps.index)
        }
    }

    #[inline(always)]
    pub(crate) fn colors<S: Isa>(&self, mut color: [F32<S>; 4]) -> [F32<S>; 4] {
        let ScaleBias { scale, bias } = self.modes.color;
        if self.modes.color != ScaleBias::IDENTITY {
            color = unrolled!(4, |i| color[i] * scale[i] + bias[i]);
        }
        if self.modes.map_color {
            color = unrolled!(4, |i| F32::load(&map_components(&self.maps.color[i], &color[i].lanes())));
        }
        color
    }

    pub(crate) fn depths(&self, depths: &mut [f64]) {
        let (scale, bias) = (f64::from(self.modes.depth_scale), f64::from(self.modes.depth_bias));
        depths.iter_mut().for_each(|depth| *depth = *depth * scale + bias);
    }

    fn shift(&self, indices: &mut [f64]) {
        let factor = libm::scalbn(1.0, self.modes.index_shift.clamp(-64, 64));
        for index in indices {
            // The bits that a right shift pushes out are dropped, as programs expect of integers.
            let shifted = if factor < 1.0 { libm::floor(*index * factor) } else { *index * factor };
            let wrapped = if shifted.abs() < 1e15 { shifted } else { libm::fmod(shifted, 4_294_967_296.0) };
            *index = wrapped + f64::from(self.modes.index_offset);
        }
    }

    pub(crate) fn indices(&self, indices: &mut [f64], stencil: bool) {
        self.shift(indices);
        if let Some(map) = self.index_map(stencil) {
            indices.iter_mut().for_each(|index| *index = look_up(map, *index));
        }
    }

    pub(crate) fn indices_to_colors(&self, indices: &mut [f64], colors: &mut [Rgba]) {
        self.shift(indices);
        for (color, &index) in colors.iter_mut().zip(&*indices) {
            *color = self.maps.index_to_color.each_ref().map(|map| look_up(map, index) as f32);
        }
    }
}
