//! Images that are shared between contexts and queued draws, and cleared lazily.

use std::ops::{Deref, DerefMut, Range};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use ferrogl_base::pool::{Access, Timeline, Work};

use crate::{Conversion, Format, OutOfMemory, Pixels, Rect, Texel, Threads, convert};

/// The side of a tile. Its colour and depth together fit the first-level cache.
pub const TILE: usize = 64;

/// Counts the changes to the images that it watches, when they are asked for and not when queued work makes them.
#[derive(Clone, Default)]
pub struct Changes(Arc<AtomicUsize>);

impl Changes {
    pub fn watch(&self, image: &Image) {
        let mut watchers = image.0.watchers.lock().unwrap_or_else(PoisonError::into_inner);
        watchers.retain(|watcher| watcher.strong_count() > 0);
        watchers.push(Arc::downgrade(&self.0));
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.0.load(Ordering::Acquire)
    }
}

/// A handle to a texture level, a renderbuffer or a window's buffer. Clones are the same image.
///
/// Queued draws keep snapshots of the pixels, and a change copies them if any snapshot is alive.
#[derive(Clone)]
pub struct Image(Arc<Shared>);

struct Shared {
    format: Format,
    size: [u32; 3],
    samples: u32,
    watchers: Mutex<Vec<Weak<AtomicUsize>>>,
    is_rendered: AtomicBool,
    timeline: Timeline,
    contents: Mutex<Contents>,
}

pub struct Contents {
    pixels: Arc<Pixels>,
    /// For each tile of each layer, a value that it was cleared to and that memory does not hold yet.
    /// Empty if there is none.
    cleared: Vec<Option<Texel>>,
    /// What has changed since `Pixels::wrap_edges`, so that a small edit of a large texture stays cheap.
    unwrapped: Option<Region>,
}

/// Whole rows, in some layers. It may reach past the image.
#[derive(Clone)]
struct Region {
    rows: Range<u32>,
    layers: Range<u32>,
}

impl Region {
    const ALL: Self = Self { rows: 0..u32::MAX, layers: 0..u32::MAX };

    fn new(rect: Rect, layers: Range<u32>) -> Self {
        Self { rows: rect.bottom.max(0) as u32..rect.top.max(0) as u32, layers }
    }

    fn hull(self, other: Self) -> Self {
        let hull = |a: Range<u32>, b: Range<u32>| a.start.min(b.start)..a.end.max(b.end);
        Self { rows: hull(self.rows, other.rows), layers: hull(self.layers, other.layers) }
    }
}

impl Image {
    /// An image of zeros.
    pub fn new(format: Format, [width, height, layers]: [u32; 3], samples: u32) -> Result<Self, OutOfMemory> {
        let slices = layers.checked_mul(samples).ok_or(OutOfMemory)?;
        Ok(Self::with_samples(Pixels::new(format, width, height, slices)?, samples))
    }

    fn with_samples(pixels: Pixels, samples: u32) -> Self {
        let (format, size) = (pixels.format(), [pixels.width(), pixels.height(), pixels.layers() / samples]);
        let contents = Mutex::new(Contents {
            pixels: Arc::new(pixels),
            cleared: Vec::new(),
            unwrapped: Some(Region::ALL),
        });
        let (watchers, is_rendered, timeline) = Default::default();
        Self(Arc::new(Shared { format, size, samples, watchers, is_rendered, timeline, contents }))
    }

    #[inline]
    pub fn format(&self) -> Format {
        self.0.format
    }

    #[inline]
    pub fn width(&self) -> u32 {
        self.0.size[0]
    }

    #[inline]
    pub fn height(&self) -> u32 {
        self.0.size[1]
    }

    #[inline]
    pub fn layers(&self) -> u32 {
        self.0.size[2]
    }

    /// Its pixels have a slice for each sample of each layer, a layer's samples together.
    #[inline]
    pub fn samples(&self) -> u32 {
        self.0.samples
    }

    fn slices(&self) -> u32 {
        self.layers() * self.samples()
    }

    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    fn count_change(&self) {
        let watchers = self.0.watchers.lock().unwrap_or_else(PoisonError::into_inner);
        watchers.iter().filter_map(Weak::upgrade).for_each(|count| _ = count.fetch_add(1, Ordering::Release));
    }

    pub fn timeline(&self) -> &Timeline {
        &self.0.timeline
    }

    /// Call this once a pass that draws into the image is on its timeline.
    pub fn note_pass(&self) {
        self.0.is_rendered.store(true, Ordering::Relaxed);
        self.count_change();
    }

    /// Whether it has ever been drawn into. Other images' timelines need no attention.
    pub fn is_rendered(&self) -> bool {
        self.0.is_rendered.load(Ordering::Relaxed)
    }

    /// For work whose turn on the timeline has come.
    pub fn lock(&self) -> MutexGuard<'_, Contents> {
        self.0.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The pixels once queued passes have drawn them; only those in `rect` are sure to be current.
    pub fn snapshot(&self, rect: Rect) -> Arc<Pixels> {
        self.timeline().wait(Access::Read);
        self.lock().snapshot(rect)
    }

    /// All the pixels as they are now, with their edges wrapped if there is the memory and they are not vast.
    pub fn snapshot_to_sample(&self) -> Arc<Pixels> {
        let mut contents = self.lock();
        let _ = contents.fill_cleared(Rect::EVERYTHING);
        if let Some(Region { rows, layers }) = contents.unwrapped.clone()
            && !contents.pixels.is_vast()
            && let Ok(pixels) = contents.sole_copy()
        {
            pixels.wrap_edges(rows, layers);
            contents.unwrapped = None;
        }
        Arc::clone(&contents.pixels)
    }

    fn lock_to_change(&self) -> MutexGuard<'_, Contents> {
        self.timeline().wait(Access::Write);
        let contents = self.lock();
        self.count_change();
        contents
    }

    pub fn write(&self, rect: Rect) -> Result<ImageWriter<'_>, OutOfMemory> {
        let mut contents = self.lock_to_change();
        contents.fill_cleared(rect)?;
        contents.unshare(Region::new(rect, 0..self.slices()))?;
        Ok(ImageWriter(contents))
    }

    /// If `layers` are all there are, neither fills nor copies what lies wholly inside `rect`.
    pub fn overwrite(&self, rect: Rect, layers: Range<u32>) -> Result<ImageWriter<'_>, OutOfMemory> {
        let (mut contents, [width, height, _], depth) = (self.lock_to_change(), self.0.size, self.slices());
        let replaces = |area: Rect| layers == (0..depth) && rect.contains(area);
        if replaces(Rect::new(0, 0, width, height)) && contents.is_shared() {
            contents.pixels = Arc::new(Pixels::new(self.0.format, width, height, depth)?);
        }
        contents.unshare(Region::new(rect, layers.clone()))?;
        contents.take_cleared(rect, |tile| !replaces(tile))?;
        Ok(ImageWriter(contents))
    }

    /// Queues a copy of what fits to the lower left of `to`, which has the same format and slices. Without the
    /// memory, `to` stays as it was.
    pub fn copy_to(&self, to: &Self) {
        let (source, target) = (self.clone(), to.clone());
        let work =
            Work::new(vec![(self.timeline(), Access::Read), (to.timeline(), Access::Write)], move |_| {
                let size = [
                    source.width().min(target.width()),
                    source.height().min(target.height()),
                    target.slices(),
                ];
                let (source, mut target) = (source.lock().snapshot(Rect::EVERYTHING), target.lock());
                if target.fill_cleared(Rect::EVERYTHING).is_ok()
                    && let Ok(pixels) = target.unshare(Region::ALL)
                {
                    convert(
                        source.view().crop([0; 3], size),
                        pixels.view_mut().crop([0; 3], size),
                        &Conversion::COPY,
                        &Threads,
                    );
                }
            });
        to.note_pass();
        work.start();
    }

    /// How much a change would have to copy.
    pub fn shared_bytes(&self) -> usize {
        self.timeline().wait(Access::Write);
        let contents = self.lock();
        if contents.is_shared() { contents.pixels.data::<u8>().len() } else { 0 }
    }
}

impl From<Pixels> for Image {
    fn from(pixels: Pixels) -> Self {
        Self::with_samples(pixels, 1)
    }
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Image({:?} {:?})", self.0.format, self.0.size)
    }
}

/// Tiles across and up.
pub fn tile_counts(width: u32, height: u32) -> [usize; 2] {
    [width, height].map(|side| (side as usize).div_ceil(TILE))
}

impl Contents {
    pub fn pixels(&self) -> &Pixels {
        &self.pixels
    }

    pub fn snapshot(&mut self, rect: Rect) -> Arc<Pixels> {
        // Without the memory for a copy, the pixels from before the clear are the best there is.
        let _ = self.fill_cleared(rect);
        Arc::clone(&self.pixels)
    }

    fn is_shared(&self) -> bool {
        Arc::strong_count(&self.pixels) > 1
    }

    pub fn cleared(&self, tile: usize) -> Option<Texel> {
        self.cleared.get(tile).copied().flatten()
    }

    fn unshare(&mut self, changed: Region) -> Result<&mut Pixels, OutOfMemory> {
        self.unwrapped = self.unwrapped.take().into_iter().chain([changed]).reduce(Region::hull);
        self.sole_copy()
    }

    fn sole_copy(&mut self) -> Result<&mut Pixels, OutOfMemory> {
        if self.is_shared() {
            self.pixels = Arc::new(self.pixels.try_clone()?);
        }
        Arc::get_mut(&mut self.pixels).ok_or(OutOfMemory)
    }

    /// The pixels and each tile's pending clear, to render into.
    pub fn open(&mut self) -> Result<(&mut Pixels, &mut [Option<Texel>]), OutOfMemory> {
        let [across, up] = tile_counts(self.pixels.width(), self.pixels.height());
        self.cleared.resize(across * up * self.pixels.layers() as usize, None);
        self.unshare(Region::ALL)?;
        Ok((Arc::get_mut(&mut self.pixels).ok_or(OutOfMemory)?, &mut self.cleared))
    }

    fn fill_cleared(&mut self, rect: Rect) -> Result<(), OutOfMemory> {
        self.take_cleared(rect, |_| true)
    }

    /// Forgets the pending clears of the tiles that `rect` touches, after filling those that are `wanted`.
    fn take_cleared(&mut self, rect: Rect, wanted: impl Fn(Rect) -> bool) -> Result<(), OutOfMemory> {
        let (width, height) = (self.pixels.width(), self.pixels.height());
        let whole = Rect::new(0, 0, width, height);
        let rect = rect.intersect(whole);
        if self.cleared.is_empty() || rect.is_empty() {
            return Ok(());
        }
        let [across, up] = tile_counts(width, height);
        let [right, top] = tile_counts(rect.right as u32, rect.top as u32);
        for layer in 0..self.pixels.layers() {
            for row in rect.bottom as usize / TILE..top {
                for column in rect.left as usize / TILE..right {
                    let tile = (layer as usize * up + row) * across + column;
                    let area = tile_rect(column, row).intersect(whole);
                    if let Some(value) = self.cleared[tile].filter(|_| wanted(area)) {
                        fill(self.unshare(Region::new(area, layer..layer + 1))?, area, layer, value);
                    }
                    self.cleared[tile] = None;
                }
            }
        }
        if rect == whole {
            self.cleared.clear();
        }
        Ok(())
    }
}

pub fn tile_rect(column: usize, row: usize) -> Rect {
    Rect::new((column * TILE) as i32, (row * TILE) as i32, TILE as u32, TILE as u32)
}

fn fill(pixels: &mut Pixels, rect: Rect, layer: u32, value: Texel) {
    let size = pixels.format().size();
    let columns = rect.left as usize * size.bytes()..rect.right as usize * size.bytes();
    for y in rect.bottom as u32..rect.top as u32 {
        size.fill(&mut pixels.row_mut(y, layer)[columns.clone()], value);
    }
}

/// Sole access to an image's pixels. Drop it before using the image, or drawing, in any other way.
pub struct ImageWriter<'a>(MutexGuard<'a, Contents>);

impl Deref for ImageWriter<'_> {
    type Target = Pixels;

    fn deref(&self) -> &Pixels {
        &self.0.pixels
    }
}

impl DerefMut for ImageWriter<'_> {
    fn deref_mut(&mut self) -> &mut Pixels {
        Arc::get_mut(&mut self.0.pixels).expect("no snapshot is taken while the image is locked")
    }
}
