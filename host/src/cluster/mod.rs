//! Minimises an .aut file that is too large for one machine.
//!
//! The ranks [`read`] a [`part`] each. They [`refine`] it together into a guess at the [`classes`] of
//! strongly bisimilar states, and [`check`] that. Rank 0 then [`gather`]s one state of each class.
//! That quotient has the input's language and its own classes, so the minimiser of a single process
//! finishes the job with the same bytes.

mod check;
mod classes;
mod gather;
mod part;
mod reach;
mod read;
mod refine;

use std::path::Path;

use crate::ranks::Ranks;
use crate::{Automaton, Phase, Result, Run};

pub(crate) struct Request<'a> {
    pub path: &'a Path,
    /// The user has said so.
    pub is_aut: bool,
    pub lenient: bool,
    /// The language is asked for, so the input must be deterministic.
    pub needs_dfa: bool,
}

/// What rank 0 gets.
pub(crate) struct Reduced {
    /// Its states are in the order of the first states of their classes.
    pub automaton: Automaton,
    pub input_states: u64,
    pub input_transitions: u64,
    /// Unless it is deep, for a DFA: its reachable states, with a sink if they lack a transition.
    pub dfa_states: Option<u64>,
    pub rounds: u64,
}

/// `None` on the other ranks.
pub(crate) fn reduce(run: &Run, ranks: &Ranks, request: &Request) -> Result<Option<Reduced>> {
    let part = run.phase(Phase::Read, || read::part(run, ranks, request))?;
    run.phase(Phase::Minimise, || {
        let (input_states, input_transitions) =
            (part.all_states, ranks.sum(part.transitions.len() as u64)?);
        let dfa_states = if request.needs_dfa { reach::dfa_states(&part)? } else { None };
        let (classes, rounds) = match request.needs_dfa && dfa_states.is_none() {
            true => (None, 0),
            false => refine::classes(&part)?,
        };
        let classes = classes.map_or_else(|| classes::Classes::singletons(&part), Ok);
        let automaton = (classes.and_then(|classes| gather::quotient(part, classes)))
            .map_err(|error| error.advise("the quotient must fit on rank 0"))?;
        Ok(automaton.map(|automaton| Reduced {
            automaton,
            input_states,
            input_transitions,
            dfa_states,
            rounds,
        }))
    })
}
