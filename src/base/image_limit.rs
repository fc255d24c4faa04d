//! How large one image may be.
//!
//! Linux grants more memory than there is, and ends the process that touches it, so an allocation that succeeds
//! proves little.

/// Always left to the allocator.
const MODEST: u64 = 1 << 30;
/// The program's texels, the image, and its copy if it is edited while queued work reads it.
const COPIES: u64 = 3;

pub fn fits_one_image(bytes: u64) -> bool {
    bytes <= MODEST
        || isize::try_from(bytes).is_ok() && memory().is_none_or(|memory| bytes <= memory / COPIES)
}

/// The machine's, or the container's if that is less.
#[cfg(target_os = "linux")]
fn memory() -> Option<u64> {
    let read = |path| std::fs::read_to_string(path).ok();
    let caps = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    // SAFETY: it takes no pointers.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    let machine = u64::try_from(pages).ok()? * u64::try_from(size).ok()?;
    Some(caps.into_iter().filter_map(|path| read(path)?.trim().parse().ok()).fold(machine, u64::min))
}

#[cfg(not(target_os = "linux"))]
fn memory() -> Option<u64> {
    None
}
