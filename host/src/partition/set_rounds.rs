//! What a round of hashing over sets of transitions needs to know of the rows.

use kernels_gpu::bisimulation::rank;

use crate::automaton::Transitions;
use crate::{Array, Result, Run, parallel};

/// One thread of a GPU takes a whole row.
const LONGEST_GPU_ROW: usize = 1 << 12;

/// Whether some row is better left to the CPU.
pub(crate) fn has_long_row(run: &Run, transitions: &Transitions) -> Result<bool> {
    run.any(parallel::ranges(transitions.states(), 1 << 16), |mut states| {
        states.any(|state| transitions.span(state).len() > LONGEST_GPU_ROW)
    })
}

/// Each transition's place in its run of one letter, which the CPU's kernel needs.
pub(crate) fn places_in_runs(run: &Run, transitions: &Transitions) -> Result<Array<u8>> {
    let mut places = run.zeroed(transitions.len())?;
    if places.is_empty() {
        return Ok(places);
    }
    let chunks = || parallel::ranges(transitions.states(), transitions.states_for(1 << 14));
    let lengths = chunks().map(|it| transitions.start(it.end) - transitions.start(it.start));
    run.for_each(chunks().zip(parallel::split(&mut places, lengths)), |(states, mut places)| {
        for letters in states.map(|state| transitions.row(state).letters) {
            rank(letters, places.split_off_mut(..letters.len()).expect("the rows fill the piece"));
        }
    })?;
    Ok(places)
}
