//! Remembers the merged cells of the latest words.
//!
//! Subsets that are found together often share words, as in a system of parallel processes.

use std::ops::Range;

use super::cells::Cells;
use super::slots::{FEW, SlotTable, merge_few};
use crate::run::{Array, vectorised};
use crate::{Result, Run};

/// So many entries stay in a core's cache.
const ENTRY_BITS: u32 = 12;

/// The cells that an entry has room for.
const WIDTH: usize = 8;

/// The subsets before the first try, which a small job never reaches, and between later ones.
const FIRST_REST: usize = 1 << 10;
const REST: usize = 1 << 16;

/// A try ends once misses have outnumbered hits by so many.
const CREDIT: isize = 1 << 12;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Entry {
    /// 0 if the entry is free.
    word: u64,
    slots: [u16; WIDTH],
    bits: [u32; WIDTH],
    len: u32,
    work: u32,
}

/// One thread's own.
pub(super) struct Memo {
    entries: Array<Entry>,
    /// The cells of each word, one after another, and anything after those.
    slots: Array<u16>,
    bits: Array<u32>,
    /// Where each word's start, and where the last one's end.
    starts: Array<usize>,
    /// The subsets to pass over.
    rest: usize,
    credit: isize,
}

impl Default for Memo {
    fn default() -> Self {
        let (entries, slots, bits, starts) = Default::default();
        Self { entries, slots, bits, starts, rest: FIRST_REST, credit: CREDIT }
    }
}

impl Memo {
    pub fn is_on(&self) -> bool {
        self.rest == 0
    }

    /// Notes that so many `subsets` did without it.
    pub fn pass_over(&mut self, subsets: usize) {
        self.rest = self.rest.saturating_sub(subsets);
    }

    /// How many cells some of the latest `words` have.
    #[inline(always)]
    pub fn cells(&self, words: Range<usize>) -> usize {
        self.starts[words.end] - self.starts[words.start]
    }

    /// Merges those cells, as an empty `table` would.
    #[inline(always)]
    pub fn take(&self, words: Range<usize>, table: &mut SlotTable, emit: impl FnMut(u16, u32)) {
        let cells = self.starts[words.start]..self.starts[words.end];
        let (slots, bits) = (&self.slots[cells.start..], &self.bits[cells]);
        match slots.first_chunk() {
            Some(slots) if bits.len() <= FEW => merge_few(slots, bits, emit),
            _ => {
                slots.iter().zip(bits).for_each(|(&slot, &bits)| table.add(slot, bits));
                table.take(emit);
            }
        }
    }

    /// Merges the cells of each of `words`, with the help of an empty `table`. It counts work as
    /// [`SlotTable::add_word`] does, whatever it remembers.
    #[inline(never)]
    pub fn merge(
        &mut self,
        run: &Run,
        cells: &Cells,
        words: &[u64],
        table: &mut SlotTable,
    ) -> Result<u64> {
        self.entries.lengthen(run, 1 << ENTRY_BITS)?;
        self.starts.lengthen(run, words.len() + 1)?;
        self.make_room(run, WIDTH * words.len())?;
        let (mut done, mut work, mut misses) = (0, 0, 0);
        vectorised(
            #[inline(always)]
            || {
                for &word in words {
                    kernels_gpu::prefetch(self.entries.as_ptr().wrapping_add(place(word)));
                }
                loop {
                    done = self.recall(words, done, &mut work);
                    let Some(&word) = words.get(done) else { return Ok(()) };
                    work += self.learn(run, cells, word, table, [done, words.len()])?;
                    (done, misses) = (done + 1, misses + 1);
                    run.check_cancelled_at(64 * misses - 1)?;
                }
            },
        )?;
        self.credit = CREDIT.min(self.credit + words.len() as isize - 2 * misses as isize);
        if self.credit < 0 {
            (self.rest, self.credit) = (REST, CREDIT);
        }
        Ok(work)
    }

    #[inline(always)]
    fn make_room(&mut self, run: &Run, cells: usize) -> Result<()> {
        self.slots.lengthen(run, cells + FEW)?;
        self.bits.lengthen(run, cells + FEW)
    }

    /// Goes on from the word at `next`, and tells which is the first that it does not know.
    #[inline(always)]
    fn recall(&mut self, words: &[u64], mut next: usize, work: &mut u64) -> usize {
        let entries = &self.entries[..1 << ENTRY_BITS];
        let (slots, bits) = (&mut self.slots[..], &mut self.bits[..]);
        let (mut end, mut sum) = (self.starts[next], 0);
        for (&word, start) in words[next..].iter().zip(&mut self.starts[next + 1..]) {
            let entry = &entries[place(word)];
            if entry.word != word {
                break;
            }
            slots[end..end + WIDTH].copy_from_slice(&entry.slots);
            bits[end..end + WIDTH].copy_from_slice(&entry.bits);
            (end, sum, next) = (end + entry.len as usize, sum + u64::from(entry.work), next + 1);
            *start = end;
        }
        *work += sum;
        next
    }

    /// Merges the `word` that is `next` of so many `words`.
    #[inline(always)]
    fn learn(
        &mut self,
        run: &Run,
        cells: &Cells,
        word: u64,
        table: &mut SlotTable,
        [next, words]: [usize; 2],
    ) -> Result<u64> {
        let (work, start) = (table.add_word(cells, word), self.starts[next]);
        self.make_room(run, start + table.bound() + WIDTH * (words - next))?;
        let (slots, bits, mut len) = (&mut self.slots[start..], &mut self.bits[start..], 0);
        table.take(
            #[inline(always)]
            |slot, merged| (slots[len], bits[len], len) = (slot, merged, len + 1),
        );
        self.starts[next + 1] = start + len;
        if len <= WIDTH {
            let entry = &mut self.entries[place(word)];
            (entry.word, entry.len, entry.work) = (word, len as u32, work as u32);
            entry.slots.copy_from_slice(&slots[..WIDTH]);
            entry.bits.copy_from_slice(&bits[..WIDTH]);
        }
        Ok(work)
    }
}

#[inline(always)]
fn place(word: u64) -> usize {
    (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - ENTRY_BITS)) as usize
}
