//! What the search is given, and the counters through which the host follows it.

use super::{Dictionary, Program};
use crate::ring::Ring;
use crate::table::Table;
use crate::SliceMut;

/// The cells of [`Explore::counters`].
pub mod counter {
    /// The slice under way runs from `HEAD` to `END`, in a level that runs to `LEVEL_END`.
    pub const HEAD: usize = 0;
    pub const END: usize = 1;
    pub const LEVEL_END: usize = 2;
    /// The end of the queue, and so the number of states found.
    pub const TAIL: usize = 3;
    pub const FLAGS: usize = 4;
    /// Of the slices before `HEAD`.
    pub const TRANSITIONS: usize = 5;
    pub const DEADLOCKS: usize = 6;
    /// Of the slice under way.
    pub const NEW_TRANSITIONS: usize = 7;
    pub const NEW_DEADLOCKS: usize = 8;
    /// How many levels were begun.
    pub const LEVELS: usize = 9;
    pub const COUNT: usize = 10;
}

/// The bits of [`counter::FLAGS`].
pub mod flag {
    pub const TABLE_FULL: u64 = 1;
    pub const QUEUE_FULL: u64 = 2;
    pub const DICTIONARY_FULL: u64 = 4;
    pub const FULL: u64 = TABLE_FULL | QUEUE_FULL | DICTIONARY_FULL;
    pub const FAULT: u64 = 8;
    pub const FORBIDDEN: u64 = 16;
    pub const DONE: u64 = 32;
    /// A state's loops went past [`most_looping`](super::Explore::most_looping).
    pub const TOO_LONG: u64 = 64;
}

/// The values of [`Explore::task`]: which successors are queued. A search on one machine only stores.
pub mod task {
    /// Those that are new, and it stores them.
    pub const STORE: u64 = 0;
    /// Those that would be new.
    pub const LOOK_UP: u64 = 1;
    /// Each at least once, but for the initial state, and with ids that mean nothing.
    pub const LIST: u64 = 2;
}

/// Thread `i` expands the state at `HEAD + i`, unless the launch is of the lead alone.
///
/// Threads read the slice, which none writes. They write the table and the dictionary by
/// compare-and-swap, and the queue at positions that each takes from `TAIL`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Explore<'a> {
    pub program: Program<'a>,
    pub states: Table<'a>,
    pub dictionary: Dictionary<'a>,
    pub queue: Ring<'a, u32>,
    pub counters: SliceMut<'a, u64>,
    /// Where each level ends in the queue, for as many levels as there are cells.
    pub level_ends: SliceMut<'a, u64>,
    /// No thread stores more once it sees this many states,
    pub state_limit: u64,
    /// or this many keys in the dictionary,
    pub id_limit: u64,
    /// or this many states in the queue, which has room for one more store by every thread.
    pub queue_limit: u64,
    /// Not 0 if the states before `HEAD` stay in the queue.
    pub keeps_all: u64,
    /// The flags that end the search at the end of a level.
    pub stop_flags: u64,
    /// The most states in a slice.
    pub slice: u64,
    /// The lead takes slices of up to this many states itself,
    pub lead_slice: u64,
    /// until it has expanded this many. It is 0 in a launch that is not the lead's.
    pub lead_budget: u64,
    /// The most instructions that a GPU thread may repeat for one state.
    pub most_looping: u64,
    /// The successors of a typical state.
    pub degree: u64,
    pub task: u64,
}
