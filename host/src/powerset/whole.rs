//! The whole powerset on the CPU's threads, breadth-first, in as many sittings as its user likes.

use std::borrow::Cow;

use super::dominance::Dominance;
use super::growing::Powerset;
use super::numbering::SubsetRows;
use crate::automaton::{Alphabet, Automaton, Transitions};
use crate::run::Array;
use crate::{Result, Run};

pub(crate) struct Construction<'a> {
    powerset: Powerset<'a>,
    rows: SubsetRows,
}

impl<'a> Construction<'a> {
    pub fn new(run: &'a Run, nfa: impl Into<Cow<'a, Automaton>>) -> Result<Self> {
        Ok(Self { powerset: Powerset::new(run, nfa)?, rows: SubsetRows::new() })
    }

    /// See [`Powerset::pruned`].
    pub fn pruned(run: &'a Run, nfa: Automaton, dominance: Option<&'a Dominance>) -> Result<Self> {
        Ok(Self {
            powerset: Powerset::pruned(run, nfa.into(), dominance)?,
            rows: SubsetRows::new(),
        })
    }

    pub(super) fn powerset(&self) -> &Powerset<'a> {
        &self.powerset
    }

    pub fn found(&self) -> usize {
        self.powerset.accepting().len()
    }

    /// The subsets that have no row yet.
    pub fn waiting(&self) -> usize {
        self.found() + 1 - self.rows.offsets.len()
    }

    /// See [`Powerset::work`].
    pub fn work(&self) -> u64 {
        self.powerset.work()
    }

    /// Goes on until its work in all reaches `limit`. Tells whether it is complete.
    pub fn advance(&mut self, limit: u64) -> Result<bool> {
        // Steps that shrank towards the limit would leave the other threads idle.
        let weight = limit.saturating_sub(self.work());
        while self.waiting() > 0 && self.work() < limit {
            let waiting = (self.found() - self.waiting()) as u32..self.found() as u32;
            self.powerset.step(waiting, weight, &mut self.rows)?;
        }
        Ok(self.waiting() == 0)
    }

    /// Starts anew if other numbers for the states would make it faster.
    pub fn pack_if_it_pays(&mut self) -> Result<()> {
        if self.waiting() > 0 && self.powerset.would_gain_from_packing() {
            *self = Self { powerset: self.powerset.packed()?, rows: SubsetRows::new() };
        }
        Ok(())
    }

    /// The DFA, once it is complete.
    pub fn finish(self) -> Automaton {
        let alphabet = self.powerset.automaton().alphabet.clone();
        self.rows.into_dfa(alphabet, self.powerset.into_accepting())
    }
}

impl SubsetRows {
    pub(super) fn into_dfa(self, alphabet: Alphabet, accepting: Array<u8>) -> Automaton {
        let Self { offsets, letters, targets } = self;
        let transitions = Transitions::deterministic(offsets, letters, targets, alphabet.len());
        Automaton::dfa(alphabet, accepting, transitions)
    }
}
