//! The way through the pixel transfer operations that all pixel paths share.

use super::modes::PixelState;
use super::storage::new_pixels;
use crate::gl::context::Context;
use crate::gl::error::{GlResult, out_of_memory};
use ferrogl_image::{
    Conversion, Encoding, Format, Mapping, PixelFormat, PixelMaps, Pixels, Serial, Swizzle, Transfer,
    TransferModes, View, ViewMut, convert, stretch_nearest, zeroed_vec,
};
use ferrogl_render::Threads;
use std::sync::Arc;

/// An image after pixel transfer. Unless the imaging subset is at work, the operations are put off
/// until it is written, so that it goes from source to destination in one pass.
pub struct Transferred<'a>(Stage<'a>);

enum Stage<'a> {
    Pending { source: View<'a>, before: Swizzle, modes: TransferModes, maps: Arc<PixelMaps> },
    Done(Pixels),
}

impl Transferred<'_> {
    fn view(&self) -> View<'_> {
        match &self.0 {
            Stage::Pending { source, .. } => *source,
            Stage::Done(pixels) => pixels.view(),
        }
    }

    pub fn size(&self) -> [u32; 3] {
        self.view().size()
    }

    /// Fills `target` from the part that `select` picks. `finish` gives the steps after the transfer.
    pub fn write_part(&self, select: impl FnOnce(View) -> View, target: ViewMut, finish: Conversion) {
        convert(select(self.view()), target, &self.conversion(finish), &Threads);
    }

    /// A new image, whose bytes mean `pixel_format`. It must not be empty.
    pub fn to_stored(
        &self,
        stored: Format,
        pixel_format: PixelFormat,
        finish: Conversion,
    ) -> GlResult<Pixels> {
        let (source, conversion) = (self.view(), self.conversion(finish));
        Ok(Pixels::written(stored, source.size(), &Threads, &|origin, target| {
            convert(source.crop(origin, target.size()), target.cast(pixel_format), &conversion, &Serial);
        })?)
    }

    fn conversion<'a>(&'a self, finish: Conversion<'a>) -> Conversion<'a> {
        match &self.0 {
            Stage::Pending { before, modes, maps, .. } => {
                Conversion { before: *before, transfer: Some(Transfer { modes, maps }), ..finish }
            }
            Stage::Done(_) => finish,
        }
    }

    /// Has `write` take the pixels that the mappings pick for an image of `size`, before any is converted.
    pub fn picked<R>(
        &self,
        mappings: [Mapping; 2],
        size: [u32; 3],
        write: impl FnOnce(&Transferred) -> R,
    ) -> GlResult<R> {
        let layout = self.view().layout.resized(size).ok_or_else(out_of_memory)?;
        let mut bytes = zeroed_vec(layout.extent())?;
        stretch_nearest(self.view(), ViewMut { layout, bytes: &mut bytes }, mappings, &Threads);
        let source = View { layout, bytes: &bytes };
        Ok(write(&Transferred(match &self.0 {
            Stage::Pending { before, modes, maps, .. } => {
                Stage::Pending { source, before: *before, modes: *modes, maps: maps.clone() }
            }
            Stage::Done(_) => Stage::Pending {
                source,
                before: Swizzle::IDENTITY,
                modes: TransferModes::IDENTITY,
                maps: Arc::default(),
            },
        })))
    }

    pub fn has_whole_bytes(&self) -> bool {
        self.view().layout.format.encoding != Encoding::Bitmap
    }

    pub fn write(&self, target: ViewMut, finish: Conversion) {
        self.write_part(|all| all, target, finish);
    }
}

impl Context {
    /// For depths and indices, or for colours when the imaging subset is idle.
    pub(in crate::gl) fn transfer_values<'a>(&self, source: View<'a>, before: Swizzle) -> Transferred<'a> {
        let PixelState { modes, maps, .. } = &self.pixel;
        Transferred(Stage::Pending { source, before, modes: modes.transfer, maps: maps.clone() })
    }

    /// For colours, and indices that become colours; `None` if a histogram or minmax sink takes them.
    ///
    /// `dimensions` selects the convolution filter, which may change the size.
    pub(in crate::gl) fn transfer_colors<'a>(
        &mut self,
        source: View<'a>,
        before: Swizzle,
        dimensions: usize,
    ) -> GlResult<Option<Transferred<'a>>> {
        let pending = self.transfer_values(source, before);
        if self.imaging_is_idle() || source.layout.format.is_integer {
            return Ok(Some(pending));
        }
        let mut colors = new_pixels(Format::RgbaF32, source.size())?;
        pending.write(colors.view_mut(), Conversion::COPY);
        Ok(self.apply_imaging(colors, dimensions)?.map(|colors| Transferred(Stage::Done(colors))))
    }

    /// Whether pixel transfer leaves the pixels of a colour buffer as they are.
    pub(in crate::gl) fn transfer_is_idle(&self) -> bool {
        self.pixel.modes.transfer == TransferModes::IDENTITY && self.imaging_is_idle()
    }
}
