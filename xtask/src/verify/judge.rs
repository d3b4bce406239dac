//! Holds what one run of `minimise` wrote against the oracle.

use std::collections::HashMap;

use anyhow::{Error, Result, ensure};
use nerode::formats::ReadOptions;
use nerode::{Automaton, Builder, Engine};

use super::cases::Case;

/// All that must be the same in every run on one input.
#[derive(PartialEq)]
pub struct Answer {
    pub aut: Vec<u8>,
    /// What `--classes` wrote, or nothing.
    pub classes: String,
    pub dfa_states: u64,
    pub letters: u64,
    pub minimal_states: u64,
    pub output_states: u64,
}

pub fn check(case: &Case, input: &Automaton, answer: &Answer) -> Result<()> {
    let output = &read(answer)?;
    if !case.complete && !case.all_states {
        return oracle::check_minimised(input, output).map_err(Error::msg);
    }
    let word = oracle::difference(input, output);
    ensure!(word.is_none(), "the languages differ on the word {:?}", word.unwrap_or_default());
    if case.all_states {
        check_classes(input, answer, case.complete)?;
    } else {
        oracle::check_minimal(output).map_err(Error::msg)?;
    }
    if case.complete {
        let (states, reported) = (output.state_count(), answer.minimal_states);
        ensure!(output.is_complete() && output.labels().eq(input.labels()), "it is not complete");
        ensure!(
            states as u64 == reported,
            "it has {states} states, and the report says {reported}"
        );
    }
    Ok(())
}

/// The automaton in an answer, without the extra state that marks one in which none accepts.
fn read(answer: &Answer) -> Result<Automaton> {
    let file = Engine::new()?.read_from(&answer.aut[..], &ReadOptions::new())?;
    let states = answer.output_states as u32;
    let is_marker = |state| file.transitions_from(state).next().is_none();
    if file.state_count() != states as usize + 1 || !is_marker(states) {
        return Ok(file);
    }
    let mut builder = Builder::new();
    builder.initial(file.initial_states()[0]);
    for state in 0..states {
        ensure!(!file.is_accepting(state), "it has a state more than the report says");
        for (label, target) in file.transitions_from(state) {
            builder.transition(state, label.unwrap_or_default(), target);
        }
    }
    Ok(builder.build()?)
}

/// Two states must have become one exactly when they are equivalent, reachable or not.
fn check_classes(input: &Automaton, answer: &Answer, complete: bool) -> Result<()> {
    let fates: Vec<_> =
        answer.classes.lines().filter_map(|line| line.rsplit('\t').next()).collect();
    ensure!(fates.len() == input.state_count(), "--classes does not list every state");
    let (mut first_of_class, mut first_of_fate) = (HashMap::new(), HashMap::new());
    for (state, (class, fate)) in oracle::classes(input).into_iter().zip(fates).enumerate() {
        let equivalent = *first_of_class.entry(class).or_insert(state);
        let merged = *first_of_fate.entry(fate).or_insert(state);
        ensure!(merged <= equivalent, "states {equivalent} and {state} are equivalent, but apart");
        ensure!(merged == equivalent, "states {merged} and {state} differ, but were merged");
    }
    first_of_fate.remove("-");
    // The sink is a class of its own, unless a dead state of the input stands for it.
    let adds_sink = complete && !input.is_complete() && !first_of_class.contains_key(&None);
    let (classes, states) = (first_of_fate.len() + usize::from(adds_sink), answer.output_states);
    ensure!(classes as u64 == states, "{classes} classes became {states} states");
    Ok(())
}
