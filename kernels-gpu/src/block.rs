//! Kernels whose threads work together, through shared memory and warp operations.

use crate::Entry;

/// The threads of a block, in every launch.
pub const THREADS: usize = 256;
/// The threads of a warp.
pub const LANES: usize = 32;
pub const WARPS: usize = THREADS / LANES;

/// A GPU-only step in which each block of threads works on one tile.
pub trait BlockKernel: Entry + Copy {
    /// Does one thread's part.
    fn run(&self, block: impl Block);
}

/// One thread's view of its block. All threads of the block must reach a barrier together, and
/// all lanes of a warp a warp operation.
pub trait Block: Copy {
    /// The block's place in the grid.
    fn index(self) -> usize;
    /// The thread's place in the block.
    fn thread(self) -> usize;

    #[inline(always)]
    fn lane(self) -> usize {
        self.thread() % LANES
    }

    #[inline(always)]
    fn warp(self) -> usize {
        self.thread() / LANES
    }

    /// Waits for the block, and orders its accesses to shared memory.
    fn barrier(self);
    /// Waits for the warp, and orders its accesses to shared memory.
    fn warp_barrier(self);

    /// The `value` of the lane `distance` below, or this lane's own if there is none.
    fn shuffle_up(self, value: u32, distance: u32) -> u32;
    /// The `value` of the warp's last lane.
    fn last_lane(self, value: u32) -> u32;
    /// A bit for each lane whose `vote` is true.
    fn ballot(self, vote: bool) -> u32;
    /// A bit for each lane that has the same `value`.
    fn peers(self, value: u32) -> u32;

    /// Reads a word of shared memory.
    fn get(self, word: usize) -> u32;
    /// Writes a word of shared memory.
    fn set(self, word: usize, value: u32);
    /// Adds to a word of shared memory, atomically.
    fn add(self, word: usize, value: u32);
}
