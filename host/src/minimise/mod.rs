//! Minimisation: order the states, find the classes of equivalent ones, and merge each class.

mod auto;
mod hopcroft;
mod incoming;
mod options;
mod paper;
mod quotient;
mod refinable;

use std::borrow::Cow;

use kernels_gpu::NONE;

pub use options::{Algorithm, MinimiseOptions};

use crate::automaton::Order;
use crate::{Automaton, Engine, Error, Phase, Result};

/// A minimal automaton, and the figures of the run that made it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minimised {
    /// The minimal DFA, with its states in canonical order.
    pub automaton: Automaton,
    /// The size of the input's alphabet.
    pub letters: usize,
    /// The states of the deterministic input, with a sink if it lacks a transition.
    pub dfa_states: usize,
    /// The states of the complete minimal DFA: with the dead state, if one is needed.
    pub minimal_states: usize,
    /// The algorithm's rounds; for Hopcroft's, its splitters.
    pub iterations: u64,
    /// If asked for: what each state of the input became, or `None` if it was left out.
    pub classes: Option<Vec<Option<u32>>>,
}

/// The classes of equivalent states of a deterministic automaton.
pub(crate) struct Partition {
    /// Each state's class: any number up to and including the number of states.
    pub class: Vec<u32>,
    /// The class of the states that accept no word. Any other number if there are none.
    pub dead: u32,
    pub iterations: u64,
}

/// The minimal DFA of an automaton's language, without a dead state.
///
/// The result is canonical: two automata have the same language exactly when their results are `==`.
pub fn minimise(automaton: &Automaton) -> Result<Automaton> {
    Ok(Engine::new()?.minimise(automaton, &MinimiseOptions::new())?.automaton)
}

impl Engine {
    /// See [`minimise`]. Given the automaton itself rather than a reference, it frees it early.
    pub fn minimise<'a>(
        &self,
        automaton: impl Into<Cow<'a, Automaton>>,
        options: &MinimiseOptions,
    ) -> Result<Minimised> {
        let mut dfa = automaton.into();
        if !dfa.deterministic {
            let needs =
                [(options.keep_unreachable, "--keep-unreachable"), (options.classes, "--classes")];
            if let Some((_, flag)) = needs.into_iter().find(|&(asked, _)| asked) {
                return Err(Error::usage(format_args!(
                    "{flag} needs a deterministic automaton; `determinise` this one first"
                )));
            }
            dfa = Cow::Owned(self.determinise(dfa)?);
        }
        self.run(Phase::Minimise, || minimise_dfa(self, dfa, options))
    }
}

fn minimise_dfa(
    engine: &Engine,
    mut dfa: Cow<Automaton>,
    options: &MinimiseOptions,
) -> Result<Minimised> {
    let mut fates =
        Fates(options.classes.then(|| (0..dfa.state_count() as u32).map(Some).collect()));
    let mut order = dfa.canonical_order(engine, options.keep_unreachable)?;
    if let Some(order) = order.take_if(|order| !can_wait(order, &dfa, options)) {
        let (ordered, new_number) = dfa.in_order(engine, &order.states)?;
        fates.follow(new_number, NONE);
        dfa = ordered;
    }
    let order = order.map(|order| order.states);
    let letters = dfa.alphabet.len();
    let lacks_a_letter = |&state: &u32| dfa.transitions.span(state as usize).len() < letters;
    let is_partial =
        !dfa.is_complete() && order.as_ref().is_none_or(|order| order.iter().any(lacks_a_letter));
    let dfa_states = order.as_ref().map_or(dfa.state_count(), Vec::len) + usize::from(is_partial);

    let partition = match options.algorithm {
        Algorithm::Auto => auto::partition(engine, &dfa)?,
        Algorithm::Hopcroft => {
            hopcroft::partition(engine, &dfa).map_err(|error| error.advise("try --algo auto"))?
        }
        algorithm => paper::partition(engine, &dfa, algorithm)?,
    };
    let iterations = partition.iterations;
    let merged =
        quotient::quotient(engine, dfa, order, partition, options.complete && !is_partial)?;

    let mut automaton = merged.automaton;
    let adds_sink = options.complete && is_partial;
    let sink = match (merged.starts_dead, adds_sink) {
        (true, _) => 0,
        (false, true) => automaton.state_count() as u32,
        (false, false) => NONE,
    };
    fates.follow(merged.new_number, sink);
    if adds_sink {
        let (complete, new_number) = automaton.completed(engine, sink)?;
        fates.follow(new_number, NONE);
        automaton = complete;
    } else if !options.complete {
        automaton = automaton.without_unused_letters();
    }
    let minimal_states = merged.live_classes + usize::from(merged.has_dead_class || is_partial);
    Ok(Minimised { automaton, letters, dfa_states, minimal_states, iterations, classes: fates.0 })
}

/// Whether the states can stay where they are until they are merged, which spares a copy. The
/// paper's algorithms count their rounds on the reachable part, and a deep automaton needs the order.
fn can_wait(order: &Order, dfa: &Automaton, options: &MinimiseOptions) -> bool {
    let few_unreachable = order.states.len() >= dfa.state_count() - dfa.state_count() / 8;
    options.algorithm == Algorithm::Auto
        && !options.classes
        && few_unreachable
        && order.levels <= auto::DEEP
}

/// What each state of the input has become so far, if the caller wants to know.
struct Fates(Option<Vec<Option<u32>>>);

impl Fates {
    /// Follows a renumbering, if there was one. The states that it drops become `dropped`.
    fn follow(&mut self, new_number: Option<Vec<u32>>, dropped: u32) {
        let (Some(fates), Some(new_number)) = (&mut self.0, new_number) else { return };
        for fate in fates {
            let number = |state: u32| {
                [new_number[state as usize], dropped].into_iter().find(|&to| to != NONE)
            };
            *fate = fate.and_then(number);
        }
    }
}
