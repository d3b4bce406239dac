//! One thread's part of a step: the rows of some subsets.

use std::ops::Range;

use super::nfa::Nfa;
use super::set::Move;
use super::subsets::Known;
use super::successors::Successors;
use crate::run::{Array, vectorised};
use crate::{Result, Run};

/// The targets that take each stage of a look-up together. Successors are worked out between the
/// stages, and hide their cache misses.
const BATCH: usize = 64;

/// How many batches a look-up's last stage is behind its first.
const LAG: usize = 3;

/// It only reads what all threads share.
#[derive(Default)]
pub(super) struct Expansion {
    /// The subsets to expand.
    pub ids: Vec<u32>,
    /// Where each row ends in `targets`.
    pub ends: Vec<usize>,
    pub targets: Array<u32>,
    /// The targets that had no number yet.
    pub unknown: Array<Unknown>,
    /// How many words those have.
    pub unknown_words: usize,
    /// The sets of all targets.
    pub words: Array<u64>,
    /// One for each transition, after one of zeros. Those after the last hold anything.
    totals: Array<Totals>,
    /// About the nanoseconds that it took.
    pub work: u64,
    /// It has its rows, and they are not numbered yet.
    pub is_ready: bool,
}

/// A transition's letter, and two sums over its target's words and all before them.
#[derive(Clone, Copy, Default)]
struct Totals {
    words: usize,
    hash: u32,
    letter: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Unknown {
    /// Its place in `targets`.
    pub edge: usize,
    /// Its place in `words`.
    pub start: usize,
    pub len: u32,
    pub hash: u32,
    pub weight: u32,
    pub accepts: bool,
}

impl Expansion {
    pub fn expand(
        &mut self,
        run: &Run,
        nfa: &Nfa,
        known: Known,
        successors: &mut Successors,
    ) -> Result<()> {
        self.ends.clear();
        self.targets.clear();
        self.unknown.clear();
        self.unknown_words = 0;
        self.words.clear();
        let (mut edges, mut batches) = (0, 0);
        while self.ends.len() < self.ids.len() {
            let subsets = self.ids[self.ends.len()..].iter().map(|&id| known.get(id));
            successors.of_first(run, nfa, subsets)?;
            edges = vectorised(
                #[inline(always)]
                || self.add_rows(run, known, successors, edges),
            )?;
            let is_last = self.ends.len() == self.ids.len();
            while batches < if is_last { edges.div_ceil(BATCH) + LAG } else { edges / BATCH } {
                vectorised(
                    #[inline(always)]
                    || self.look_up(run, nfa, known, batches, edges),
                )?;
                batches += 1;
            }
        }
        self.work =
            std::mem::take(&mut successors.work) + (3 * self.words.len() + 30 * edges) as u64;
        self.is_ready = true;
        Ok(())
    }

    pub fn letters(&self) -> impl Iterator<Item = u32> {
        self.totals[1..=self.targets.len()].iter().map(|totals| totals.letter)
    }

    /// Adds the rows of a batch to so many `edges`, and tells how many there are then.
    #[inline(always)]
    fn add_rows(
        &mut self,
        run: &Run,
        known: Known,
        Successors { moves, ends, .. }: &Successors,
        mut edges: usize,
    ) -> Result<usize> {
        self.totals.lengthen(run, edges + moves.len() + 1)?;
        self.words.make_room(run, moves.len())?;
        self.words.extend(moves.iter().map(|step| step.word));
        let (totals, mut start) = (&mut self.totals[..], 0);
        let mut sums = totals[edges];
        for &end in ends {
            sums.letter = u32::MAX;
            // No branch hangs on where a letter ends: each move overwrites the totals of its own.
            for &Move { letter, word } in &moves[std::mem::replace(&mut start, end)..end] {
                edges += usize::from(sums.letter != letter);
                let hash = sums.hash.wrapping_add(known.hash_word(word));
                sums = Totals { words: sums.words + 1, hash, letter };
                totals[edges] = sums;
            }
            self.ends.push(edges);
        }
        Ok(edges)
    }

    /// Takes `batch` of so many `edges`, and those before it, one stage on. In the end a target has
    /// its number, or is noted as unknown.
    #[inline(always)]
    fn look_up(
        &mut self,
        run: &Run,
        nfa: &Nfa,
        known: Known,
        batch: usize,
        edges: usize,
    ) -> Result<()> {
        let behind = |lag: usize| {
            let end = (batch + 1).saturating_sub(lag) * BATCH;
            edges.min(end.saturating_sub(BATCH))..edges.min(end)
        };
        self.targets.make_room(run, BATCH)?;
        self.unknown.make_room(run, BATCH)?;
        self.targets.resize(behind(1).end, 0);
        let (words, targets) = (&self.words[..], &mut self.targets[..]);
        let pairs = |edges: Range<usize>| self.totals[edges.start..=edges.end].windows(2);
        for pair in pairs(behind(0)) {
            known.prefetch_slot(target(pair, words).0);
        }
        for (pair, id) in pairs(behind(1)).zip(&mut targets[behind(1)]) {
            *id = known.guess(target(pair, words).0);
        }
        for &id in &targets[behind(2)] {
            known.prefetch_words(id);
        }
        let (last, mut missed) = (behind(LAG), 0u64);
        for (pair, &id) in pairs(last.clone()).zip(&targets[last.clone()]).rev() {
            let (_, words, len) = target(pair, words);
            missed = 2 * missed + u64::from(!known.is(id, words, len));
        }
        while missed != 0 {
            let edge = last.start + missed.trailing_zeros() as usize;
            let (hash, set, len) = target(&self.totals[edge..], words);
            let (accepts, weight) = nfa.survey(&set[..len]);
            let start = words.len() - set.len();
            self.unknown.push(Unknown { edge, start, len: len as u32, hash, weight, accepts });
            self.unknown_words += len;
            missed &= missed - 1;
        }
        run.check_cancelled_at(batch)
    }
}

/// From a transition's totals and those before them: its target's hash, the `words` from its first
/// on, and how many are its own.
#[inline(always)]
fn target<'a>(pair: &[Totals], words: &'a [u64]) -> (u32, &'a [u64], usize) {
    let ([before, own], rest) = ([pair[0], pair[1]], words.get(pair[0].words..));
    (own.hash.wrapping_sub(before.hash), rest.unwrap_or_default(), own.words - before.words)
}
