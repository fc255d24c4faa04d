//! From the bound framebuffers to the images that are drawn into and read from.

use super::attachment::{DEPTH, Images, STENCIL};
use super::selection::{BACK, FRONT, Selection, buffer_bits};
use super::side::Side;
use super::window::WindowBinding;
use crate::gl::constants::*;
use crate::gl::context::Context;
use crate::gl::dirty::Dirty;
use crate::gl::enables::Enable;
use crate::gl::enumerated::nth;
use crate::gl::error::{GlError, GlResult, Name, gl_error, invalid_operation};
use crate::gl::formats::InternalFormat;
use crate::gl::limits::COLOR_ATTACHMENTS;
use crate::gl::transfer::Surface;
use crate::gl::types::*;
use ferrogl_image::{Channels, Components};
use ferrogl_render::{ColorAttachment, Image, Rect, Target};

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
    /// Up to the last that is not `GL_NONE`. One may stand for both the front and the back.
    pub draw_buffers: usize,
    pub(super) has_front: bool,
    kinds: ColorKinds,
}

/// What state depends on, of the formats of the draw buffers.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ColorKinds {
    pub has_floats: bool,
    pub has_integers: bool,
    pub first_is_integer: bool,
}

impl ColorKinds {
    fn of(formats: impl Iterator<Item = Option<InternalFormat>>) -> Self {
        let mut kinds = Self::default();
        for (buffer, format) in formats.enumerate().filter_map(|(buffer, format)| Some((buffer, format?))) {
            kinds.has_floats |= format.is_float();
            kinds.has_integers |= format.is_integer();
            kinds.first_is_integer |= buffer == 0 && format.is_integer();
        }
        kinds
    }

    pub fn are_fixed_point(self) -> bool {
        !self.has_floats && !self.has_integers
    }
}

/// `Buffers`, with all of each attachment's layers.
#[derive(Default)]
struct Selected {
    /// Of every attachment, selected or not.
    bounds: Rect,
    layers: u32,
    multisampled: bool,
    color: Vec<Option<Images>>,
    depth: Option<Images>,
    stencil: Option<Images>,
    draw_buffers: usize,
    has_front: bool,
}

impl From<Selected> for Buffers {
    fn from(
        Selected { bounds, multisampled, color, depth, stencil, draw_buffers, has_front, .. }: Selected,
    ) -> Self {
        let kinds = ColorKinds::of(color.iter().map(|images| Some(images.as_ref()?.surface.format)));
        let surface = |images: Option<Images>| Some(images?.surface);
        let (color, depth, stencil) =
            (color.into_iter().map(surface).collect(), surface(depth), surface(stencil));
        Self { bounds, multisampled, color, depth, stencil, draw_buffers, has_front, kinds }
    }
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
fn selected_names(selection: &Selection, side: Side) -> &[GLenum] {
    let names = if side == Side::Draw { &selection.draw[..] } else { std::slice::from_ref(&selection.read) };
    &names[..names.iter().rposition(|&name| name != GL_NONE).map_or(0, |last| last + 1)]
}

pub fn color_point(buffer: GLenum) -> Option<usize> {
    nth(buffer, GL_COLOR_ATTACHMENT0, COLOR_ATTACHMENTS)
}

impl Context {
    pub(super) fn buffers(&mut self, side: Side) -> GlResult<Buffers> {
        self.selected(side).map(Buffers::from)
    }

    fn selected(&mut self, side: Side) -> GlResult<Selected> {
        let state = &self.framebuffer;
        let Some(object) = state.object(side) else {
            let window = state.window(side).ok_or_else(|| incomplete(side, GL_FRAMEBUFFER_UNDEFINED))?;
            return self.selected_of_window(&window.clone(), side);
        };
        let framebuffer = object.state.lock();
        let mut all = framebuffer.images(self.capabilities).map_err(|status| incomplete(side, status))?;
        let (present, names) = (|| all.iter().flatten(), selected_names(&framebuffer.selection, side));
        Ok(Selected {
            bounds: present().map(|images| images.surface.bounds()).fold(Rect::EVERYTHING, Rect::intersect),
            layers: present().map(Images::layers).max().unwrap_or(1),
            multisampled: present().any(|images| images.surface.is_multisampled()),
            color: names.iter().map(|&name| all.get_mut(color_point(name)?)?.take()).collect(),
            depth: all[DEPTH].take(),
            stencil: all[STENCIL].take(),
            draw_buffers: names.len(),
            has_front: false,
        })
    }

    fn selected_of_window(&mut self, window: &WindowBinding, side: Side) -> GlResult<Selected> {
        let (format, selection) = (window.format(), self.framebuffer.window_selection);
        let (names, images) =
            (selected_names(&selection, side), |image, format| Images::from(Surface::whole(image, format)));
        let back = images(window.buffers.back(), format.color());
        let mut selected = Selected {
            layers: 1,
            multisampled: format.multisampled,
            depth: window
                .buffers
                .depth()
                .zip(format.depth_format())
                .map(|(image, format)| images(image, format)),
            stencil: window.buffers.stencil().map(|it| images(it, InternalFormat::known(GL_STENCIL_INDEX8))),
            draw_buffers: names.len(),
            ..Selected::default()
        };
        for &name in names {
            let bits = buffer_bits(name)?;
            // A context that chose the back buffer may since have been bound to a surface without one.
            if bits & FRONT != 0 || bits != 0 && !format.has_two_buffers() {
                selected.color.push(Some(images(self.current_front(window)?, format.color())));
                selected.has_front = true;
            }
            if bits & BACK != 0 && format.has_two_buffers() || bits == 0 {
                selected.color.push((bits != 0).then(|| back.clone()));
            }
        }
        // Another thread may have resized the window between one image and the next.
        let all = selected.color.iter().chain([&selected.depth, &selected.stencil]).flatten();
        selected.bounds =
            all.map(|images| images.surface.bounds()).fold(back.surface.bounds(), Rect::intersect);
        Ok(selected)
    }

    /// Of the draw framebuffer, whether or not it is prepared or complete.
    pub fn color_kinds(&self) -> ColorKinds {
        let state = &self.framebuffer;
        if !self.dirty.contains(Dirty::TARGET) && !self.has_unseen_changes() {
            return state.target.kinds;
        }
        let Some(object) = state.object(Side::Draw) else {
            return ColorKinds::of(state.window_format(Side::Draw).iter().map(|window| Some(window.color())));
        };
        let framebuffer = object.state.lock();
        let format =
            |point: usize| Some(framebuffer.attachments[point].as_ref()?.images(point)?.surface.format);
        ColorKinds::of(framebuffer.selection.draw.iter().map(|&name| format(color_point(name)?)))
    }

    pub(in crate::gl) fn notice_color_kinds(&mut self, kinds: ColorKinds) {
        if std::mem::replace(&mut self.framebuffer.derived_kinds, kinds) != kinds {
            self.dirty |= Dirty::VERTEX | Dirty::FRAGMENT;
        }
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
        let (selected, encodes) = (self.selected(Side::Draw)?, self.is_on(Enable::FRAMEBUFFER_SRGB));
        let color = |(place, images): (usize, &Option<Images>)| {
            let (images, format) = images.as_ref().map(|images| (images, images.surface.format))?;
            // Tiles hold each buffer apart, so what an image that came twice kept would depend on where passes end.
            if selected.color[..place].iter().flatten().any(|earlier| earlier.surface == images.surface) {
                return None;
            }
            let channels = format.channels().unwrap_or(Channels::Rgba);
            let mut color = ColorAttachment::new(images.render(), channels, encodes && format.srgb);
            color.follows_first = place >= selected.draw_buffers;
            Some(color)
        };
        let target = Target {
            width: selected.bounds.width(),
            height: selected.bounds.height(),
            layers: selected.layers,
            multisampled: selected.multisampled,
            color: selected.color.iter().enumerate().map(color).collect(),
            depth: selected.depth.as_ref().map(Images::render),
            stencil: selected.stencil.as_ref().map(Images::render),
        };
        self.framebuffer.target = selected.into();
        self.notice_color_kinds(self.framebuffer.target.kinds);
        Ok(target)
    }

    /// Of the prepared target.
    pub(in crate::gl) fn target_height(&self) -> u32 {
        self.framebuffer.target.bounds.height()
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
