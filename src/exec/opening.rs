//! The look-ups that machine code does by itself. It is then made for the forms of the textures that are bound.

use ferrogl_ir::Access;
use ferrogl_jit::Source;
use smallvec::SmallVec;

use crate::program::{Form, Lod, Sample, Textures, Uniforms, unit};

/// The look-ups of any further ones are left to `Textures::sample`.
const MOST_OPENINGS: usize = 16;

/// The look-ups of one unit that filter, or those that fetch from the base level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Opening {
    /// The scalar that holds it.
    unit: u16,
    fetches: bool,
}

impl Opening {
    pub fn of(&(sample, unit): &(Sample, u16)) -> Option<Self> {
        match (sample.access, sample.lod) {
            (Access::Filter | Access::Compare, _) => Some(Self { unit, fetches: false }),
            (Access::Fetch, Lod::Implicit) => Some(Self { unit, fetches: true }),
            _ => None,
        }
    }

    pub fn all(samples: &[(Sample, u16)]) -> Vec<Self> {
        let mut all = Vec::new();
        for opening in samples.iter().filter_map(Self::of) {
            if all.len() < MOST_OPENINGS && !all.contains(&opening) {
                all.push(opening);
            }
        }
        all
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
            let opened = textures.open(unit(uniforms.words[usize::from(opening.unit)]), opening.fetches);
            self.forms.push(opened.as_ref().map(|opened| opened.0));
            if let Some((_, source)) = opened {
                self.sources.push(source);
            }
        }
    }
}
