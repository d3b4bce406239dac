//! Takes the successors that a program finds, and queues those that are new.

use super::arguments::counter::{FLAGS, HEAD, TAIL};
use super::arguments::{flag, task};
use super::recent::Recent;
use super::{Explore, Lanes, Sink, Step, Successors};
use crate::table::Insertion;

/// Threads of a CPU that store successors for the lead, by [`Explore::store_records`].
pub trait Helpers {
    /// Whether they take over these folded records.
    fn accept(&self, records: &[u32]) -> bool;

    /// Returns when all that they took are stored. It may have this thread `store` some.
    fn finish(&self, store: impl FnMut(&[u32]));
}

/// Nobody helps.
impl Helpers for () {
    #[inline(always)]
    fn accept(&self, _: &[u32]) -> bool {
        false
    }

    #[inline(always)]
    fn finish(&self, _: impl FnMut(&[u32])) {}
}

pub(super) struct Store<'a, H, const CELLS: usize> {
    pub search: &'a Explore<'a>,
    /// Borrowed, since a GPU keeps whatever holds an array in memory and not in registers.
    pub successors: &'a mut Successors<CELLS>,
    /// Each is on its way to the queue, unless the slice has run out of room and will be done again.
    pub recent: &'a mut Recent,
    pub helpers: &'a H,
    pub transitions: u64,
    /// The instructions that loops have repeated for this state.
    pub looped: u64,
    pub has_room: bool,
}

impl<H: Helpers, const CELLS: usize> Store<'_, H, CELLS> {
    /// Ends a thread's share of a slice.
    #[inline(always)]
    pub fn finish(&mut self) {
        self.flush();
        let (search, successors) = (self.search, &mut *self.successors);
        self.helpers.finish(|records| search.store_records(successors, records));
    }

    #[inline(always)]
    fn flush(&mut self) {
        let (search, successors) = (self.search, &mut *self.successors);
        if successors.count() == 0 {
            return;
        }
        let (folds, mut shortage) = (search.task != task::LIST, search.shortage());
        if shortage == 0 && folds && !successors.fold(&search.dictionary) {
            shortage = flag::DICTIONARY_FULL;
        }
        if shortage == 0 {
            if cfg!(not(target_arch = "nvptx64")) && (folds || search.program.words == 2) {
                successors.drop_recent(self.recent, &search.dictionary);
            }
            if !self.helpers.accept(successors.records()) {
                shortage = search.queue_new(successors);
            }
        }
        if shortage != 0 {
            search.counters.fetch_or(FLAGS, shortage);
            self.has_room = false;
        }
        successors.clear();
    }
}

impl Explore<'_> {
    /// Stores folded `records`, with `successors` as its scratch space.
    #[inline(always)]
    pub fn store_records<const CELLS: usize>(
        &self,
        successors: &mut Successors<CELLS>,
        records: &[u32],
    ) {
        successors.replace(records);
        let shortage = match self.shortage() {
            0 => self.queue_new(successors),
            shortage => shortage,
        };
        if shortage != 0 {
            self.counters.fetch_or(FLAGS, shortage);
        }
        successors.clear();
    }

    /// The flags of what has no room left.
    #[inline(always)]
    fn shortage(&self) -> u64 {
        let tail = self.counters.get(TAIL);
        let oldest = if self.keeps_all != 0 { 0 } else { self.counters.get(HEAD) };
        let flag_if = |full, flag| if full { flag } else { 0 };
        flag_if(tail >= self.state_limit, flag::TABLE_FULL)
            | flag_if(tail - oldest >= self.queue_limit, flag::QUEUE_FULL)
            | flag_if(self.dictionary.len.get(0) >= self.id_limit, flag::DICTIONARY_FULL)
    }

    /// Queues the successors that the task asks for. Gives the flag of a full table, or 0.
    #[inline(always)]
    fn queue_new<const CELLS: usize>(&self, successors: &mut Successors<CELLS>) -> u64 {
        let Self { states, dictionary, queue, counters, .. } = *self;
        let (mut new, mut shortage) = (0, 0);
        if self.task == task::LIST {
            new = successors.count();
        } else if self.task == task::LOOK_UP {
            for record in 0..successors.count() {
                if !successors.is_among(record, &states, &dictionary) {
                    successors.copy(record, new);
                    new += 1;
                }
            }
        } else {
            successors.insert(&states, &dictionary, |successors, record, outcome| match outcome {
                Insertion::New(_) => {
                    successors.copy(record, new);
                    new += 1;
                }
                Insertion::Found(_) => {}
                Insertion::Full => shortage = flag::TABLE_FULL,
            });
        }
        if new > 0 {
            let first = counters.fetch_add(TAIL, new as u64) as usize;
            // Two runs of cells, if the ring wraps.
            let (cells, start) = (new * queue.cells_each, (first & queue.mask) * queue.cells_each);
            let (records, ahead) = (successors.records(), cells.min(queue.cells.len() - start));
            for (cell, &value) in records.iter().enumerate().take(ahead) {
                queue.cells.set(start + cell, value);
            }
            for (cell, &value) in records.iter().take(cells).skip(ahead).enumerate() {
                queue.cells.set(cell, value);
            }
        }
        shortage
    }
}

impl<H: Helpers, const CELLS: usize> Sink for Store<'_, H, CELLS> {
    #[inline(always)]
    fn emit<const WIDTH: usize, const BLOCKS: usize>(
        &mut self,
        step: &Step<WIDTH, BLOCKS>,
        firing: Lanes,
        mut moving: Lanes,
    ) -> bool {
        self.transitions += firing.count() as u64;
        while !moving.is_empty() {
            moving = self.successors.add(step, moving);
            if WIDTH == 1 || !moving.is_empty() {
                self.flush();
            }
        }
        self.has_room
    }

    #[inline(always)]
    fn repeat(&mut self, instructions: usize) -> bool {
        if cfg!(target_arch = "nvptx64") {
            self.looped += instructions as u64;
            if self.looped > self.search.most_looping {
                self.search.counters.fetch_or(FLAGS, flag::TOO_LONG);
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn fault(&mut self, _failing: Lanes, _check: u32, _value: i32) {
        self.search.counters.fetch_or(FLAGS, flag::FAULT);
    }

    #[inline(always)]
    fn forbidden(&mut self) {
        self.search.counters.fetch_or(FLAGS, flag::FORBIDDEN);
    }
}
