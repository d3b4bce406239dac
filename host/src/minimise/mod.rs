//! Minimisation: order the states, find the classes of equivalent ones, and merge each class.

mod auto;
mod hopcroft;
mod mealy;
mod options;
mod paper;
mod quotient;
mod routes;

use std::borrow::Cow;

use kernels_gpu::NONE;

pub use options::{Algorithm, MinimiseOptions};

use crate::automaton::{AlikeLetters, Block, Order, in_canonical_order};
use crate::powerset::determinised;
use crate::{Array, Automaton, Error, Kind, Phase, Result, Route, Run, setting};

/// A minimal automaton, and the figures of the run that made it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minimised {
    /// The minimal DFA, with its states in canonical order.
    pub automaton: Automaton,
    /// The size of the input's alphabet; for a Mealy machine, the number of its inputs.
    pub letters: usize,
    /// The states of the deterministic input, or of the DFA that the [`route`](Self::route) made of
    /// another, with a sink if it lacks a transition.
    pub dfa_states: usize,
    /// The states of the complete minimal DFA: with the dead state, if one is needed.
    pub minimal_states: usize,
    /// The algorithm's rounds; for Hopcroft's, its splitters.
    pub iterations: u64,
    /// For a nondeterministic input: the way to the DFA that was then minimised.
    pub route: Option<Route>,
    /// If asked for: what each state of the input became, or `None` if it was left out.
    pub classes: Option<Vec<Option<u32>>>,
}

/// The classes of equivalent states of a deterministic automaton.
pub(crate) struct Partition {
    /// Each state's class: any number up to and including the number of states.
    pub class: Array<u32>,
    /// The class of the states that accept no word. Any other number if there are none.
    pub dead: Block,
    pub iterations: u64,
}

/// The minimal DFA of an automaton's language, without a dead state.
///
/// A Mealy or Moore machine gives the smallest machine with the same outputs. A missing transition
/// stays missing.
///
/// The result is canonical: two automata have the same language exactly when their results are `==`.
pub fn minimise(automaton: &Automaton) -> Result<Automaton> {
    Ok(minimised(&Run::plain(), automaton.into(), &MinimiseOptions::new())?.automaton)
}

pub(crate) fn minimised(
    run: &Run,
    mut dfa: Cow<Automaton>,
    options: &MinimiseOptions,
) -> Result<Minimised> {
    let tracks = dfa.tracks.clone();
    if options.complete && !dfa.alphabet.is_listed() {
        dfa = Cow::Owned(dfa.over_whole_universe(run)?.into_owned());
    }
    let (mut route, mut alike) = (None, None);
    if !dfa.deterministic {
        let needs = [
            (options.keep_unreachable, setting::KEEP_UNREACHABLE),
            (options.classes, setting::CLASSES),
        ];
        if let Some((_, flag)) = needs.into_iter().find(|&(asked, _)| asked) {
            return Err(Error::usage(format_args!(
                "{flag} needs a deterministic automaton; {} this one first",
                setting::DETERMINISE
            )));
        }
        let (winner, made, classes) = match options.algorithm {
            Algorithm::Auto => routes::any_dfa(run, dfa)?,
            _ => (Route::Powerset, determinised(run, dfa)?, None),
        };
        (route, dfa, alike) = (Some(winner), Cow::Owned(made), classes);
    }
    let mut minimised = run.phase(Phase::Minimise, || match dfa.kind() {
        Kind::Acceptor => minimise_dfa(run, dfa, alike, options),
        Kind::Mealy | Kind::Moore => minimise_machine(run, dfa, options),
    })?;
    minimised.automaton.tracks = tracks;
    Ok(Minimised { route, ..minimised })
}

fn minimise_machine(
    run: &Run,
    machine: Cow<Automaton>,
    options: &MinimiseOptions,
) -> Result<Minimised> {
    if machine.kind() == Kind::Moore {
        let mut minimised = minimise_dfa(run, machine, None, options)?;
        minimised.automaton.outputs.drop_unused(run)?;
        return Ok(minimised);
    }
    if options.complete && !machine.is_complete() {
        machine.refuse_outputs("adding a dead state to a partial automaton")?;
    }
    let (moore, rows) = mealy::to_moore(run, machine)?;
    let minimised = minimise_dfa(run, moore.into(), None, options)?;
    Ok(Minimised { automaton: mealy::from_moore(run, minimised.automaton, rows)?, ..minimised })
}

/// If it has one letter for several that are `alike`, the result has them all.
fn minimise_dfa(
    run: &Run,
    mut dfa: Cow<Automaton>,
    alike: Option<AlikeLetters>,
    options: &MinimiseOptions,
) -> Result<Minimised> {
    let _listed =
        run.hold(8 * u128::from(options.classes) * dfa.state_count() as u128, "the classes")?;
    let mut destinations =
        Destinations(options.classes.then(|| (0..dfa.state_count() as u32).map(Some).collect()));
    let is_canonical = dfa.is_canonical(run)?;
    let early = match options.algorithm {
        Algorithm::Auto if !is_canonical && !options.classes => {
            auto::partition_of_acyclic(run, &dfa)?
        }
        _ => None,
    };
    let is_ordered_last = early.is_some();
    let mut order = match is_canonical || is_ordered_last {
        true => None,
        false => dfa.other_order(run, options.keep_unreachable)?,
    };
    if let Some(order) = order.take_if(|order| !may_merge_unordered(order, &dfa, options)) {
        let (ordered, new_number) = dfa.in_order(run, &order.states)?;
        destinations.follow(new_number, NONE);
        dfa = ordered;
    }
    let order = order.map(|order| order.states);
    let letters = dfa.alphabet.len();
    let lacks_a_letter = |&state: &u32| dfa.transitions.span(state as usize).len() < letters;
    let is_partial =
        !dfa.is_complete() && order.as_ref().is_none_or(|order| order.iter().any(lacks_a_letter));
    let dfa_states =
        order.as_ref().map_or(dfa.state_count(), |order| order.len()) + usize::from(is_partial);

    let partition = match options.algorithm {
        Algorithm::Auto => early.map_or_else(|| auto::partition(run, &dfa), Ok)?,
        Algorithm::Hopcroft => hopcroft::partition(run, &dfa)
            .map_err(|error| error.advise(format_args!("try {}", setting::ALGO_AUTO)))?,
        algorithm => paper::partition(run, &dfa, algorithm)?,
    };
    let iterations = partition.iterations;
    let merged = quotient::quotient(run, dfa, order, partition, options.complete && !is_partial)?;

    let mut automaton = merged.automaton;
    if is_ordered_last {
        automaton = in_canonical_order(run, Cow::Owned(automaton), false)?.0.into_owned();
    }
    let adds_sink = options.complete && is_partial;
    let sink = match (merged.starts_dead, adds_sink) {
        (true, _) => 0,
        (false, true) => automaton.state_count() as u32,
        (false, false) => NONE,
    };
    destinations.follow(merged.new_number, sink);
    if adds_sink {
        let (complete, new_number) = automaton.completed(run, sink)?;
        destinations.follow(new_number, NONE);
        automaton = complete;
    }
    let letters = alike.as_ref().map_or(letters, AlikeLetters::letters);
    if let Some(alike) = alike {
        automaton = alike.restore(run, automaton)?;
    }
    if !options.complete {
        automaton = automaton.without_unused_letters(run)?;
    }
    let automaton = automaton.with_joined_letters(run)?;
    let minimal_states = merged.live_classes + usize::from(merged.has_dead_class || is_partial);
    Ok(Minimised {
        automaton,
        letters,
        dfa_states,
        minimal_states,
        iterations,
        route: None,
        classes: destinations.0,
    })
}

/// Whether the states can stay where they are until they are merged, which spares a copy. The
/// paper's algorithms count their rounds on the reachable part, and a deep automaton needs the order.
fn may_merge_unordered(order: &Order, dfa: &Automaton, options: &MinimiseOptions) -> bool {
    let few_unreachable = order.states.len() >= dfa.state_count() - dfa.state_count() / 8;
    options.algorithm == Algorithm::Auto
        && !options.classes
        && few_unreachable
        && order.levels <= auto::DEEP
}

/// What each state of the input has become so far, if the caller wants to know.
struct Destinations(Option<Vec<Option<u32>>>);

impl Destinations {
    /// Follows a renumbering, if there was one. The states that it drops become `dropped`.
    fn follow(&mut self, new_number: Option<Array<u32>>, dropped: u32) {
        let (Some(destinations), Some(new_number)) = (&mut self.0, new_number) else { return };
        for destination in destinations {
            let number = |state: u32| {
                [new_number[state as usize], dropped].into_iter().find(|&to| to != NONE)
            };
            *destination = destination.and_then(number);
        }
    }
}
