//! The lists of transitions and of states that make up most of a written file.

use super::Output;
use super::blocks::{self, Text};
use crate::{Automaton, Engine, Result};

/// Writes what `line` makes of each source, letter and target.
pub(super) fn transitions(
    engine: &Engine,
    automaton: &Automaton,
    output: &mut Output,
    line: impl Fn(&mut Text, u32, u32, u32) + Sync,
) -> Result<()> {
    blocks::write_states(engine, automaton, output, |run, text| {
        for state in run {
            for (letter, target) in automaton.transitions.row(state).iter() {
                line(text, state as u32, letter, target);
            }
        }
    })
}

/// Writes the number of each state that `is_listed`, between two texts.
#[inline]
pub(super) fn numbers(
    engine: &Engine,
    automaton: &Automaton,
    output: &mut Output,
    is_listed: impl Fn(u32) -> bool + Sync,
    [before, after]: [&str; 2],
) -> Result<()> {
    blocks::write_states(engine, automaton, output, |run, text| {
        for state in run.map(|state| state as u32).filter(|&state| is_listed(state)) {
            text.push(before.as_bytes());
            text.push_number(state);
            text.push(after.as_bytes());
        }
    })
}
