//! A fragment program's inputs, sorted by how they come about.

use ferrogl_ir::{Input, Varying};

use super::layout::Layout;
use crate::state::RasterState;

/// Where in a pixel, and in which space, varyings are blended.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Weighting {
    pub centroid: bool,
    pub linear: bool,
}

/// Inputs that share their weights.
#[derive(Default)]
pub struct Blended {
    pub weighting: Weighting,
    /// The row and the register of each that is only interpolated.
    pub plain: Vec<(u8, u16)>,
    /// The same for colours that follow the shade model.
    pub colors: Vec<(u8, u16)>,
    /// The varying, the component and the register of each that has rules of its own.
    pub special: Vec<(Varying, u8, u16)>,
}

#[derive(Default)]
pub struct FragmentInputs {
    pub blended: Vec<Blended>,
    pub others: Vec<(Input, u16)>,
}

/// The varying and the component that an input takes, and how it is blended unless it is flat.
pub fn varying_of(input: Input) -> Option<(Varying, u8, Option<Weighting>)> {
    let (varying, component, centroid, linear) = match input {
        Input::Varying(varying, component) | Input::Smooth(varying, component) => {
            (varying, component, false, false)
        }
        Input::Centroid(varying, component) => (varying, component, true, false),
        Input::NoPerspective(varying, component) => (varying, component, false, true),
        Input::NoPerspectiveCentroid(varying, component) => (varying, component, true, true),
        Input::Flat(varying, component) => return Some((varying, component, None)),
        _ => return None,
    };
    Some((varying, component, Some(Weighting { centroid, linear })))
}

impl FragmentInputs {
    pub fn new(inputs: &[(Input, u16)], layout: &Layout, raster: &RasterState, multisample: bool) -> Self {
        let mut sorted = Self::default();
        for &(input, register) in inputs {
            let Some((varying, component, Some(mut weighting))) = varying_of(input) else {
                sorted.others.push((input, register));
                continue;
            };
            weighting.centroid &= multisample;
            let (blended, row) = (sorted.with(weighting), layout.row(varying) as u8 + component);
            match varying {
                Varying::Color | Varying::SecondaryColor
                    if matches!(input, Input::Varying(..) | Input::Centroid(..)) =>
                {
                    blended.colors.push((row, register))
                }
                Varying::TexCoord(_) if raster.point_sprite.is_none() => blended.plain.push((row, register)),
                Varying::Generic(_) | Varying::ClipDistances(_) => blended.plain.push((row, register)),
                _ => blended.special.push((varying, component, register)),
            }
        }
        sorted
    }

    /// With one corner, plain inputs are copied.
    #[inline(always)]
    pub fn has_usual_weights(&self, corners: usize) -> bool {
        let blends =
            |blended: &Blended| corners > 1 || !blended.colors.is_empty() || !blended.special.is_empty();
        self.blended.iter().any(|blended| blended.weighting == Weighting::default() && blends(blended))
    }

    #[inline(always)]
    pub fn has_centroid(&self) -> bool {
        self.blended.iter().any(|blended| blended.weighting.centroid)
    }

    fn with(&mut self, weighting: Weighting) -> &mut Blended {
        let index =
            self.blended.iter().position(|blended| blended.weighting == weighting).unwrap_or_else(|| {
                self.blended.push(Blended { weighting, ..Blended::default() });
                self.blended.len() - 1
            });
        &mut self.blended[index]
    }
}
