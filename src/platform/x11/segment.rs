//! The memory from which the server takes a frame: shared through MIT-SHM where that works.

use super::Connection;
use super::xcb::{Access, Destination, MAX_PAYLOAD, Xcb};
use crate::platform::mapping::Mapping;
use std::ptr::null_mut;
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
    memory: Mapping,
}

impl Segment {
    pub fn new(connection: &Arc<Connection>, words: usize) -> Option<Self> {
        if let Some(shared) = Shared::new(connection, words, Access::Read) {
            return Some(Self::Shared(shared));
        }
        bytemuck::try_zeroed_vec(words).ok().map(Self::Private)
    }

    pub fn words(&mut self) -> &mut [u32] {
        match self {
            Self::Shared(shared) => shared.words(),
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
    pub fn new(connection: &Arc<Connection>, words: usize, access: Access) -> Option<Self> {
        if !connection.can_share_memory.load(Ordering::Relaxed) {
            return None;
        }
        let Some(opcode) = connection.extension("MIT-SHM").map(|codes| codes.opcode) else {
            connection.can_share_memory.store(false, Ordering::Relaxed);
            return None;
        };
        let bytes = words.checked_mul(4)?;
        let (id, memory) = share_file(&connection.xcb, opcode, bytes, access)
            .or_else(|| share_system_v(connection, opcode, bytes, access))?;
        Some(Self { connection: connection.clone(), opcode, id, memory })
    }

    pub fn words(&mut self) -> &mut [u32] {
        self.memory.words()
    }

    /// Has the server write a drawable's pixels here.
    pub fn get(&mut self, drawable: u32, size: (u32, u32)) -> Option<&[u32]> {
        self.connection.xcb.shm_get_image(self.opcode, self.id, drawable, size).then(|| &*self.words())
    }
}

/// A descriptor means the same to a server outside the program's container.
fn share_file(xcb: &Xcb, opcode: u8, bytes: usize, access: Access) -> Option<(u32, Mapping)> {
    let (file, memory) = Mapping::of_new_file(bytes)?;
    Some((xcb.shm_attach_file(opcode, file, access)?, memory))
}

/// For servers before MIT-SHM 1.2.
fn share_system_v(
    connection: &Connection,
    opcode: u8,
    bytes: usize,
    access: Access,
) -> Option<(u32, Mapping)> {
    // SAFETY: plain system calls on a new segment; a failed `shmget` makes the others fail.
    let (shmid, address) = unsafe {
        let shmid = libc::shmget(libc::IPC_PRIVATE, bytes, libc::IPC_CREAT | 0o600);
        let address = libc::shmat(shmid, std::ptr::null(), 0);
        // Linux lets the server attach it still, and frees it however the process ends.
        libc::shmctl(shmid, libc::IPC_RMID, null_mut());
        (shmid, address)
    };
    // SAFETY: it is the result of `shmat`.
    let memory = unsafe { Mapping::new(address, bytes) }?;
    let id = connection.xcb.shm_attach(opcode, shmid, access);
    // In another IPC namespace the same number names a stranger's segment, and ours then has no second user.
    // SAFETY: the status is plain data that the call fills in.
    let is_ours = unsafe {
        let mut status: libc::shmid_ds = std::mem::zeroed();
        libc::shmctl(shmid, libc::IPC_STAT, &mut status) == 0 && status.shm_nattch > 1
    };
    if !is_ours {
        connection.can_share_memory.store(false, Ordering::Relaxed);
        id.inspect(|&id| connection.xcb.shm_detach(opcode, id));
    }
    id.filter(|_| is_ours).map(|id| (id, memory))
}

impl Drop for Shared {
    fn drop(&mut self) {
        self.connection.xcb.shm_detach(self.opcode, self.id);
    }
}
