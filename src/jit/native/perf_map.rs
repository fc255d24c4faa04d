//! Tells Linux's `perf` the names of kernels, if `FERROGL_DEBUG` is on.

/// `bounds` has the offset of each kernel from `code`, then that of the last one's end.
#[cfg(target_os = "linux")]
pub fn add(name: &str, code: *const u8, bounds: impl Iterator<Item = usize>) {
    use std::io::Write;
    use std::os::unix::fs::OpenOptionsExt;
    use std::sync::atomic::{AtomicUsize, Ordering};

    static SHADERS: AtomicUsize = AtomicUsize::new(1);
    if !ferrogl_base::is_debugging() || ferrogl_base::is_privileged() {
        return;
    }
    let (bounds, shader): (Vec<_>, _) = (bounds.collect(), SHADERS.fetch_add(1, Ordering::Relaxed));
    let line = |(kernel, pair): (usize, &[usize])| {
        format!(
            "{:x} {:x} ferrogl {name} {shader}, kernel {}\n",
            code.addr() + pair[0],
            pair[1] - pair[0],
            kernel + 1
        )
    };
    let lines: String = bounds.windows(2).enumerate().map(line).collect();
    let mut options = std::fs::File::options();
    // Anyone may have put something under this name.
    options.create(true).append(true).mode(0o600).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK);
    if let Ok(mut file) = options.open(format!("/tmp/perf-{}.map", std::process::id())) {
        let _ = file.write_all(lines.as_bytes());
    }
}

#[cfg(not(target_os = "linux"))]
pub fn add(_name: &str, _code: *const u8, _bounds: impl Iterator<Item = usize>) {}
