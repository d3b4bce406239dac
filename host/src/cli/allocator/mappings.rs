//! Large blocks as mappings of their own that start on a huge page.
//!
//! The system's allocator starts them anywhere, which leaves the first megabyte or so of each on
//! small pages, and breaks up the huge ones when a block moves.

use std::alloc::Layout;
use std::ptr::null_mut;

use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, MREMAP_FIXED, MREMAP_MAYMOVE, c_void};

const HUGE_PAGE: usize = 2 << 20;

/// A multiple of every size of small page.
const PAGE: usize = 64 << 10;

pub(super) fn takes(layout: Layout) -> bool {
    layout.size() >= HUGE_PAGE && layout.align() <= 4096
}

fn length(size: usize) -> usize {
    size.next_multiple_of(PAGE)
}

/// Zeroed memory, or null.
pub(super) fn map(size: usize) -> *mut u8 {
    let (len, access) = (length(size), libc::PROT_READ | libc::PROT_WRITE);
    // SAFETY: the mapping is new, and only its own ends are unmapped.
    unsafe {
        let wide =
            libc::mmap(null_mut(), len + HUGE_PAGE, access, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if wide == MAP_FAILED {
            return null_mut();
        }
        let before = (wide as usize).next_multiple_of(HUGE_PAGE) - wide as usize;
        let start = wide.byte_add(before);
        if before > 0 {
            libc::munmap(wide, before);
        }
        libc::munmap(start.byte_add(len), HUGE_PAGE - before);
        libc::madvise(start, len, libc::MADV_HUGEPAGE);
        start.cast()
    }
}

/// # Safety
///
/// [`map`] or [`remap`] gave `memory` for this `size`, and it is not used again.
pub(super) unsafe fn unmap(memory: *mut u8, size: usize) {
    // SAFETY: that is the whole mapping.
    unsafe { libc::munmap(memory.cast(), length(size)) };
}

/// Resizes a block without copying. If that fails, the result is null and the block stays.
///
/// # Safety
///
/// [`map`] or [`remap`] gave `memory` for the `old` size.
pub(super) unsafe fn remap(memory: *mut u8, old: usize, new: usize) -> *mut u8 {
    let (memory, old_len, new_len) = (memory.cast::<c_void>(), length(old), length(new));
    // SAFETY: the block is one mapping, and the place that it may move to is a new one.
    let moved = unsafe {
        match libc::mremap(memory, old_len, new_len, 0) {
            MAP_FAILED => match map(new) {
                // A limit on addresses may have no room for both.
                place if place.is_null() => libc::mremap(memory, old_len, new_len, MREMAP_MAYMOVE),
                place => {
                    libc::mremap(memory, old_len, new_len, MREMAP_MAYMOVE | MREMAP_FIXED, place)
                }
            },
            in_place => in_place,
        }
    };
    if moved == MAP_FAILED { null_mut() } else { moved.cast() }
}
