//! Where samples lie, and the operations on their coverage (OpenGL 3.3, sections 3.3.1 and 4.1.3).

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::error::{GlResult, below, one_of};
use super::state_group::state_group;
use super::types::*;
use super::value::{Value, queries};
use ferrogl_image::saturate;
use ferrogl_render::{Coverage, SAMPLE_OFFSETS, SAMPLES, SUBPIXEL_BITS};

const MASK_WORDS: usize = SAMPLES.div_ceil(32);

state_group!(MultisampleState { coverage: f32 = 1.0, inverts: bool = false, mask: GLbitfield = !0 });

impl Context {
    pub fn sample_coverage(&mut self, value: f32, invert: GLboolean) {
        let changed =
            MultisampleState { coverage: saturate(value), inverts: invert != 0, ..self.state.multisample };
        self.set(Dirty::FRAGMENT, |state| &mut state.multisample, changed);
    }

    pub fn sample_mask(&mut self, word: GLuint, mask: GLbitfield) -> GlResult {
        below("maskNumber", word, MASK_WORDS)?;
        self.set(Dirty::FRAGMENT, |state| &mut state.multisample.mask, mask);
        Ok(())
    }

    pub fn get_multisample(&mut self, pname: GLenum, index: GLuint) -> GlResult<Value> {
        one_of("pname", pname, &[GL_SAMPLE_POSITION])?;
        let offsets = SAMPLE_OFFSETS[below("index", index, self.draw_samples())?];
        Ok(offsets.map(|offset| 0.5 + f64::from(offset) / f64::from(1 << SUBPIXEL_BITS)).into())
    }

    pub(super) fn render_coverage(&self) -> Coverage {
        let MultisampleState { coverage, inverts, mask } = self.state.multisample;
        let is_on = |operation| self.is_on(Enable::MULTISAMPLE) && self.is_on(operation);
        let has_alpha = !self.color_kinds().first_is_integer;
        Coverage {
            alpha_to_coverage: has_alpha && is_on(Enable::ALPHA_TO_COVERAGE),
            alpha_to_one: has_alpha && is_on(Enable::ALPHA_TO_ONE),
            sample_coverage: is_on(Enable::SAMPLE_COVERAGE).then_some((coverage, inverts)),
            masked_samples: if is_on(Enable::SAMPLE_MASK) { !mask as u8 } else { 0 },
        }
    }

    pub(super) fn query_multisample(&self, pname: GLenum) -> Option<Value> {
        queries! { pname;
            GL_SAMPLE_COVERAGE_VALUE => self.state.multisample.coverage,
            GL_SAMPLE_COVERAGE_INVERT => self.state.multisample.inverts,
            GL_MAX_SAMPLE_MASK_WORDS => MASK_WORDS,
            GL_MAX_SAMPLES => SAMPLES,
        }
    }

    pub(super) fn query_sample_mask(&self, pname: GLenum, index: GLuint) -> GlResult<Option<Value>> {
        Ok(queries! { pname;
            GL_SAMPLE_MASK_VALUE => below("index", index, MASK_WORDS).map(|_| self.state.multisample.mask)?,
        })
    }
}
