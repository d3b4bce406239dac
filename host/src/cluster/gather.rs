//! Brings the first state of each class to rank 0.

use kernels_gpu::Word;

use super::classes::Classes;
use super::part::Part;
use crate::automaton::{LooseRows, Transitions};
use crate::{Array, Automaton, Result, Run};

/// `None` on the other ranks.
pub(super) fn quotient(part: Part, classes: Classes) -> Result<Option<Automaton>> {
    let Part { run, ranks, alphabet, initial, mut accepting, transitions, haunting, .. } = part;
    let Classes { of_state, firsts } = classes;
    drop(haunting);
    let initial = ranks.sum(initial.map_or(0, |state| of_state[state as usize].into()))?;

    // Each rank shrinks its arrays to the rows of its first states, which are in their classes' order.
    let (is_dense, width) = (transitions.is_dense(), alphabet.len());
    let (offsets, mut letters, mut targets) = transitions.into_parts();
    let start = |state: usize| if is_dense { state * width } else { offsets[state] as usize };
    let span = |state: usize| start(state)..start(state + 1);
    keep(run, &mut accepting, &firsts, |state| state..state + 1)?;
    keep(run, &mut targets, &firsts, span)?;
    run.update(&mut targets, |_, target| of_state[target as usize])?;
    drop(of_state);
    let mut lengths = Array::from(vec![0; usize::from(ranks.is_root())]);
    if !is_dense {
        keep(run, &mut letters, &firsts, span)?;
        lengths.make_room(run, firsts.len())?;
        lengths.extend(firsts.iter().map(|&state| span(state as usize).len() as u64));
        ranks.gather(run, &mut lengths)?;
        ranks.gather(run, &mut letters)?;
    }
    drop((offsets, firsts));
    ranks.gather(run, &mut accepting)?;
    ranks.gather(run, &mut targets)?;
    if !ranks.is_root() {
        return Ok(None);
    }

    let (transitions, deterministic) = if is_dense {
        (Transitions::dense(accepting.len(), width, targets), true)
    } else {
        let mut offsets = lengths;
        (1..offsets.len()).for_each(|state| offsets[state] += offsets[state - 1]);
        LooseRows { offsets, letters, targets }.tidied(run, width)?
    };
    let initial = vec![initial as u32];
    Ok(Some(Automaton {
        initial,
        deterministic,
        ..Automaton::dfa(alphabet, accepting, transitions)
    }))
}

/// Keeps only the `span` of each of `states`, which ascend, and gives back the rest of the memory.
fn keep<T: Word>(
    run: &Run,
    cells: &mut Array<T>,
    states: &[u32],
    span: impl Fn(usize) -> std::ops::Range<usize>,
) -> Result<()> {
    let mut kept = 0;
    for (index, &state) in states.iter().enumerate() {
        run.check_cancelled_at(index)?;
        let span = span(state as usize);
        if span.start > kept {
            cells.copy_within(span.clone(), kept);
        }
        kept += span.len();
    }
    cells.truncate(kept);
    cells.shrink_to_fit();
    cells.recount(run);
    Ok(())
}
