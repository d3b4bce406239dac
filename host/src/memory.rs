//! How much memory the process may use, and large arrays on huge pages.

use std::fs;

use kernels_gpu::Word;
use rayon::prelude::*;

use crate::Result;

/// Arrays of this size gain from huge pages, which spare most page faults and TLB misses.
const HUGE_PAGE: usize = 2 << 20;

/// An array of zeros, whose pages are mapped when they are first written.
pub(crate) fn zeroed<T: Word>(len: usize) -> Vec<T> {
    let cells = vec![T::default(); len];
    prefer_huge_pages(&cells);
    cells
}

/// An empty array with room for `capacity` items.
pub(crate) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let items = Vec::with_capacity(capacity);
    prefer_huge_pages(&items);
    items
}

/// [`Vec::reserve`], for an array that may grow large.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) {
    if items.capacity() - items.len() < additional {
        items.reserve(additional);
        prefer_huge_pages(items);
    }
}

/// [`Vec::extend`], for an array that may grow large.
pub(crate) fn extend<T>(items: &mut Vec<T>, more: impl ExactSizeIterator<Item = T>) {
    reserve(items, more.len());
    items.extend(more);
}

/// An array of one value. All threads write it, and so map its pages.
pub(crate) fn filled<T: Word>(len: usize, value: T) -> Vec<T> {
    let mut cells = zeroed(len);
    cells.par_chunks_mut(HUGE_PAGE / size_of::<T>()).for_each(|chunk| chunk.fill(value));
    cells
}

/// An array that grows with others, towards a size that nobody knows.
pub(crate) trait Growing {
    fn has_room(&self, additional: usize) -> bool;
    /// The bytes that will be reserved but unwritten after [`Self::make_room`].
    fn spare_bytes(&self, additional: usize) -> usize;
    fn make_room(&mut self, additional: usize);
}

impl<T> Growing for Vec<T> {
    fn has_room(&self, additional: usize) -> bool {
        self.capacity() - self.len() >= additional
    }

    fn spare_bytes(&self, additional: usize) -> usize {
        let spare = self.capacity() - self.len();
        size_of::<T>()
            * if self.has_room(additional) { spare } else { additional + headroom::<T>(self.len()) }
    }

    fn make_room(&mut self, additional: usize) {
        if !self.has_room(additional) {
            self.reserve_exact(additional + headroom::<T>(self.len()));
            prefer_huge_pages(self);
        }
    }
}

/// A small array doubles. A large one grows by a quarter, so that it can come near the limit.
fn headroom<T>(len: usize) -> usize {
    len.min(32 * HUGE_PAGE / size_of::<T>()).max(len / 4)
}

/// Makes room for so many more items in each array. If any must grow, or `other_bytes` are about
/// to be taken, `check` is first asked about all that could then be written without a further check.
pub(crate) fn grow_together(
    wishes: &mut [(&mut dyn Growing, usize)],
    other_bytes: usize,
    check: impl FnOnce(usize) -> Result<()>,
) -> Result<()> {
    if other_bytes > 0 || wishes.iter().any(|(array, more)| !array.has_room(*more)) {
        let spare: usize = wishes.iter().map(|(array, more)| array.spare_bytes(*more)).sum();
        check(spare + other_bytes)?;
        wishes.iter_mut().for_each(|(array, more)| array.make_room(*more));
    }
    Ok(())
}

fn prefer_huge_pages<T>(items: &Vec<T>) {
    let bytes = items.capacity() * size_of::<T>();
    if bytes >= HUGE_PAGE {
        advise_huge_pages(items.as_ptr() as usize, bytes);
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise_huge_pages(start: usize, bytes: usize) {
    // Whole pages, so that the allocator's mapping is not split and can still be grown in place.
    let first_page = start & !4095;
    // SAFETY: this advice changes no byte and no mapping, and a refusal does no harm.
    unsafe { libc::madvise(first_page as *mut _, start + bytes - first_page, libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages(_start: usize, _bytes: usize) {}

/// The memory that a job may still take.
#[derive(Debug)]
pub(crate) struct Allowance {
    /// The most that may be resident.
    resident: u64,
    /// The most that may be mapped, by `ulimit -v`.
    mapped: u64,
}

impl Allowance {
    /// What the machine, the control group and `ulimit` allow from now on, up to `requested`.
    pub fn new(requested: Option<u64>) -> Self {
        let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
        let machine = fs::read_to_string("/proc/meminfo").unwrap_or_default();
        let available = number_after(&machine, "MemAvailable:").map(|kib| kib << 10);
        // A margin, since the kernel kills without warning at the very end of either.
        let system = [available, control_group_room()]
            .into_iter()
            .flatten()
            .min()
            .map(|room| room - room / 32);
        let room = [requested, system].into_iter().flatten().min().unwrap_or(u64::MAX);
        let ulimits = ["Max address space", "Max data size"].map(|key| number_after(&limits, key));
        Self {
            resident: room.saturating_add(usage().resident),
            mapped: ulimits.into_iter().flatten().min().unwrap_or(u64::MAX),
        }
    }

    pub fn free(&self) -> u64 {
        let used = usage();
        self.resident.saturating_sub(used.resident).min(self.mapped.saturating_sub(used.mapped))
    }
}

struct Usage {
    resident: u64,
    mapped: u64,
}

/// Zero where the system does not say, so that only single requests are then held to a limit.
fn usage() -> Usage {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let bytes = |key| number_after(&status, key).unwrap_or(0) << 10;
    Usage { resident: bytes("RssAnon:"), mapped: bytes("VmSize:") }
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
            let read =
                |file| fs::read_to_string(std::path::Path::new(root).join(group).join(file)).ok();
            let limit: u64 = read(limit_file)?.trim().parse().ok()?;
            Some(limit.saturating_sub(number_after(&read("memory.stat")?, used_key)?))
        };
        std::path::Path::new(group).ancestors().filter_map(room).min()
    });
    rooms.min()
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}
