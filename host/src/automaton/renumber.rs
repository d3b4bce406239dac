//! Copies of an automaton with other states, numbers or letters.

use kernels_gpu::{NONE, Slice, SliceMut};

use super::transitions::prefetch_row;
use super::{Automaton, LooseRows, StateNames, Transitions};
use crate::{Array, Result, Run, parallel};

/// Transitions in the piece of work that a thread takes, which stays in its cache between passes.
const CHUNK_EDGES: usize = 1 << 14;

/// How many transitions ahead a new number is prefetched.
const AHEAD: usize = 48;

/// The position in `order` of each of so many `states`, or [`NONE`].
pub(super) fn positions(run: &Run, order: &[u32], states: usize) -> Result<Array<u32>> {
    let mut positions = run.filled(states, NONE)?;
    let cells = SliceMut::new(&mut positions);
    run.for_each(parallel::ranges(order.len(), CHUNK_EDGES), |range| {
        for position in range {
            cells.prefetch(order.get(position + AHEAD).map_or(0, |&state| state as usize));
            cells.set(order[position] as usize, position as u32);
        }
    })?;
    Ok(positions)
}

/// Whether any transition of the kept states leads to a state without a new number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Targets {
    AllKept,
    SomeDropped,
}

impl Automaton {
    /// The automaton whose states are `kept`, in that order, with each target replaced by its
    /// `new_number`. A transition goes if that is [`NONE`].
    pub(crate) fn renumbered(
        &self,
        run: &Run,
        kept: &[u32],
        new_number: &[u32],
        targets: Targets,
    ) -> Result<Automaton> {
        let copy = Renumbering { old: &self.transitions, kept, new_number };
        let rows = if !self.deterministic {
            copy.sparse(run, targets)?.tidied(run, self.alphabet.len())?
        } else if targets == Targets::AllKept && self.transitions.is_dense() {
            (copy.dense(run)?, true)
        } else {
            let LooseRows { offsets, letters, targets } = copy.sparse(run, targets)?;
            (Transitions::sparse(offsets, letters, targets), true)
        };
        self.with_rows(run, kept, new_number, rows)
    }

    /// The rows of `states`, with each target replaced by its `new_number`.
    pub(crate) fn loose_rows(
        &self,
        run: &Run,
        states: &[u32],
        new_number: &[u32],
    ) -> Result<LooseRows> {
        Renumbering { old: &self.transitions, kept: states, new_number }
            .sparse(run, Targets::AllKept)
    }

    /// [`Self::renumbered`], given its transitions and whether they are deterministic. If no initial
    /// state has a new number, it starts in state 0.
    pub(crate) fn with_rows(
        &self,
        run: &Run,
        kept: &[u32],
        new_number: &[u32],
        (transitions, has_no_choice): (Transitions, bool),
    ) -> Result<Automaton> {
        let initial = self.initial.iter().map(|&state| new_number[state as usize]);
        let mut initial: Vec<u32> = initial.filter(|&state| state != NONE).collect();
        initial.extend(initial.is_empty().then_some(0));
        initial.sort_unstable();
        initial.dedup();
        Ok(Automaton {
            tracks: self.tracks.clone(),
            alphabet: self.alphabet.clone(),
            deterministic: has_no_choice && initial.len() == 1,
            initial,
            accepting: run.tabulate(kept.len(), |state| self.accepting[kept[state] as usize])?,
            transitions,
            names: StateNames::Ids,
            outputs: self.outputs.of_states(run, kept)?,
        })
    }

    /// The same automaton over only the letters that its transitions have.
    pub(crate) fn without_unused_letters(mut self, run: &Run) -> Result<Automaton> {
        let used = self.transitions.used_letters(run, self.alphabet.len())?;
        if used.contains(&false) {
            let new_letter = parallel::starts(used.iter().map(|&used| used.into()));
            let (offsets, mut letters, targets) = self.transitions.into_parts();
            run.update(&mut letters, |_, letter| new_letter[letter as usize] as u32)?;
            self.transitions = Transitions::sparse(offsets, letters, targets);
            self.alphabet = self.alphabet.select(&used);
        }
        Ok(self)
    }
}

struct Renumbering<'a> {
    old: &'a Transitions,
    kept: &'a [u32],
    new_number: &'a [u32],
}

impl Renumbering<'_> {
    fn dense(&self, run: &Run) -> Result<Transitions> {
        let (width, chunk) = (self.old.letters().len(), self.old.states_for(CHUNK_EDGES));
        run.check_memory(4 * (self.kept.len() * width) as u128, "renumbering the states")?;
        let mut table = run.zeroed(self.kept.len() * width)?;
        let pieces = self.kept.chunks(chunk).zip(table.chunks_mut((chunk * width).max(1)));
        run.for_each(pieces, |(states, cells)| {
            match width {
                1 => self.copy_rows(states, cells, 1),
                2 => self.copy_rows(states, cells, 2),
                _ => self.copy_rows(states, cells, width),
            }
            self.rename(cells);
        })?;
        Ok(Transitions::dense(self.kept.len(), width, table))
    }

    /// Inlined so that a constant `width` spares a call of `memcpy` for each row.
    #[inline(always)]
    fn copy_rows(&self, states: &[u32], cells: &mut [u32], width: usize) {
        let (rows, targets) = (self.old.rows(), self.old.targets());
        for (index, row) in cells.chunks_exact_mut(width).enumerate() {
            prefetch_row(rows, &states[index..]);
            row.copy_from_slice(&targets[states[index] as usize * width..][..width]);
        }
    }

    fn sparse(&self, run: &Run, kind: Targets) -> Result<LooseRows> {
        let chunk = self.old.states_for(CHUNK_EDGES);
        let stays =
            |target: u32| kind == Targets::AllKept || self.new_number[target as usize] != NONE;
        let row_len = |&state: &u32| {
            self.old.row(state as usize).targets.iter().filter(|&&target| stays(target)).count()
        };
        let lengths: Vec<usize> =
            run.map(self.kept.chunks(chunk), |states| states.iter().map(row_len).sum())?;
        let bases = parallel::starts(lengths.iter().copied());
        let edges = bases[lengths.len()];
        run.check_memory(8 * (self.kept.len() + edges) as u128, "renumbering the states")?;

        let mut offsets = run.zeroed(self.kept.len() + 1)?;
        let (mut letters, mut targets) = (run.zeroed(edges)?, run.zeroed(edges)?);
        let pieces = (self.kept.chunks(chunk).zip(&bases).zip(offsets[1..].chunks_mut(chunk)))
            .zip(parallel::split(&mut letters, lengths.iter().copied()))
            .zip(parallel::split(&mut targets, lengths.iter().copied()));
        run.for_each(pieces, |((((states, base), ends), letters), targets)| {
            let (rows, mut filled) = (self.old.rows(), 0);
            for (index, end) in ends.iter_mut().enumerate() {
                prefetch_row(rows, &states[index..]);
                let row = self.old.row(states[index] as usize);
                for (letter, target) in row.iter().filter(|&(_, target)| stays(target.0)) {
                    (letters[filled], targets[filled]) = (letter.0, target.0);
                    filled += 1;
                }
                *end = (base + filled) as u64;
            }
            self.rename(targets);
        })?;
        Ok(LooseRows { offsets, letters, targets })
    }

    fn rename(&self, targets: &mut [u32]) {
        let new_number = Slice::new(self.new_number);
        for index in 0..targets.len() {
            new_number.prefetch(targets.get(index + AHEAD).map_or(0, |&target| target as usize));
            targets[index] = new_number.get(targets[index] as usize);
        }
    }
}
