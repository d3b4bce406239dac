//! Automata side by side in one.

use super::{EPSILON, Transitions};
use crate::{Array, Automaton, Result, Run, parallel};

/// Transitions in the piece of work that a thread takes.
const CHUNK_EDGES: usize = 1 << 14;

/// The states of each part follow those of the one before, and the initial states are those of all.
/// Any sets of letters have been cut to fit each other.
pub(crate) fn disjoint_union(run: &Run, parts: &[&Automaton]) -> Result<Automaton> {
    let shifts = parallel::starts(parts.iter().map(|part| part.state_count()));
    let bases = parallel::starts(parts.iter().map(|part| part.transition_count()));
    let (states, edges) = (shifts[parts.len()], bases[parts.len()]);
    run.check_state_ids(states as u64, "the joined automaton")?;
    run.check_memory(9 * states as u128 + 8 * edges as u128, "joining the automata")?;
    let others = parts[1..].iter().map(|part| &part.alphabet);
    let alphabet = others.fold(parts[0].alphabet.clone(), |all, next| all.union(next));
    let (mut letters, mut targets) = (run.zeroed(edges)?, run.zeroed(edges)?);
    let mut offsets: Array<u64> = run.zeroed(states + 1)?;
    let (mut initial, mut accepting) = (Vec::new(), run.with_capacity(states)?);
    for ((part, &shift), &base) in parts.iter().zip(&shifts).zip(&bases) {
        let (rows, new_letters) = (&part.transitions, part.alphabet.places_in(&alphabet));
        let chunks = || parallel::ranges(rows.states(), rows.states_for(CHUNK_EDGES));
        let lengths = || chunks().map(|states| rows.start(states.end) - rows.start(states.start));
        let pieces = chunks()
            .zip(parallel::split(&mut letters[base..], lengths()))
            .zip(parallel::split(&mut targets[base..], lengths()));
        run.for_each(pieces, |((states, letters), targets)| {
            let edges = states.flat_map(|state| rows.row(state).iter());
            edges.enumerate().for_each(|(index, (letter, target))| {
                letters[index] = new_letters.get(letter.index()).copied().unwrap_or(EPSILON);
                targets[index] = target.0 + shift as u32;
            });
        })?;
        let ends = &mut offsets[shift + 1..=shift + rows.states()];
        run.update(ends, |state, _| (base + rows.start(state + 1)) as u64)?;
        initial.extend(part.initial.iter().map(|&state| state + shift as u32));
        accepting.extend_from_slice(&part.accepting);
    }
    let transitions = Transitions::sparse(offsets, letters, targets);
    let deterministic = matches!(parts, [only] if only.deterministic);
    Ok(Automaton { initial, deterministic, ..Automaton::dfa(alphabet, accepting, transitions) })
}
