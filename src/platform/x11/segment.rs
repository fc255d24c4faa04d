//! The memory from which the server takes a frame: shared through MIT-SHM where that works.

use super::Connection;
use super::xcb::{Destination, MAX_PAYLOAD, Xcb};
use std::sync::Arc;
use std::sync::atomic::Ordering;

pub enum Segment {
    Shared(Shared),
    Private(Vec<u32>),
}

pub struct Shared {
    connection: Arc<Connection>,
    opcode: u8,
    id: u32,
    memory: *mut [u32],
}

// SAFETY: the mapping belongs to this value alone; the server only reads it.
unsafe impl Send for Shared {}

impl Segment {
    pub fn new(connection: &Arc<Connection>, words: usize) -> Option<Self> {
        if let Some(shared) = Shared::new(connection, words) {
            return Some(Self::Shared(shared));
        }
        bytemuck::try_zeroed_vec(words).ok().map(Self::Private)
    }

    pub fn words(&mut self) -> &mut [u32] {
        match self {
            // SAFETY: the mapping lives as long as `shared`, which is borrowed.
            Self::Shared(shared) => unsafe { &mut *shared.memory },
            Self::Private(words) => words,
        }
    }

    /// Queues the image for the server. A shared one must not change until the server has taken it.
    pub fn put(&self, xcb: &Xcb, to: Destination, (width, height): (u32, u32)) {
        match self {
            Self::Shared(shared) => xcb.shm_put_image(shared.opcode, shared.id, to, (width, height)),
            Self::Private(words) => {
                let row = words.len() / height as usize;
                let rows_at_once = MAX_PAYLOAD / 4 / row;
                for (index, band) in words.chunks(row * rows_at_once).enumerate() {
                    let (top, size) = ((index * rows_at_once) as u32, (width, (band.len() / row) as u32));
                    xcb.put_image(to, top, size, bytemuck::cast_slice(band));
                }
            }
        }
    }
}

impl Shared {
    fn new(connection: &Arc<Connection>, words: usize) -> Option<Self> {
        // Over the network, the same number could name a stranger's segment on the server's machine.
        let is_local = connection.server.starts_with(':') || connection.server.starts_with("unix:");
        if !is_local || !connection.can_share_memory.load(Ordering::Relaxed) {
            return None;
        }
        let opcode = connection.extension("MIT-SHM")?.opcode;
        // SAFETY: plain system calls on a new segment; a failed `shmget` makes the others fail.
        let (shmid, address) = unsafe {
            let shmid = libc::shmget(libc::IPC_PRIVATE, words.checked_mul(4)?, libc::IPC_CREAT | 0o600);
            let address = libc::shmat(shmid, std::ptr::null(), 0);
            // Linux lets the server attach it still, and frees it however the process ends.
            libc::shmctl(shmid, libc::IPC_RMID, std::ptr::null_mut());
            (shmid, address)
        };
        if address as isize == -1 {
            return None;
        }
        let id = connection.xcb.shm_attach(opcode, shmid);
        connection.can_share_memory.store(id.is_some(), Ordering::Relaxed);
        let memory = std::ptr::slice_from_raw_parts_mut(address.cast(), words);
        let shared = Self { connection: connection.clone(), opcode, id: id.unwrap_or(0), memory };
        id.map(|_| shared)
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        self.connection.xcb.shm_detach(self.opcode, self.id);
        // SAFETY: this is the address that `shmat` gave, and no borrow of it is left.
        unsafe { libc::shmdt(self.memory.cast()) };
    }
}
