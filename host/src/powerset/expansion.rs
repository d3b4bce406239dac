//! One thread's part of a step: the rows of some subsets.

use std::ops::AddAssign;

use super::block_rows::{BlockRows, Merged};
use super::nfa::Nfa;
use super::subsets::Known;
use super::successors::Successors;
use super::target_sets::TargetSets;
use crate::run::{Array, vectorised};
use crate::{Result, Run};

/// How many targets each stage of a look-up is ahead of the next, which hides its cache miss.
const LEAD: usize = 12;

/// It only reads what all threads share.
#[derive(Default)]
pub(super) struct Expansion {
    pub targets: Array<u32>,
    /// The targets that had no number yet.
    pub unknown: Array<Unknown>,
    /// How many words those have.
    unknown_words: usize,
    pub sets: TargetSets,
    merged: Vec<Merged>,
    /// About the nanoseconds that it took.
    pub work: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Unknown {
    /// Its place in `targets`.
    pub edge: usize,
    pub weight: u32,
    pub accepts: bool,
}

/// The most that numbering some rows adds to a powerset.
#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    pub sets: usize,
    pub words: usize,
    pub rows: usize,
    pub edges: usize,
}

impl AddAssign for Growth {
    fn add_assign(&mut self, more: Self) {
        self.sets += more.sets;
        self.words += more.words;
        self.rows += more.rows;
        self.edges += more.edges;
    }
}

impl Expansion {
    pub fn expand(
        &mut self,
        run: &Run,
        nfa: &Nfa,
        known: Known,
        ids: &[u32],
        successors: &mut Successors,
    ) -> Result<()> {
        self.sets.clear();
        self.work = 0;
        while self.sets.ends.len() < ids.len() {
            let subsets = ids[self.sets.ends.len()..].iter().map(|&id| known.get(id));
            if let Some(rows) = &nfa.block_rows
                && vectorised(
                    #[inline(always)]
                    || self.add_merged(run, rows, known, subsets.clone()),
                )?
            {
                continue;
            }
            // The next subset may have rows again.
            let most = if nfa.block_rows.is_some() { 1 } else { usize::MAX };
            successors.of_first(run, nfa, subsets.take(most))?;
            vectorised(
                #[inline(always)]
                || self.add_moves(run, known, successors),
            )?;
        }
        let edges = self.sets.len();
        self.work +=
            std::mem::take(&mut successors.work) + (3 * self.sets.word_count() + 30 * edges) as u64;
        vectorised(
            #[inline(always)]
            || self.look_up(run, nfa, known),
        )
    }

    pub fn growth(&self) -> Growth {
        let (sets, words) = (self.unknown.len(), self.unknown_words);
        Growth { sets, words, rows: self.sets.ends.len(), edges: self.targets.len() }
    }

    /// Adds the rows of a batch of the first `subsets`. Tells whether `rows` covers any.
    #[inline(always)]
    fn add_merged<'a>(
        &mut self,
        run: &Run,
        rows: &BlockRows,
        known: Known,
        subsets: impl Iterator<Item = &'a [u64]>,
    ) -> Result<bool> {
        let batch = rows.merge(subsets, &mut self.merged);
        self.work += batch.iter().map(|merged| u64::from(merged.work)).sum::<u64>();
        self.sets.add_rows(run, known, batch.iter().map(|merged| rows.moves(merged)))?;
        Ok(!batch.is_empty())
    }

    #[inline(always)]
    fn add_moves(
        &mut self,
        run: &Run,
        known: Known,
        Successors { moves, ends, .. }: &Successors,
    ) -> Result<()> {
        let mut start = 0;
        let rows = ends
            .iter()
            .map(move |&end| moves[std::mem::replace(&mut start, end)..end].iter().copied());
        self.sets.add_rows(run, known, rows)
    }

    /// Gives each target its number, or notes it as unknown.
    #[inline(always)]
    fn look_up(&mut self, run: &Run, nfa: &Nfa, known: Known) -> Result<()> {
        let (sets, edges) = (self.sets.view(), self.sets.len());
        self.targets.lengthen(run, edges)?;
        self.targets.truncate(edges);
        self.unknown.clear();
        self.unknown_words = 0;
        let (ids, lead) = (&mut self.targets[..edges], LEAD.min(edges));
        for first in (0..edges + 3 * lead).step_by(64) {
            let (mut missed, end) = (0u64, (first + 64).min(edges + 3 * lead));
            for turn in first..end {
                let stage = |stage: usize| {
                    Some(turn.wrapping_sub(stage * lead)).filter(|&edge| edge < edges)
                };
                if let Some(edge) = stage(0) {
                    known.prefetch_slot(sets.hash(edge));
                }
                if let Some(edge) = stage(1) {
                    ids[edge] = known.guess(sets.hash(edge));
                }
                if let Some(edge) = stage(2) {
                    known.prefetch_words(ids[edge]);
                }
                if let Some(edge) = stage(3) {
                    let (words, len) = sets.words(edge);
                    missed |= u64::from(!known.is(ids[edge], words, len)) << (turn % 64);
                }
            }
            self.unknown.make_room(run, 64)?;
            while missed != 0 {
                let edge = first + missed.trailing_zeros() as usize - 3 * lead;
                let (words, len) = sets.words(edge);
                let (accepts, weight) = nfa.survey(&words[..len]);
                self.unknown.push(Unknown { edge, weight, accepts });
                self.unknown_words += len;
                missed &= missed - 1;
            }
            run.check_cancelled_at(first + 63)?;
        }
        Ok(())
    }
}
