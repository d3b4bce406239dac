//! The automaton that is being determinised, in the form that suits its size.

use std::borrow::Cow;

use super::block_rows::BlockRows;
use super::cells::Cells;
use super::dominance::Dominance;
use super::{packing, set};
use crate::automaton::Automaton;
use crate::run::Array;
use crate::{Result, Run};

/// The most slots for which a thread keeps a table.
const MOST_SLOTS: u64 = 1 << 16;

/// What a letter of a subset's row costs, where a cell costs 1.
pub(super) const LETTER_WEIGHT: u32 = 8;

/// How a subset's successors are found, for all letters at once.
pub(super) enum Moves {
    /// They fit a few registers. A row of so many `lanes` holds the successors of four states at
    /// once, and there is one for each choice among them.
    Rows { rows: Array<u32>, lanes: usize, index_bits: u32 },
    /// The members' cells are ORed into a table of slots.
    Cells(Cells),
    /// The members' transitions are sorted.
    Transitions,
}

pub(super) struct Nfa<'a> {
    pub automaton: Cow<'a, Automaton>,
    pub moves: Moves,
    /// A faster way for the subsets that it covers, once the states are packed.
    pub block_rows: Option<BlockRows>,
    is_packed: bool,
    /// Whether `moves` leaves empty moves to be followed.
    pub needs_closing: bool,
    /// If there is one, a successor keeps only its greatest states.
    pub dominance: Option<&'a Dominance>,
    /// For each word: its accepting states, and the most that one of its states costs to expand.
    words: Array<(u32, u32)>,
}

impl<'a> Nfa<'a> {
    pub fn new(run: &Run, automaton: Cow<'a, Automaton>) -> Result<Self> {
        let cells = Cells::new(run, &automaton, MOST_SLOTS)?;
        let (states, transitions) = (automaton.state_count(), &automaton.transitions);
        let weight = |state: usize| {
            let edges = transitions.span(state).len();
            let cells = cells.as_ref().map_or(edges, |cells| cells.span(state as u32).len());
            let letters = edges.min(automaton.alphabet.len());
            u32::try_from(1 + cells + LETTER_WEIGHT as usize * letters).unwrap_or(u32::MAX)
        };
        let mut words = run.with_capacity(set::width(states))?;
        for (index, accepting) in automaton.accepting.chunks(32).enumerate() {
            let bits =
                accepting.iter().rev().fold(0, |bits, &accepts| bits << 1 | u32::from(accepts));
            words.push((bits, (32 * index..).take(accepting.len()).map(weight).fold(0, u32::max)));
            run.check_cancelled_at(index)?;
        }
        let needs_closing =
            cells.as_ref().map_or_else(|| automaton.has_empty_moves(), |cells| !cells.are_closed);
        let moves = match cells {
            Some(cells) if cells.slots <= 32 => rows(run, &cells, states)?,
            Some(cells) => Moves::Cells(cells),
            None => Moves::Transitions,
        };
        let (block_rows, is_packed) = (None, false);
        Ok(Self { automaton, moves, block_rows, is_packed, needs_closing, dominance: None, words })
    }

    /// Its states and transitions.
    pub fn size(&self) -> u64 {
        (self.automaton.state_count() + self.automaton.transition_count()) as u64
    }

    pub fn can_be_packed(&self) -> bool {
        !self.is_packed && self.dominance.is_none() && self.size() < u32::MAX.into()
    }

    /// One with other numbers for its states, and the same powerset.
    pub fn packed(&self, run: &Run) -> Result<Self> {
        let (automaton, ends) = packing::packed(run, &self.automaton)?;
        let nfa = Self::new(run, automaton.into())?;
        let block_rows = match &nfa.moves {
            Moves::Rows { .. } => None,
            Moves::Cells(cells) => BlockRows::new(run, cells, &ends)?,
            Moves::Transitions => match Cells::new(run, &nfa.automaton, u32::MAX.into())? {
                Some(cells) => BlockRows::new(run, &cells, &ends)?,
                None => None,
            },
        };
        Ok(Self { block_rows, is_packed: true, ..nfa })
    }

    /// Whether a set accepts, and a bound on what it costs to expand.
    #[inline(always)]
    pub fn survey(&self, set: &[u64]) -> (bool, u32) {
        let (mut accepting, mut weight) = (0, 0u64);
        for &word in set {
            let (bits, heaviest) = self.words[set::index(word)];
            accepting |= bits & word as u32;
            weight += u64::from(heaviest) * u64::from((word as u32).count_ones());
        }
        if let Moves::Rows { lanes, .. } = self.moves {
            weight = ((2 * set.len() + LETTER_WEIGHT as usize) * lanes) as u64;
        }
        (accepting != 0, weight.min(u32::MAX.into()) as u32)
    }
}

fn rows(run: &Run, cells: &Cells, states: usize) -> Result<Moves> {
    let lanes = cells.slots.next_power_of_two().max(4);
    let mut rows = run.zeroed(set::width(states) * 8 * 16 * lanes)?;
    for state in 0..states {
        for &cell in &cells.cells[cells.span(state as u32)] {
            for choice in (0..16).filter(|choice| choice >> (state % 4) & 1 != 0) {
                rows[(state / 4 * 16 + choice) * lanes + set::index(cell)] |= cell as u32;
            }
        }
    }
    Ok(Moves::Rows { rows, lanes, index_bits: cells.index_bits })
}
