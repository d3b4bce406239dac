//! Splits an automaton's states into blocks, such that no subset has states of two.
//!
//! Initial states share a block, as do the ends of an empty move, and all that one letter leads to
//! from one block. Where a system's choices are local, the blocks stay small.

use std::mem::replace;

use kernels_gpu::NONE;

use crate::automaton::EPSILON;
use crate::{Array, Automaton, Result, Run};

/// A block follows only so many letters, which keeps this linear. One with more gains nothing.
const MOST_LETTERS: usize = 64;

/// A letter that leaves a block, in a list that is sorted by letter.
#[derive(Clone, Copy)]
struct Exit {
    letter: u32,
    /// One of its targets.
    target: u32,
    next: u32,
}

/// A union-find over states.
pub(super) struct Blocks {
    parents: Array<u32>,
    /// The first exit of each root.
    lists: Array<u32>,
    exits: Array<Exit>,
    /// Pairs of states whose blocks are yet to be joined.
    pending: Array<[u32; 2]>,
}

impl Blocks {
    /// Only the `reachable` states count. They have fewer than 2^32 transitions.
    pub fn new(run: &Run, nfa: &Automaton, reachable: &[u32]) -> Result<Self> {
        let mut blocks = Self {
            parents: run.tabulate(nfa.state_count(), |state| state as u32)?,
            lists: run.filled(nfa.state_count(), NONE)?,
            exits: run.with_capacity(nfa.transition_count())?,
            pending: run.with_capacity(nfa.initial.len() + nfa.transition_count())?,
        };
        blocks.pending.extend(nfa.initial.iter().map(|&state| [nfa.initial[0], state]));
        for (step, &state) in reachable.iter().enumerate() {
            let row = nfa.transitions.row(state as usize);
            for (&letter, &target) in row.letters.iter().zip(row.targets).rev() {
                blocks.add_exit(state, letter, target);
            }
            run.check_cancelled_at(step)?;
        }
        let mut steps = 0;
        while let Some(pair) = blocks.pending.pop() {
            blocks.join(pair);
            steps += 1;
            run.check_cancelled_at(steps)?;
        }
        Ok(blocks)
    }

    /// The state that stands for the block of `state`.
    pub fn root(&mut self, mut state: u32) -> u32 {
        while self.parents[state as usize] != state {
            let grandparent = self.parents[self.parents[state as usize] as usize];
            (self.parents[state as usize], state) = (grandparent, grandparent);
        }
        state
    }

    /// A state's letters must come in falling order.
    fn add_exit(&mut self, state: u32, letter: u32, target: u32) {
        let next = self.lists[state as usize];
        match self.exits.get(next as usize) {
            _ if letter == EPSILON => self.pending.push([state, target]),
            Some(exit) if exit.letter == letter => self.pending.push([exit.target, target]),
            _ => {
                self.lists[state as usize] = self.exits.len() as u32;
                self.exits.push(Exit { letter, target, next });
            }
        }
    }

    /// Merges two lists of exits. The targets of a letter that both have must be joined next.
    fn join(&mut self, [one, other]: [u32; 2]) {
        let (one, other) = (self.root(one), self.root(other));
        if one == other {
            return;
        }
        let (root, child) = (one.min(other), one.max(other));
        self.parents[child as usize] = root;
        let mut heads = [self.lists[root as usize], self.lists[child as usize]];
        let mut last = None;
        for _ in 0..MOST_LETTERS {
            let head = |side: usize| self.exits.get(heads[side] as usize).copied();
            let (Some(left), Some(right)) = (head(0), head(1)) else { break };
            let (side, least) = if right.letter < left.letter { (1, right) } else { (0, left) };
            if left.letter == right.letter {
                self.pending.push([left.target, right.target]);
                heads[1] = right.next;
            }
            let exit = replace(&mut heads[side], least.next);
            *self.link(root, last.replace(exit)) = exit;
        }
        *self.link(root, last) = heads[0].min(heads[1]);
    }

    /// What names the exit after `last` in the list of `root`, or its first.
    fn link(&mut self, root: u32, last: Option<u32>) -> &mut u32 {
        match last {
            Some(last) => &mut self.exits[last as usize].next,
            None => &mut self.lists[root as usize],
        }
    }
}
