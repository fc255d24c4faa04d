//! The look-ups that machine code does by itself. It is then made for the forms of the textures that are bound.

use ferrogl_ir::{Access, Lod, Sample, Stage, Value};
use ferrogl_jit::Source;
use smallvec::SmallVec;

use crate::program::{Form, Reading, Textures, Uniforms, unit};

/// The look-ups of any further ones are left to `Textures::sample`.
const MOST_OPENINGS: usize = 16;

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

/// The textures of a run, as machine code sees them.
#[derive(Default)]
pub struct Opened<'a> {
    /// For each opening.
    pub forms: SmallVec<[Option<&'a dyn Form>; MOST_OPENINGS]>,
    /// For each that has a form.
    pub sources: SmallVec<[Source<'a>; MOST_OPENINGS]>,
}

impl<'a> Opened<'a> {
    /// In place, since it is large.
    #[inline]
    pub fn fill(&mut self, openings: &[Opening], uniforms: &Uniforms, textures: &'a dyn Textures) {
        for opening in openings {
            let opened =
                textures.open(unit(uniforms.words[usize::from(opening.unit)]), opening.reading(uniforms));
            self.forms.push(opened.as_ref().map(|opened| opened.0));
            if let Some((_, source)) = opened {
                self.sources.push(source);
            }
        }
    }
}
