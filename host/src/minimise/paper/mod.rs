//! The five algorithms of Heemstra, Martens and Wijs, on their dense table.

mod naive;
mod powers;
mod rounds;
mod sort;
mod table;
mod trans;

use kernels_gpu::NONE;
use kernels_gpu::paper::Accepting;
use kernels_gpu::paper::table::Delta;
use rayon::prelude::*;

use super::{Algorithm, Partition};
use crate::device::{Device, Job, View};
use crate::{Automaton, Engine, Result};
use table::Table;

/// Runs one of the paper's algorithms on all states of `dfa`, completed with a sink if need be.
pub(super) fn partition(
    engine: &Engine,
    dfa: &Automaton,
    algorithm: Algorithm,
) -> Result<Partition> {
    let (mut class, iterations) = engine.on_device(&Minimisation { engine, dfa, algorithm })?;
    let sink = class.drain(dfa.state_count()..).next();
    let dead = sink.or_else(|| dead_class(dfa, &class)).unwrap_or(NONE);
    Ok(Partition { class, dead, iterations })
}

/// In a complete DFA, the class that rejects and that no letter leaves.
fn dead_class(dfa: &Automaton, class: &[u32]) -> Option<u32> {
    let is_dead = |&state: &usize| {
        let stays = |&target: &u32| class[target as usize] == class[state];
        dfa.accepting[state] == 0 && dfa.transitions.row(state).targets.iter().all(stays)
    };
    (0..class.len()).into_par_iter().find_any(is_dead).map(|state| class[state])
}

struct Minimisation<'a> {
    engine: &'a Engine,
    dfa: &'a Automaton,
    algorithm: Algorithm,
}

/// What an algorithm starts from: a complete DFA on a device.
struct Problem<'a, D> {
    engine: &'a Engine,
    device: &'a D,
    delta: Delta<'a>,
    accepting: Accepting<'a>,
}

/// The block of each state, the sink included, and the number of rounds.
type Blocks = (Vec<u32>, u64);

impl Minimisation<'_> {
    fn check_memory<D: Device>(&self, device: &D, table: &Table) -> Result<()> {
        let (states, letters) = (table.states as u128, table.letters as u128);
        let scratch = match self.algorithm {
            Algorithm::Trans => trans::bytes(states),
            Algorithm::SortPr => sort::bytes(states, letters),
            Algorithm::TransPr => powers::bytes(states, letters),
            _ => naive::bytes(states),
        };
        let needed = device.check_memory(table.bytes::<D>() + scratch, &self.algorithm.to_string());
        needed.map_err(|error| error.advise("try --algo auto"))
    }
}

impl Job for Minimisation<'_> {
    type Output = Blocks;

    fn work(&self) -> u64 {
        let table = Table::of(self.dfa);
        let states = table.states as u64;
        match self.algorithm {
            Algorithm::Trans => states.saturating_pow(4),
            // The rounds may be anything from 1 to the number of states.
            _ => (states * states.isqrt()).saturating_mul(table.letters as u64),
        }
    }

    fn run<D: Device>(&self, device: &D) -> Result<Blocks> {
        let table = Table::of(self.dfa);
        self.check_memory(device, &table)?;
        let (cells, flags) = (table.fill(device)?, device.share(&self.dfa.accepting)?);
        let accepting = Accepting(flags.slice());
        let problem = Problem { engine: self.engine, device, delta: cells.delta(), accepting };
        match self.algorithm {
            Algorithm::Trans => trans::run(&problem),
            Algorithm::SortPr => sort::run(&problem),
            Algorithm::NaivePrCas => naive::run_with_cas(&problem, &self.dfa.accepting),
            Algorithm::TransPr => powers::run(&problem, &self.dfa.accepting),
            _ => naive::run(&problem, &[problem.delta], &self.dfa.accepting),
        }
    }
}
