//! How many processors the process may keep busy.

/// The standard library rounds a quota down, which would leave almost half of 1.9 processors unused.
pub fn allowed() -> usize {
    let whole = std::thread::available_parallelism().map_or(1, usize::from);
    #[cfg(target_os = "linux")]
    if let Some(quota) = linux::quota(|path| std::fs::read_to_string(path).ok()) {
        return linux::affinity().map_or(whole, |count| count.min(quota));
    }
    whole
}

#[cfg(target_os = "linux")]
mod linux {
    use std::path::Path;

    pub fn affinity() -> Option<usize> {
        // SAFETY: the set is plain data that the call fills in.
        unsafe {
            let mut set = std::mem::zeroed();
            let is_known = libc::sched_getaffinity(0, size_of_val(&set), &mut set) == 0;
            is_known.then(|| libc::CPU_COUNT(&set).max(1) as usize)
        }
    }

    /// The least of the process's control groups and those above them, rounded up. A container may see its own
    /// group as the root, so files that are missing are passed over.
    pub fn quota(read: impl Fn(&Path) -> Option<String>) -> Option<usize> {
        let of_group = |root: &str, group: &Path, files: &[&str]| {
            let texts: Option<Vec<_>> =
                files.iter().map(|file| read(&Path::new(root).join(group).join(file))).collect();
            let text = texts?.join(" ");
            let mut numbers =
                text.split_whitespace().map(|word| word.parse::<u64>().ok().filter(|&number| number > 0));
            Some(numbers.next()??.div_ceil(numbers.next()??) as usize)
        };
        let of_line = |line: &str| {
            let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
            let (root, files) = if controllers.is_empty() {
                ("/sys/fs/cgroup", &["cpu.max"][..])
            } else {
                controllers.split(',').find(|&name| name == "cpu")?;
                ("/sys/fs/cgroup/cpu", &["cpu.cfs_quota_us", "cpu.cfs_period_us"][..])
            };
            Path::new(group).ancestors().filter_map(|group| of_group(root, group, files)).min()
        };
        read(Path::new("/proc/self/cgroup"))?.lines().filter_map(of_line).min()
    }

    #[test]
    fn the_tightest_quota_counts_and_is_rounded_up() {
        let with = |groups: &str, files: &[(&str, &str)]| {
            quota(|path| match path.strip_prefix("/sys/fs/cgroup") {
                Ok(path) => files
                    .iter()
                    .find(|(name, _)| Path::new(name) == path)
                    .map(|(_, text)| format!("{text}\n")),
                Err(_) => Some(groups.into()),
            })
        };
        assert_eq!(with("0::/\n", &[("cpu.max", "190000 100000")]), Some(2));
        assert_eq!(with("0::/\n", &[("cpu.max", "200000 100000")]), Some(2));
        assert_eq!(with("0::/\n", &[("cpu.max", "10000 100000")]), Some(1));
        assert_eq!(with("0::/a\n", &[("a/cpu.max", "max 100000")]), None);
        assert_eq!(
            with("0::/a/b\n", &[("a/b/cpu.max", "800000 100000"), ("a/cpu.max", "125000 50000")]),
            Some(3)
        );
        let version_1 = |quota| [("cpu/cpu.cfs_quota_us", quota), ("cpu/cpu.cfs_period_us", "100000")];
        assert_eq!(with("5:cpuset:/\n4:cpu,cpuacct:/docker/1f\n", &version_1("350000")), Some(4));
        assert_eq!(with("4:cpu,cpuacct:/\n", &version_1("-1")), None);
    }
}
