//! The compiler's allocations cannot fail, so it asks ahead whether there is room for them.

use crate::error::{Error, OUT_OF_MEMORY, Result};

/// What is taken without asking.
const FREE_BYTES: usize = 2 << 20;
/// The most that a token or an instruction takes, through all later passes.
const ITEM_BYTES: usize = 256;

/// The bytes that are known to be available.
pub struct Headroom(usize);

impl Default for Headroom {
    fn default() -> Self {
        Self(FREE_BYTES)
    }
}

impl Headroom {
    pub fn cover(&mut self, items: usize) -> Result<()> {
        self.cover_bytes(items.saturating_mul(ITEM_BYTES))
    }

    /// Fails unless this many bytes, and half as many again, could be allocated now.
    pub fn cover_bytes(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.0 {
            self.0 = bytes.saturating_add(bytes / 2);
            let mut probe = Vec::<u8>::new();
            if std::hint::black_box(&mut probe).try_reserve_exact(self.0).is_err() {
                return Err(Error::new(None, format_args!("{OUT_OF_MEMORY}")));
            }
            std::hint::black_box(&probe);
        }
        Ok(())
    }
}
