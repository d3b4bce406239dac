//! The breadth-first search.
//!
//! The search takes each level of the queue in slices. Between two slices one thread, the lead,
//! settles the last and picks the next. The lead also takes small slices itself, so a deep and
//! narrow state space needs no launch for each level.
//!
//! A slice that runs out of room sets a flag and is dropped. The host makes room and has it done
//! again, which is harmless: a state that it had stored is in the queue, and will not be new.

use core::ops::Range;

pub use super::arguments::{counter, flag, task};
use super::recent::Recent;
use super::store::{Helpers, Store};
use super::{Batch, Explore, Registers, Successors, MAX_REGISTERS, MAX_WORDS};
use crate::{divide, Kernel};

use counter::{
    DEADLOCKS, END, FLAGS, HEAD, LEVELS, LEVEL_END, NEW_DEADLOCKS, NEW_TRANSITIONS, TAIL,
    TRANSITIONS,
};

/// The cells of successors that a CPU thread gathers before it stores them.
pub const CPU_CELLS: usize = 2048;
/// A GPU thread stores its one successor after each step. With these cells and registers its stack
/// fits the 1 KiB that the driver sets aside for every thread anyway.
const NARROW_CELLS: usize = 64;
const NARROW_REGISTERS: usize = 112;

entry!(explore, Explore);

impl Kernel for Explore<'_> {
    /// Only for a program that [`Self::is_narrow`].
    #[inline(always)]
    fn run(&self, index: usize) {
        self.work::<_, 1, NARROW_REGISTERS, NARROW_CELLS>(index..index + 1, &());
    }

    #[inline(always)]
    fn run_range(&self, indices: Range<usize>) {
        self.work::<_, 32, MAX_REGISTERS, CPU_CELLS>(indices, &());
    }

    /// Gives chunks of 512 to 4,096 states: enough to repay clearing the registers.
    fn cost(&self) -> usize {
        (self.program.instructions() / 16).clamp(4, 32)
    }

    fn gpu_cost(&self) -> usize {
        self.program.instructions() + 2 * self.degree as usize * self.queue.cells_each
    }
}

/// [`Explore`] on a GPU for any program. It is a kernel of its own, since the driver sets its
/// larger stack aside for every thread that the card can hold, from its first launch on.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ExploreWide<'a>(pub Explore<'a>);

entry!(explore_wide, ExploreWide);

impl Kernel for ExploreWide<'_> {
    #[inline(always)]
    fn run(&self, index: usize) {
        self.0.work::<_, 1, MAX_REGISTERS, { 2 * MAX_WORDS }>(index..index + 1, &());
    }

    fn gpu_cost(&self) -> usize {
        self.0.gpu_cost()
    }
}

impl Explore<'_> {
    /// Whether a GPU can run this kernel, and does not need [`ExploreWide`].
    pub fn is_narrow(&self) -> bool {
        self.program.registers as usize <= NARROW_REGISTERS && self.queue.cells_each <= NARROW_CELLS
    }

    /// The launch of the lead, on a CPU that has other threads to spare.
    #[inline(always)]
    pub fn lead_with(&self, helpers: &impl Helpers) {
        self.work::<_, 32, MAX_REGISTERS, CPU_CELLS>(0..1, helpers);
    }

    #[inline(always)]
    fn work<H: Helpers, const WIDTH: usize, const BLOCKS: usize, const CELLS: usize>(
        &self,
        own: Range<usize>,
        helpers: &H,
    ) {
        let mut budget = self.lead_budget;
        let mut share = if budget > 0 { self.lead(&mut budget) } else { self.share(own) };
        if share.is_empty() {
            return;
        }
        let mut registers = Registers::<WIDTH, BLOCKS>::new(self.program.registers);
        let successors = &mut Successors::<CELLS>::new(self.program.words);
        let recent = &mut Recent::new();
        let mut store = Store {
            search: self,
            successors,
            recent,
            helpers,
            transitions: 0,
            looped: 0,
            has_room: true,
        };
        while !share.is_empty() {
            let mut deadlocks = 0;
            while !share.is_empty() && store.has_room {
                let states = share.len().min(registers.capacity());
                let batch =
                    Batch { program: self.program, queue: self.queue, first: share.start, states };
                deadlocks += batch.run(&mut registers, &mut store) as u64;
                share.start += states;
                if WIDTH == 1 {
                    let looped = core::mem::take(&mut store.looped);
                    budget =
                        budget.saturating_sub(
                            divide(looped as usize, self.program.instructions()) as u64
                        );
                }
            }
            if WIDTH > 1 {
                store.finish();
            }
            self.add(NEW_TRANSITIONS, core::mem::take(&mut store.transitions));
            self.add(NEW_DEADLOCKS, deadlocks);
            share = if self.lead_budget > 0 { self.lead(&mut budget) } else { 0..0 };
        }
    }

    #[inline(always)]
    fn add(&self, counter: usize, amount: u64) {
        if amount > 0 {
            self.counters.fetch_add(counter, amount);
        }
    }

    /// The positions in the queue of a thread's part of the slice.
    #[inline(always)]
    fn share(&self, own: Range<usize>) -> Range<usize> {
        if self.counters.get(FLAGS) & (flag::FULL | flag::TOO_LONG) != 0 {
            return 0..0;
        }
        let (head, end) = (self.counters.get(HEAD) as usize, self.counters.get(END) as usize);
        head + own.start..end.min(head + own.end)
    }

    /// Settles the last slice and picks the next, which it returns if it is for the lead itself.
    #[inline(always)]
    fn lead(&self, budget: &mut u64) -> Range<usize> {
        let counters = self.counters;
        let (flags, head) = (counters.get(FLAGS), counters.get(END));
        if flags & (flag::FULL | flag::DONE | flag::TOO_LONG) != 0 {
            return 0..0;
        }
        counters.set(HEAD, head);
        for (total, new) in [(TRANSITIONS, NEW_TRANSITIONS), (DEADLOCKS, NEW_DEADLOCKS)] {
            counters.set(total, counters.get(total) + counters.get(new));
            counters.set(new, 0);
        }
        if head == counters.get(LEVEL_END) {
            if head == counters.get(TAIL) || flags & self.stop_flags != 0 {
                counters.set(FLAGS, flags | flag::DONE);
                return 0..0;
            }
            let level = counters.get(LEVELS);
            if level < self.level_ends.len() as u64 {
                self.level_ends.set(level as usize, counters.get(TAIL));
            }
            counters.set(LEVELS, level + 1);
            counters.set(LEVEL_END, counters.get(TAIL));
        }
        let states = (counters.get(LEVEL_END) - head).min(self.slice);
        counters.set(END, head + states);
        if states > self.lead_slice.min(*budget) {
            return 0..0;
        }
        *budget -= states;
        head as usize..(head + states) as usize
    }
}
