//! From the bound framebuffers to the images that are drawn into and read from.

use super::object::{DEPTH, STENCIL};
use super::selection::{BACK, FRONT, Selection, buffer_bits};
use super::side::Side;
use super::window::WindowBinding;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::error::{GlError, GlResult, Name, gl_error, invalid_operation};
use crate::gl::formats::InternalFormat;
use crate::gl::transfer::Surface;
use crate::gl::types::*;
use ferrogl_image::{Channels, Components};
use ferrogl_render::{Attachment, ColorAttachment, Image, Rect, Target};

/// The selected buffers of a complete framebuffer.
#[derive(Clone, Default)]
pub struct Buffers {
    /// The area that all attachments cover.
    pub(super) bounds: Rect,
    pub(super) multisampled: bool,
    /// One for each draw buffer, or the read buffer alone.
    pub color: Vec<Option<Surface>>,
    pub depth: Option<Surface>,
    pub stencil: Option<Surface>,
    pub(super) has_front: bool,
}

impl Buffers {
    pub fn holds(&self, image: &Image) -> bool {
        self.color.iter().chain([&self.depth, &self.stencil]).flatten().any(|surface| surface.image == *image)
    }
}

fn incomplete(side: Side, status: GLenum) -> GlError {
    let side = if side == Side::Draw { "draw" } else { "read" };
    gl_error!(GL_INVALID_FRAMEBUFFER_OPERATION, "the {side} framebuffer's status is {}", Name(status))
}

/// The names of a side's buffers, up to the last that is not `GL_NONE`.
fn selected(selection: &Selection, side: Side) -> &[GLenum] {
    let names = if side == Side::Draw { &selection.draw[..] } else { std::slice::from_ref(&selection.read) };
    &names[..names.iter().rposition(|&name| name != GL_NONE).map_or(0, |last| last + 1)]
}

impl Context {
    pub(super) fn buffers(&mut self, side: Side) -> GlResult<Buffers> {
        let state = &self.framebuffer;
        let Some(object) = state.object(side) else {
            let window = state.window(side).ok_or_else(|| incomplete(side, GL_FRAMEBUFFER_UNDEFINED))?;
            return self.window_buffers(&window.clone(), side);
        };
        let framebuffer = object.state.lock();
        let surfaces = framebuffer.surfaces().map_err(|status| incomplete(side, status))?;
        let color = |&name: &GLenum| surfaces.get(name.wrapping_sub(GL_COLOR_ATTACHMENT0) as usize)?.clone();
        Ok(Buffers {
            bounds: surfaces.iter().flatten().map(Surface::bounds).fold(Rect::EVERYTHING, Rect::intersect),
            multisampled: surfaces.iter().flatten().any(|surface| surface.is_multisampled()),
            color: selected(&framebuffer.selection, side).iter().map(color).collect(),
            depth: surfaces[DEPTH].clone(),
            stencil: surfaces[STENCIL].clone(),
            has_front: false,
        })
    }

    fn window_buffers(&mut self, window: &WindowBinding, side: Side) -> GlResult<Buffers> {
        let (format, selection) = (window.buffers.format, self.framebuffer.window_selection);
        let multisampled = format.multisampled;
        let surface = |image, format| Surface { image, layer: 0, format };
        let back = surface(window.buffers.back(), format.color());
        let mut buffers = Buffers {
            bounds: back.bounds(),
            multisampled,
            depth: window.buffers.depth().map(|it| surface(it, InternalFormat::known(GL_DEPTH_COMPONENT24))),
            stencil: window.buffers.stencil().map(|it| surface(it, InternalFormat::known(GL_STENCIL_INDEX8))),
            ..Buffers::default()
        };
        for &name in selected(&selection, side) {
            let bits = buffer_bits(name)?;
            // A context that chose the back buffer may since have been bound to a surface without one.
            if bits & FRONT != 0 || bits != 0 && !format.double_buffered {
                buffers.color.push(Some(surface(self.current_front(window)?, format.color())));
                buffers.has_front = true;
            }
            if bits & BACK != 0 && format.double_buffered || bits == 0 {
                buffers.color.push((bits != 0).then(|| back.clone()));
            }
        }
        // Another thread may have resized the window between one image and the next.
        let all = buffers.color.iter().chain([&buffers.depth, &buffers.stencil]).flatten();
        buffers.bounds = all.map(Surface::bounds).fold(buffers.bounds, Rect::intersect);
        Ok(buffers)
    }

    /// Brings only the target up to date, for commands that make no fragments.
    pub fn prepare_target(&mut self) -> GlResult {
        self.notice_shared_changes();
        if self.dirty.contains(Dirty::TARGET) {
            let target = self.draw_target()?;
            self.renderer.set_target(target);
            self.dirty.remove(Dirty::TARGET);
        }
        Ok(())
    }

    /// For the renderer, after `Dirty::TARGET`.
    fn draw_target(&mut self) -> GlResult<Target> {
        let state = &mut self.framebuffer;
        state.seen_resizes = state.window(Side::Draw).map_or(0, |window| window.buffers.resizes());
        let buffers = self.buffers(Side::Draw)?;
        let attachment =
            |surface: &Surface| Attachment { image: surface.image.clone(), layer: surface.layer };
        let color = |surface: &Surface| {
            ColorAttachment::new(attachment(surface), surface.format.channels().unwrap_or(Channels::Rgba))
        };
        let target = Target {
            width: buffers.bounds.width(),
            height: buffers.bounds.height(),
            layers: 1,
            multisampled: buffers.multisampled,
            color: buffers.color.iter().map(|surface| surface.as_ref().map(color)).collect(),
            depth: buffers.depth.as_ref().map(attachment),
            stencil: buffers.stencil.as_ref().map(attachment),
        };
        self.framebuffer.target = buffers;
        Ok(target)
    }

    /// The pixels of the prepared target that pass the scissor test.
    pub(in crate::gl) fn drawable_area(&self) -> Rect {
        self.framebuffer.target.bounds.intersect(self.scissor().unwrap_or(Rect::EVERYTHING))
    }

    pub(in crate::gl) fn read_color_format(&mut self) -> Option<InternalFormat> {
        Some(self.buffers(Side::Read).ok()?.color.first()?.as_ref()?.format)
    }

    /// The buffer that such pixels are read from, or, for depth and stencil, both.
    pub(in crate::gl) fn read_surfaces(&mut self, components: Components) -> GlResult<[Option<Surface>; 2]> {
        let Buffers { multisampled, color, depth, stencil, .. } = self.buffers(Side::Read)?;
        if multisampled && self.framebuffer.object(Side::Read).is_some() {
            return Err(invalid_operation!(
                "a multisampled framebuffer object must be resolved by a blit first"
            ));
        }
        let need = |surface: Option<Surface>, name: &str| match surface {
            None => Err(invalid_operation!("there is no {name} buffer to read")),
            some => Ok(some),
        };
        let color = color.into_iter().next().flatten();
        Ok(match components {
            Components::Depth => [need(depth, "depth")?, None],
            Components::Stencil => [need(stencil, "stencil")?, None],
            Components::DepthStencil => [need(depth, "depth")?, need(stencil, "stencil")?],
            Components::ColorIndex => {
                [need(color.filter(|it| it.format.channels().is_none()), "colour index")?, None]
            }
            _ => [need(color, "colour")?, None],
        })
    }
}
