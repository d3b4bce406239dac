//! An automaton's states breadth-first, letters in order. For a deterministic one that is canonical.

use std::borrow::Cow;
use std::hint::select_unpredictable;
use std::ops::Range;

use kernels_gpu::rows::Rows;

use super::renumber::positions;
use super::transitions::prefetch_row;
use super::{Automaton, Targets, Transitions};
use crate::{Array, Result, Run, parallel};

/// Transitions in the piece of work that a thread takes.
const CHUNK_EDGES: usize = 1 << 13;

/// The reachable part of `dfa` in canonical order, and each state's new number or `NONE`, unless
/// nothing changed. With `keep_unreachable`, the other states follow in their own order.
pub(crate) fn in_canonical_order<'a>(
    run: &Run,
    dfa: Cow<'a, Automaton>,
    keep_unreachable: bool,
) -> Result<(Cow<'a, Automaton>, Option<Array<u32>>)> {
    if dfa.is_canonical(run)? {
        return Ok((dfa, None));
    }
    match dfa.other_order(run, keep_unreachable)? {
        Some(order) => dfa.in_order(run, &order.states),
        None => Ok((dfa, None)),
    }
}

/// Some states in the order of a breadth-first search.
pub(crate) struct Order {
    pub states: Array<u32>,
    /// A little too few where levels are wide.
    pub levels: usize,
}

impl Automaton {
    /// Whether all states are reachable, and in breadth-first order.
    pub(crate) fn is_canonical(&self, run: &Run) -> Result<bool> {
        Ok(self.initial == [0] && is_in_order(run, &self.transitions)?)
    }

    /// That order, unless a search finds the states in it already.
    pub(crate) fn other_order(&self, run: &Run, others: bool) -> Result<Option<Order>> {
        let order = self.reachable_states(run, others)?;
        Ok(Some(order).filter(|it| it.states.len() < self.state_count() || !it.states.is_sorted()))
    }

    /// The automaton of `states` alone, and each state's new number or `NONE`.
    pub(crate) fn in_order<'a>(
        &self,
        run: &Run,
        states: &[u32],
    ) -> Result<(Cow<'a, Automaton>, Option<Array<u32>>)> {
        let new_number = positions(run, states, self.state_count())?;
        let ordered = self.renumbered(run, states, &new_number, Targets::AllKept)?;
        Ok((Cow::Owned(ordered), Some(new_number)))
    }

    /// The reachable states in breadth-first order, and after them, if asked, the `others`.
    pub(crate) fn reachable_states(&self, run: &Run, others: bool) -> Result<Order> {
        let states = self.state_count();
        run.check_memory(9 * states as u128, "ordering the states")?;
        let mut search = Traversal {
            rows: self.transitions.rows(),
            seen: run.zeroed(states.div_ceil(64))?,
            queue: run.zeroed(states + 1)?,
            found: 0,
        };
        self.initial.iter().for_each(|&state| search.visit(state));
        let levels = search.finish(run, self.transitions.states_for(CHUNK_EDGES))?;
        if others {
            (0..states as u32).for_each(|state| search.visit(state));
        }
        search.queue.truncate(search.found);
        Ok(Order { states: search.queue, levels })
    }
}

/// Whether each state is mentioned before its own row, and before any larger state.
fn is_in_order(run: &Run, transitions: &Transitions) -> Result<bool> {
    let survey = |states: Range<usize>| match transitions
        .is_dense()
        .then_some(transitions.letters().len())
    {
        Some(1) => survey(transitions.targets(), states, |state| state),
        Some(2) => survey(transitions.targets(), states, |state| 2 * state),
        _ => survey(transitions.targets(), states, |state| transitions.start(state)),
    };
    let chunk = transitions.states_for(CHUNK_EDGES);
    // Most other orders show in the first rows.
    if survey(0..chunk.min(transitions.states())).0 > 0 {
        return Ok(false);
    }
    let surveys = run.map(parallel::ranges(transitions.states(), chunk), survey)?;
    let in_order = |mentioned: u32, (needed, largest): (u32, u32)| {
        (needed <= mentioned).then_some(mentioned.max(largest))
    };
    Ok(surveys.into_iter().try_fold(0, in_order).is_some())
}

/// For the rows of some `states`: the largest state that must have been mentioned before them, and
/// the largest in them. Each row has its `start` among the `targets`.
#[inline(always)]
fn survey(targets: &[u32], states: Range<usize>, start: impl Fn(usize) -> usize) -> (u32, u32) {
    const ROWS: usize = 64;
    // Each need exceeds the one before it.
    let read = |(needed, largest): (u32, u32), &target: &u32| {
        let previous = target.saturating_sub(1);
        (select_unpredictable(previous > largest, previous, needed), largest.max(target))
    };
    let (mut found, mut unmentioned) = ((0, 0), 0);
    for first in states.clone().step_by(ROWS) {
        let end = states.end.min(first + ROWS);
        if end <= found.1 as usize {
            // All these have been mentioned, so no branch need follow the lengths of their rows.
            found = targets[start(first)..start(end)].iter().fold(found, read);
            continue;
        }
        for state in first..end {
            unmentioned = select_unpredictable(state as u32 > found.1, state as u32, unmentioned);
            found = targets[start(state)..start(state + 1)].iter().fold(found, read);
        }
    }
    (found.0.max(unmentioned), found.1)
}

struct Traversal<'a> {
    rows: Rows<'a>,
    /// One bit a state, so that it stays in the cache.
    seen: Array<u64>,
    /// The states found, and a spare cell.
    queue: Array<u32>,
    found: usize,
}

impl Traversal<'_> {
    /// A narrow queue is served by one thread. A wide one has its rows fetched and sifted by all,
    /// which leaves one thread only the new states to put in order. Gives about the number of levels.
    fn finish(&mut self, run: &Run, chunk: usize) -> Result<usize> {
        let (threads, mut sifted) = (run.threads(), Vec::new());
        let (mut head, mut level_end, mut levels) = (0, 0, 0);
        while head < self.found {
            if head >= level_end {
                (level_end, levels) = (self.found, levels + 1);
            }
            if threads == 1 || self.found - head < 4 * chunk {
                let (rows, row) = (self.rows, self.rows.row(self.queue[head] as usize));
                prefetch_row(rows, &self.queue[head..self.found]);
                (0..row.len()).for_each(|position| self.visit(row.target(position)));
                run.check_cancelled_at(head)?;
                head += 1;
                continue;
            }
            sifted.resize(16 * threads, Vec::new());
            let batch = &self.queue[head..self.found.min(head + sifted.len() * chunk)];
            let sifted = &mut sifted[..batch.len().div_ceil(chunk)];
            let pieces = batch.chunks(chunk).zip(&mut *sifted);
            run.for_each(pieces, |(states, unseen)| self.unseen_targets(states, unseen))?;
            head += batch.len();
            sifted.iter().flatten().for_each(|&state| self.visit(state));
        }
        Ok(levels)
    }

    /// Queues `state` if it is new, without a branch that could not be predicted.
    #[inline(always)]
    fn visit(&mut self, state: u32) {
        let (word, bit) = (&mut self.seen[state as usize / 64], 1 << (state % 64));
        self.queue[self.found] = state;
        self.found += usize::from(*word & bit == 0);
        *word |= bit;
    }

    fn unseen_targets(&self, states: &[u32], unseen: &mut Vec<u32>) {
        let (rows, seen) = (self.rows, &self.seen[..]);
        let (mut targets, mut kept) = (std::mem::take(unseen), 0);
        for (index, &state) in states.iter().enumerate() {
            prefetch_row(rows, &states[index..]);
            let row = rows.row(state as usize);
            if targets.len() < kept + row.len() {
                targets.resize(kept + row.len() + 1024, 0);
            }
            for position in 0..row.len() {
                let target = row.target(position);
                targets[kept] = target;
                kept += usize::from(seen[target as usize / 64] & (1 << (target % 64)) == 0);
            }
        }
        targets.truncate(kept);
        *unseen = targets;
    }
}
