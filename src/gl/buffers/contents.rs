//! The bytes of a buffer object, which queued work may read or write.

use crate::gl::error::{GlResult, check_memory, out_of_memory};
use ferrogl_base::Bytes;
use ferrogl_base::pool::{Access, Timeline};
use parking_lot::Mutex;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

/// How long a change to pinned bytes waits for another thread's command to finish reading them.
const PATIENCE: Duration = Duration::from_secs(2);

/// Waiting for the draws that sample more than this is quicker than copying it.
const MOST_COPIED_TEXEL_BYTES: usize = 128 << 10;

/// Equal versions have equal bytes, even among different buffers.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Version {
    buffer: u32,
    changes: u64,
}

pub struct Contents {
    /// Queued draws share them, so a change makes a copy while they do.
    bytes: Arc<Bytes>,
    /// Where they are instead while queued work writes them, and how many they are.
    lent: Option<(Arc<Lent>, usize)>,
    version: Version,
    /// They have been changed under a queued draw: from then on draws copy the little that they use.
    is_streamed: bool,
    /// A persistent mapping points at them, so they must not move, and may change at any time.
    is_pinned: bool,
    /// A buffer texture has shared them, and such a one cannot tell which of them its draws use.
    is_sampled: bool,
}

#[derive(Default)]
pub struct Lent {
    pub timeline: Timeline,
    pub bytes: Mutex<Bytes>,
}

pub fn copied(bytes: &[u8]) -> GlResult<Bytes> {
    check_memory()?;
    Bytes::copied(bytes).ok_or_else(out_of_memory)
}

pub fn zeroed(length: usize) -> GlResult<Bytes> {
    check_memory()?;
    Bytes::zeroed(length).ok_or_else(out_of_memory)
}

impl Contents {
    pub fn new() -> Self {
        static BUFFERS: AtomicU32 = AtomicU32::new(0);
        let version = Version { buffer: BUFFERS.fetch_add(1, Ordering::Relaxed), changes: 0 };
        Self {
            bytes: Arc::default(),
            lent: None,
            version,
            is_streamed: false,
            is_pinned: false,
            is_sampled: false,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.lent.as_ref().map_or(self.bytes.len(), |&(_, length)| length)
    }

    /// `None` while they can change unnoticed.
    #[inline]
    pub fn version(&self) -> Option<Version> {
        (!self.is_pinned).then_some(self.version)
    }

    /// Whether a reference from `get` should be kept after the command has returned.
    #[inline]
    pub fn may_be_kept(&self) -> bool {
        !self.is_streamed && !self.is_pinned
    }

    /// Waits for queued work that writes them.
    #[inline]
    pub fn get(&mut self) -> &Arc<Bytes> {
        if let Some((lent, _)) = self.lent.take() {
            lent.timeline.wait(Access::Read);
            self.bytes = Arc::new(std::mem::take(&mut lent.bytes.lock()));
        }
        &self.bytes
    }

    /// As they are now, to keep for any time.
    pub fn snapshot(&mut self) -> GlResult<Arc<Bytes>> {
        Ok(if self.is_pinned { Arc::new(copied(self.get())?) } else { self.get().clone() })
    }

    /// Bytes for a texture to keep, the place of `range` in them, and how many a queued draw may be left alone with.
    pub fn share_texels(&mut self, range: Range<usize>) -> GlResult<(Arc<Bytes>, Range<usize>, usize)> {
        let length = range.len();
        if length <= MOST_COPIED_TEXEL_BYTES && !(self.may_be_kept() && self.len() <= MOST_COPIED_TEXEL_BYTES)
        {
            return Ok((Arc::new(copied(&self.get()[range])?), 0..length, length));
        }
        self.is_sampled = true;
        let left = if self.is_pinned { 0 } else { self.len().min(MOST_COPIED_TEXEL_BYTES) };
        Ok((self.get().clone(), range, left))
    }

    /// Whether draws that sample them are to finish before a change, which could not copy them or would take too long.
    pub fn is_held_by_textures(&mut self) -> bool {
        self.is_sampled && (self.is_pinned || self.len() > MOST_COPIED_TEXEL_BYTES) && self.is_shared()
    }

    pub fn is_shared(&mut self) -> bool {
        Arc::strong_count(self.get()) > 1
    }

    pub fn get_mut(&mut self) -> GlResult<&mut Bytes> {
        if self.is_shared() && self.is_pinned {
            self.wait_for_readers()?;
        } else if self.is_shared() {
            (self.bytes, self.is_streamed) = (Arc::new(copied(&self.bytes)?), true);
        }
        self.version.changes += 1;
        Arc::get_mut(&mut self.bytes).ok_or_else(out_of_memory)
    }

    #[cold]
    fn wait_for_readers(&mut self) -> GlResult {
        let start = Instant::now();
        while self.is_shared() {
            if start.elapsed() > PATIENCE {
                return Err(out_of_memory());
            }
            std::thread::yield_now();
        }
        Ok(())
    }

    pub fn replace(&mut self, bytes: Bytes) {
        (self.bytes, self.lent) = (Arc::new(bytes), None);
        self.version.changes += 1;
    }

    pub fn pin(&mut self) -> GlResult {
        self.get_mut()?;
        self.is_pinned = true;
        Ok(())
    }

    pub fn unpin(&mut self) {
        self.is_pinned = false;
        self.version.changes += 1;
    }

    /// For work that takes a place on the timeline before these are next used.
    pub fn lend(&mut self) -> GlResult<Arc<Lent>> {
        if let Some((lent, _)) = &self.lent {
            return Ok(lent.clone());
        }
        let (length, bytes) = (self.len(), std::mem::take(self.get_mut()?).into());
        Ok(self.lent.insert((Arc::new(Lent { bytes, ..Lent::default() }), length)).0.clone())
    }
}
