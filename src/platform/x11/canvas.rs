//! Shows frames in an X window or pixmap.
//!
//! Showing a frame waits for nothing. Two segments take turns, so the server copies one while the
//! program draws on. A geometry request follows each frame: its reply, collected when the segment is
//! next needed, says both that the server is done with it and how large the window is.

use super::pixels::PixelLayout;
use super::segment::Segment;
use super::xcb::{Destination, Pending};
use super::{Connection, Geometry, Visual, XID};
use crate::platform::frame::{Frame, Size};
use crate::platform::surface::Output;
use ferrogl_render::Shown;
use std::sync::Arc;

pub struct Canvas {
    connection: Arc<Connection>,
    destination: Destination,
    layout: PixelLayout,
    /// The one to use next, then the one last used.
    slots: [Option<Slot>; 2],
}

struct Slot {
    segment: Segment,
    size: Size,
    shown: Shown,
    receipt: Option<Pending>,
}

impl Canvas {
    /// `None` if our pixels cannot be converted for that drawable.
    pub fn new(
        connection: &Arc<Connection>,
        drawable: XID,
        geometry: Geometry,
        visual: Visual,
    ) -> Option<Self> {
        let (drawable, depth) = (drawable as u32, geometry.depth);
        let visual = if visual.depth == depth {
            visual
        } else {
            let visuals = connection.visuals(connection.screen_of_root(geometry.root)?);
            *visuals.iter().find(|other| other.depth == depth && other.class == visual.class)?
        };
        let layout = PixelLayout::new(connection, visual, depth)?;
        let destination = Destination { drawable, gc: connection.xcb.create_gc(drawable), depth };
        Some(Self { connection: connection.clone(), destination, layout, slots: [None, None] })
    }

    /// Replies come in order, so after any later one these have nothing to add.
    fn forget_receipts(&mut self) {
        for receipt in self.slots.iter_mut().flatten().filter_map(|slot| slot.receipt.take()) {
            self.connection.xcb.forget(receipt);
        }
    }
}

impl Output for Canvas {
    fn size(&mut self) -> Option<Size> {
        let geometry = self.connection.geometry(self.destination.drawable.into());
        self.forget_receipts();
        geometry.map(Geometry::size)
    }

    fn show(&mut self, frame: &mut Frame) -> Option<Size> {
        let (xcb, size) = (&self.connection.xcb, frame.size());
        let receipt = self.slots[0].as_mut().and_then(|slot| slot.receipt.take());
        let geometry = receipt.and_then(|receipt| xcb.geometry(receipt));

        let row_words = self.layout.words_in_row(size.0);
        if self.slots[0].as_ref().is_none_or(|slot| slot.size != size) {
            self.slots[0] = None;
            let segment = Segment::new(&self.connection, row_words * size.1 as usize)?;
            self.slots[0] = Some(Slot { segment, size, shown: Shown::default(), receipt: None });
        }
        let slot = self.slots[0].as_mut()?;
        if self.layout.is_ours() {
            frame.copy_to(slot.segment.words(), &mut slot.shown);
        } else {
            frame.read(|rows| {
                for (row, out) in rows.iter().zip(slot.segment.words().chunks_exact_mut(row_words)) {
                    self.layout.pack(row, bytemuck::cast_slice_mut(out));
                }
            });
        }
        slot.segment.put(&self.connection, self.destination, size);
        slot.receipt = Some(xcb.ask_geometry(self.destination.drawable));
        xcb.flush();
        self.slots.swap(0, 1);
        geometry.map(Geometry::size)
    }

    fn wait(&mut self) {
        self.connection.sync();
    }

    fn fetch(&mut self, frame: &mut Frame) {
        let row_bytes = 4 * self.layout.words_in_row(frame.size().0);
        self.connection.xcb.get_image(self.destination.drawable, frame.size(), |image| {
            frame.write(|y, row| self.layout.unpack(image.get(y * row_bytes..).unwrap_or_default(), row));
        });
    }

    fn last_shown(&mut self) -> Option<(Size, &[u32])> {
        let slot = self.slots[1].as_mut().filter(|_| self.layout.is_ours())?;
        Some((slot.size, slot.segment.words()))
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        self.forget_receipts();
        self.slots = [None, None];
        self.connection.xcb.free_gc(self.destination.gc);
        self.connection.xcb.flush();
    }
}

impl Geometry {
    pub fn size(self) -> Size {
        (self.width, self.height)
    }
}
