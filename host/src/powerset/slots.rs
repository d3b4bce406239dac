//! ORs cells together by slot, and gives them in order: few by counting, and many in a table.

use wide::{i16x8, u16x8};

use super::cells::{Cells, PADDING};
use super::set;
use crate::run::Array;
use crate::{Result, Run};

/// The cells that are copied out before they are ORed in. One long loop is predicted better than a
/// short one for each member.
const STAGE: usize = 512;

/// The most cells that are merged without the table.
const FEW: usize = 32;

/// Emits each of the first `bits.len()` `slots` once, in order, with all its bits.
///
/// A cell's place is the count of those with smaller slots, so no step waits for the one before it.
#[inline(always)]
fn merge_few(slots: &[u16; FEW], bits: &[u32], mut emit: impl FnMut(u16, u32)) {
    // The compiler would take its vectors from the outer loop.
    let signed = |slots: u16x8| (slots ^ u16x8::splat(0x8000)).cast_signed();
    let (lanes, mut ranks) = (slots.as_chunks().0, [i16x8::ZERO; FEW / 8]);
    for &other in &slots[..bits.len()] {
        for (ranks, &own) in ranks.iter_mut().zip(lanes) {
            *ranks -= signed(own.into()).simd_gt(signed(u16x8::splat(other)));
        }
    }
    let ranks = ranks.map(i16x8::to_array);
    let (mut merged, mut taken) = ([0; FEW], 0u32);
    for ((&rank, &slot), &bits) in ranks.as_flattened().iter().zip(slots).zip(bits) {
        merged[rank as usize % FEW] |= set::word(slot.into(), bits);
        taken |= 1 << (rank as usize % FEW);
    }
    while taken != 0 {
        let cell = merged[taken.trailing_zeros() as usize % FEW];
        emit(set::index(cell) as u16, cell as u32);
        taken &= taken - 1;
    }
}

/// The bits of each slot, which are all clear between subsets.
#[derive(Default)]
pub(super) struct SlotTable {
    /// The first `staged` of these are not in `bits` yet.
    stage: Vec<u64>,
    staged: usize,
    bits: Array<u32>,
    /// The first `count` of these are the slots that have a bit.
    taken: Array<u16>,
    count: usize,
    /// A bit for each slot, to sort many.
    marks: Vec<u64>,
}

impl SlotTable {
    #[inline(always)]
    pub fn prepare(&mut self, run: &Run, slots: usize) -> Result<()> {
        if self.bits.is_empty() {
            (self.bits, self.taken) = (run.zeroed(slots)?, run.zeroed(slots)?);
            self.stage = vec![0; STAGE + 32 * PADDING];
            self.marks = vec![0; slots.div_ceil(64)];
        }
        Ok(())
    }

    /// Adds the cells of each state of `word`, and tells about how many nanoseconds that takes.
    #[inline(always)]
    pub fn add_word(&mut self, cells: &Cells, word: u64) -> u64 {
        let (mut staged, mut work) = (self.staged, 0);
        for state in set::states_in(word) {
            let span = cells.span(state);
            work += 2 + span.len() as u64;
            if span.len() > PADDING {
                self.count = or_in(&cells.cells[span], &mut self.bits, &mut self.taken, self.count);
                continue;
            }
            self.stage[staged..][..PADDING].copy_from_slice(&cells.cells[span.start..][..PADDING]);
            staged += span.len();
        }
        self.staged = staged;
        if staged > STAGE {
            self.settle();
        }
        work
    }

    /// At least as many as [`Self::take`] would emit.
    #[inline(always)]
    pub fn bound(&self) -> usize {
        self.count + self.staged
    }

    /// Empties the table: emits each slot that has bits, in order.
    #[inline(always)]
    pub fn take(&mut self, mut emit: impl FnMut(u16, u32)) {
        let (mut slots, mut bits) = ([0; FEW], [0; FEW]);
        let few = slots.iter_mut().zip(&mut bits);
        let len = if self.count == 0 && self.staged <= FEW {
            for ((slot, bits), &cell) in few.zip(&self.stage[..self.staged]) {
                (*slot, *bits) = (set::index(cell) as u16, cell as u32);
            }
            std::mem::take(&mut self.staged)
        } else if self.settle() <= FEW {
            for ((slot, bits), &taken) in few.zip(&self.taken[..self.count]) {
                (*slot, *bits) = (taken, std::mem::take(&mut self.bits[usize::from(taken)]));
            }
            std::mem::take(&mut self.count)
        } else {
            return self.take_many(emit);
        };
        merge_few(&slots, &bits[..len], &mut emit);
    }

    #[inline(always)]
    fn take_many(&mut self, mut emit: impl FnMut(u16, u32)) {
        for &slot in &self.taken[..std::mem::take(&mut self.count)] {
            self.marks[usize::from(slot) / 64] |= 1 << (slot % 64);
        }
        for (index, marks) in self.marks.iter_mut().enumerate() {
            while *marks != 0 {
                let slot = 64 * index + marks.trailing_zeros() as usize;
                emit(slot as u16, std::mem::take(&mut self.bits[slot]));
                *marks &= *marks - 1;
            }
        }
    }

    /// ORs in what is staged, and counts the slots that have a bit.
    #[inline(always)]
    fn settle(&mut self) -> usize {
        let cells = &self.stage[..std::mem::take(&mut self.staged)];
        self.count = or_in(cells, &mut self.bits, &mut self.taken, self.count);
        self.count
    }
}

/// Lists each slot that gets its first bits after the `count` in `taken`, and gives the new count.
#[inline(always)]
fn or_in(cells: &[u64], bits: &mut [u32], taken: &mut [u16], mut count: usize) -> usize {
    // In two passes, since a store whose place hangs on a load holds up all the loads after it.
    for cells in cells.chunks(64) {
        let mut fresh = 0u64;
        for &cell in cells.iter().rev() {
            let held = &mut bits[set::index(cell)];
            fresh = 2 * fresh + u64::from(*held == 0);
            *held |= cell as u32;
        }
        while fresh != 0 {
            taken[count] = set::index(cells[fresh.trailing_zeros() as usize]) as u16;
            (count, fresh) = (count + 1, fresh & (fresh - 1));
        }
    }
    count
}
