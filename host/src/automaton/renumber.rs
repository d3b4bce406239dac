//! Copies of a deterministic automaton with other states, numbers or letters.

use kernels_gpu::{NONE, Slice, SliceMut};
use rayon::prelude::*;

use super::breadth_first::{in_canonical_order, prefetch_row};
use super::{Alphabet, Automaton, Transitions};
use crate::{Engine, Result, memory, parallel};

/// Transitions in the piece of work that a thread takes, which stays in its cache between passes.
const CHUNK_EDGES: usize = 1 << 14;

/// How many transitions ahead a new number is prefetched.
const AHEAD: usize = 48;

/// The position in `order` of each of so many `states`, or [`NONE`].
pub(super) fn positions(order: &[u32], states: usize) -> Vec<u32> {
    let mut positions = memory::filled(states, NONE);
    let cells = SliceMut::new(&mut positions);
    parallel::ranges(order.len(), CHUNK_EDGES).for_each(|range| {
        for position in range {
            cells.prefetch(order.get(position + AHEAD).map_or(0, |&state| state as usize));
            cells.set(order[position] as usize, position as u32);
        }
    });
    positions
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
        engine: &Engine,
        kept: &[u32],
        new_number: &[u32],
        targets: Targets,
    ) -> Result<Automaton> {
        let copy = Renumbering { old: &self.transitions, kept, new_number };
        let transitions = match targets {
            Targets::AllKept if self.transitions.is_dense() => copy.dense(engine)?,
            _ => copy.sparse(engine, targets)?,
        };
        let mut accepting = memory::with_capacity(kept.len());
        let states = kept.par_iter().with_min_len(CHUNK_EDGES);
        states.map(|&state| self.accepting[state as usize]).collect_into_vec(&mut accepting);
        Ok(Automaton::dfa(self.alphabet.clone(), accepting, transitions))
    }

    /// The same automaton with every missing transition leading to `sink`, which is either a dead
    /// state or the number of states, to add one. Like [`in_canonical_order`], it may renumber.
    pub(crate) fn completed(
        &self,
        engine: &Engine,
        sink: u32,
    ) -> Result<(Automaton, Option<Vec<u32>>)> {
        let (states, width) = (self.state_count().max(sink as usize + 1), self.alphabet.len());
        engine.check_state_ids(states as u64, "the complete automaton")?;
        engine.check_memory(4 * states as u128 * width as u128, "the complete automaton")?;
        let mut table = memory::filled(states * width, sink);
        let rows = table.par_chunks_mut(width.max(1)).take(self.state_count());
        rows.enumerate().for_each(|(state, cells)| {
            let row = self.transitions.row(state);
            row.iter().for_each(|(letter, target)| cells[letter as usize] = target);
        });
        let mut accepting = self.accepting.clone();
        accepting.resize(states, 0);
        let transitions = Transitions::dense(states, width, table);
        let complete = Automaton::dfa(self.alphabet.clone(), accepting, transitions);
        let (ordered, new_number) = in_canonical_order(engine, complete.into(), true)?;
        Ok((ordered.into_owned(), new_number))
    }

    /// The same automaton over only the letters that its transitions have.
    pub(crate) fn without_unused_letters(mut self) -> Automaton {
        let mut used = vec![0u8; self.alphabet.len()];
        let flags = SliceMut::new(&mut used);
        self.transitions.letters().par_iter().with_min_len(CHUNK_EDGES).for_each(|&letter| {
            if flags.get(letter as usize) == 0 {
                flags.set(letter as usize, 1);
            }
        });
        if used.contains(&0) {
            let new_letter = parallel::starts(used.iter().map(|&used| used.into()));
            let (offsets, mut letters, targets) = self.transitions.into_parts();
            letters.par_iter_mut().for_each(|letter| *letter = new_letter[*letter as usize] as u32);
            self.transitions = Transitions::sparse(offsets, letters, targets);
            let labels = self.alphabet.labels().zip(used).filter(|&(_, used)| used != 0);
            self.alphabet = Alphabet::new(labels.map(|(label, _)| label));
        }
        self
    }
}

struct Renumbering<'a> {
    old: &'a Transitions,
    kept: &'a [u32],
    new_number: &'a [u32],
}

impl Renumbering<'_> {
    fn dense(&self, engine: &Engine) -> Result<Transitions> {
        let (width, chunk) = (self.old.letters().len(), self.old.states_for(CHUNK_EDGES));
        engine.check_memory(4 * (self.kept.len() * width) as u128, "renumbering the states")?;
        let mut table = memory::zeroed(self.kept.len() * width);
        let pieces = (self.kept.par_chunks(chunk), table.par_chunks_mut((chunk * width).max(1)));
        pieces.into_par_iter().for_each(|(states, cells)| {
            match width {
                1 => self.copy_rows(states, cells, 1),
                2 => self.copy_rows(states, cells, 2),
                _ => self.copy_rows(states, cells, width),
            }
            self.rename(cells);
        });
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

    fn sparse(&self, engine: &Engine, kind: Targets) -> Result<Transitions> {
        let chunk = self.old.states_for(CHUNK_EDGES);
        let stays =
            |target: u32| kind == Targets::AllKept || self.new_number[target as usize] != NONE;
        let row_len = |&state: &u32| {
            self.old.row(state as usize).targets.iter().filter(|&&target| stays(target)).count()
        };
        let lengths: Vec<usize> =
            self.kept.par_chunks(chunk).map(|states| states.iter().map(row_len).sum()).collect();
        let bases = parallel::starts(lengths.iter().copied());
        let edges = bases[lengths.len()];
        engine.check_memory(8 * (self.kept.len() + edges) as u128, "renumbering the states")?;

        let mut offsets = memory::zeroed(self.kept.len() + 1);
        let (mut letters, mut targets) = (memory::zeroed(edges), memory::zeroed(edges));
        let pieces = (
            self.kept.par_chunks(chunk),
            &bases,
            offsets[1..].par_chunks_mut(chunk),
            parallel::split(&mut letters, lengths.iter().copied()),
            parallel::split(&mut targets, lengths.iter().copied()),
        );
        pieces.into_par_iter().for_each(|(states, base, ends, letters, targets)| {
            let (rows, mut filled) = (self.old.rows(), 0);
            for (index, end) in ends.iter_mut().enumerate() {
                prefetch_row(rows, &states[index..]);
                let row = self.old.row(states[index] as usize);
                for edge in row.iter().filter(|&(_, target)| stays(target)) {
                    (letters[filled], targets[filled]) = edge;
                    filled += 1;
                }
                *end = (base + filled) as u64;
            }
            self.rename(targets);
        });
        Ok(Transitions::sparse(offsets, letters, targets))
    }

    fn rename(&self, targets: &mut [u32]) {
        let new_number = Slice::new(self.new_number);
        for index in 0..targets.len() {
            new_number.prefetch(targets.get(index + AHEAD).map_or(0, |&target| target as usize));
            targets[index] = new_number.get(targets[index] as usize);
        }
    }
}
