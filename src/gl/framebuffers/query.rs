//! Framebuffer queries.

use super::attachment::{Attached, DEPTH, STENCIL, points};
use super::side::Side;
use super::target::color_point;
use super::window::WindowFormat;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, Name, invalid_enum, invalid_operation};
use crate::gl::formats::{Base, InternalFormat};
use crate::gl::limits::COLOR_ATTACHMENTS;
use crate::gl::transfer::Surface;
use crate::gl::types::*;
use crate::gl::value::{Value, queries};
use ferrogl_render::{DRAW_BUFFERS, MAX_SIZE, SAMPLES, TextureKind};

/// The precision that is promised of the accumulation buffer, whose floats have more.
const ACCUM_BITS: u8 = 16;

/// What the `*_BITS` queries describe.
#[derive(Default)]
struct Description {
    /// Red, green, blue, alpha, depth and stencil.
    sizes: [u8; 6],
    /// Which of red, green, blue and alpha can be negative.
    signed: [bool; 4],
    window: WindowFormat,
}

/// The queries that any attached image answers.
fn query_image(format: Option<InternalFormat>, is_stencil: bool, pname: GLenum) -> Option<Value> {
    queries! { pname;
        GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE..=GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => {
            format.map_or(0, |it| it.framebuffer_sizes()[(pname - GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize])
        },
        GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => format.map_or(GL_NONE, |format| {
            if is_stencil || matches!(format.base, Base::Index(_)) { GL_INDEX } else { format.component_type() }
        }),
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => if format.is_some_and(|it| it.srgb) { GL_SRGB } else { GL_LINEAR },
    }
}

fn query_attached(attached: &Attached, point: usize, pname: GLenum) -> Option<Value> {
    let texture =
        if let Attached::Texture { slot, layer, .. } = attached { Some((slot, *layer)) } else { None };
    let value = queries! { pname;
        GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => attached.object_type(),
        GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => attached.name(),
        GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL => texture?.0.level,
        GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER => texture?.1.unwrap_or(0),
        GL_FRAMEBUFFER_ATTACHMENT_LAYERED => texture?.1.is_none(),
        GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE => match texture?.0 {
            slot if slot.kind == TextureKind::Cube && texture?.1.is_some() => GL_TEXTURE_CUBE_MAP_POSITIVE_X + slot.face as GLenum,
            _ => 0,
        },
    };
    value.or_else(|| query_image(attached.images(point).map(|it| it.surface.format), point == STENCIL, pname))
}

fn window_attachment(
    window: WindowFormat,
    attachment: GLenum,
    is_es: bool,
) -> GlResult<Option<InternalFormat>> {
    Ok(match attachment {
        GL_BACK if is_es => Some(window.color()),
        _ if is_es && !matches!(attachment, GL_DEPTH | GL_STENCIL) => {
            points(attachment)?;
            return Err(invalid_operation!("a window has no {}", Name(attachment)));
        }
        GL_FRONT_LEFT => Some(window.color()),
        GL_BACK_LEFT => window.double_buffered.then(|| window.color()),
        GL_FRONT_RIGHT | GL_BACK_RIGHT | GL_AUX0..=GL_AUX3 => None,
        GL_DEPTH => window.depth_format(),
        GL_STENCIL => window.stencil.then_some(InternalFormat::known(GL_STENCIL_INDEX8)),
        _ => return Err(invalid_enum("attachment of a window", attachment)),
    })
}

fn query_nothing_attached(pname: GLenum) -> GlResult<Option<Value>> {
    match pname {
        GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE | GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => Ok(Some(0.into())),
        GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL..=GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER
        | GL_FRAMEBUFFER_ATTACHMENT_LAYERED
        | GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING..=GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => {
            Err(invalid_operation!("nothing is attached there"))
        }
        _ => Ok(None),
    }
}

impl Context {
    pub fn get_framebuffer_attachment_parameter(
        &mut self,
        target: GLenum,
        attachment: GLenum,
        pname: GLenum,
    ) -> GlResult<Value> {
        let (side, state) = (Side::parse(target)?, &self.framebuffer);
        self.capabilities.check("pname", pname)?;
        let value = if let Some(object) = state.object(side) {
            let (points, framebuffer) = (points(attachment)?, object.state.lock());
            let [first, last] =
                [points.start(), points.end()].map(|&point| framebuffer.attachments[point].as_ref());
            let identify = |attached: &Attached| (attached.object_type(), attached.name());
            if first.map(identify) != last.map(identify) {
                return Err(invalid_operation!("different objects are attached for depth and for stencil"));
            }
            if points.start() != points.end() && pname == GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE {
                return Err(invalid_operation!("depth and stencil have no component type in common"));
            }
            first.map_or_else(
                || query_nothing_attached(pname),
                |it| Ok(query_attached(it, *points.start(), pname)),
            )?
        } else {
            let format =
                window_attachment(state.window_format(side).unwrap_or_default(), attachment, self.is_es())?;
            match format.filter(|_| state.window(side).is_some()) {
                None => query_nothing_attached(pname)?,
                _ if pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Some(GL_FRAMEBUFFER_DEFAULT.into()),
                format => query_image(format, attachment == GL_STENCIL, pname),
            }
        };
        let is_stencil = matches!(attachment, GL_STENCIL | GL_STENCIL_ATTACHMENT);
        match value.ok_or_else(|| invalid_enum("pname", pname))? {
            // OpenGL ES has no GL_INDEX.
            _ if self.is_es() && is_stencil && pname == GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => {
                Ok(GL_UNSIGNED_INT.into())
            }
            value => Ok(value),
        }
    }

    pub fn stencil_bits(&self) -> u8 {
        self.describe_draw_framebuffer().sizes[5]
    }

    /// Zero unless it is multisampled.
    pub fn draw_samples(&self) -> usize {
        SAMPLES * usize::from(self.describe_draw_framebuffer().window.multisampled)
    }

    fn describe_draw_framebuffer(&self) -> Description {
        let state = &self.framebuffer;
        let Some(object) = state.object(Side::Draw) else {
            return state.window_format(Side::Draw).map_or_else(Description::default, |window| {
                let [r, g, b, a, ..] = window.color().framebuffer_sizes();
                Description {
                    sizes: [
                        r,
                        g,
                        b,
                        a,
                        window.depth_format().map_or(0, |depth| depth.framebuffer_sizes()[4]),
                        8 * u8::from(window.stencil),
                    ],
                    signed: window.color().signed_components(),
                    window,
                }
            });
        };
        let framebuffer = object.state.lock();
        let surface =
            |point: usize| Some(framebuffer.attachments.get(point)?.as_ref()?.images(point)?.surface);
        let sizes = |surface: Option<Surface>| surface.map_or([0; 6], |it| it.format.framebuffer_sizes());
        let drawn = color_point(framebuffer.selection.draw[0]);
        let color = drawn.into_iter().chain(0..COLOR_ATTACHMENTS).find_map(surface);
        let srgb = color.as_ref().is_some_and(|color| color.format.srgb);
        let signed = drawn.and_then(surface).map_or([false; 4], |color| color.format.signed_components());
        let [r, g, b, a, ..] = sizes(color);
        let multisampled = (0..=STENCIL).find_map(surface).is_some_and(|first| first.is_multisampled());
        Description {
            sizes: [r, g, b, a, sizes(surface(DEPTH))[4], sizes(surface(STENCIL))[5]],
            signed,
            window: WindowFormat { multisampled, srgb, ..WindowFormat::default() },
        }
    }

    pub(in crate::gl) fn query_framebuffers(&self, pname: GLenum) -> Option<Value> {
        let (state, describe) = (&self.framebuffer, || self.describe_draw_framebuffer());
        let name = |side| state.object(side).map_or(0, |object| object.name);
        queries! { pname;
            GL_RED_BITS..=GL_STENCIL_BITS => describe().sizes[(pname - GL_RED_BITS) as usize],
            GL_INDEX_BITS => 8 * u8::from(describe().window.index_mode),
            GL_ACCUM_RED_BITS..=GL_ACCUM_BLUE_BITS => ACCUM_BITS * u8::from(describe().window.accum),
            GL_ACCUM_ALPHA_BITS => ACCUM_BITS * u8::from(describe().window.accum),
            GL_DOUBLEBUFFER => describe().window.double_buffered,
            GL_STEREO | GL_AUX_BUFFERS => 0,
            GL_SAMPLE_BUFFERS => describe().window.multisampled,
            GL_SAMPLES => self.draw_samples(),
            GL_FRAMEBUFFER_SRGB_CAPABLE_EXT => describe().window.color().srgb,
            GL_RGBA_SIGNED_COMPONENTS_EXT => describe().signed,
            GL_RGBA_FLOAT_MODE_ARB => self.color_kinds().has_floats,
            GL_RGBA_INTEGER_MODE_EXT => self.color_kinds().has_integers,
            GL_DRAW_BUFFER => self.selection(Side::Draw).draw[0],
            GL_DRAW_BUFFER0..=GL_DRAW_BUFFER15 => *self.selection(Side::Draw).draw.get((pname - GL_DRAW_BUFFER0) as usize)?,
            GL_READ_BUFFER => self.selection(Side::Read).read,
            GL_DRAW_FRAMEBUFFER_BINDING => name(Side::Draw),
            GL_READ_FRAMEBUFFER_BINDING => name(Side::Read),
            GL_RENDERBUFFER_BINDING => state.renderbuffer.as_ref().map_or(0, |object| object.name),
            GL_MAX_DRAW_BUFFERS => DRAW_BUFFERS,
            GL_MAX_COLOR_ATTACHMENTS => COLOR_ATTACHMENTS,
            GL_MAX_RENDERBUFFER_SIZE => MAX_SIZE,
        }
        .or_else(|| self.query_clear_values(pname))
    }
}
