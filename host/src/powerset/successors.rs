//! Where each letter leads from one subset.

use super::cells::{Cells, PADDING};
use super::closure::Closure;
use super::dominance::Marks;
use super::nfa::{Moves, Nfa};
use super::set::{self, Move};
use crate::automaton::{Automaton, EPSILON};
use crate::run::Array;
use crate::{Result, Run};

/// The cells that are copied out before they are ORed in. One long loop is predicted better than a
/// short one for each member.
const STAGE: usize = 512;

/// A thread keeps no larger list from one piece of work to the next.
const KEPT: usize = 1 << 14;

/// One thread's scratch space.
#[derive(Default)]
pub(super) struct Successors {
    moves: Array<Move>,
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

    /// See [`Successors::of`].
    pub fn successors(&mut self, run: &Run, set: &[u64]) -> Result<&[Move]> {
        self.scratch.of(run, &self.nfa, set)
    }

    /// About the nanoseconds since it was last asked.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.scratch.work)
    }
}

impl Successors {
    /// The words of all successors of `subset`, by letter and then by index.
    #[inline(always)]
    pub fn of(&mut self, run: &Run, nfa: &Nfa, subset: &[u64]) -> Result<&[Move]> {
        self.moves.clear();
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
        self.work += 3 * self.moves.len() as u64;
        if nfa.needs_closing {
            self.close(run, &nfa.automaton)?;
        }
        if let Some(dominance) = nfa.dominance {
            dominance.prune(run, &mut self.moves, &mut self.marks)?;
            self.work += std::mem::take(&mut self.marks.work);
        }
        Ok(&self.moves)
    }

    /// Frees what one outsize subset took, which every thread would otherwise come to hold.
    pub fn free_excess(&mut self) {
        if self.moves.capacity().max(self.unclosed.capacity()).max(self.keys.capacity()) > KEPT {
            (self.moves, self.unclosed, self.keys) = Default::default();
        }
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
        if self.keys.is_empty() {
            self.keys.resize(STAGE + PADDING, 0);
            self.table.prepare(run, cells.slots)?;
        }
        let (stage, mut staged) = (&mut self.keys[..STAGE + PADDING], 0);
        for (step, &word) in subset.iter().enumerate() {
            for state in set::states_in(word) {
                let span = cells.span(state);
                self.work += 2 + span.len() as u64;
                if span.len() > PADDING {
                    self.table.add(&cells.cells[span]);
                    continue;
                }
                stage[staged..][..PADDING].copy_from_slice(&cells.cells[span.start..][..PADDING]);
                staged += span.len();
                if staged > STAGE {
                    self.table.add(&stage[..std::mem::take(&mut staged)]);
                }
            }
            run.check_cancelled_at(64 * step + 63)?;
        }
        self.table.add(&stage[..staged]);
        self.moves.make_room(run, self.table.count)?;
        self.table.take(cells.index_bits, &mut self.moves);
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

impl Move {
    #[inline(always)]
    fn new(slot: u32, index_bits: u32, bits: u32) -> Self {
        let index = slot & ((1 << index_bits) - 1);
        Self { letter: slot >> index_bits, word: set::word(index as usize, bits) }
    }
}

/// The bits of each slot, which are all clear between subsets.
#[derive(Default)]
struct SlotTable {
    bits: Array<u32>,
    /// The first `count` of these are the slots that have a bit.
    taken: Array<u32>,
    count: usize,
    /// A bit for each slot, to sort many.
    marks: Vec<u64>,
}

impl SlotTable {
    fn prepare(&mut self, run: &Run, slots: usize) -> Result<()> {
        if self.bits.is_empty() {
            (self.bits, self.taken) = (run.zeroed(slots)?, run.zeroed(slots + 32)?);
            self.marks = vec![0; slots.div_ceil(64)];
        }
        Ok(())
    }

    #[inline(always)]
    fn add(&mut self, cells: &[u64]) {
        let (bits, taken, mut count) = (&mut self.bits[..], &mut self.taken[..], self.count);
        // In two passes, since a store whose place hangs on a load holds up all the loads after it.
        for cells in cells.chunks(64) {
            let mut fresh = 0u64;
            for &cell in cells.iter().rev() {
                let held = &mut bits[set::index(cell)];
                fresh = 2 * fresh + u64::from(*held == 0);
                *held |= cell as u32;
            }
            while fresh != 0 {
                taken[count] = set::index(cells[fresh.trailing_zeros() as usize]) as u32;
                (count, fresh) = (count + 1, fresh & (fresh - 1));
            }
        }
        self.count = count;
    }

    /// Empties the table into `moves`, in order.
    #[inline(always)]
    fn take(&mut self, index_bits: u32, moves: &mut Vec<Move>) {
        let count = std::mem::take(&mut self.count);
        match count {
            0..=8 => self.rank::<8>(count),
            9..=16 => self.rank::<16>(count),
            17..=32 => self.rank::<32>(count),
            _ => self.mark(count),
        }
        let bits = &mut self.bits[..];
        let take =
            |&slot: &u32| Move::new(slot, index_bits, std::mem::take(&mut bits[slot as usize]));
        moves.extend(self.taken[..count].iter().map(take));
    }

    /// Sorts a few slots without a branch, by counting the smaller ones.
    #[inline(always)]
    fn rank<const MOST: usize>(&mut self, count: usize) {
        let taken = &mut self.taken[..MOST];
        let slots: [i16; MOST] = std::array::from_fn(|place| (taken[place] ^ 0x8000) as i16);
        let mut ranks = [0i16; MOST];
        for &other in &slots[..count] {
            ranks.iter_mut().zip(slots).for_each(|(rank, slot)| *rank += i16::from(other < slot));
        }
        for (slot, rank) in slots.into_iter().zip(ranks).take(count) {
            taken[rank as usize % MOST] = u32::from(slot as u16 ^ 0x8000);
        }
    }

    fn mark(&mut self, count: usize) {
        let taken = &mut self.taken[..count];
        taken.iter().for_each(|&slot| self.marks[slot as usize / 64] |= 1 << (slot % 64));
        let mut sorted = taken.iter_mut();
        for (base, marks) in (0..).step_by(64).zip(&mut self.marks) {
            while *marks != 0 {
                *sorted.next().expect("a slot has one mark") = base + marks.trailing_zeros();
                *marks &= *marks - 1;
            }
        }
    }
}
