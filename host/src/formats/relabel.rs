//! Hidden labels and labels that mean acceptance, applied after any format is read.

use rayon::prelude::*;

use super::ReadOptions;
use crate::automaton::{EPSILON, Edges};
use crate::text::Quoted;
use crate::{Automaton, Builder, Engine, Result, parallel};

/// States in the piece of work that a thread takes.
const CHUNK: usize = 1 << 14;
/// The new letter of a transition that only says that its source accepts.
const MARK: u32 = EPSILON - 1;

/// `unmarked` says that all states accept only because the file `name` marks none.
pub(super) fn apply(
    engine: &Engine,
    name: &str,
    mut automaton: Automaton,
    unmarked: bool,
    options: &ReadOptions,
) -> Result<Automaton> {
    if unmarked && !options.accept_labels.is_empty() {
        automaton.accepting.fill(0);
    }
    let mut changes = false;
    for (flag, labels) in [("--hide", &options.hidden), ("--accept-label", &options.accept_labels)]
    {
        for label in labels {
            match automaton.alphabet.letter(label) {
                Some(_) => changes = true,
                None => {
                    engine.warn(format_args!("{name} has no label {} for {flag}", Quoted(label)))
                }
            }
        }
    }
    if changes { rebuild(engine, automaton, options) } else { Ok(automaton) }
}

fn rebuild(engine: &Engine, automaton: Automaton, options: &ReadOptions) -> Result<Automaton> {
    let states = automaton.state_count();
    let bytes = 8 * automaton.transition_count() as u128 + 16 * states as u128;
    engine.check_memory(2 * bytes, "relabelling the automaton")?;
    let Automaton { alphabet, initial, mut accepting, transitions, names, .. } = automaton;
    let mut builder = Builder { initial, names, min_states: states, ..Builder::default() };
    let new_letter = |label: &str| match label {
        _ if options.accept_labels.iter().any(|listed| listed == label) => MARK,
        _ if options.hidden.iter().any(|listed| listed == label) => EPSILON,
        _ => builder.labels.intern(label),
    };
    let new_letters: Vec<u32> = alphabet.labels().map(new_letter).collect();

    let chunks = parallel::ranges(states, CHUNK).zip(accepting.par_chunks_mut(CHUNK));
    let mut parts: Vec<Edges> = chunks
        .map(|(chunk, accepting)| {
            let mut edges = Edges::default();
            for (state, accepts) in chunk.zip(accepting) {
                for (letter, target) in transitions.row(state).iter() {
                    match new_letters.get(letter as usize).copied().unwrap_or(EPSILON) {
                        MARK => *accepts = 1,
                        letter => edges.push(state as u32, letter, target),
                    }
                }
            }
            edges
        })
        .collect();
    drop(transitions);
    builder.edges.append(&mut parts.iter_mut().collect::<Vec<_>>());
    drop(parts);
    Ok(Automaton { accepting, ..builder.finish(engine)? })
}
