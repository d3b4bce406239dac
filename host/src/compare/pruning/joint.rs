//! Both operands in one automaton, so that a state of one can stand in for a state of the other.

use kernels_gpu::NONE;

use crate::automaton::disjoint_union;
use crate::powerset::{Dominance, Marks, set};
use crate::reduce::{Rooted, Simulated};
use crate::{Array, Automaton, Result, Run};

pub(in crate::compare) struct Joint {
    pub rooted: Rooted,
    pub dominance: Option<Dominance>,
    /// The length of each state's shortest word.
    pub distances: Array<u32>,
    both_ways: bool,
}

impl Joint {
    pub fn new(run: &Run, [first, second]: [&Automaton; 2], both_ways: bool) -> Result<Self> {
        let both = disjoint_union(run, &[first, second])?;
        let both = both.without_alike_letters(run)?.map_or(both, |(narrow, _)| narrow);
        let (own, other) = both.initial.split_at(first.initial.len());
        let rooted = Rooted::shrunk(run, &both, &[own.to_vec(), other.to_vec()])?;
        let distances = rooted.automaton.distances_to_acceptance(run)?;
        Ok(Self { rooted, dominance: None, distances, both_ways })
    }

    /// The same claim about what simulation made of this automaton.
    pub fn after(&self, run: &Run, Simulated { rooted, dominance }: Simulated) -> Result<Self> {
        let distances = rooted.automaton.distances_to_acceptance(run)?;
        Ok(Self { rooted, dominance, distances, both_ways: self.both_ways })
    }

    pub fn automaton(&self) -> &Automaton {
        &self.rooted.automaton
    }

    /// For each inclusion that is claimed: the initial states of its smaller and its bigger side.
    pub fn inclusions(&self) -> impl Iterator<Item = [&[u32]; 2]> {
        let [first, second] = [0, 1].map(|side| &self.rooted.starts[side][..]);
        [[first, second], [second, first]].into_iter().take(1 + usize::from(self.both_ways))
    }

    /// Whether the initial states alone show that the claim holds.
    pub fn is_evident(&self, run: &Run) -> Result<bool> {
        for [smaller, bigger] in self.inclusions() {
            let mut cover: Array<u64> = set::pack(bigger).collect();
            if let Some(dominance) = &self.dominance {
                let members = std::mem::take(&mut cover);
                dominance.cover(run, &members, &mut Marks::default(), &mut cover)?;
            }
            if !smaller.iter().all(|&state| set::contains(&cover, state)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// One of the two languages as an automaton of its own.
    pub fn operand(&self, run: &Run, side: usize) -> Result<Automaton> {
        Ok(Rooted::trimmed(run, self.automaton(), &self.rooted.starts[side..=side])?.automaton)
    }

    /// The length of the shortest word of some `states`, or [`NONE`].
    pub fn distance(&self, states: impl Iterator<Item = u32>) -> u32 {
        states.map(|state| self.distances[state as usize]).min().unwrap_or(NONE)
    }
}
