//! Parses a line: a fast path for those as tools write them, and [`syntax`] for the rest.

use std::ops::Range;

use super::{ACCEPT, syntax};
use crate::automaton::{EPSILON, Letter, State};
use crate::formats::blocks::{self, BlockLabels};

/// Stands for the label [`ACCEPT`] until it is known whether its transition is a loop.
pub(super) const MARK: Letter = Letter(EPSILON - 1);

pub(super) const LARGEST_STATE: u64 = u32::MAX as u64;

type Transition = (State, Letter, State);

#[inline(always)]
pub(super) fn marked_only_on_loop(transition: Transition, labels: &mut BlockLabels) -> Transition {
    match transition {
        (source, MARK, target) if source != target => {
            (source, labels.letter(ACCEPT.as_bytes()), target)
        }
        _ => transition,
    }
}

/// `None` for a blank line.
#[inline(always)]
pub(super) fn transition(
    text: &[u8],
    line: Range<usize>,
    labels: &mut BlockLabels,
) -> Result<Option<Transition>, String> {
    match usual_line(text, line.clone(), labels) {
        None => any_line(&text[line], labels),
        usual => Ok(usual),
    }
}

/// A line `(1,label,2)` or `(1, label, 2)`.
#[inline(always)]
fn usual_line(text: &[u8], line: Range<usize>, labels: &mut BlockLabels) -> Option<Transition> {
    let close = line.end.checked_sub(1)?;
    let (source, start) = blocks::number_after(text, line.start + 1)?;
    let (target, end) = blocks::number_before(text, close)?;
    if [text[line.start], text[close]] != *b"()" {
        return None;
    }
    Some((State(source), labels.meaning(text, start..end, between_commas)?, State(target)))
}

/// The letter of all that stands between a line's numbers.
fn between_commas(labels: &mut BlockLabels, middle: &[u8]) -> Option<Letter> {
    letter(labels, middle.strip_prefix(b",")?.trim_ascii_end().strip_suffix(b",")?).ok()
}

#[cold]
pub(super) fn any_line(
    line: &[u8],
    labels: &mut BlockLabels,
) -> Result<Option<Transition>, String> {
    let line = String::from_utf8_lossy(line);
    if line.trim().is_empty() {
        return Ok(None);
    }
    let (source, spelling, target) = syntax::transition(&line, LARGEST_STATE)?;
    Ok(Some((State(source as u32), letter(labels, spelling.as_bytes())?, State(target as u32))))
}

#[inline(never)]
pub(super) fn letter(labels: &mut BlockLabels, spelling: &[u8]) -> Result<Letter, &'static str> {
    let label = syntax::label(spelling)?;
    Ok(if label == ACCEPT.as_bytes() { MARK } else { labels.letter(label) })
}
