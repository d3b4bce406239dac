//! Writes an .aut file.

use std::ops::Range;

use super::ACCEPT;
use crate::automaton::EPSILON;
use crate::formats::Output;
use crate::formats::blocks::{self, LONGEST_NUMBER, Numerals, Snippet, Text};
use crate::run::vectorised;
use crate::text::Quoted;
use crate::{Automaton, Error, Result, Run};

/// The states whose lines are put together at a time.
const BATCH: usize = 256;

/// Up to so many bytes in a batch, room is made as if every label were the longest.
const GUESSED_BYTES: usize = 1 << 18;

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
    let longest = labels.iter().map(Snippet::len).max().unwrap_or(0);
    let rows = Lines { automaton, labels, longest, mark: (marks > 0).then_some(mark) };
    blocks::write_states(run, automaton, output, |states, text| {
        let mut numerals = Default::default();
        for first in states.clone().step_by(BATCH) {
            vectorised(
                #[inline(always)]
                || rows.push(first..states.end.min(first + BATCH), &mut numerals, text),
            );
        }
    })?;
    if extra > 0 {
        output.write_all(format!("({states},\"{ACCEPT}\",{states})\n").as_bytes())?;
    }
    Ok(())
}

struct Lines<'a> {
    automaton: &'a Automaton,
    labels: Vec<Snippet>,
    longest: usize,
    mark: Option<Snippet>,
}

impl Lines<'_> {
    /// Appends those of some `states`, whose numbers are all put into decimal first.
    #[inline(always)]
    fn push(&self, states: Range<usize>, [sources, targets]: &mut [Numerals; 2], text: &mut Text) {
        let (transitions, labels) = (&self.automaton.transitions, &self.labels[..]);
        let edges = transitions.start(states.start)..transitions.start(states.end);
        let sources = sources.of(states.start as u32..states.end as u32);
        let mut targets = targets.of(transitions.targets()[edges.clone()].iter().copied());
        let letters = || states.clone().flat_map(|state| transitions.row(state).letters);
        let label_bytes = match edges.len().saturating_mul(self.longest) {
            most @ ..=GUESSED_BYTES => most,
            _ => letters().map(|&letter| labels[letter as usize].len()).sum(),
        };
        let room = label_bytes
            + (edges.len() + states.len()) * (2 * LONGEST_NUMBER + 3)
            + states.len() * (ACCEPT.len() + 4);
        let (accepting, mark) = (&self.automaton.accepting[states.clone()], self.mark.clone());
        text.with_room(
            room,
            #[inline(always)]
            |pen| {
                for ((state, source), &accepts) in states.zip(sources).zip(accepting) {
                    Snippet::prefetch(labels, transitions, state);
                    for (&letter, target) in transitions.row(state).letters.iter().zip(&mut targets)
                    {
                        pen.push_edge(b"(", source, &labels[letter as usize], target, b")\n");
                    }
                    if let Some(mark) = &mark {
                        pen.push_if(
                            accepts != 0,
                            #[inline(always)]
                            |pen| pen.push_edge(b"(", source, mark, source, b")\n"),
                        );
                    }
                }
            },
        );
    }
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
