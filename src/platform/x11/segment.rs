//! The memory from which the server takes a frame: shared through MIT-SHM where that works.

use super::Connection;
use super::xcb::{Destination, MAX_PAYLOAD, Xcb};
use std::fs::File;
use std::os::fd::{AsRawFd, FromRawFd};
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

struct Mapping(*mut [u32]);

// SAFETY: the mapping belongs to this value alone; the server only reads it.
unsafe impl Send for Mapping {}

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
            Self::Shared(shared) => unsafe { &mut *shared.memory.0 },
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
        if !connection.can_share_memory.load(Ordering::Relaxed) {
            return None;
        }
        let Some(opcode) = connection.extension("MIT-SHM").map(|codes| codes.opcode) else {
            connection.can_share_memory.store(false, Ordering::Relaxed);
            return None;
        };
        let bytes = words.checked_mul(4)?;
        let (id, memory) = share_file(&connection.xcb, opcode, bytes)
            .or_else(|| share_system_v(connection, opcode, bytes))?;
        Some(Self { connection: connection.clone(), opcode, id, memory })
    }
}

/// A descriptor means the same to a server outside the program's container.
fn share_file(xcb: &Xcb, opcode: u8, bytes: usize) -> Option<(u32, Mapping)> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: plain system calls on a new file, which nothing else owns.
    let (file, address) = unsafe {
        // A file that grows past this limit raises a signal.
        libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit);
        if bytes as libc::rlim_t > limit.rlim_cur {
            return None;
        }
        let made = libc::memfd_create(c"ferrogl".as_ptr(), libc::MFD_CLOEXEC | libc::MFD_ALLOW_SEALING);
        let file = (made >= 0).then(|| File::from_raw_fd(made))?;
        file.set_len(bytes as u64).ok()?;
        libc::fcntl(made, libc::F_ADD_SEALS, libc::F_SEAL_SHRINK);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let address = libc::mmap(null_mut(), bytes, access, libc::MAP_SHARED, file.as_raw_fd(), 0);
        (file, address)
    };
    let memory = Mapping::new(address, bytes)?;
    Some((xcb.shm_attach_file(opcode, file.into())?, memory))
}

/// For servers before MIT-SHM 1.2.
fn share_system_v(connection: &Connection, opcode: u8, bytes: usize) -> Option<(u32, Mapping)> {
    // SAFETY: plain system calls on a new segment; a failed `shmget` makes the others fail.
    let (shmid, address) = unsafe {
        let shmid = libc::shmget(libc::IPC_PRIVATE, bytes, libc::IPC_CREAT | 0o600);
        let address = libc::shmat(shmid, std::ptr::null(), 0);
        // Linux lets the server attach it still, and frees it however the process ends.
        libc::shmctl(shmid, libc::IPC_RMID, null_mut());
        (shmid, address)
    };
    let memory = Mapping::new(address, bytes)?;
    let id = connection.xcb.shm_attach(opcode, shmid);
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

impl Mapping {
    /// Takes what `mmap` or `shmat` returned.
    fn new(address: *mut libc::c_void, bytes: usize) -> Option<Self> {
        (address != libc::MAP_FAILED)
            .then(|| Self(std::ptr::slice_from_raw_parts_mut(address.cast(), bytes / 4)))
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: no borrow of it is left. On Linux this also detaches a System V segment.
        unsafe { libc::munmap(self.0.cast(), 4 * self.0.len()) };
    }
}
