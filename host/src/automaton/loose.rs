//! Rows that reading, or a change of letters or targets, has left out of order, and how they are
//! put right.

use std::mem::take;

use super::row_sort::{Findings, sort_rows};
use super::{EPSILON, Transitions};
use crate::run::vectorised;
use crate::{Array, Result, Run, parallel};

/// Transitions in the piece of work that a thread takes.
const CHUNK_EDGES: usize = 1 << 14;

/// Sparse rows, each in any order and with any repeats.
pub(crate) struct LooseRows {
    pub offsets: Array<u64>,
    pub letters: Array<u32>,
    pub targets: Array<u32>,
}

/// Some consecutive rows.
pub(crate) struct Piece<'a> {
    first_state: u32,
    /// Where `letters` and `targets` start among all, and where each row ends.
    start: u64,
    ends: &'a mut [u64],
    pub letters: &'a mut [u32],
    targets: &'a mut [u32],
}

impl LooseRows {
    pub fn new(run: &Run, transitions: Transitions) -> Result<Self> {
        let (states, is_dense) = (transitions.states(), transitions.is_dense());
        let (mut offsets, mut letters, targets) = transitions.into_parts();
        if is_dense {
            let width = letters.len();
            offsets = run.tabulate(states + 1, |state| (state * width) as u64)?;
            letters = run.tabulate(targets.len(), |edge| (edge % width) as u32)?;
        }
        Ok(Self { offsets, letters, targets })
    }

    /// Sorts each row in place, without its repeats. Also tells whether the rows are deterministic.
    pub fn tidied(self, run: &Run, alphabet_size: usize) -> Result<(Transitions, bool)> {
        self.tidied_after(run, alphabet_size, |_| {})
    }

    /// [`Self::tidied`], after a `change` to each piece.
    pub fn tidied_after(
        self,
        run: &Run,
        alphabet_size: usize,
        change: impl Fn(&mut Piece) + Sync,
    ) -> Result<(Transitions, bool)> {
        let Self { mut offsets, mut letters, mut targets } = self;
        let states = offsets.len() - 1;
        let chunk = (CHUNK_EDGES / targets.len().div_ceil(states).max(1)).max(1);
        let spans: Vec<_> = parallel::ranges(states, chunk)
            .map(|states| offsets[states.start] as usize..offsets[states.end] as usize)
            .collect();
        let lengths = || spans.iter().map(|span| span.len());
        let pieces = (offsets[1..].chunks_mut(chunk).zip(&spans).enumerate())
            .zip(parallel::split(&mut letters, lengths()))
            .zip(parallel::split(&mut targets, lengths()));
        let found = run.map(pieces, |(((index, (ends, span)), letters), targets)| {
            let (first_state, start) = ((index * chunk) as u32, span.start as u64);
            let mut piece = Piece { first_state, start, ends, letters, targets };
            change(&mut piece);
            (piece.tidy(), piece.letters.len())
        })?;

        let mut filled = 0;
        for ((ends, span), &(_, kept)) in offsets[1..].chunks_mut(chunk).zip(&spans).zip(&found) {
            if filled < span.start {
                run.check_cancelled()?;
                letters.copy_within(span.start..span.start + kept, filled);
                targets.copy_within(span.start..span.start + kept, filled);
                ends.iter_mut().for_each(|end| *end -= (span.start - filled) as u64);
            }
            filled += kept;
        }
        letters.truncate(filled);
        targets.truncate(filled);
        Ok(if found.iter().any(|&(has_choice, _)| has_choice) {
            (Transitions::sparse(offsets, letters, targets), false)
        } else {
            (Transitions::deterministic(offsets, letters, targets, alphabet_size), true)
        })
    }
}

impl Piece<'_> {
    /// Keeps the transitions that `stay`, by source, letter and target.
    pub fn retain(&mut self, mut stays: impl FnMut(u32, u32, u32) -> bool) {
        let (letters, targets) = (take(&mut self.letters), take(&mut self.targets));
        let (mut edge, mut kept) = (0, 0);
        for (state, end) in (self.first_state..).zip(&mut *self.ends) {
            while edge < (*end - self.start) as usize {
                let (letter, target) = (letters[edge], targets[edge]);
                (letters[kept], targets[kept]) = (letter, target);
                (edge, kept) = (edge + 1, kept + usize::from(stays(state, letter, target)));
            }
            *end = self.start + kept as u64;
        }
        (self.letters, self.targets) = (&mut letters[..kept], &mut targets[..kept]);
    }

    /// Tells whether there is an empty move, or a letter with two targets.
    fn tidy(&mut self) -> bool {
        let Findings { repeats, choices } = vectorised(
            #[inline(always)]
            || sort_rows(self.start, self.ends, self.letters, self.targets),
        );
        if repeats {
            let mut previous = None;
            self.retain(|state, letter, target| {
                previous.replace([state, letter, target]) != Some([state, letter, target])
            });
        }
        choices || self.letters.contains(&EPSILON)
    }
}
