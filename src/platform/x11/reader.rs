//! Reads a pixmap as often as a compositor does: through MIT-SHM where that works.

use super::pixels::PixelLayout;
use super::segment::Shared;
use super::xcb::{Access, Destination};
use super::{Connection, Geometry, Visual, XID};
use crate::gl::ReadRow;
use crate::platform::Global;
use parking_lot::Mutex;
use std::sync::{Arc, Weak};

/// Where the server writes. A connection's readers share one, as large as the largest pixmap read so far.
type Inbox = Mutex<Option<Shared>>;

/// Each under the address of its connection, which its readers keep alive.
static INBOXES: Global<Vec<(usize, Weak<Inbox>)>> = Global::new(Vec::new());

fn inbox_of(connection: &Arc<Connection>) -> Arc<Inbox> {
    let address = Arc::as_ptr(connection).addr();
    INBOXES.with(|all| {
        all.retain(|(_, inbox)| inbox.strong_count() > 0);
        let known = all.iter().filter(|(owner, _)| *owner == address).find_map(|(_, inbox)| inbox.upgrade());
        known.unwrap_or_else(|| {
            let inbox = Arc::default();
            all.push((address, Arc::downgrade(&inbox)));
            inbox
        })
    })
}

pub struct PixmapReader {
    inbox: Arc<Inbox>,
    connection: Arc<Connection>,
    pixmap: u32,
    pub geometry: Geometry,
    layout: PixelLayout,
    /// A graphics context with the pixmap as its tile, which keeps the pixels once the program has freed their ID.
    keeper: u32,
}

impl PixmapReader {
    /// `None` if its pixels cannot be converted to ours.
    pub fn new(
        connection: &Arc<Connection>,
        pixmap: XID,
        geometry: Geometry,
        visual: Visual,
    ) -> Option<Self> {
        let layout = PixelLayout::of_drawable(connection, geometry, visual)?;
        let pixmap = pixmap as u32;
        let keeper = connection.xcb.create_tiling_gc(pixmap);
        Some(Self {
            connection: connection.clone(),
            pixmap,
            geometry,
            layout,
            keeper,
            inbox: inbox_of(connection),
        })
    }

    /// Lends the rows, top first, as they are after every request so far. `None` if the server does not give them.
    pub fn read<T>(&self, mut use_rows: impl FnMut(ReadRow) -> T) -> Option<T> {
        // The pixmap may be a redirected window of the program's own, with a frame on its way.
        self.connection.courier.deliver();
        self.read_from(self.pixmap, &mut use_rows).or_else(|| {
            let (xcb, Geometry { root, depth, .. }) = (&self.connection.xcb, self.geometry);
            let copy = xcb.create_pixmap(root, depth, self.geometry.size());
            xcb.fill(Destination { drawable: copy, gc: self.keeper, depth }, self.geometry.size());
            let result = self.read_from(copy, &mut use_rows);
            xcb.free_pixmap(copy);
            result
        })
    }

    fn read_from<T>(&self, drawable: u32, use_rows: &mut impl FnMut(ReadRow) -> T) -> Option<T> {
        let (layout, size) = (self.layout, self.geometry.size());
        let row_words = layout.words_in_row(size.0);
        let words = row_words * size.1 as usize;
        let mut lend = |image: &[u8]| {
            let image = image.get(..4 * words)?;
            Some(use_rows(&|y, row| layout.decode(&image[4 * row_words * y..], row)))
        };
        let mut inbox = self.inbox.lock();
        if inbox.as_mut().is_none_or(|shared| shared.words().len() < words) {
            // A window that is being dragged larger has a new pixmap for each frame.
            *inbox = Shared::new(&self.connection, words.checked_next_power_of_two()?, Access::Write);
        }
        if let Some(shared) = &mut *inbox {
            return lend(bytemuck::cast_slice(shared.get(drawable, size)?));
        }
        let mut result = None;
        self.connection.xcb.get_image(drawable, size, |image| result = lend(image));
        result
    }
}

impl Drop for PixmapReader {
    fn drop(&mut self) {
        self.connection.xcb.free_gc(self.keeper);
        self.connection.xcb.flush();
    }
}
