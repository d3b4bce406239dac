//! The prefix sum: sum each tile, scan those sums in the same way, then scan inside each tile.

use super::{block_scan, cell_index, cell_or, start_of, sum_of_earlier_warps, warp_scan, ROWS};
use crate::block::{Block, BlockKernel, THREADS};
use crate::{Slice, SliceMut};

/// Block `t` reads tile `t` of `cells`, and writes its wrapping sum to `sums[t]`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct SumTiles<'a> {
    pub cells: Slice<'a, u32>,
    pub sums: SliceMut<'a, u32>,
}

block_entry!(sum_tiles, SumTiles, crate::block::WARPS);

impl SumTiles<'_> {
    #[inline(always)]
    pub(super) fn sum(&self, block: impl Block, term: impl Fn(u32) -> u32) {
        let mut sum = 0u32;
        for row in 0..ROWS {
            sum = sum.wrapping_add(term(cell_or(block, self.cells, row, 0)));
        }
        let sum = block_scan(block, sum);
        if block.thread() == THREADS - 1 {
            self.sums.set(block.index(), sum);
        }
    }
}

impl BlockKernel for SumTiles<'_> {
    #[inline(always)]
    fn run(&self, block: impl Block) {
        self.sum(block, |cell| cell);
    }
}

/// Block `t` scans tile `t` of `cells` in place, starting from `ends[t - 1]`, the sum of the
/// tiles before it. A thread writes only the cells that it alone read.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ScanTiles<'a> {
    pub cells: SliceMut<'a, u32>,
    pub ends: Slice<'a, u32>,
}

block_entry!(scan_tiles, ScanTiles, crate::block::WARPS);

impl BlockKernel for ScanTiles<'_> {
    #[inline(always)]
    fn run(&self, block: impl Block) {
        // All loads go out before the first is needed.
        let mut sums = [0; ROWS];
        for (row, sum) in sums.iter_mut().enumerate() {
            if cell_index(block, row) < self.cells.len() {
                *sum = self.cells.get(cell_index(block, row));
            }
        }
        let mut total = 0;
        for sum in &mut sums {
            *sum = warp_scan(block, *sum).wrapping_add(total);
            total = block.last_lane(*sum);
        }
        let start =
            start_of(self.ends, block.index()).wrapping_add(sum_of_earlier_warps(block, total));
        for (row, sum) in sums.iter().enumerate() {
            if cell_index(block, row) < self.cells.len() {
                self.cells.set(cell_index(block, row), sum.wrapping_add(start));
            }
        }
    }
}
