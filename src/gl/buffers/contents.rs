//! The bytes of a buffer object, which queued work may read or write.

use crate::gl::error::{GlResult, try_copy};
use ferrogl_base::pool::{Access, Timeline};
use parking_lot::Mutex;
use std::sync::Arc;

#[derive(Default)]
pub struct Contents {
    /// Queued draws share them, so a change makes a copy while they do.
    bytes: Arc<Vec<u8>>,
    /// Where they are instead while queued work writes them, and how many they are.
    lent: Option<(Arc<Lent>, usize)>,
    /// They have been changed under a queued draw: from then on draws copy the little that they use.
    pub is_streamed: bool,
}

#[derive(Default)]
pub struct Lent {
    pub timeline: Timeline,
    pub bytes: Mutex<Vec<u8>>,
}

impl Contents {
    #[inline]
    pub fn len(&self) -> usize {
        self.lent.as_ref().map_or(self.bytes.len(), |&(_, length)| length)
    }

    /// Waits for queued work that writes them.
    #[inline]
    pub fn get(&mut self) -> &mut Arc<Vec<u8>> {
        if let Some((lent, _)) = self.lent.take() {
            lent.timeline.wait(Access::Read);
            self.bytes = Arc::new(std::mem::take(&mut lent.bytes.lock()));
        }
        &mut self.bytes
    }

    pub fn get_mut(&mut self) -> GlResult<&mut Vec<u8>> {
        if Arc::get_mut(self.get()).is_none() {
            (self.bytes, self.is_streamed) = (Arc::new(try_copy(&self.bytes)?), true);
        }
        Ok(Arc::make_mut(&mut self.bytes))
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
