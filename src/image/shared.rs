//! Images that are shared between contexts and queued draws.

use std::ops::{Deref, DerefMut, Range};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use ferrogl_base::pool::{Access, Timeline, Work};

use crate::{Contents, Conversion, Format, OutOfMemory, Pixels, Rect, Threads, convert};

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

impl Image {
    /// An image of zeros.
    pub fn new(format: Format, [width, height, layers]: [u32; 3], samples: u32) -> Result<Self, OutOfMemory> {
        let slices = layers.checked_mul(samples).ok_or(OutOfMemory)?;
        Ok(Self::with_samples(Pixels::new(format, width, height, slices)?, samples))
    }

    /// The same, but its memory is not touched until it is used.
    pub fn reserved(format: Format, [width, height, layers]: [u32; 3]) -> Result<Self, OutOfMemory> {
        Pixels::reserved(format, width, height, layers).map(Self::from)
    }

    fn with_samples(pixels: Pixels, samples: u32) -> Self {
        let (format, size) = (pixels.format(), [pixels.width(), pixels.height(), pixels.layers() / samples]);
        let contents = Mutex::new(Contents::new(pixels));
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
        let mut contents = self.lock_as_it_is();
        contents.take_from_source();
        contents
    }

    fn lock_as_it_is(&self) -> MutexGuard<'_, Contents> {
        self.0.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The pixels once queued passes have drawn them; only those in `rect` are sure to be current.
    pub fn snapshot(&self, rect: Rect) -> Arc<Pixels> {
        self.timeline().wait(Access::Read);
        self.lock().snapshot(rect)
    }

    /// All the pixels as they are now, with their edges wrapped if there is the memory and they are not vast.
    pub fn snapshot_to_sample(&self) -> Arc<Pixels> {
        self.lock().snapshot_to_sample()
    }

    fn lock_to_change(&self) -> MutexGuard<'_, Contents> {
        self.timeline().wait(Access::Write);
        let contents = self.lock_as_it_is();
        self.count_change();
        contents
    }

    pub fn write(&self, rect: Rect) -> Result<ImageWriter<'_>, OutOfMemory> {
        let mut contents = self.lock_to_change();
        contents.take_from_source();
        contents.change(rect, 0..self.slices(), |_| true)?;
        Ok(ImageWriter(contents))
    }

    /// If `layers` are all there are, neither fills nor copies what lies wholly inside `rect`.
    pub fn overwrite(&self, rect: Rect, layers: Range<u32>) -> Result<ImageWriter<'_>, OutOfMemory> {
        let (mut contents, [width, height, _], depth) = (self.lock_to_change(), self.0.size, self.slices());
        let replaces = |area: Rect| layers == (0..depth) && rect.contains(area);
        if replaces(Rect::new(0, 0, width, height)) {
            contents.discard(|| Pixels::new(self.0.format, width, height, depth))?;
        }
        contents.take_from_source();
        contents.change(rect, layers.clone(), |tile| !replaces(tile))?;
        Ok(ImageWriter(contents))
    }

    /// Has `source` write every pixel before they are next used, which may be never.
    pub fn overwrite_later(
        &self,
        source: impl FnOnce(&mut Pixels) + Send + Sync + 'static,
    ) -> Result<(), OutOfMemory> {
        let mut contents = self.lock_to_change();
        contents.discard(|| Pixels::reserved(self.0.format, self.width(), self.height(), self.slices()))?;
        contents.source = Some(Box::new(source));
        Ok(())
    }

    /// Takes that back, if it has not happened yet.
    pub fn forget_source(&self) -> bool {
        self.lock_as_it_is().source.take().is_some()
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
                if let Ok(pixels) = target.change(Rect::EVERYTHING, 0..size[2], |_| true) {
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
        let contents = self.lock_as_it_is();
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
