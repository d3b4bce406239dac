//! The range of states that one rank owns, with their transitions, and the ghosts that those lead to.

use std::ops::Range;

use crate::automaton::{Alphabet, Transitions};
use crate::ranks::{Mail, Ranks};
use crate::{Array, Result, Run, parallel};

/// About the cells that go to one rank in a batch.
pub(super) const BATCH: usize = 1 << 15;

/// The most exchanges for one question about the automaton's depth. Beyond them it counts as deep,
/// and rank 0 takes all of it, since its own algorithms need no round for each level.
pub(super) const MOST_ROUNDS: u64 = 256;

/// Its own states are numbered from 0. The ghosts follow, in the order of the whole automaton.
pub(super) struct Part<'a> {
    pub run: &'a Run,
    pub ranks: &'a Ranks,
    pub alphabet: Alphabet,
    pub all_states: u64,
    /// On the rank that owns it.
    pub initial: Option<u32>,
    pub accepting: Array<u8>,
    /// Dense on all ranks or on none, since the two are hashed differently.
    pub transitions: Transitions,
    /// Of the whole automaton.
    pub is_deterministic: bool,
    /// Where the ghosts of each rank start, and where the last end.
    pub ghost_starts: Vec<usize>,
    /// For each rank, the states that are its ghosts.
    pub haunting: Mail<u32>,
}

impl Part<'_> {
    pub fn owned(&self) -> usize {
        self.accepting.len()
    }

    /// The owned states and the ghosts.
    pub fn known(&self) -> usize {
        self.ghost_starts[self.ranks.count]
    }

    /// About how many owned states have so many `transitions`.
    pub fn states_for(&self, transitions: usize) -> usize {
        (transitions / (1 + self.transitions.len() / self.owned().max(1))).max(1)
    }

    /// Sends out the values of the `owned` states. `write` gets those of consecutive ghosts, with the
    /// number of the first.
    pub fn refresh(
        &self,
        owned: &[u32],
        mut write: impl FnMut(usize, &[u32]) -> Result<()>,
    ) -> Result<()> {
        let mut next = self.ghost_starts.clone();
        let values = |states: &[u32], part: &mut Vec<u32>| {
            part.extend(states.iter().map(|&state| owned[state as usize]));
        };
        let read = |mail: &Mail<u32>| {
            for (part, next) in mail.parts().zip(&mut next).filter(|it| !it.0.is_empty()) {
                write(*next, part)?;
                *next += part.len();
            }
            Ok(true)
        };
        self.send_about(&self.haunting, BATCH, values, read).map(drop)
    }

    /// The values of the `owned` states, and then those that the ghosts have on their ranks.
    pub fn with_ghosts(&self, owned: &[u32]) -> Result<Array<u32>> {
        let mut values = self.run.zeroed(self.known())?;
        values[..owned.len()].copy_from_slice(owned);
        self.refresh(owned, |first, cells| {
            values[first..][..cells.len()].copy_from_slice(cells);
            Ok(())
        })?;
        Ok(values)
    }

    /// Sends each rank what `write` makes of its `subjects`, a `batch` of them at a time, until `read`
    /// returns false on some rank. Tells whether all got through.
    pub fn send_about<T: kernels_gpu::Word>(
        &self,
        subjects: &Mail<T>,
        batch: usize,
        write: impl Fn(&[T], &mut Vec<u32>) + Sync,
        read: impl FnMut(&Mail<u32>) -> Result<bool>,
    ) -> Result<bool> {
        let longest = subjects.parts().map(<[T]>::len).max().unwrap_or(0);
        let write = |batch: Range<usize>, parts: &mut [Vec<u32>]| {
            self.run.for_each(subjects.parts().zip(parts), |(subjects, part)| {
                write(subjects.get(batch.start..batch.end.min(subjects.len())).unwrap_or(&[]), part)
            })
        };
        self.ranks.in_batches(self.run, parallel::ranges(longest, batch), write, read)
    }
}
