//! The rows of some subsets, while their targets are still sets and have no numbers.

use super::set::Move;
use super::subsets::Known;
use crate::{Array, Result, Run};

#[derive(Default)]
pub(super) struct TargetSets {
    /// How many transitions there are up to the end of each row.
    pub ends: Vec<usize>,
    /// The sets one after another, and anything after those.
    words: Array<u64>,
    /// One for each transition, after one of zeros. Those after the last hold anything.
    totals: Array<Totals>,
}

/// A transition's letter, and two sums over its target's words and all before them.
#[derive(Clone, Copy, Default)]
struct Totals {
    words: usize,
    hash: u32,
    letter: u32,
}

/// The sets by their transitions, for a tight loop.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    words: &'a [u64],
    before: &'a [Totals],
    own: &'a [Totals],
}

impl TargetSets {
    pub fn clear(&mut self) {
        self.ends.clear();
    }

    /// The transitions.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn word_count(&self) -> usize {
        self.totals.get(self.len()).map_or(0, |totals| totals.words)
    }

    pub fn letters(&self) -> impl Iterator<Item = u32> {
        self.view().own.iter().map(|totals| totals.letter)
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        let len = self.len();
        View { words: &self.words, before: &self.totals[..len], own: &self.totals[1..][..len] }
    }

    /// Each of `rows` has its moves by letter and then by index.
    #[inline(always)]
    pub fn add_rows(
        &mut self,
        run: &Run,
        known: Known,
        rows: impl Iterator<Item: ExactSizeIterator<Item = Move>> + Clone,
    ) -> Result<()> {
        let (mut edges, moves) = (self.len(), rows.clone().map(|row| row.len()).sum::<usize>());
        self.totals.lengthen(run, edges + moves + 1)?;
        self.words.lengthen(run, self.word_count() + moves)?;
        let (totals, words) = (&mut self.totals[..], &mut self.words[..]);
        let mut sums = totals[edges];
        for row in rows {
            sums.letter = u32::MAX;
            // No branch hangs on where a letter ends: each move overwrites the totals of its own.
            for (held, Move { letter, word }) in
                words[sums.words..][..row.len()].iter_mut().zip(row)
            {
                edges += usize::from(sums.letter != letter);
                let hash = sums.hash.wrapping_add(known.hash_word(word));
                sums = Totals { words: sums.words + 1, hash, letter };
                (*held, totals[edges]) = (word, sums);
            }
            self.ends.push(edges);
        }
        Ok(())
    }
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn hash(&self, edge: usize) -> u32 {
        self.own[edge].hash.wrapping_sub(self.before[edge].hash)
    }

    /// The words from a target's first on, and how many are its own.
    #[inline(always)]
    pub fn words(&self, edge: usize) -> (&'a [u64], usize) {
        let start = self.before[edge].words;
        (&self.words[start..], self.own[edge].words - start)
    }
}
