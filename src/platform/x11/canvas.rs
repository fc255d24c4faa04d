//! Shows frames in an X window or pixmap.
//!
//! Showing a frame waits for nothing. Two segments take turns, so the server copies one while the program
//! draws on. A geometry request follows each frame, and its reply says that the server is done with it.
//!
//! Only if the window may have been resized does another go ahead of the frame, to be answered while that is drawn.
//!
//! While a program does nothing on its connection but swap, a swap does not even wait for the frame to be
//! drawn: a worker sends it through the courier.

use super::pixels::PixelLayout;
use super::segment::Segment;
use super::xcb::{Destination, GeometryEvents, Pending, Xcb};
use super::{Connection, Geometry, Opened, Visual, XID};
use crate::platform::frame::{Frame, Size};
use crate::platform::surface::Output;
use ferrogl_base::pool::{self, Work};
use ferrogl_render::Shown;
use parking_lot::Mutex;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Swaps in a row with no request of the program's between them, after which it is taken to be animating.
const QUIET_SWAPS: u32 = 4;
/// Handing a frame to a worker costs about 0.1 ms. It is won back if a frame takes as long as the first of these, or
/// the program's own work on it as long as the second.
const WORTH_HANDING_OVER: [Duration; 2] = [Duration::from_millis(2), Duration::from_micros(250)];

pub struct Canvas {
    connection: Arc<Connection>,
    destination: Destination,
    layout: PixelLayout,
    /// The one to use next, then the one last used.
    slots: [Option<Slot>; 2],
    /// The last frame, if the courier has it, and where its slot then ends up.
    swapped: Option<(Arc<Work>, LentSlot)>,
    uses_courier: bool,
    geometry_events: Option<GeometryEvents>,
    /// Whether a receipt has given another size, or none is known yet.
    doubts_size: bool,
    quiet_swaps: u32,
    foreign_requests: u32,
    /// When the last swap began, and when it ended.
    last_swap: [Instant; 2],
    /// Running means of the times from those to the next.
    frame_times: [Duration; 2],
    /// Keeps a display of our own open, until the fields above are done with it.
    pub opened: Option<Arc<Opened>>,
}

type LentSlot = Arc<Mutex<Option<Slot>>>;

struct Slot {
    segment: Segment,
    size: Size,
    shown: Shown,
    receipt: Option<Pending>,
    went_by_courier: bool,
}

impl Slot {
    fn send(&mut self, xcb: &Xcb, to: Destination, by_courier: bool) {
        self.segment.put(xcb, to, self.size);
        (self.receipt, self.went_by_courier) = (Some(xcb.ask_geometry(to.drawable)), by_courier);
        xcb.flush();
    }

    /// With the connection that it is to be collected on.
    fn take_receipt<'a>(&mut self, connection: &'a Connection) -> Option<(&'a Xcb, Pending)> {
        Some((
            if self.went_by_courier { connection.courier.xcb()? } else { &connection.xcb },
            self.receipt.take()?,
        ))
    }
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
        let layout = PixelLayout::of_drawable(connection, geometry, visual)?;
        let destination = Destination { drawable, gc: connection.xcb.create_gc(drawable), depth };
        Some(Self {
            connection: connection.clone(),
            destination,
            layout,
            slots: [None, None],
            swapped: None,
            uses_courier: false,
            geometry_events: connection.xcb.watch_geometry(drawable),
            doubts_size: true,
            quiet_swaps: 0,
            foreign_requests: 0,
            last_swap: [Instant::now(); 2],
            frame_times: [Duration::ZERO; 2],
            opened: None,
        })
    }

    /// Waits until the last frame has been sent.
    fn take_slot_back(&mut self) {
        if let Some((frame, slot)) = self.swapped.take() {
            frame.finish();
            self.slots[1] = slot.lock().take();
        }
    }

    /// Frames must not overtake each other when they change connections.
    fn choose_connection(&mut self, uses_courier: bool) {
        let connection = &self.connection;
        match (std::mem::replace(&mut self.uses_courier, uses_courier), uses_courier) {
            (false, true) => connection.sync(),
            (true, false) => {
                connection.courier.deliver();
                // Frames that the server has yet to take from the courier then fail.
                if connection.courier.xcb().is_some_and(Xcb::has_timed_out) {
                    connection.xcb.free_gc(self.destination.gc);
                    self.destination.gc = connection.xcb.create_gc(self.destination.drawable);
                }
            }
            _ => {}
        }
    }

    /// A slot of this size that the server is done with.
    fn next_slot(&mut self, size: Size) -> Option<Slot> {
        self.take_slot_back();
        let receipt = self.slots[0].as_mut().and_then(|slot| slot.take_receipt(&self.connection));
        self.doubts_size = receipt
            .and_then(|(xcb, receipt)| xcb.geometry(receipt))
            .is_some_and(|window| window.size() != size);
        let slot = match self.slots[0].take().filter(|slot| slot.size == size) {
            Some(slot) => slot,
            None => {
                let segment =
                    Segment::new(&self.connection, self.layout.words_in_row(size.0) * size.1 as usize)?;
                Slot { segment, size, shown: Shown::default(), receipt: None, went_by_courier: false }
            }
        };
        self.slots.swap(0, 1);
        Some(slot)
    }

    /// Has `show` send a frame of this size. Returns the window's, if it may have changed.
    fn with_next_slot(&mut self, size: Size, show: impl FnOnce(&mut Self, Slot)) -> Option<Size> {
        let xcb = &self.connection.xcb;
        // One of the program's requests may be a resize that the server has yet to see.
        let requests = xcb.foreign_requests();
        let is_quiet = std::mem::replace(&mut self.foreign_requests, requests) == requests;
        if !is_quiet {
            self.quiet_swaps = 0;
        }
        let has_news = self.geometry_events.as_ref().is_none_or(|events| xcb.take_events(events));
        let question =
            (has_news || !is_quiet || self.doubts_size).then(|| xcb.ask_geometry(self.destination.drawable));
        question.as_ref().inspect(|_| xcb.flush());
        if let Some(slot) = self.next_slot(size) {
            show(self, slot);
        }
        self.connection.xcb.geometry(question?).map(Geometry::size)
    }

    fn is_animating_slowly(&mut self) -> bool {
        if self.frame_times.iter().zip(WORTH_HANDING_OVER).all(|(&mean, worth)| mean < worth) {
            self.quiet_swaps = 0;
            return false;
        }
        self.quiet_swaps = QUIET_SWAPS.min(self.quiet_swaps + 1);
        self.quiet_swaps == QUIET_SWAPS
    }

    fn show_now(&mut self, frame: &mut Frame, mut slot: Slot) {
        self.choose_connection(false);
        if self.layout.is_ours() {
            frame.copy_to(slot.segment.words(), &mut slot.shown);
        } else {
            frame.read(|rows| {
                for (row, out) in rows
                    .iter()
                    .zip(slot.segment.words().chunks_exact_mut(self.layout.words_in_row(slot.size.0)))
                {
                    self.layout.pack(row, bytemuck::cast_slice_mut(out));
                }
            });
        }
        slot.send(&self.connection.xcb, self.destination, false);
        self.slots[1] = Some(slot);
    }

    fn show_later(&mut self, frame: &mut Frame, slot: Slot) {
        self.choose_connection(true);
        let (courier, to, kept) =
            (self.connection.courier.clone(), self.destination, Arc::new(Mutex::new(Some(slot))));
        // The worker only borrows the slot, since dropping one would use the program's connection.
        let lent = kept.clone();
        let work = frame.renderer.present_later(&frame.image, move |picture| {
            if let (Some(slot), Some(xcb)) = (&mut *lent.lock(), courier.xcb()) {
                picture.copy_to(slot.segment.words(), slot.size.0 as usize, &mut slot.shown);
                slot.send(xcb, to, true);
            }
        });
        self.connection.courier.expect(work.clone());
        self.swapped = Some((work, kept));
    }
}

impl Output for Canvas {
    fn size(&mut self) -> Option<Size> {
        self.connection.geometry(self.destination.drawable.into()).map(Geometry::size)
    }

    fn show(&mut self, frame: &mut Frame) -> Option<Size> {
        self.with_next_slot(frame.size(), |canvas, slot| canvas.show_now(frame, slot))
    }

    fn swap(&mut self, frame: &mut Frame) -> Option<Size> {
        let began = Instant::now();
        for ((mean, since), worth) in self.frame_times.iter_mut().zip(self.last_swap).zip(WORTH_HANDING_OVER)
        {
            *mean = (3 * *mean + (began - since).min(2 * worth)) / 4;
        }
        let size = self.with_next_slot(frame.size(), |canvas, slot| {
            let may_lag = canvas.layout.is_ours()
                && matches!(slot.segment, Segment::Shared(_))
                // Only Xlib lets us hold the program's requests back.
                && canvas.connection.xlib.is_some()
                && pool::has_workers()
                && canvas.is_animating_slowly()
                && canvas.connection.courier.is_ready(&canvas.connection.server);
            if may_lag { canvas.show_later(frame, slot) } else { canvas.show_now(frame, slot) }
        });
        self.last_swap = [began, Instant::now()];
        size
    }

    /// A program that waits for its frames gains nothing by the courier.
    fn finish_swaps(&mut self) {
        self.quiet_swaps = 0;
        self.connection.courier.deliver();
    }

    fn keeps_shown(&self) -> bool {
        self.layout.is_ours() && (self.slots[1].is_some() || self.swapped.is_some())
    }

    fn is_visible(&mut self) -> Option<bool> {
        self.connection.xcb.window(self.destination.drawable).map(|window| window.is_viewable)
    }

    fn wait(&mut self) {
        self.connection.sync();
    }

    fn fetch(&mut self, frame: &mut Frame) {
        self.finish_swaps();
        let row_bytes = 4 * self.layout.words_in_row(frame.size().0);
        self.connection.xcb.get_image(self.destination.drawable, frame.size(), |image| {
            frame.write(|y, row| self.layout.unpack(image.get(y * row_bytes..).unwrap_or_default(), row));
        });
    }

    fn last_shown(&mut self) -> Option<(Size, &[u32])> {
        self.take_slot_back();
        let slot = self.slots[1].as_mut().filter(|_| self.layout.is_ours())?;
        Some((slot.size, slot.segment.words()))
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        self.take_slot_back();
        self.connection.courier.deliver();
        let receipts = self.slots.iter_mut().flatten().filter_map(|slot| slot.take_receipt(&self.connection));
        receipts.for_each(|(xcb, receipt)| xcb.forget(receipt));
        if let Some(events) = self.geometry_events.take() {
            self.connection.xcb.stop_watching(events);
        }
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
