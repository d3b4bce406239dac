//! The GPU's scan, compaction and radix sort.
//!
//! A block works on one tile. Each of its warps owns a stretch of the tile and goes through it
//! in rows of 32 cells, so that every access is coalesced. No block waits for another: what one
//! needs of the tiles before its own comes from an earlier launch.

mod compact;
mod scan;
mod sort;

pub use compact::{CountFlags, ListFlags};
pub use scan::{ScanTiles, SumTiles};
pub use sort::{CountDigits, ScatterDigits, DIGITS, DIGIT_BITS};

use crate::block::{Block, LANES, THREADS, WARPS};
use crate::Slice;

/// The cells of a thread.
const ROWS: usize = 8;
/// The cells of a block.
pub const TILE: usize = ROWS * THREADS;

/// The index of this thread's cell in a row of its warp.
#[inline(always)]
fn cell_index(block: impl Block, row: usize) -> usize {
    block.index() * TILE + (block.warp() * ROWS + row) * LANES + block.lane()
}

/// This thread's cell in a row, or `padding` beyond the end.
#[inline(always)]
fn cell_or<T: crate::Word>(block: impl Block, cells: Slice<T>, row: usize, padding: T) -> T {
    let index = cell_index(block, row);
    if index < cells.len() {
        cells.get(index)
    } else {
        padding
    }
}

/// Where item `index` starts, given where each ends.
#[inline(always)]
fn start_of(ends: Slice<u32>, index: usize) -> u32 {
    if index == 0 {
        0
    } else {
        ends.get(index - 1)
    }
}

/// How many of the set bits of `lanes` belong to lanes below this one.
#[inline(always)]
fn count_below(block: impl Block, lanes: u32) -> u32 {
    (lanes & ((1 << block.lane()) - 1)).count_ones()
}

/// The sum of `value` over the lanes up to and including this one.
#[inline(always)]
fn warp_scan(block: impl Block, mut value: u32) -> u32 {
    for step in 0..LANES.trailing_zeros() {
        let below = block.shuffle_up(value, 1 << step);
        if block.lane() >= 1 << step {
            value = value.wrapping_add(below);
        }
    }
    value
}

/// The sum, over the warps before this one, of their last lanes' `total`. It uses the first
/// [`WARPS`] words of shared memory and a barrier, and may be called once in a kernel.
#[inline(always)]
fn sum_of_earlier_warps(block: impl Block, total: u32) -> u32 {
    if block.lane() == LANES - 1 {
        block.set(block.warp(), total);
    }
    block.barrier();
    let mut sum = 0u32;
    for warp in 0..WARPS - 1 {
        if warp < block.warp() {
            sum = sum.wrapping_add(block.get(warp));
        }
    }
    sum
}

/// The sum of `value` over the threads up to and including this one.
#[inline(always)]
fn block_scan(block: impl Block, value: u32) -> u32 {
    let in_warp = warp_scan(block, value);
    in_warp.wrapping_add(sum_of_earlier_warps(block, in_warp))
}
