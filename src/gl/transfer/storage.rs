//! The images behind textures, renderbuffers and windows, and access to rectangles of them.

use crate::gl::context::Context;
use crate::gl::error::{GlResult, check_memory, non_negative};
use crate::gl::formats::{Base, InternalFormat};
use crate::gl::types::*;
use ferrogl_image::{Conversion, Format, Layout, PixelFormat, Pixels, View, ViewMut, convert, resolve};
use ferrogl_render::{Image, Rect, SAMPLES, Threads};
use std::sync::{Arc, Weak};

/// The pixels of a texture level or a renderbuffer.
#[derive(Clone)]
pub struct Storage {
    pub image: Image,
    /// The second half of a depth and stencil format.
    pub stencil: Option<Image>,
    /// Set if other objects may have the same images.
    pub sharing: Option<Sharing>,
}

#[derive(Clone)]
pub struct Sharing {
    /// The layer of the latest `SharedImage`, while that exists.
    pub(super) shared_layer: Weak<u32>,
    pub(super) own_layer: u32,
}

impl Storage {
    pub fn new(format: &InternalFormat, size: [u32; 3], multisampled: bool) -> GlResult<Self> {
        check_memory()?;
        let image = |format| Image::new(format, size, sample_count(multisampled));
        let stencil = (format.base == Base::DepthStencil).then(|| image(Format::Stencil8)).transpose()?;
        Ok(Self { image: image(format.stored)?, stencil, sharing: None })
    }

    /// Where its pixels start in the images: the target of an EGL image may be one slice of a volume.
    pub fn layer(&self) -> u32 {
        self.sharing.as_ref().map_or(0, |sharing| sharing.own_layer)
    }
}

/// One buffer of a framebuffer.
#[derive(Clone, PartialEq)]
pub struct Surface {
    pub image: Image,
    pub layer: u32,
    /// Its layers are the image's rows, as in an array of one-dimensional images.
    pub is_row: bool,
    pub format: InternalFormat,
}

/// The sides of an image, none of which may be negative.
pub fn image_size(size: [GLsizei; 3]) -> GlResult<[u32; 3]> {
    for (name, side) in ["width", "height", "depth"].into_iter().zip(size) {
        non_negative(name, side)?;
    }
    Ok(size.map(|side| side as u32))
}

pub fn sample_count(multisampled: bool) -> u32 {
    if multisampled { SAMPLES as u32 } else { 1 }
}

pub fn flat_size(rect: Rect) -> [u32; 3] {
    [rect.width(), rect.height(), 1]
}

/// Where `inner` starts within `outer`.
pub fn offset_in(outer: Rect, inner: Rect) -> [u32; 3] {
    [inner.left.abs_diff(outer.left), inner.bottom.abs_diff(outer.bottom), 0]
}

pub fn new_pixels(format: Format, [width, height, layers]: [u32; 3]) -> GlResult<Pixels> {
    Ok(Pixels::new(format, width, height, layers)?)
}

impl Surface {
    /// The first layer of an image.
    pub fn whole(image: Image, format: InternalFormat) -> Self {
        Self { image, layer: 0, is_row: false, format }
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(0, 0, self.image.width(), if self.is_row { 1 } else { self.image.height() })
    }

    /// How many its image has.
    pub fn layers(&self) -> u32 {
        if self.is_row { self.image.height() } else { self.image.layers() }
    }

    pub fn is_multisampled(&self) -> bool {
        self.samples() > 1
    }

    pub fn samples(&self) -> u32 {
        self.image.samples()
    }

    pub fn pixel_format(&self) -> PixelFormat {
        // The stencil half of a depth and stencil format is an image of its own.
        if self.image.format() == self.format.stored {
            self.format.pixel_format()
        } else {
            self.image.format().into()
        }
    }

    /// Where `rect` lies in a layer of the image.
    pub fn area(&self, rect: Rect) -> Rect {
        let ([x, y, _], [width, height, _]) = self.region(rect);
        Rect::new(x as i32, y as i32, width, height)
    }

    /// The origin and size of `rect` in the image, with all of its samples.
    pub fn region(&self, rect: Rect) -> ([u32; 3], [u32; 3]) {
        let [row, layer] = if self.is_row { [self.layer, 0] } else { [0, self.layer] };
        (
            [rect.left as u32, (rect.bottom as u32).wrapping_add(row), layer * self.samples()],
            [rect.width(), rect.height(), self.samples()],
        )
    }
}

/// Part of an image as it was at one moment. Drop it before writing to that image.
pub struct Snapshot {
    pixels: Arc<Pixels>,
    layout: Layout,
}

impl Snapshot {
    pub fn view(&self) -> View<'_> {
        View { layout: self.layout, bytes: self.pixels.data() }
    }

    /// With each pixel's samples combined into one.
    pub fn resolved(self) -> GlResult<Self> {
        let [width, height, samples] = self.layout.size();
        if samples == 1 {
            return Ok(self);
        }
        let mut pixels = new_pixels(self.pixels.format(), [width, height, 1])?;
        resolve(self.view(), pixels.view_mut(), &Threads);
        Ok(self.replaced(pixels))
    }

    /// A copy, which lets the image change at no cost.
    pub fn detached(self) -> GlResult<Self> {
        let mut pixels = new_pixels(self.pixels.format(), self.layout.size())?;
        convert(self.view(), pixels.view_mut().cast(self.layout.format), &Conversion::COPY, &Threads);
        Ok(self.replaced(pixels))
    }

    fn replaced(self, pixels: Pixels) -> Self {
        Self { layout: pixels.view().cast(self.layout.format).layout, pixels: Arc::new(pixels) }
    }
}

impl Context {
    /// Every sample of `rect`, which lies inside the surface.
    pub(in crate::gl) fn snapshot(&mut self, surface: &Surface, rect: Rect) -> Snapshot {
        let pixels = self.renderer.read(&surface.image, surface.area(rect));
        let (origin, size) = surface.region(rect);
        Snapshot { layout: pixels.view().crop(origin, size).cast(surface.pixel_format()).layout, pixels }
    }

    /// Lets `change` read and write every sample of `rect`, which lies inside the surface.
    pub(in crate::gl) fn modify(
        &mut self,
        surface: &Surface,
        rect: Rect,
        change: impl FnOnce(ViewMut),
    ) -> GlResult {
        let (origin, size) = surface.region(rect);
        let mut pixels = self.renderer.write(&surface.image, surface.area(rect))?;
        change(pixels.view_mut().crop(origin, size).cast(surface.pixel_format()));
        Ok(())
    }

    /// Has `fill` write all of a box, which lies inside the image.
    pub(in crate::gl) fn overwrite(
        &mut self,
        image: &Image,
        (origin, size): ([u32; 3], [u32; 3]),
        fill: impl FnOnce(ViewMut),
    ) -> GlResult {
        let rect = Rect::new(origin[0] as i32, origin[1] as i32, size[0], size[1]);
        let mut pixels = self.renderer.overwrite(image, rect, origin[2]..origin[2] + size[2])?;
        fill(pixels.view_mut().crop(origin, size));
        Ok(())
    }

    /// Has `fill` write all of `rect`, once for each sample, whose number it is given.
    pub(in crate::gl) fn overwrite_samples(
        &mut self,
        surface: &Surface,
        rect: Rect,
        fill: impl Fn(u32, ViewMut),
    ) -> GlResult {
        self.overwrite(&surface.image, surface.region(rect), |mut samples| {
            for sample in 0..surface.samples() {
                fill(sample, samples.reborrow().layer(sample).cast(surface.pixel_format()));
            }
        })
    }
}
