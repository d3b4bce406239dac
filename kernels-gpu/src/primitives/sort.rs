//! One pass of a stable radix sort: count each tile's digits, scan the counts, then scatter.
//!
//! The counts lie digit by digit and, within a digit, tile by tile. Their scan is therefore where
//! each tile's keys of each digit end in the output. Thread `d` of a block looks after digit `d`.

use super::{block_scan, cell_index, cell_or, count_below, start_of, ROWS, TILE};
use crate::block::{Block, BlockKernel, LANES, THREADS, WARPS};
use crate::{Slice, SliceMut};

pub const DIGITS: usize = THREADS;
pub const DIGIT_BITS: u32 = DIGITS.trailing_zeros();

#[inline(always)]
fn digit(key: u64, shift: u32) -> usize {
    (key >> shift) as usize % DIGITS
}

/// Where the count of this thread's digit in this block's tile lies, among `counts` in all.
#[inline(always)]
fn count_index(block: impl Block, counts: usize) -> usize {
    block.thread() * (counts / DIGITS) + block.index()
}

/// Block `t` reads tile `t` of `keys`, and writes that tile's count of each digit.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CountDigits<'a> {
    pub keys: Slice<'a, u64>,
    pub counts: SliceMut<'a, u32>,
    pub shift: u32,
}

block_entry!(count_digits, CountDigits, DIGITS);

impl BlockKernel for CountDigits<'_> {
    #[inline(always)]
    fn run(&self, block: impl Block) {
        block.set(block.thread(), 0);
        block.barrier();
        for row in 0..ROWS {
            if cell_index(block, row) < self.keys.len() {
                block.add(digit(self.keys.get(cell_index(block, row)), self.shift), 1);
            }
        }
        block.barrier();
        self.counts.set(count_index(block, self.counts.len()), block.get(block.thread()));
    }
}

/// Block `t` sorts tile `t` of `keys` and `values` in shared memory, and writes each digit's run
/// to the stretch of the output that `ends`, the scanned counts, keeps for it alone.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ScatterDigits<'a> {
    pub keys: Slice<'a, u64>,
    pub values: Slice<'a, u32>,
    pub ends: Slice<'a, u32>,
    pub sorted_keys: SliceMut<'a, u64>,
    pub sorted_values: SliceMut<'a, u32>,
    pub shift: u32,
}

// Where each array starts in shared memory. `block_scan` has the first words.
/// For each warp and digit: how many keys it has, and later where they start in the sorted tile.
const RUNS: usize = WARPS;
/// For each digit: what turns a place in the sorted tile into one in the output.
const OFFSETS: usize = RUNS + WARPS * DIGITS;
const LOW_KEYS: usize = OFFSETS + DIGITS;
const HIGH_KEYS: usize = LOW_KEYS + TILE;
const VALUES: usize = HIGH_KEYS + TILE;

block_entry!(scatter_digits, ScatterDigits, VALUES + TILE);

#[inline(always)]
fn run_of(warp: usize, digit: usize) -> usize {
    RUNS + warp * DIGITS + digit
}

impl ScatterDigits<'_> {
    /// For each of this thread's keys, how many earlier keys of its warp have its digit.
    #[inline(always)]
    fn rank_in_warp(&self, block: impl Block, keys: &[u64; ROWS]) -> [u32; ROWS] {
        for step in 0..DIGITS / LANES {
            block.set(run_of(block.warp(), step * LANES + block.lane()), 0);
        }
        let mut ranks = [0; ROWS];
        for (rank, &key) in ranks.iter_mut().zip(keys) {
            let digit = digit(key, self.shift);
            let peers = block.peers(digit as u32);
            block.warp_barrier();
            let earlier_rows = block.get(run_of(block.warp(), digit));
            block.warp_barrier();
            *rank = earlier_rows + count_below(block, peers);
            if *rank == earlier_rows {
                block.set(run_of(block.warp(), digit), earlier_rows + peers.count_ones());
            }
        }
        ranks
    }

    /// Turns the warps' counts of this thread's digit into places.
    #[inline(always)]
    fn place_runs(&self, block: impl Block) {
        let digit = block.thread();
        let mut counts = [0; WARPS];
        let mut total = 0;
        for (warp, count) in counts.iter_mut().enumerate() {
            *count = block.get(run_of(warp, digit));
            total += *count;
        }
        let mut place = block_scan(block, total) - total;
        let start = start_of(self.ends, count_index(block, self.ends.len()));
        block.set(OFFSETS + digit, start.wrapping_sub(place));
        for (warp, count) in counts.iter().enumerate() {
            block.set(run_of(warp, digit), place);
            place += count;
        }
    }

    /// Neighbouring threads write neighbouring pairs of the sorted tile.
    #[inline(always)]
    fn write_tile(&self, block: impl Block) {
        let remaining = self.keys.len() - block.index() * TILE;
        for row in 0..ROWS {
            let place = row * THREADS + block.thread();
            if place < remaining {
                let (low, high) = (block.get(LOW_KEYS + place), block.get(HIGH_KEYS + place));
                let key = u64::from(high) << 32 | u64::from(low);
                let offset = block.get(OFFSETS + digit(key, self.shift));
                let index = offset.wrapping_add(place as u32) as usize;
                self.sorted_keys.set(index, key);
                self.sorted_values.set(index, block.get(VALUES + place));
            }
        }
    }
}

impl BlockKernel for ScatterDigits<'_> {
    #[inline(always)]
    fn run(&self, block: impl Block) {
        // The padding comes last and has the last digit, so it stays behind every real key.
        let mut keys = [0; ROWS];
        for (row, key) in keys.iter_mut().enumerate() {
            *key = cell_or(block, self.keys, row, u64::MAX);
        }
        let ranks = self.rank_in_warp(block, &keys);
        block.barrier();
        self.place_runs(block);
        block.barrier();
        for (row, (&key, rank)) in keys.iter().zip(&ranks).enumerate() {
            let place = (block.get(run_of(block.warp(), digit(key, self.shift))) + rank) as usize;
            block.set(LOW_KEYS + place, key as u32);
            block.set(HIGH_KEYS + place, (key >> 32) as u32);
            block.set(VALUES + place, cell_or(block, self.values, row, 0));
        }
        block.barrier();
        self.write_tile(block);
    }
}
