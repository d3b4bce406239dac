//! A comparison from start to end.
//!
//! A parallel search gives the verdict. If the claim fails, the same search runs again on one CPU
//! thread, in the order of the words, and its first difference is the witness.
//!
//! Union-find does not spoil that order. Say that it skips the pair after `u`, and that `uv` is a
//! witness. The pair's states were joined by a chain of pairs after earlier words, and `v` tells
//! the ends of the chain apart, so it also splits one of its links. That gives an earlier witness.

use kernels_gpu::compare::Pair;

use super::operand::Operand;
use super::search::{Order, Search};
use super::{Algorithm, Side, Verdict, Witness};
use crate::automaton::Alphabet;
use crate::device::{Cpu, Device, Job};
use crate::text::counted;
use crate::{Automaton, Engine, Error, Result};

/// The pairs that the CPU visits to see whether a large search would suit a GPU.
const TRIAL_PAIRS: u64 = 1 << 18;

/// The pending pairs that keep a GPU busy.
const GPU_WIDTH: u64 = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    Equal(Algorithm),
    Included,
}

impl Claim {
    /// Whether the search merges sets of states, rather than remembering pairs.
    pub fn merges(self) -> bool {
        self == Self::Equal(Algorithm::UnionFind)
    }
}

pub(super) struct Question<'a> {
    pub engine: &'a Engine,
    pub operands: [Operand<'a>; 2],
    pub claim: Claim,
    alphabet: Alphabet,
}

impl<'a> Question<'a> {
    pub fn new(engine: &'a Engine, automata: [&'a Automaton; 2], claim: Claim) -> Self {
        let alphabet = Alphabet::new(automata.iter().flat_map(|automaton| automaton.labels()));
        let operands = automata.map(|automaton| Operand::new(engine, automaton, &alphabet));
        Self { engine, operands, claim, alphabet }
    }

    pub fn answer(self) -> Result<Verdict> {
        match self.engine.on_device(&self)? {
            Some(pairs) => Ok(Verdict { pairs, witness: None }),
            None => self.refute(),
        }
    }

    fn refute(self) -> Result<Verdict> {
        let cpu = Cpu::new(self.engine);
        let mut search = Search::new(&self, &cpu, Order::Canonical)?;
        search.run(u64::MAX).map_err(|error| {
            error.advise("the claim is false, and this stopped the search for its witness")
        })?;
        let difference = search.into_difference()?.ok_or_else(|| {
            Error::device("the parallel search saw a difference that does not exist")
        })?;
        let accepted_by = if self.operands[0].accepts(difference.pair.first) {
            Side::First
        } else {
            Side::Second
        };
        let witness = Witness { alphabet: self.alphabet, letters: difference.letters, accepted_by };
        Ok(Verdict { pairs: difference.pairs, witness: Some(witness) })
    }

    pub fn start(&self) -> Pair {
        Pair { first: self.operands[0].initial(), second: self.operands[1].initial() }
    }

    pub fn states(&self) -> [usize; 2] {
        self.operands.each_ref().map(Operand::states)
    }

    /// Roughly the memory accesses that expanding a pair takes.
    pub fn pair_cost(&self) -> u64 {
        let [first, second] = self.operands.each_ref().map(|Operand { automaton, .. }| {
            automaton.transition_count().div_ceil(automaton.state_count())
        });
        4 + 2 * first.max(second) as u64
    }

    /// Adds to an error about a limit how far the search got, and what may go further.
    pub fn explain(&self, error: Error, pairs: u64) -> Error {
        let error = error.advise(format_args!("stopped after {}", counted(pairs, "pair")));
        match self.claim {
            Claim::Equal(Algorithm::Product) => error.advise("try --algo union-find"),
            Claim::Equal(Algorithm::UnionFind) => error,
            Claim::Included => error.advise("try minimising both automata first"),
        }
    }

    /// Whether the search is still on, and wide, after a short trial on the CPU.
    fn stays_wide(&self) -> bool {
        let cpu = Cpu::new(self.engine);
        Search::new(self, &cpu, Order::Parallel).is_ok_and(|mut trial| {
            trial.run(TRIAL_PAIRS).is_ok() && !trial.is_over() && trial.width() >= GPU_WIDTH
        })
    }
}

impl Job for Question<'_> {
    /// The pairs visited, if the claim holds.
    type Output = Option<u64>;

    /// None for a GPU if the CPU has to determinise along the way, or the search is short or narrow.
    fn work(&self) -> u64 {
        let states = self.states().into_iter().max().unwrap_or(0) as u64;
        let deterministic = self.operands.iter().all(|operand| operand.subsets.is_none());
        if deterministic && states > 16 * TRIAL_PAIRS && self.stays_wide() {
            states * self.pair_cost()
        } else {
            0
        }
    }

    fn run<D: Device>(&self, device: &D) -> Result<Option<u64>> {
        let mut search = Search::new(self, device, Order::Parallel)?;
        search.run(u64::MAX)?;
        Ok((!search.found_difference()).then(|| search.pairs()))
    }
}
