//! The program's allocator, and its last line of defence against running out of memory.

#[cfg(target_os = "linux")]
mod mappings;

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// The system's allocator, except that a refusal ends the program with exit code 3, not an abort,
/// and that on Linux large blocks start on a huge page.
///
/// Large arrays are checked against the limit beforehand, with a better message.
pub struct ExitWhenFull;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let _ = std::io::stderr().write_all(b"error: out of memory: the system refused more\n");
        std::process::exit(3);
    }
    memory
}

// SAFETY: a block's layout alone decides whether it is a mapping or the system's, and no call unwinds.
unsafe impl GlobalAlloc for ExitWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if mappings::takes(layout) {
            return granted(mappings::map(layout.size()));
        }
        // SAFETY: the caller's promises are the ones that `System` needs.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        #[cfg(target_os = "linux")]
        if mappings::takes(layout) {
            return granted(mappings::map(layout.size()));
        }
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        #[cfg(target_os = "linux")]
        // SAFETY: the caller promises a live block, and a size that makes a layout.
        unsafe {
            let new_layout = Layout::from_size_align_unchecked(size, layout.align());
            match [layout, new_layout].map(mappings::takes) {
                [false, false] => {}
                [true, true] => return granted(mappings::remap(memory, layout.size(), size)),
                _ => {
                    let moved = self.alloc(new_layout);
                    moved.copy_from_nonoverlapping(memory, size.min(layout.size()));
                    self.dealloc(memory, layout);
                    return moved;
                }
            }
        }
        // SAFETY: as above.
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        #[cfg(target_os = "linux")]
        if mappings::takes(layout) {
            // SAFETY: a block of this layout is a mapping.
            return unsafe { mappings::unmap(memory, layout.size()) };
        }
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_start_zeroed_and_keep_their_bytes_through_any_change_of_size() {
        let mut random = fastrand::Rng::with_seed(1);
        let layout = |size| Layout::from_size_align(size, 64).unwrap();
        let mut size = || random.usize(1 << 10..9 << 20) >> random.u32(0..4);
        // SAFETY: each block is used within its size, and freed with its last layout.
        unsafe {
            let mut blocks =
                [(); 3].map(|()| size()).map(|it| (ExitWhenFull.alloc_zeroed(layout(it)), it));
            assert!(blocks.iter().all(|&(memory, len)| *memory == 0 && *memory.add(len - 1) == 0));
            for turn in 1..=120 {
                let ((memory, len), new_len) = (blocks[usize::from(turn) % 3], size());
                memory.write_bytes(turn, len);
                let moved = ExitWhenFull.realloc(memory, layout(len), new_len);
                let kept = std::slice::from_raw_parts(moved, len.min(new_len));
                assert!(moved.addr().is_multiple_of(64) && kept == vec![turn; kept.len()]);
                blocks[usize::from(turn) % 3] = (moved, new_len);
            }
            blocks.into_iter().for_each(|(memory, len)| ExitWhenFull.dealloc(memory, layout(len)));
        }
    }
}
