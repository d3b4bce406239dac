//! Where each letter leads from one subset.

use super::cells::Cells;
use super::closure::Closure;
use super::dominance::Marks;
use super::nfa::{Moves, Nfa};
use super::set::{self, Move};
use super::slots::SlotTable;
use crate::automaton::{Automaton, EPSILON};
use crate::run::{Array, vectorised};
use crate::{Result, Run};

/// A batch of subsets ends at so many moves.
const BATCH: usize = 128;

/// A thread keeps no larger list from one piece of work to the next.
const KEPT: usize = 1 << 14;

/// One thread's scratch space.
#[derive(Default)]
pub(super) struct Successors {
    /// The words of all successors of each subset in a batch, by letter and then by index.
    pub moves: Array<Move>,
    /// Where each subset's moves end.
    pub ends: Vec<usize>,
    /// The moves before empty moves were followed.
    unclosed: Array<Move>,
    closure: Closure,
    keys: Array<u64>,
    table: SlotTable,
    marks: Marks,
    /// About the nanoseconds spent. It is counted, and so the same on every run.
    pub work: u64,
}

/// Gives the successors of any sets, and keeps none.
pub(crate) struct Stepper<'a> {
    nfa: Nfa<'a>,
    scratch: Successors,
}

impl<'a> Stepper<'a> {
    pub fn new(run: &Run, automaton: &'a Automaton) -> Result<Self> {
        Ok(Self { nfa: Nfa::new(run, automaton.into())?, scratch: Successors::default() })
    }

    /// The words of all successors of `set`, by letter and then by index.
    pub fn successors(&mut self, run: &Run, set: &[u64]) -> Result<&[Move]> {
        self.scratch.of_first(run, &self.nfa, [set].into_iter())?;
        Ok(&self.scratch.moves)
    }

    /// About the nanoseconds since it was last asked.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.scratch.work)
    }
}

impl Successors {
    /// Takes a batch of the first of `subsets`: at least one, if there is any.
    #[inline(never)]
    pub fn of_first<'a>(
        &mut self,
        run: &Run,
        nfa: &Nfa,
        subsets: impl Iterator<Item = &'a [u64]>,
    ) -> Result<()> {
        self.moves.clear();
        self.ends.clear();
        let is_final = !nfa.needs_closing && nfa.dominance.is_none();
        let subsets = subsets.take(if is_final { BATCH } else { 1 });
        vectorised(
            #[inline(always)]
            || self.one_by_one(run, nfa, subsets),
        )?;
        self.work += 3 * self.moves.len() as u64;
        if nfa.needs_closing {
            self.close(run, &nfa.automaton)?;
        }
        if let Some(dominance) = nfa.dominance {
            dominance.prune(run, &mut self.moves, &mut self.marks)?;
            self.work += std::mem::take(&mut self.marks.work);
        }
        self.ends.last_mut().into_iter().for_each(|end| *end = self.moves.len());
        Ok(())
    }

    /// Frees what one outsize subset took, which every thread would otherwise come to hold.
    pub fn free_excess(&mut self) {
        if self.moves.capacity().max(self.unclosed.capacity()).max(self.keys.capacity()) > KEPT {
            (self.moves, self.unclosed, self.keys) = Default::default();
        }
    }

    #[inline(always)]
    fn one_by_one<'a>(
        &mut self,
        run: &Run,
        nfa: &Nfa,
        subsets: impl Iterator<Item = &'a [u64]>,
    ) -> Result<()> {
        for subset in subsets {
            match &nfa.moves {
                Moves::Rows { rows, lanes, index_bits } => match lanes {
                    4 => self.or_rows::<4>(rows, *index_bits, subset),
                    8 => self.or_rows::<8>(rows, *index_bits, subset),
                    16 => self.or_rows::<16>(rows, *index_bits, subset),
                    _ => self.or_rows::<32>(rows, *index_bits, subset),
                },
                Moves::Cells(cells) => self.or_cells(run, cells, subset)?,
                Moves::Transitions => self.sort_transitions(run, &nfa.automaton, subset)?,
            }
            self.ends.push(self.moves.len());
            if self.moves.len() >= BATCH {
                break;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn or_rows<const LANES: usize>(&mut self, rows: &[u32], index_bits: u32, subset: &[u64]) {
        let rows = rows.as_chunks::<LANES>().0.as_chunks::<16>().0.as_chunks::<8>().0;
        let mut slots = [0; LANES];
        for &word in subset {
            for (place, choices) in rows[set::index(word)].iter().enumerate() {
                let row = &choices[(word >> (4 * place)) as usize % 16];
                slots.iter_mut().zip(row).for_each(|(bits, more)| *bits |= more);
            }
        }
        let taken = (0..).zip(slots).filter(|&(_, bits)| bits != 0);
        self.moves.extend(taken.map(|(slot, bits)| Move::new(slot, index_bits, bits)));
        self.work += ((subset.len() + 1) * LANES) as u64;
    }

    #[inline(always)]
    fn or_cells(&mut self, run: &Run, cells: &Cells, subset: &[u64]) -> Result<()> {
        self.table.prepare(run, cells.slots)?;
        for (step, &word) in subset.iter().enumerate() {
            self.work += self.table.add_word(cells, word);
            run.check_cancelled_at(64 * step + 63)?;
        }
        self.moves.make_room(run, self.table.bound())?;
        let (moves, index_bits) = (&mut self.moves, cells.index_bits);
        self.table.take(
            #[inline(always)]
            |slot, bits| moves.push(Move::new(slot.into(), index_bits, bits)),
        );
        Ok(())
    }

    fn sort_transitions(&mut self, run: &Run, nfa: &Automaton, subset: &[u64]) -> Result<()> {
        self.keys.clear();
        for (step, state) in set::members(subset).enumerate() {
            let row = nfa.transitions.row(state as usize);
            self.keys.make_room(run, row.targets.len())?;
            let key = |(&letter, &target)| u64::from(letter) << 32 | u64::from(target);
            self.keys.extend(row.letters.iter().zip(row.targets).map(key));
            run.check_cancelled_at(step)?;
        }
        if !self.keys.is_sorted() {
            run.sort(&mut self.keys)?;
        }
        self.work += 20 + 12 * self.keys.len() as u64;
        let words = self.keys.chunk_by(|left, right| left / 32 == right / 32);
        for keys in words.take_while(|keys| (keys[0] >> 32) as u32 != EPSILON) {
            let word = keys.iter().fold(0, |word, &key| word | set::word_of(key as u32));
            self.moves.make_room(run, 1)?;
            self.moves.push(Move { letter: (keys[0] >> 32) as u32, word });
        }
        Ok(())
    }

    fn close(&mut self, run: &Run, nfa: &Automaton) -> Result<()> {
        std::mem::swap(&mut self.moves, &mut self.unclosed);
        self.moves.clear();
        let steps = self.closure.steps;
        for moves in self.unclosed.chunk_by(|left, right| left.letter == right.letter) {
            let words = self.closure.of(run, nfa, moves.iter().map(|step| step.word))?;
            self.moves.make_room(run, words.len())?;
            self.moves.extend(words.iter().map(|&word| Move { letter: moves[0].letter, word }));
        }
        self.work += 6 * (self.closure.steps - steps) as u64;
        Ok(())
    }
}
