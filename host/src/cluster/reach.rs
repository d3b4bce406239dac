//! Counts the states that can be reached. A rank searches on among its own, until it has
//! enough news for the others or can go no further.

use kernels_gpu::SliceMut;

use super::part::{BATCH, MOST_ROUNDS, Part};
use crate::ranks::Mail;
use crate::{Array, Result};

/// How many states ahead a thread prefetches.
const AHEAD: usize = 16;

/// The reachable states, and a sink if they lack a transition. `None` if the automaton is deep.
pub(super) fn dfa_states(part: &Part) -> Result<Option<u64>> {
    let Part { run, ranks, transitions, .. } = part;
    let mut seen = run.zeroed::<u32>(part.known().div_ceil(32))?;
    let seen = SliceMut::new(&mut seen);
    let is_new = |&state: &u32| {
        let (cell, bit) = (state as usize / 32, 1 << (state % 32));
        seen.get(cell) & bit == 0 && seen.fetch_or(cell, bit) & bit == 0
    };
    let successors = |targets: &mut Vec<u32>, states: &[u32]| {
        // In three tight loops, so that no branch holds up the fetching of rows and bits.
        targets.clear();
        for (index, &state) in states.iter().enumerate() {
            if let Some(&later) = states.get(index + 2 * AHEAD) {
                transitions.rows().prefetch(later as usize, states[index + AHEAD] as usize);
            }
            targets.extend_from_slice(transitions.row(state as usize).targets);
        }
        let (targets, seen, mut unseen) = (&mut targets[..], seen, 0);
        for index in 0..targets.len() {
            let target = targets[index];
            targets[unseen] = target;
            unseen += (!seen.get(target as usize / 32) >> (target % 32) & 1) as usize;
        }
        Vec::from_iter(targets[..unseen].iter().copied().filter(is_new))
    };
    let (mut order, mut head) = (run.with_capacity(part.owned())?, 0);
    order.extend(part.initial.filter(is_new));
    let piece = part.states_for(BATCH / 4);
    let mut narrow_rounds = 0;
    while narrow_rounds < MOST_ROUNDS {
        let mut abroad = Array::<u32>::default();
        while head < order.len() && abroad.len() < BATCH {
            let end = order.len().min(head + 32 * piece * run.threads());
            for found in run.map_with(order[head..end].chunks(piece), Vec::new, successors)? {
                abroad.make_room(run, found.len())?;
                for state in found {
                    let is_owned = (state as usize) < part.owned();
                    std::hint::select_unpredictable(is_owned, &mut order, &mut abroad).push(state);
                }
            }
            head = end;
        }
        narrow_rounds += u64::from(ranks.all(abroad.len() < BATCH)?);
        if ranks.all(abroad.is_empty())? {
            let has_all =
                |&state: &u32| transitions.span(state as usize).len() == part.alphabet.len();
            let is_complete = ranks.all(transitions.is_dense() || order.iter().all(has_all))?;
            return Ok(Some(ranks.sum(order.len() as u64)? + u64::from(!is_complete)));
        }
        let write = |ghosts: &[u32], parts: &mut [Vec<u32>]| {
            for &ghost in ghosts {
                let owner = part.ghost_starts.partition_point(|&it| it <= ghost as usize) - 1;
                parts[owner].push(ghost - part.ghost_starts[owner] as u32);
            }
            Ok(())
        };
        ranks.in_batches(run, abroad.chunks(BATCH), write, |mail: &Mail<u32>| {
            for (places, states) in mail.parts().zip(part.haunting.parts()) {
                order.extend(places.iter().map(|&place| states[place as usize]).filter(is_new));
            }
            Ok(true)
        })?;
    }
    Ok(None)
}
