//! One thread's part of a step: the successors of some subsets.

use std::ops::Range;

use super::subsets::Subsets;
use crate::automaton::{Automaton, EPSILON};

/// The rows of some subsets. It only reads what all threads share.
#[derive(Default)]
pub(super) struct Expansion {
    /// The subsets to expand.
    pub ids: Vec<u32>,
    /// Where each row ends in `letters` and `targets`.
    pub ends: Vec<usize>,
    pub letters: Vec<u32>,
    pub targets: Vec<u32>,
    /// The targets that had no number yet.
    pub unknown: Vec<Unknown>,
    pub unknown_members: Vec<u32>,
    /// The transitions of a subset's members, each with the letter above the target.
    moves: Vec<u64>,
    closure: Closure,
}

pub(super) struct Unknown {
    /// Its place in `targets`.
    pub edge: usize,
    /// Its place in `unknown_members`.
    pub members: Range<usize>,
    pub hash: u32,
    pub accepts: bool,
}

impl Expansion {
    pub fn expand(&mut self, nfa: &Nfa, subsets: &Subsets) {
        self.ends.clear();
        self.letters.clear();
        self.targets.clear();
        self.unknown.clear();
        self.unknown_members.clear();
        let mut moves = std::mem::take(&mut self.moves);
        for index in 0..self.ids.len() {
            moves.clear();
            for &state in subsets.get(self.ids[index] as usize) {
                let row = nfa.automaton.transitions.row(state as usize);
                moves.extend(
                    row.iter().map(|(letter, target)| u64::from(letter) << 32 | u64::from(target)),
                );
            }
            moves.sort_unstable();
            moves.dedup();
            for moves in moves.chunk_by(|left, right| left >> 32 == right >> 32) {
                self.add_edge(nfa, subsets, moves);
            }
            self.ends.push(self.targets.len());
        }
        self.moves = moves;
    }

    /// Adds the transition that `moves`, all on one letter, make up.
    #[inline]
    fn add_edge(&mut self, nfa: &Nfa, subsets: &Subsets, moves: &[u64]) {
        let letter = (moves[0] >> 32) as u32;
        if letter == EPSILON {
            return;
        }
        let start = self.unknown_members.len();
        self.unknown_members.extend(moves.iter().map(|&step| step as u32));
        self.closure.close(nfa, &mut self.unknown_members, start);
        let set = &self.unknown_members[start..];
        let hash = subsets.hash(set);
        let known = subsets.find(hash, set);
        if known.is_some() {
            self.unknown_members.truncate(start);
        } else {
            let (edge, members) = (self.targets.len(), start..start + set.len());
            self.unknown.push(Unknown { edge, members, hash, accepts: nfa.any_accepts(set) });
        }
        self.letters.push(letter);
        self.targets.push(known.unwrap_or_default());
    }
}

/// The automaton that is being determinised.
pub(super) struct Nfa<'a> {
    pub automaton: &'a Automaton,
    pub has_empty_moves: bool,
}

impl Nfa<'_> {
    pub fn any_accepts(&self, states: &[u32]) -> bool {
        states.iter().any(|&state| self.automaton.is_accepting(state))
    }
}

/// Follows empty moves.
#[derive(Default)]
pub(super) struct Closure {
    /// One bit a state, all clear between calls.
    reached: Vec<u64>,
}

impl Closure {
    /// Adds to the sorted set `states[start..]` all that empty moves reach from it.
    #[inline]
    pub fn close(&mut self, nfa: &Nfa, states: &mut Vec<u32>, start: usize) {
        if !nfa.has_empty_moves {
            return;
        }
        if self.reached.is_empty() {
            self.reached = vec![0; nfa.automaton.state_count().div_ceil(64)];
        }
        let mut is_new = |state: u32| {
            let (word, bit) = (&mut self.reached[state as usize / 64], 1 << (state % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        states[start..].iter().for_each(|&state| _ = is_new(state));
        let mut next = start;
        while let Some(&state) = states.get(next) {
            let targets = nfa.automaton.transitions.row(state as usize).on(EPSILON);
            states.extend(targets.iter().filter(|&&target| is_new(target)));
            next += 1;
        }
        states[start..].iter().for_each(|&state| self.reached[state as usize / 64] = 0);
        states[start..].sort_unstable();
    }
}
