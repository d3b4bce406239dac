//! Writes DOT in the manner of LearnLib and AALpy: one statement a line, and one edge a transition.

use super::{START, text};
use crate::automaton::StateNames;
use crate::formats::blocks::{self, Snippet};
use crate::formats::labels::Spellings;
use crate::formats::{Format, Output, listing};
use crate::{Automaton, Engine, Result};

pub(in crate::formats) fn write(
    engine: &Engine,
    automaton: &Automaton,
    output: &mut Output,
) -> Result<()> {
    // With no accepting state, labels such as 0.5 would be read as probabilities.
    let point = if automaton.accepting.contains(&1) { "." } else { "\\." };
    let endings = Spellings::new(automaton, Format::Dot, "\"ε\"", text::spell)?
        .map(|label| format!(" [label={}];\n", label.replace('.', point)));

    output.write_all(b"digraph automaton {\n\trankdir=LR;\n")?;
    let opening = Snippet::new(" [label=\"");
    blocks::write_states(engine, automaton, output, |run, text| {
        for state in run.map(|state| state as u32) {
            match caption(&automaton.names, state) {
                Some(caption) => text.push(format!("\ts{state} [label={caption}").as_bytes()),
                None => text.push_edge(b"\ts", state, &opening, state, b"\""),
            }
            text.push(if automaton.is_accepting(state) {
                b", shape=doublecircle];\n"
            } else {
                b", shape=circle];\n"
            });
        }
    })?;
    let arrow = Snippet::new(" -> s");
    listing::transitions(engine, automaton, output, |text, source, letter, target| {
        text.push_edge(b"\ts", source, &arrow, target, endings.of(letter).as_bytes());
    })?;
    for (index, state) in automaton.initial.iter().enumerate() {
        let marker = format!("{START}{index}");
        let lines = format!(
            "\t{marker} [label=\"\", shape=none, width=0, height=0];\n\t{marker} -> s{state};\n"
        );
        output.write_all(lines.as_bytes())?;
    }
    output.write_all(b"}\n")
}

/// What the input called `state`, in quotes, unless that is its number.
fn caption(names: &StateNames, state: u32) -> Option<String> {
    if matches!(names, StateNames::Ids) { None } else { text::spell(&names.of(state)).ok() }
}
