//! How a state of any width becomes one 64-bit key.
//!
//! A state of n words is held as a record of 2n - 2 cells: its words, and then an id for each pair
//! of cells but the last. So cell n + k stands for cells 2k and 2k + 1, and the last pair, the root
//! of this tree, stands for the whole state. A state of two words is its own root.
//!
//! A pair's key is its difference from that pair in the initial state, whose ids are all 0. The
//! key 0, which a table cannot hold, thus has the id 0, and as a root it is the initial state.

use super::dictionary::{Dictionary, STALE};
use super::recent::Recent;
use super::{Lanes, Step};
use crate::table::{Insertion, Table, EMPTY};

/// The length of the record of a state of so many words.
#[inline(always)]
pub fn record_cells(words: u32) -> usize {
    2 * words as usize - 2
}

/// Records that wait for their turn at the table, so that their slots can be fetched ahead.
/// `CELLS` is a power of two.
pub struct Successors<const CELLS: usize> {
    cells: [u32; CELLS],
    words: usize,
    cells_each: usize,
    capacity: usize,
    count: usize,
}

impl<const CELLS: usize> Successors<CELLS> {
    #[inline(always)]
    pub fn new(words: u32) -> Self {
        let cells_each = record_cells(words);
        let capacity = crate::divide(CELLS, cells_each.max(2));
        Self { cells: [0; CELLS], words: words as usize, cells_each, capacity, count: 0 }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// The cells of all its records.
    #[inline(always)]
    pub(super) fn records(&self) -> &[u32] {
        &self.cells[..CELLS.min(self.count * self.cells_each)]
    }

    /// Holds these `records` and no others.
    #[inline(always)]
    pub(super) fn replace(&mut self, records: &[u32]) {
        self.cells[..records.len()].copy_from_slice(records);
        self.count = crate::divide(records.len(), self.cells_each);
    }

    #[inline(always)]
    fn get(&self, record: usize, cell: usize) -> u32 {
        self.cells[(record * self.cells_each + cell) % CELLS]
    }

    #[inline(always)]
    fn set(&mut self, record: usize, cell: usize, value: u32) {
        self.cells[(record * self.cells_each + cell) % CELLS] = value;
    }

    #[inline(always)]
    fn pair(&self, record: usize, pair: usize) -> u64 {
        let first = ((record * self.cells_each + 2 * pair) % CELLS) & !1;
        self.cells[first] as u64 | (self.cells[first + 1] as u64) << 32
    }

    /// The last pair of a folded record.
    #[inline(always)]
    fn root(&self, record: usize) -> u64 {
        self.pair(record, self.words - 2)
    }

    /// Overwrites the record `to` with the record `from`.
    #[inline(always)]
    pub(super) fn copy(&mut self, from: usize, to: usize) {
        if self.cells_each == 2 {
            let (from, to) = (2 * from % CELLS, 2 * to % CELLS);
            self.cells[to] = self.cells[from];
            self.cells[to + 1] = self.cells[from + 1];
            return;
        }
        for cell in 0..self.cells_each {
            self.set(to, cell, self.get(from, cell));
        }
    }

    /// Adds the successors of `lanes` under `step`. Returns the last lanes, if it runs out of room.
    #[inline(always)]
    pub fn add<const WIDTH: usize, const BLOCKS: usize>(
        &mut self,
        step: &Step<WIDTH, BLOCKS>,
        lanes: Lanes,
    ) -> Lanes {
        let room = self.capacity - self.count;
        let (lanes, left) =
            if lanes.count() as usize <= room { (lanes, Lanes(0)) } else { lanes.split(room) };
        if self.words == 2 {
            self.add_narrow(step, lanes);
        } else {
            self.add_wide(step, lanes);
        }
        left
    }

    /// A step of a program with two words changes both.
    #[inline(always)]
    fn add_narrow<const WIDTH: usize, const BLOCKS: usize>(
        &mut self,
        step: &Step<WIDTH, BLOCKS>,
        lanes: Lanes,
    ) {
        let register = |word| step.batch.program.instruction(step.changes.start + word).a;
        let (low, high, mut count) = (register(0), register(1), self.count);
        let (mut rest, mut block) = (lanes.0, 0);
        while rest != 0 {
            let (lows, highs) =
                (step.registers.block(low, block), step.registers.block(high, block));
            let whole = u32::MAX >> (32 - WIDTH);
            let mut bits = rest as u32 & whole;
            if WIDTH > 1 && bits == whole {
                let cells = &mut self.cells[2 * count..][..2 * WIDTH];
                for lane in 0..WIDTH {
                    cells[2 * lane] = lows[lane];
                    cells[2 * lane + 1] = highs[lane];
                }
                count += WIDTH;
                bits = 0;
            }
            while bits != 0 {
                let lane = bits.trailing_zeros() as usize % WIDTH;
                self.cells[2 * count % CELLS] = lows[lane];
                self.cells[(2 * count + 1) % CELLS] = highs[lane];
                count += 1;
                bits &= bits - 1;
            }
            rest = if WIDTH == 1 { 0 } else { rest >> WIDTH };
            block += 1;
        }
        self.count = count;
    }

    #[inline(always)]
    fn add_wide<const WIDTH: usize, const BLOCKS: usize>(
        &mut self,
        step: &Step<WIDTH, BLOCKS>,
        lanes: Lanes,
    ) {
        let first = self.count;
        lanes.each(|lane| {
            for cell in 0..self.cells_each {
                self.set(self.count, cell, step.batch.queue.get(step.batch.first + lane, cell));
            }
            self.count += 1;
        });
        for change in step.changes.clone() {
            let change = step.batch.program.instruction(change);
            let mut record = first;
            lanes.each(|lane| {
                self.change(record, change.x as usize, step.registers.get(change.a, lane));
                record += 1;
            });
        }
    }

    /// Sets a cell, and marks the id above it unless that changes nothing.
    #[inline(always)]
    fn change(&mut self, record: usize, cell: usize, value: u32) {
        let above = self.words + cell / 2;
        if above < self.cells_each {
            let same = self.get(record, cell) == value;
            self.set(record, above, if same { self.get(record, above) } else { STALE });
        }
        self.set(record, cell, value);
    }

    /// Renews the ids of the pairs that changed. Returns false if the dictionary is full.
    #[inline(always)]
    pub fn fold(&mut self, dictionary: &Dictionary) -> bool {
        /// A dictionary with more slots than this does not stay in a core's cache.
        const CACHED_SLOTS: usize = 1 << 16;
        for pair in 0..self.words - 2 {
            let (cell, origin) = (self.words + pair, dictionary.origin.get(pair));
            if dictionary.ids.len() > CACHED_SLOTS && cfg!(not(target_arch = "nvptx64")) {
                for record in (0..self.count).filter(|&record| self.get(record, cell) == STALE) {
                    let home = dictionary.keys.home(self.pair(record, pair) ^ origin);
                    dictionary.keys.slots.prefetch(home);
                    dictionary.ids.prefetch(home);
                }
            }
            for record in 0..self.count {
                if self.get(record, cell) == STALE {
                    match dictionary.id(self.pair(record, pair) ^ origin) {
                        Some(id) => self.change(record, cell, id),
                        None => return false,
                    }
                }
            }
        }
        true
    }

    /// Drops the folded records whose keys are `recent`, and notes the others there.
    #[inline(always)]
    pub(super) fn drop_recent(&mut self, recent: &mut Recent, dictionary: &Dictionary) {
        let origin = dictionary.origin.get(self.words - 2);
        // With the usual length as a constant, its loops take half the instructions.
        match self.cells_each {
            2 => self.drop_recent_of(2, recent, origin),
            cells_each => self.drop_recent_of(cells_each, recent, origin),
        }
    }

    #[inline(always)]
    fn drop_recent_of(&mut self, cells_each: usize, recent: &mut Recent, origin: u64) {
        let mut kept = 0;
        for first in (0..self.count).step_by(64) {
            // A bit for each, since neither a branch nor the place of a copy could be predicted.
            let (end, mut new) = (self.count.min(first + 64), 0u64);
            for record in self.cells[first * cells_each..end * cells_each].chunks_exact(cells_each)
            {
                let root = record[cells_each - 2] as u64 | (record[cells_each - 1] as u64) << 32;
                new = new << 1 | recent.note(root ^ origin) as u64;
            }
            new = (new << (64 - (end - first))).reverse_bits();
            while new != 0 {
                let from = (first + new.trailing_zeros() as usize) * cells_each;
                for cell in 0..cells_each {
                    self.cells[(kept * cells_each + cell) % CELLS] =
                        self.cells[(from + cell) % CELLS];
                }
                kept += 1;
                new &= new - 1;
            }
        }
        self.count = kept;
    }

    /// Whether the root of a folded record is in `states`, or is the initial state.
    #[inline(always)]
    pub fn is_among(&self, record: usize, states: &Table, dictionary: &Dictionary) -> bool {
        let key = self.root(record) ^ dictionary.origin.get(self.words - 2);
        let mut slot = states.home(key);
        for _ in 0..states.slots.len() {
            let held = states.slots.get(slot);
            if held == key || held == EMPTY {
                return held == key || key == EMPTY;
            }
            slot = if slot + 1 == states.slots.len() { 0 } else { slot + 1 };
        }
        key == EMPTY
    }

    /// Inserts the root of each folded record, and tells `visit` the outcome. The initial state,
    /// which has no slot, is left out. `visit` may overwrite the records that it has seen.
    #[inline(always)]
    pub fn insert(
        &mut self,
        states: &Table,
        dictionary: &Dictionary,
        mut visit: impl FnMut(&mut Self, usize, Insertion),
    ) {
        /// How many slots are on their way from memory at once.
        const AHEAD: usize = if cfg!(target_arch = "nvptx64") { 1 } else { 32 };
        let (origin, count) = (dictionary.origin.get(self.words - 2), self.count);
        let mut coming = [(EMPTY, 0); AHEAD];
        for turn in 0..count + AHEAD.min(count) {
            if let Some(record) = turn.checked_sub(AHEAD.min(count)) {
                let (key, home) = coming[record % AHEAD];
                if key != EMPTY {
                    visit(self, record, states.insert_at(home, key));
                }
            }
            if turn < count {
                let key = self.root(turn) ^ origin;
                coming[turn % AHEAD] = (key, states.home(key));
                // In a table that is well filled, most walks reach the next line of the cache.
                states.slots.prefetch(coming[turn % AHEAD].1);
                states.slots.prefetch(coming[turn % AHEAD].1 + 7);
            }
        }
    }
}
