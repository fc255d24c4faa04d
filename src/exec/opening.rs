//! The look-ups that machine code does by itself. It is then made for the forms of the textures that are bound.

use ferrogl_ir::{Access, Lod, Sample, Stage, Value};

use crate::program::{Images, MOST_OPENINGS, Opened, Reading, Uniforms, unit};

/// The look-ups of one unit that read the same image in the same way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Opening {
    /// The scalar that holds it.
    unit: u16,
    fetches: bool,
    /// The scalar that holds the level, if they name one that stays the same throughout a draw.
    level: Option<u16>,
}

impl Opening {
    /// `scalar` gives the place of a value that is uniform.
    pub fn of(sample: &Sample, stage: Stage, mut scalar: impl FnMut(Value) -> Option<u16>) -> Option<Self> {
        let (fetches, level) = match (sample.access, sample.lod) {
            (Access::Filter | Access::Compare, Lod::Explicit(level)) => (false, scalar(level)),
            (Access::Filter | Access::Compare, Lod::Implicit) if stage != Stage::Fragment => {
                (false, scalar(Value::ZERO))
            }
            (Access::Filter | Access::Compare, _) => (false, None),
            (Access::Fetch, Lod::Explicit(level)) if !sample.sampler.target.is_multisample() => {
                (true, Some(scalar(level)?))
            }
            (Access::Fetch, _) => (true, None),
            _ => return None,
        };
        Some(Self { unit: scalar(sample.unit)?, fetches, level })
    }

    /// Its position among `all`, to which it is added if there is room.
    pub fn among(self, all: &mut Vec<Self>) -> Option<u8> {
        if all.len() < MOST_OPENINGS && !all.contains(&self) {
            all.push(self);
        }
        all.iter().position(|&other| other == self).map(|position| position as u8)
    }

    #[inline]
    fn reading(self, uniforms: &Uniforms) -> Reading {
        let level = self.level.map(|scalar| uniforms.words[usize::from(scalar)]);
        if self.fetches {
            Reading::Fetch(level.unwrap_or(0))
        } else {
            Reading::Filter(level.map(f32::from_bits))
        }
    }
}

impl<'a> Opened<'a> {
    #[inline]
    pub(crate) fn fill(&mut self, openings: &[Opening], uniforms: &Uniforms, images: &'a dyn Images) {
        for opening in openings {
            let opened =
                images.open(unit(uniforms.words[usize::from(opening.unit)]), opening.reading(uniforms));
            self.forms.push(opened.as_ref().map(|opened| opened.0));
            if let Some((_, source)) = opened {
                self.sources.push(source);
            }
        }
    }
}
