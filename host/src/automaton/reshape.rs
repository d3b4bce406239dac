//! The reversal and the useful part of any acceptor, deterministic or not.

use std::collections::VecDeque;

use kernels_gpu::NONE;

use super::{Automaton, EPSILON, RowList};
use crate::run::Array;
use crate::{Result, Run};

/// Some states of an automaton, in a new order.
pub(crate) struct Selection {
    pub kept: Array<u32>,
    /// For each old state: its place in `kept`, that of a state that stands for it, or [`NONE`].
    pub new_number: Array<u32>,
}

impl Selection {
    /// What became of `states`: sorted, and without repeats.
    pub fn image(&self, states: &[u32]) -> Vec<u32> {
        let numbers = states.iter().map(|&state| self.new_number[state as usize]);
        let mut image: Vec<u32> = numbers.filter(|&number| number != NONE).collect();
        image.sort_unstable();
        image.dedup();
        image
    }
}

impl Automaton {
    /// The automaton of the words read backwards. Its states keep their numbers, unless none accepts.
    pub(crate) fn reversed(&self, run: &Run) -> Result<Automaton> {
        let (ends, edges) =
            self.by_target(run, |letter, source| u64::from(letter) << 32 | source)?;
        let (mut rows, mut start) = (RowList::new(), 0);
        for &end in ends.iter() {
            for &edge in &edges[start..end as usize] {
                rows.add(run, (edge >> 32) as u32, edge as u32)?;
            }
            rows.end_row(run)?;
            start = end as usize;
        }
        let mut accepting = run.zeroed(self.state_count())?;
        self.initial.iter().for_each(|&state| accepting[state as usize] = 1);
        Ok(rows.into_automaton(self.alphabet.clone(), self.accepting_states().collect(), accepting))
    }

    /// The states that lie on the way of some accepted word, in breadth-first order.
    pub(crate) fn trimmed(&self, run: &Run) -> Result<Automaton> {
        self.selected(run, &self.useful_states(run, &self.initial)?, &self.initial)
    }

    pub(crate) fn accepting_states(&self) -> impl Iterator<Item = u32> {
        (0..)
            .zip(self.accepting.iter())
            .filter(|(_, accepts)| **accepts != 0)
            .map(|(state, _)| state)
    }

    /// The states on the ways from `starts` to acceptance, in breadth-first order.
    pub(crate) fn useful_states(&self, run: &Run, starts: &[u32]) -> Result<Selection> {
        let live = self.live_states(run)?;
        let states = self.state_count();
        let (mut kept, mut new_number) = (run.with_capacity(states)?, run.filled(states, NONE)?);
        let (mut targets, mut head, mut steps) = (starts, 0, 0);
        loop {
            for &state in targets {
                if live[state as usize] != 0 && new_number[state as usize] == NONE {
                    new_number[state as usize] = kept.len() as u32;
                    kept.push(state);
                }
                steps += 1;
                run.check_cancelled_at(steps)?;
            }
            let Some(&next) = kept.get(head) else { return Ok(Selection { kept, new_number }) };
            (targets, head) = (self.transitions.row(next as usize).targets, head + 1);
        }
    }

    /// The automaton of the selected states that starts in what became of `starts`.
    pub(crate) fn selected(
        &self,
        run: &Run,
        selection: &Selection,
        starts: &[u32],
    ) -> Result<Automaton> {
        let Selection { kept, new_number } = selection;
        let edges = kept.iter().map(|&state| self.transitions.span(state as usize).len()).sum();
        let mut rows = RowList::with_room(run, kept.len(), edges)?;
        for &state in kept.iter() {
            let row = self.transitions.row(state as usize);
            for (&letter, &target) in row.letters.iter().zip(row.targets) {
                if new_number[target as usize] != NONE {
                    rows.add(run, letter, new_number[target as usize])?;
                }
            }
            rows.end_row(run)?;
        }
        let accepting = run.tabulate(kept.len(), |state| self.accepting[kept[state] as usize])?;
        Ok(rows.into_automaton(self.alphabet.clone(), selection.image(starts), accepting))
    }

    /// The length of each state's shortest word, or [`NONE`].
    pub(crate) fn distances_to_acceptance(&self, run: &Run) -> Result<Array<u32>> {
        let (ends, edges) =
            self.by_target(run, |letter, source| u64::from(letter) << 32 | source)?;
        let mut distances = run.filled(self.state_count(), NONE)?;
        let _queue = run.hold(8 * self.state_count() as u128, "the distances")?;
        let (mut pending, mut steps) = (VecDeque::from_iter(self.accepting_states()), 0);
        pending.iter().for_each(|&state| distances[state as usize] = 0);
        while let Some(state) = pending.pop_front() {
            let start = state.checked_sub(1).map_or(0, |before| ends[before as usize]);
            for &edge in &edges[start as usize..ends[state as usize] as usize] {
                let (is_empty, source) = ((edge >> 32) as u32 == EPSILON, edge as u32);
                let distance = distances[state as usize] + u32::from(!is_empty);
                if distance < distances[source as usize] {
                    distances[source as usize] = distance;
                    if is_empty { pending.push_front(source) } else { pending.push_back(source) }
                }
                steps += 1;
                run.check_cancelled_at(steps)?;
            }
        }
        Ok(distances)
    }

    /// 1 for each state that accepts some word, and 0 for the others.
    fn live_states(&self, run: &Run) -> Result<Array<u8>> {
        let mut live = run.tabulate(self.state_count(), |state| self.accepting[state])?;
        if !live.contains(&0) {
            return Ok(live);
        }
        let (ends, sources) = self.by_target(run, |_, source| source as u32)?;
        let mut pending = run.with_capacity(self.state_count())?;
        pending.extend(self.accepting_states());
        let mut steps = 0;
        while let Some(state) = pending.pop() {
            let start = state.checked_sub(1).map_or(0, |before| ends[before as usize]);
            for &source in &sources[start as usize..ends[state as usize] as usize] {
                if std::mem::replace(&mut live[source as usize], 1) == 0 {
                    pending.push(source);
                }
                steps += 1;
                run.check_cancelled_at(steps)?;
            }
        }
        Ok(live)
    }

    /// An `item` for each transition's letter and source, sorted by target, and where the items of
    /// each target end.
    fn by_target<T: kernels_gpu::Word>(
        &self,
        run: &Run,
        item: impl Fn(u32, u64) -> T,
    ) -> Result<(Array<u64>, Array<T>)> {
        let mut cursors = run.zeroed::<u64>(self.state_count())?;
        for (edge, &target) in self.transitions.targets().iter().enumerate() {
            cursors[target as usize] += 1;
            run.check_cancelled_at(edge)?;
        }
        cursors.iter_mut().fold(0, |start, cursor| start + std::mem::replace(cursor, start));
        let (mut items, mut steps) = (run.zeroed(self.transition_count())?, 0);
        for source in 0..self.state_count() {
            let row = self.transitions.row(source);
            for (&letter, &target) in row.letters.iter().zip(row.targets) {
                let cursor = &mut cursors[target as usize];
                items[*cursor as usize] = item(letter, source as u64);
                *cursor += 1;
                steps += 1;
                run.check_cancelled_at(steps)?;
            }
        }
        Ok((cursors, items))
    }
}
