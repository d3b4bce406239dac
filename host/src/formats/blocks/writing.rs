//! Formats runs of states on all threads, and writes them in order.

use std::ops::Range;

use super::Text;
use crate::formats::Output;
use crate::{Automaton, Result, Run};

/// About the bytes of a run, which should stay in a core's cache until they are written.
const RUN_BYTES: usize = 1 << 19;

/// Writes what `format` makes of each run of states.
pub(in crate::formats) fn write_states(
    run: &Run,
    automaton: &Automaton,
    output: &mut Output,
    format: impl Fn(Range<usize>, &mut Text) + Sync,
) -> Result<()> {
    let (states, transitions) = (automaton.state_count(), &automaton.transitions);
    let longest_label = automaton.labels().map(str::len).max().unwrap_or(0);
    let lines = (RUN_BYTES / (24 + longest_label)).max(1);
    let mut next = 0;
    let fill = |(part, _): &mut (Range<usize>, Text)| {
        let (first, mut end) = (next, states.min(next + lines));
        while end > first + 1 && transitions.start(end) - transitions.start(first) > lines {
            end = first + (end - first) * 3 / 4;
        }
        (*part, next) = (first..end, end);
        Ok(first < end)
    };
    let work = |(part, text): &mut (Range<usize>, Text)| {
        text.clear();
        format(part.clone(), text);
    };
    run.pipeline(fill, work, |(part, text)| {
        run.progress(part.end as u64, Some(states as u64), "states");
        output.write_all(text.as_bytes())
    })
}
