//! Each state's transitions as words of bitsets, ready to be ORed together.

use std::ops::Range;

use super::closure::Closure;
use super::set;
use crate::automaton::{Automaton, EPSILON};
use crate::run::Array;
use crate::{Result, Run};

/// Empty cells after the last, so that a fixed number can be copied from anywhere.
pub(super) const PADDING: usize = 8;

/// Up to so many cells get their room at once, which spares them a huge page.
const LIKELY_CELLS: usize = 1 << 18;

/// Empty moves are followed ahead of time if that takes at most so many steps for each transition,
/// and [`FREE_STEPS`] more.
const STEPS_EACH: usize = 8;
const FREE_STEPS: usize = 1 << 18;

/// A slot is a letter above the index of a word, and a cell is a slot above that word's bits.
pub(super) struct Cells {
    /// Where each state's cells start, and where the last one's end.
    pub starts: Array<u32>,
    pub cells: Array<u64>,
    /// The bits of a slot that hold the index.
    pub index_bits: u32,
    pub slots: usize,
    /// Whether the cells have all that empty moves add.
    pub are_closed: bool,
}

impl Cells {
    /// `None` if that takes more than so many slots, or 2^31 cells.
    pub fn new(run: &Run, nfa: &Automaton, most_slots: u64) -> Result<Option<Self>> {
        let index_bits = set::width(nfa.state_count()).next_power_of_two().ilog2();
        let slots = (nfa.alphabet.len() as u64) << index_bits;
        if slots > most_slots || nfa.transition_count() > u32::MAX as usize / (4 * STEPS_EACH) {
            return Ok(None);
        }
        let starts = run.with_capacity(nfa.state_count() + 1)?;
        let cells = run.with_capacity(nfa.transition_count().min(LIKELY_CELLS) + PADDING)?;
        let mut table = Self { starts, cells, index_bits, slots: slots as usize, are_closed: true };
        let has_empty_moves = nfa.has_empty_moves();
        if !table.fill(run, nfa, has_empty_moves)? {
            table.are_closed = false;
            table.fill(run, nfa, false)?;
        }
        table.cells.make_room(run, PADDING)?;
        table.cells.extend([0; PADDING]);
        Ok(Some(table))
    }

    /// Tells whether it got to the end, which it may not if it `follows_empty_moves`.
    fn fill(&mut self, run: &Run, nfa: &Automaton, follows_empty_moves: bool) -> Result<bool> {
        let most_steps = FREE_STEPS + STEPS_EACH * nfa.transition_count();
        let mut closure = Closure::default();
        self.cells.clear();
        self.starts.clear();
        self.starts.push(0);
        for state in 0..nfa.state_count() {
            let row = nfa.transitions.row(state);
            for (letter, targets) in row.by_letter().filter(|&(letter, _)| letter != EPSILON) {
                let slot = u64::from(letter) << self.index_bits << 32;
                if follows_empty_moves {
                    let words = closure.of(run, nfa, set::pack(targets))?;
                    self.cells.make_room(run, words.len())?;
                    self.cells.extend(words.iter().map(|word| slot | word));
                    if closure.steps > most_steps {
                        return Ok(false);
                    }
                } else {
                    self.cells.make_room(run, targets.len())?;
                    self.cells.extend(set::pack(targets).map(|word| slot | word));
                }
                run.check_cancelled_at(self.cells.len())?;
            }
            self.starts.push(self.cells.len() as u32);
            run.check_cancelled_at(state)?;
        }
        Ok(true)
    }

    /// Where the cells of `state` lie.
    #[inline(always)]
    pub fn span(&self, state: u32) -> Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }
}
