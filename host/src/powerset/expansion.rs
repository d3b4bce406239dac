//! One thread's part of a step: the rows of some subsets.

use std::ops::Range;

use super::nfa::Nfa;
use super::set::Move;
use super::subsets::Subsets;
use super::successors::Successors;
use crate::run::Array;
use crate::{Result, Run};

/// It only reads what all threads share.
#[derive(Default)]
pub(super) struct Expansion {
    /// The subsets to expand.
    pub ids: Vec<u32>,
    /// Where each row ends in `letters` and `targets`.
    pub ends: Vec<usize>,
    pub letters: Array<u32>,
    pub targets: Array<u32>,
    /// The targets that had no number yet.
    pub unknown: Array<Unknown>,
    /// How many words those have.
    pub unknown_words: usize,
    /// The sets of all targets.
    pub words: Array<u64>,
    /// For each letter of a row: its moves and those before them, and the sum of their hashes.
    totals: Array<(u32, u32)>,
    /// About the nanoseconds that it took.
    pub work: u64,
}

#[derive(Clone)]
pub(super) struct Unknown {
    /// Its place in `words`.
    pub words: Range<usize>,
    /// Its place in `targets`.
    pub edge: usize,
    pub hash: u32,
    pub weight: u32,
    pub accepts: bool,
}

impl Expansion {
    #[inline(always)]
    pub fn expand(
        &mut self,
        run: &Run,
        nfa: &Nfa,
        subsets: &Subsets,
        successors: &mut Successors,
    ) -> Result<()> {
        self.ends.clear();
        self.letters.clear();
        self.targets.clear();
        self.unknown.clear();
        self.unknown_words = 0;
        self.words.clear();
        for place in 0..self.ids.len() {
            let moves = successors.of(run, nfa, subsets.get(self.ids[place]))?;
            self.add_row(run, subsets, moves)?;
        }
        self.work = std::mem::take(&mut successors.work)
            + (3 * self.words.len() + 30 * self.letters.len()) as u64;
        self.look_up(run, nfa, subsets)
    }

    #[inline(always)]
    fn add_row(&mut self, run: &Run, subsets: &Subsets, moves: &[Move]) -> Result<()> {
        if self.totals.len() <= moves.len() {
            self.totals.make_room(run, moves.len() + 1)?;
            self.totals.resize(moves.len() + 1, (0, 0));
        }
        // No branch hangs on where a letter ends: each move overwrites the totals of its own.
        let (totals, mut letters, mut sum) = (&mut self.totals[..], 0, 0u32);
        let mut previous = u32::MAX;
        for (count, step) in (1..).zip(moves) {
            letters += usize::from(std::mem::replace(&mut previous, step.letter) != step.letter);
            sum = sum.wrapping_add(subsets.hash_word(step.word));
            totals[letters] = (count, sum);
        }
        self.words.make_room(run, moves.len())?;
        self.letters.make_room(run, letters)?;
        self.unknown.make_room(run, letters)?;
        let base = self.words.len();
        self.words.extend(moves.iter().map(|step| step.word));
        for pair in totals[..=letters].windows(2) {
            let [(start, before), (end, after)] = [pair[0], pair[1]];
            self.unknown.push(Unknown {
                words: base + start as usize..base + end as usize,
                edge: self.letters.len(),
                hash: after.wrapping_sub(before),
                weight: 0,
                accepts: false,
            });
            self.letters.push(moves[start as usize].letter);
        }
        self.ends.push(self.letters.len());
        Ok(())
    }

    /// Gives the targets their numbers, and keeps as unknown only those that have none.
    #[inline(always)]
    fn look_up(&mut self, run: &Run, nfa: &Nfa, subsets: &Subsets) -> Result<()> {
        self.targets.make_room(run, self.unknown.len())?;
        let (unknown, mut kept) = (&mut self.unknown[..], 0);
        for edge in 0..unknown.len() {
            subsets.prefetch(|ahead| Some(unknown.get(edge + ahead)?.hash));
            let target = unknown[edge].clone();
            let set = &self.words[target.words.clone()];
            let found = subsets.find(target.hash, set);
            self.targets.push(found.unwrap_or(0));
            if found.is_err() {
                let (accepts, weight) = nfa.survey(set);
                unknown[kept] = Unknown { accepts, weight, ..target };
                kept += 1;
                self.unknown_words += set.len();
            }
            run.check_cancelled_at(edge)?;
        }
        self.unknown.truncate(kept);
        Ok(())
    }
}
