//! Writes an .aut file.

use super::ACCEPT;
use crate::automaton::EPSILON;
use crate::formats::Output;
use crate::formats::blocks::{self, Numeral, Snippet, Text};
use crate::text::Quoted;
use crate::{Automaton, Error, Result, Run};

pub(in crate::formats) fn write(
    run: &Run,
    automaton: &Automaton,
    output: &mut Output,
) -> Result<()> {
    let has_empty_moves =
        !automaton.deterministic && automaton.transitions.letters().contains(&EPSILON);
    let (&[initial], false) = (&automaton.initial[..], has_empty_moves) else {
        return Err(Error::usage(
            ".aut has one initial state and no empty moves; `determinise` this automaton first",
        ));
    };
    let labels = automaton.labels().map(spelling).collect::<Result<Vec<_>>>()?;
    let mark = Snippet::new(&format!(",\"{ACCEPT}\","));

    let states = automaton.state_count();
    let accepting = automaton.accepting.iter().filter(|&&accepts| accepts != 0).count();
    // Without any mark all states would accept, so the empty language marks an extra one.
    let (marks, extra) =
        (if accepting == states { 0 } else { accepting }, usize::from(accepting == 0));
    let lines = automaton.transition_count() + marks + extra;
    output.write_all(format!("des ({initial},{lines},{})\n", states + extra).as_bytes())?;
    blocks::write_states(run, automaton, output, |states, text| {
        for state in states {
            let source = Numeral::new(state as u32);
            Snippet::prefetch(&labels, &automaton.transitions, state);
            for (letter, target) in automaton.transitions.row(state).iter() {
                text.push_edge(b"(", source, &labels[letter.index()], target, b")\n");
            }
            if marks > 0 {
                let push_mark =
                    |text: &mut Text| text.push_edge(b"(", source, &mark, source, b")\n");
                text.push_if(automaton.accepting[state] != 0, push_mark);
            }
        }
    })?;
    if extra > 0 {
        output.write_all(format!("({states},\"{ACCEPT}\",{states})\n").as_bytes())?;
    }
    Ok(())
}

/// All that stands between a transition's two numbers.
fn spelling(label: &str) -> Result<Snippet> {
    let refuse = |reason| {
        Err(Error::usage(format_args!(".aut cannot hold the label {}: {reason}", Quoted(label))))
    };
    match label {
        ACCEPT => refuse("it marks the accepting states"),
        _ if label.contains(['\n', '\r', '\0']) => refuse("it has a line end or a NUL"),
        _ => Ok(Snippet::new(&format!(",\"{label}\","))),
    }
}
