//! Compaction: count each tile's flags, scan those counts, then list each tile's flags.

use super::{cell_index, cell_or, count_below, start_of, sum_of_earlier_warps, SumTiles, ROWS};
use crate::block::{Block, BlockKernel};
use crate::{Slice, SliceMut};

/// [`SumTiles`], with each non-zero cell counting as 1.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CountFlags<'a>(pub SumTiles<'a>);

block_entry!(count_flags, CountFlags, crate::block::WARPS);

impl BlockKernel for CountFlags<'_> {
    #[inline(always)]
    fn run(&self, block: impl Block) {
        self.0.sum(block, |flag| u32::from(flag != 0));
    }
}

/// Block `t` writes the indices of the non-zero cells in tile `t` of `flags`, in order, to
/// `indices[ends[t - 1]..ends[t]]`. Each has a rank of its own there.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ListFlags<'a> {
    pub flags: Slice<'a, u32>,
    pub ends: Slice<'a, u32>,
    pub indices: SliceMut<'a, u32>,
}

block_entry!(list_flags, ListFlags, crate::block::WARPS);

impl BlockKernel for ListFlags<'_> {
    #[inline(always)]
    fn run(&self, block: impl Block) {
        let mut ballots = [0; ROWS];
        let mut total = 0;
        for (row, ballot) in ballots.iter_mut().enumerate() {
            *ballot = block.ballot(cell_or(block, self.flags, row, 0) != 0);
            total += ballot.count_ones();
        }
        let mut start = start_of(self.ends, block.index()) + sum_of_earlier_warps(block, total);
        for (row, &ballot) in ballots.iter().enumerate() {
            if ballot >> block.lane() & 1 != 0 {
                let rank = start + count_below(block, ballot);
                self.indices.set(rank as usize, cell_index(block, row) as u32);
            }
            start += ballot.count_ones();
        }
    }
}
