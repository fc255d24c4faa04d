//! The compiler's allocations cannot fail, so it asks ahead whether there is room for them.

use crate::error::{Result, bail};

pub const OUT_OF_MEMORY: &str = "there is not enough memory";
/// What is taken without asking.
const FREE_BYTES: usize = 2 << 20;
/// The most that a token or an instruction takes, through all later passes.
const ITEM_BYTES: usize = 256;

/// The bytes that are known to be available.
pub struct Headroom(usize);

impl Headroom {
    pub fn new() -> Self {
        Self(FREE_BYTES)
    }

    pub fn cover(&mut self, items: usize) -> Result<()> {
        self.cover_bytes(items.saturating_mul(ITEM_BYTES))
    }

    /// Fails unless this many bytes, and half as many again, could be allocated now.
    pub fn cover_bytes(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.0 {
            self.0 = bytes.saturating_add(bytes / 2);
            let mut probe = Vec::<u8>::new();
            if std::hint::black_box(&mut probe).try_reserve_exact(self.0).is_err() {
                bail!(None, "{OUT_OF_MEMORY}");
            }
            std::hint::black_box(&probe);
        }
        Ok(())
    }
}
