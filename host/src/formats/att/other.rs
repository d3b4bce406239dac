//! The "any other letter" of foma and HFST: every letter that its own file does not name.

use super::syntax::ANY_OTHER;
use crate::automaton::{Letter, State};
use crate::letters::{Set, Universe};
use crate::{Automaton, Builder, Result, Run};

/// Makes that label a set, if the builder has it.
pub(in crate::formats) fn define(builder: &mut Builder) {
    if builder.labels.find(ANY_OTHER.as_bytes()).is_some() {
        let names = builder.labels.texts().iter().filter(|&label| label != ANY_OTHER);
        builder.sets.sets.insert(ANY_OTHER.into(), Set::AllBut(names.map(Into::into).collect()));
        builder.universe(Universe::Names);
    }
}

/// A file names only the letters on its arcs. So each letter that "any other" leaves out, and that
/// no transition has, gets one to a new dead state. `None` if there is no need.
pub(super) fn with_every_name_used(run: &Run, automaton: &Automaton) -> Result<Option<Automaton>> {
    let Some(Set::AllBut(names)) = automaton.alphabet.labels_and_sets().find_map(|(_, set)| set)
    else {
        return Ok(None);
    };
    let automaton = automaton.with_symbols(run, &names.iter().collect::<Vec<_>>())?;
    let (alphabet, states) = (&automaton.alphabet, automaton.state_count() as u32);
    let used = automaton.transitions.used_letters(run, alphabet.len())?;
    let unused = (0..).map(Letter).zip(used).filter_map(|(letter, used)| (!used).then_some(letter));
    let unused: Vec<Letter> = unused.collect();
    if unused.is_empty() || unused.iter().any(|&letter| alphabet.set(letter).is_some()) {
        return Ok(None);
    }
    run.check_memory(20 * automaton.transition_count() as u128, "naming the letters")?;
    let mut builder = Builder { initial: automaton.initial.clone(), ..Builder::default() };
    builder.alphabet_of(alphabet);
    for state in 0..states {
        run.check_cancelled_at(state as usize)?;
        builder.accepting.extend(automaton.is_accepting(state).then_some(state));
        for (letter, target) in automaton.transitions.row(State(state)).iter() {
            builder.edges.push(State(state), letter, target);
        }
    }
    for letter in unused {
        builder.edges.push(State(automaton.initial[0]), letter, State(states));
    }
    builder.finish(run).map(Some)
}
