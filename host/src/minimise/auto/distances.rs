//! First hashes that tell how far each state is from acceptance.
//!
//! A round sees one letter further, so a long way to acceptance, as in a counter or a search for a
//! long word, would take a round a step. The distance depends on the language alone, and in
//! breadth-first order a few sweeps from the end find it for all states.

use kernels_gpu::{NONE, mix};
use rayon::prelude::*;

use crate::{Automaton, Engine, Result, memory};

/// The last only confirms. Each costs less than a round on one thread.
const MAX_SWEEPS: usize = 4;

/// If more than one state in so many accepts, distances are too short to tell much.
const RARE: usize = 32;

/// A hash for each state and a 0 for the sink, unless the distances are short or slow to settle.
pub(super) fn hashes(engine: &Engine, dfa: &Automaton) -> Result<Option<Vec<u32>>> {
    let states = dfa.state_count();
    if dfa.accepting.iter().filter(|&&accepts| accepts != 0).count() > states / RARE {
        return Ok(None);
    }
    engine.check_memory(4 * states as u128, "minimisation")?;
    let mut distances = memory::filled(states + 1, NONE);
    if !(0..MAX_SWEEPS).any(|_| !sweep(dfa, &mut distances)) {
        return Ok(None);
    }
    let hash = |distance: u32| mix(distance.wrapping_add(1).into()) as u32;
    distances.par_iter_mut().with_min_len(1 << 14).for_each(|cell| *cell = hash(*cell));
    Ok(Some(distances))
}

/// Whether any distance got shorter.
fn sweep(dfa: &Automaton, distances: &mut [u32]) -> bool {
    let mut changed = false;
    for state in (0..dfa.state_count()).rev() {
        let targets = dfa.transitions.row(state).targets.iter();
        let nearest = targets.fold(NONE, |least, &target| least.min(distances[target as usize]));
        let distance = if dfa.accepting[state] != 0 { 0 } else { nearest.saturating_add(1) };
        changed |= std::mem::replace(&mut distances[state], distance) != distance;
    }
    changed
}
