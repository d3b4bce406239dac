//! What the operating system says of memory.

pub(super) use system::{advise_huge_pages, usage};

/// Bytes of memory, in the two ways in which a system limits them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Usage {
    pub resident: u64,
    /// Written or not, as `ulimit -v` counts them.
    pub mapped: u64,
}

/// The memory that the whole process has written, where the system tells.
pub(crate) fn resident_bytes() -> Option<u64> {
    usage().map(|usage| usage.resident)
}

/// Hands the allocator's free pages back to the system, which glibc seldom does by itself.
pub(super) fn release_free_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches no memory that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// What the machine, the control group and `ulimit` allow beyond what the process has now.
pub(super) fn room() -> Usage {
    // A margin, since the kernel kills without warning at the very end.
    let resident = system::available().map_or(u64::MAX, |room| room - room / 32);
    let beside_process = |limit: u64| limit.saturating_sub(usage().map_or(0, |used| used.mapped));
    let mapped = system::address_limit().map_or(isize::MAX as u64, beside_process);
    Usage { resident, mapped }
}

#[cfg(target_os = "linux")]
mod system {
    use std::fs;

    use super::Usage;

    pub fn available() -> Option<u64> {
        let machine = fs::read_to_string("/proc/meminfo").unwrap_or_default();
        let available = number_after(&machine, "MemAvailable:").map(|kib| kib << 10);
        [available, control_group_room()].into_iter().flatten().min()
    }

    pub fn address_limit() -> Option<u64> {
        let limits = fs::read_to_string("/proc/self/limits").ok()?;
        let keys = ["Max address space", "Max data size"];
        keys.into_iter().filter_map(|key| number_after(&limits, key)).min()
    }

    /// What the whole process has.
    pub fn usage() -> Option<Usage> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let bytes = |key| number_after(&status, key).map(|kib| kib << 10);
        Some(Usage { resident: bytes("RssAnon:")?, mapped: bytes("VmSize:")? })
    }

    pub fn advise_huge_pages(start: usize, bytes: usize) {
        // SAFETY: it only asks.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) }.max(1) as usize;
        // Whole pages, so that the allocator's mapping is not split and can still be grown in place.
        let first_page = start - start % page;
        let len = start + bytes - first_page;
        // SAFETY: this advice changes no byte and no mapping, and a refusal does no harm.
        unsafe { libc::madvise(first_page as *mut _, len, libc::MADV_HUGEPAGE) };
    }

    /// The least room in this process's control group and those above it, in version 2 or 1.
    fn control_group_room() -> Option<u64> {
        let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
        let rooms = groups.lines().filter_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
            let (root, limit_file, used_key) = match controllers {
                "" => ("/sys/fs/cgroup", "memory.max", "anon "),
                "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "),
                _ => return None,
            };
            let room = |group: &std::path::Path| {
                let read = |file| {
                    fs::read_to_string(std::path::Path::new(root).join(group).join(file)).ok()
                };
                let limit: u64 = read(limit_file)?.trim().parse().ok()?;
                Some(limit.saturating_sub(number_after(&read("memory.stat")?, used_key)?))
            };
            std::path::Path::new(group).ancestors().filter_map(room).min()
        });
        rooms.min()
    }

    fn number_after(text: &str, key: &str) -> Option<u64> {
        text.lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    }
}

/// Elsewhere even the program goes by the shares of its arrays.
#[cfg(not(target_os = "linux"))]
mod system {
    use sysinfo::{MemoryRefreshKind, System};

    pub fn available() -> Option<u64> {
        let mut system = System::new();
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        // These systems compress or page out other programs, and report little as available.
        Some(system.available_memory().max(system.total_memory() / 2)).filter(|&bytes| bytes > 0)
    }

    pub fn address_limit() -> Option<u64> {
        None
    }

    pub fn usage() -> Option<super::Usage> {
        None
    }

    pub fn advise_huge_pages(_start: usize, _bytes: usize) {}
}

/// The most bytes that this process has held.
#[cfg(feature = "mpi")]
pub(crate) fn peak_memory() -> u64 {
    // SAFETY: all-zero bytes are an `rusage`, and the call writes nothing but that.
    let usage = unsafe {
        let mut usage = std::mem::zeroed::<libc::rusage>();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 }
}

/// The machine's cores, whichever this process is bound to.
#[cfg(feature = "mpi")]
pub(crate) fn all_cores() -> usize {
    // SAFETY: it only reads a setting.
    unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }.max(1) as usize
}
