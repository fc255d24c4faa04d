//! Copying between framebuffers, with scaling or with a multisample resolve.

use super::side::Side;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, invalid_operation, invalid_value, one_of};
use crate::gl::transfer::{Surface, new_pixels};
use crate::gl::types::*;
use ferrogl_image::{Conversion, Mapping, View, ViewMut, convert, resolve, stretch_linear, stretch_nearest};
use ferrogl_render::{Rect, Threads};

/// The corners of a blit's source or destination along one axis; the second may be the lesser.
type Span = [GLint; 2];

/// The pixels that a blit writes, and where they come from.
struct Plan {
    target: Rect,
    /// The pixels that are read, which `mappings` lead into.
    source: Rect,
    mappings: [Mapping; 2],
    linear: bool,
}

impl Plan {
    /// Leaves out the pixels whose centres fall outside `readable`; `None` if none are left.
    fn new(from: [Span; 2], to: [Span; 2], readable: Rect, writable: Rect, linear: bool) -> Option<Self> {
        let limits =
            |rect: Rect| [[rect.left, rect.right], [rect.bottom, rect.top]].map(|span| span.map(f64::from));
        let axis = |axis: usize| {
            let ([s0, s1], [d0, d1]) = (from[axis].map(f64::from), to[axis].map(f64::from));
            if s0 == s1 || d0 == d1 {
                return None;
            }
            let (step, [low, high]) = ((s1 - s0) / (d1 - d0), limits(readable)[axis]);
            let [a, b] = [low, high].map(|edge| libm::ceil(d0 + (edge - s0) / step - 0.5));
            let start = d0.min(d1).max(a.min(b)).max(limits(writable)[axis][0]);
            let end = d0.max(d1).min(a.max(b)).min(limits(writable)[axis][1]);
            let [first, last] = [start + 0.5, end - 0.5].map(|centre| s0 + (centre - d0) * step);
            let reach = if linear && step.abs() != 1.0 { 1.0 } else { 0.0 };
            let least = libm::floor(first.min(last) - reach).clamp(low, (high - 1.0).max(low));
            let beyond = (libm::floor(first.max(last) + reach) + 1.0).min(high).max(least + 1.0);
            let mapping = Mapping { first: first - least, step };
            (start < end).then_some(([start as i32, end as i32], [least as i32, beyond as i32], mapping))
        };
        let (x, y) = (axis(0)?, axis(1)?);
        let rect = |[left, right]: Span, [bottom, top]: Span| Rect { left, bottom, right, top };
        Some(Self { target: rect(x.0, y.0), source: rect(x.1, y.1), mappings: [x.2, y.2], linear })
    }

    fn is_plain(&self) -> bool {
        self.mappings.iter().all(|mapping| mapping.step == 1.0)
    }

    /// Fills `target` from an image of the same format.
    fn stretch(&self, source: View, target: ViewMut) {
        let is_scaled = self.mappings.iter().any(|mapping| mapping.step.abs() != 1.0);
        // Colour indices have no values in between.
        let filters = self.linear && is_scaled && source.layout.format.components.is_color();
        let stretch = if filters { stretch_linear } else { stretch_nearest };
        stretch(source, target, self.mappings, &Threads);
    }
}

impl Context {
    /// Each rectangle is x0, y0, x1, y1.
    pub fn blit_framebuffer(
        &mut self,
        from: [GLint; 4],
        to: [GLint; 4],
        mask: GLbitfield,
        filter: GLenum,
    ) -> GlResult {
        self.prepare_target()?;
        let (read, draw) = (self.buffers(Side::Read)?, self.framebuffer.target.clone());
        let linear = one_of("filter", filter, &[GL_NEAREST, GL_LINEAR])? == GL_LINEAR;
        let [from, to] = [from, to].map(|[x0, y0, x1, y1]| [[x0, x1], [y0, y1]]);
        let size = |spans: [Span; 2]| spans.map(|[a, b]| a.abs_diff(b));
        if mask & !(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT) != 0 {
            return Err(invalid_value!("mask {mask:#x} has bits that name no buffer"));
        }
        if linear && mask & !GL_COLOR_BUFFER_BIT != 0 {
            return Err(invalid_operation!("depth and stencil values cannot be filtered"));
        }
        if (read.multisampled || draw.multisampled) && size(from) != size(to) {
            return Err(invalid_operation!("a blit from or to a multisampled framebuffer cannot scale"));
        }
        let color = read.color.first().and_then(Option::as_ref);
        let colors = draw.color.iter().map(|target| (GL_COLOR_BUFFER_BIT, color, target));
        let others = [
            (GL_DEPTH_BUFFER_BIT, read.depth.as_ref(), &draw.depth),
            (GL_STENCIL_BUFFER_BIT, read.stencil.as_ref(), &draw.stencil),
        ];
        for (bit, source, target) in colors.chain(others) {
            let (Some(source), Some(target)) = (source.filter(|_| mask & bit != 0), target) else { continue };
            if source.format.channels().is_some() != target.format.channels().is_some() {
                return Err(invalid_operation!("colours and colour indices cannot be blitted to each other"));
            }
            if let Some(plan) = Plan::new(from, to, source.bounds(), self.drawable_area(), linear) {
                self.drew();
                self.blit(source, target, &plan)?;
            }
        }
        Ok(())
    }

    fn blit(&mut self, source: &Surface, target: &Surface, plan: &Plan) -> GlResult {
        let mut pixels = self.snapshot(source, plan.source);
        if source.image == target.image {
            pixels = pixels.detached()?;
        }
        let stored = source.image.format();
        let is_alike =
            stored == target.image.format() && source.format.channels() == target.format.channels();
        if source.is_multisampled() && !target.is_multisampled() {
            if is_alike && plan.is_plain() {
                return self
                    .overwrite_samples(target, plan.target, |_, to| resolve(pixels.view(), to, &Threads));
            }
            pixels = pixels.resolved()?;
        }
        let (mut view, samples) = (pixels.view(), pixels.view().size()[2]);
        let mut stretched;
        if !plan.is_plain() {
            if is_alike {
                return self.overwrite_samples(target, plan.target, |sample, to| {
                    plan.stretch(view.layer(sample % samples), to)
                });
            }
            stretched = new_pixels(stored, [plan.target.width(), plan.target.height(), samples])?;
            (0..samples).for_each(|sample| {
                plan.stretch(view.layer(sample), stretched.view_mut().layer(sample).cast(view.layout.format))
            });
            view = stretched.view().cast(view.layout.format);
        }
        let conversion = Conversion {
            before: source.format.expansion(),
            after: target.format.expansion(),
            ..Conversion::COPY
        };
        self.overwrite_samples(target, plan.target, |sample, to| {
            convert(view.layer(sample % samples), to, &conversion, &Threads)
        })
    }
}
