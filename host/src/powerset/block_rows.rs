//! The successors of a subset within one small [block](super::blocks), ORed together in registers.
//!
//! A block has a lane for each slot that any of its states leads to, and a state has a row of them.
//! The lanes are in order, so nothing is sorted.

use std::ops::Range;

use wide::u32x8;

use super::cells::Cells;
use super::set::{self, Move};
use crate::{Array, Result, Run};

/// The lanes of a vector, and the most vectors and lanes in a row.
const LANES: usize = 8;
const WIDEST: usize = 8;
const MOST_LANES: usize = WIDEST * LANES;

/// Rows are mostly zeros, and gain nothing once they are far beyond the cache.
const MOST_VECTORS: usize = 1 << 20;

/// Empty vectors at both ends, so that any word has 32 rows.
const MARGIN: usize = 32 * WIDEST;

/// The subsets that take each stage together, so that no branch waits for a row to arrive.
const BATCH: usize = 32;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Vector([u32; LANES]);

struct Block {
    /// The state after its last.
    end: u32,
    /// The vectors in a row.
    width: u32,
    /// Where the row of state 0 would be, modulo 2^32.
    origin: u32,
    first_lane: u32,
}

/// The rows of a subset's members, ORed together.
#[derive(Clone, Copy, Default)]
pub(super) struct Merged {
    vectors: [Vector; WIDEST],
    /// A bit for each lane that is not empty.
    taken: u64,
    first_lane: u32,
    /// About the nanoseconds that it took.
    pub work: u32,
}

pub(super) struct BlockRows {
    /// Each state's place in `blocks`, or one past them if it has no row.
    block_of: Array<u32>,
    blocks: Array<Block>,
    vectors: Array<Vector>,
    /// The move that each lane stands for, without bits.
    lanes: Array<Move>,
}

impl BlockRows {
    /// A block's states go up to the next of `ends`. `None` if no block is small enough.
    pub fn new(run: &Run, cells: &Cells, ends: &[u32]) -> Result<Option<Self>> {
        let block_of = run.filled(cells.starts.len() - 1, u32::MAX)?;
        let (blocks, vectors, lanes) = Default::default();
        let mut rows = Self { block_of, blocks, vectors, lanes };
        rows.vectors.lengthen(run, MARGIN)?;
        let (mut start, mut slots) = (0, Vec::new());
        for (step, &end) in ends.iter().enumerate() {
            let states = std::mem::replace(&mut start, end)..end;
            if cells.are_closed && list_slots(cells, states.clone(), &mut slots) {
                rows.add(run, cells, states, &slots)?;
            }
            run.check_cancelled_at(step)?;
        }
        rows.vectors.lengthen(run, rows.vectors.len() + MARGIN)?;
        rows.lanes.make_room(run, MOST_LANES)?;
        rows.lanes.extend([Move::new(0, 0, 0); MOST_LANES]);
        Ok((!rows.blocks.is_empty()).then_some(rows))
    }

    fn add(&mut self, run: &Run, cells: &Cells, states: Range<u32>, slots: &[u32]) -> Result<()> {
        let (width, first) = (slots.len().div_ceil(LANES).max(1), self.vectors.len());
        if first + width * states.len() > MOST_VECTORS {
            return Ok(());
        }
        self.vectors.lengthen(run, first + width * states.len())?;
        for (state, row) in states.clone().zip(self.vectors[first..].chunks_mut(width)) {
            self.block_of[state as usize] = self.blocks.len() as u32;
            for &cell in &cells.cells[cells.span(state)] {
                let lane = slots.partition_point(|&slot| (slot as usize) < set::index(cell));
                row[lane / LANES].0[lane % LANES] = cell as u32;
            }
        }
        let (width, first_lane) = (width as u32, self.lanes.len() as u32);
        let origin = (first as u32).wrapping_sub(states.start.wrapping_mul(width));
        self.blocks.make_room(run, 1)?;
        self.blocks.push(Block { end: states.end, width, origin, first_lane });
        self.lanes.make_room(run, slots.len())?;
        self.lanes.extend(slots.iter().map(|&slot| Move::new(slot, cells.index_bits, 0)));
        Ok(())
    }

    /// Merges a batch of the first `subsets` in `scratch`. It stops at one that has no rows.
    #[inline(always)]
    pub fn merge<'a, 'b>(
        &self,
        subsets: impl Iterator<Item = &'a [u64]>,
        scratch: &'b mut Vec<Merged>,
    ) -> &'b [Merged] {
        let (mut batch, mut len) = ([(&[][..], &self.blocks[0]); BATCH], 0);
        for (place, subset) in batch.iter_mut().zip(subsets) {
            let Some(block) = self.block(subset) else { break };
            (*place, len) = ((subset, block), len + 1);
        }
        scratch.resize(BATCH, Merged::default());
        for (&(subset, block), merged) in batch[..len].iter().zip(&mut *scratch) {
            match block.width {
                1 => self.or_rows::<1>(block, subset, merged),
                2 => self.or_rows::<2>(block, subset, merged),
                3 => self.or_rows::<3>(block, subset, merged),
                4 => self.or_rows::<4>(block, subset, merged),
                5 => self.or_rows::<5>(block, subset, merged),
                6 => self.or_rows::<6>(block, subset, merged),
                7 => self.or_rows::<7>(block, subset, merged),
                _ => self.or_rows::<WIDEST>(block, subset, merged),
            }
        }
        &scratch[..len]
    }

    /// The words of all successors, by letter and then by index.
    #[inline(always)]
    pub fn moves(&self, merged: &Merged) -> impl ExactSizeIterator<Item = Move> {
        let lanes = &self.lanes[merged.first_lane as usize..][..MOST_LANES];
        let mut taken = merged.taken;
        (0..taken.count_ones()).map(move |_| {
            let lane = taken.trailing_zeros() as usize % MOST_LANES;
            taken &= taken - 1;
            let bits = merged.vectors[lane / LANES].0[lane % LANES];
            Move { word: lanes[lane].word | u64::from(bits), ..lanes[lane] }
        })
    }

    /// The block with rows that has all of `subset`, if there is one.
    #[inline(always)]
    fn block(&self, subset: &[u64]) -> Option<&Block> {
        let (&low, &high) = (subset.first()?, subset.last()?);
        let first = 32 * set::index(low) + low.trailing_zeros() as usize;
        let last = 32 * set::index(high) as u32 + (high as u32 | 1).ilog2();
        self.blocks.get(self.block_of[first] as usize).filter(|block| last < block.end)
    }

    #[inline(always)]
    fn or_rows<const WIDTH: usize>(&self, block: &Block, subset: &[u64], merged: &mut Merged) {
        let (mut sum, mut members) = ([Vector::default(); WIDTH], 0);
        for &word in subset {
            let offset = (set::index(word) as u32).wrapping_mul(32 * WIDTH as u32);
            let first = block.origin.wrapping_add(offset) as usize;
            let rows = self.vectors[first..first + 32 * WIDTH].as_chunks::<WIDTH>().0;
            let mut bits = word as u32;
            members += bits.count_ones();
            while bits != 0 {
                for (sum, more) in sum.iter_mut().zip(&rows[bits.trailing_zeros() as usize]) {
                    sum.0 = std::array::from_fn(|lane| sum.0[lane] | more.0[lane]);
                }
                bits &= bits - 1;
            }
        }
        merged.vectors[..WIDTH].copy_from_slice(&sum);
        // The compiler would OR in the narrow vectors that this compares.
        let vectors = std::hint::black_box(&merged.vectors)[..WIDTH].iter().rev();
        let empty = |vector: &Vector| u32x8::from(vector.0).simd_eq(u32x8::ZERO).to_bitmask() as u8;
        merged.taken = vectors.fold(0, |taken, it| taken << LANES | u64::from(!empty(it)));
        (merged.first_lane, merged.work) =
            (block.first_lane, 20 + members * (2 + WIDTH as u32) / 2);
    }
}

/// Sorts the slots that `states` lead to into `slots`. Tells whether a row has room for them.
fn list_slots(cells: &Cells, states: Range<u32>, slots: &mut Vec<u32>) -> bool {
    slots.clear();
    let span = cells.span(states.start).start..cells.span(states.end - 1).end;
    cells.cells[span].iter().map(|&cell| set::index(cell) as u32).all(|slot| {
        if let Err(place) = slots.binary_search(&slot) {
            slots.insert(place, slot);
        }
        slots.len() <= MOST_LANES
    })
}
