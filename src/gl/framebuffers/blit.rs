//! Copying between framebuffers, with scaling or with a multisample resolve.

use super::side::Side;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::enables::Enable;
use crate::gl::error::{GlResult, Name, invalid_operation, invalid_value, one_of};
use crate::gl::transfer::{Surface, new_pixels};
use crate::gl::types::*;
use ferrogl_image::{
    Codec, Conversion, Format, Mapping, Number, View, ViewMut, convert, recode, resolve, stretch_colors,
    stretch_linear, stretch_nearest,
};
use ferrogl_render::{Channels, Rect, Threads};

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

    fn filters(&self) -> bool {
        self.linear && self.mappings.iter().any(|mapping| mapping.step.abs() != 1.0)
    }

    /// Fills `target` from an image of the same format.
    fn stretch(&self, source: View, target: ViewMut) {
        // Colour indices have no values in between.
        let filters = self.filters() && source.layout.format.components.is_color();
        let stretch = if filters { stretch_linear } else { stretch_nearest };
        stretch(source, target, self.mappings, &Threads);
    }
}

fn check_formats(bit: GLbitfield, source: &Surface, target: &Surface, linear: bool) -> GlResult {
    let [from, to] = [source.format, target.format];
    let integer = |stored: Format| Some(stored.number()).filter(|number| number.is_integer());
    let conflict = match bit {
        GL_COLOR_BUFFER_BIT if from.channels().is_some() != to.channels().is_some() => {
            "colours and colour indices cannot be blitted to each other"
        }
        GL_COLOR_BUFFER_BIT if integer(from.stored) != integer(to.stored) => {
            "signed integers, unsigned integers and other colours cannot be blitted to each other"
        }
        GL_COLOR_BUFFER_BIT if linear && from.is_integer() => "integers cannot be filtered",
        GL_COLOR_BUFFER_BIT => return Ok(()),
        _ if from.has_depth() && to.has_depth() && from.stored != to.stored => "the depth formats differ",
        _ => return Ok(()),
    };
    Err(invalid_operation!("{conflict}: from {} to {}", Name(from.name), Name(to.name)))
}

/// What OpenGL ES 3.0 forbids besides, in section 4.3.3.
fn check_pair_in_es(bit: GLbitfield, source: &Surface, target: &Surface, moves: bool) -> GlResult {
    let [from, to] = [source.format, target.format];
    let conflict = if source == target {
        "a buffer cannot be blitted to itself"
    } else if target.is_multisampled() {
        "a multisampled buffer cannot be blitted to"
    } else if source.is_multisampled() && moves {
        "a resolve must have the same rectangle on both sides"
    } else if source.is_multisampled() && bit == GL_COLOR_BUFFER_BIT && !from.matches(&to) {
        "a resolve cannot change the format"
    } else {
        return Ok(());
    };
    Err(invalid_operation!("in OpenGL ES, {conflict}: from {} to {}", Name(from.name), Name(to.name)))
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
        let pairs = colors.chain(others).filter(|(bit, ..)| mask & bit != 0);
        let pairs = pairs.filter_map(|(bit, source, target)| Some((bit, source?, target.as_ref()?)));
        pairs.clone().try_for_each(|(bit, source, target)| check_formats(bit, source, target, linear))?;
        if self.is_es() {
            pairs
                .clone()
                .try_for_each(|(bit, source, target)| check_pair_in_es(bit, source, target, from != to))?;
        }
        if self.queries.fails_condition() {
            return Ok(());
        }
        for (_, source, target) in pairs {
            if let Some(plan) = Plan::new(from, to, source.bounds(), self.drawable_area(), linear) {
                self.drew();
                self.blit(source, target, &plan)?;
            }
        }
        Ok(())
    }

    /// For a blit that must work on linear colours, or that is quicker so.
    fn blit_codecs(&self, source: &Surface, target: &Surface, plan: &Plan) -> Option<[Codec; 2]> {
        let codec = |Surface { format, .. }: &Surface| {
            Some(Codec::new(
                format.stored,
                format.channels()?,
                format.srgb && self.is_on(Enable::FRAMEBUFFER_SRGB),
            ))
        };
        let (from, to, resolves) = (codec(source)?, codec(target)?, source.samples() > target.samples());
        let needs_linear = from.srgb != to.srgb || from.srgb && (resolves || plan.filters());
        (needs_linear || resolves && plan.is_plain() && from.packing.number == Number::Half)
            .then_some([from, to])
    }

    fn blit_linear_colors(
        &mut self,
        source: View,
        target: &Surface,
        plan: &Plan,
        [from, to]: [Codec; 2],
    ) -> GlResult {
        // What becomes one sample of the target.
        let part = |sample| if source.size()[2] == target.samples() { source.layer(sample) } else { source };
        if plan.is_plain() {
            return self.overwrite_samples(target, plan.target, |sample, view| {
                recode(part(sample), view, &[from, to], &Threads)
            });
        }
        // A multisampled buffer is never scaled.
        if plan.filters() {
            return self.overwrite_samples(target, plan.target, |_, view| {
                stretch_colors(source, view, plan.mappings, [from, to], &Threads)
            });
        }
        let floats = Codec::new(Format::RgbaF32, Channels::Rgba, false);
        let image = |rect: Rect| new_pixels(Format::RgbaF32, [rect.width(), rect.height(), target.samples()]);
        let (mut linear, mut stretched) = (image(plan.source)?, image(plan.target)?);
        for sample in 0..target.samples() {
            recode(part(sample), linear.view_mut().layer(sample), &[from, floats], &Threads);
            plan.stretch(linear.view().layer(sample), stretched.view_mut().layer(sample));
        }
        self.overwrite_samples(target, plan.target, |sample, view| {
            recode(stretched.view().layer(sample), view, &[floats, to], &Threads)
        })
    }

    fn blit(&mut self, source: &Surface, target: &Surface, plan: &Plan) -> GlResult {
        let mut pixels = self.snapshot(source, plan.source);
        if source.image == target.image {
            pixels = pixels.detached()?;
        }
        if let Some(codecs) = self.blit_codecs(source, target, plan) {
            return self.blit_linear_colors(pixels.view(), target, plan, codecs);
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
