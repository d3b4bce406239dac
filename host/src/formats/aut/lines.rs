//! Parses a block of lines: fast paths for lines as tools write them, and [`syntax`] for the rest.

use std::ops::Range;

use super::{ACCEPT, syntax};
use crate::automaton::{EPSILON, Letter, State};
use crate::formats::blocks::{self, Block, BlockLabels};

/// Stands for the label [`ACCEPT`] until it is known whether its transition is a loop.
pub(super) const MARK: Letter = Letter(EPSILON - 1);

pub(super) const LARGEST_STATE: u64 = u32::MAX as u64;

type Transition = (State, Letter, State);

pub(super) fn parse_block(block: &mut Block<()>) -> Result<(), String> {
    #[cfg(target_arch = "x86_64")]
    let rest = {
        let start = one_by_one(block, 0..super::batch::MARGIN)?;
        crate::run::vectorised(
            #[inline(always)]
            || super::batch::in_batches(block, start),
        )?
    };
    #[cfg(not(target_arch = "x86_64"))]
    let rest = 0;
    one_by_one(block, rest..usize::MAX).map(drop)
}

/// Parses the lines that start within `bytes`, and tells where the next does.
fn one_by_one(block: &mut Block<()>, bytes: Range<usize>) -> Result<usize, String> {
    let Block { text, edges, labels, accepting, lines, .. } = block;
    let text = &text[bytes.start..];
    for line in blocks::lines(text) {
        if bytes.start + line.start >= bytes.end {
            return Ok(bytes.start + line.start);
        }
        match transition(text, line, labels)?.map(|found| marked_only_on_loop(found, labels)) {
            Some((State(source), MARK, _)) => accepting.push(source),
            Some((source, letter, target)) => edges.push(source, letter, target),
            None => {}
        }
        *lines += 1;
    }
    Ok(bytes.start + text.len())
}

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
pub(super) fn usual_line(
    text: &[u8],
    line: Range<usize>,
    labels: &mut BlockLabels,
) -> Option<Transition> {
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
fn any_line(line: &[u8], labels: &mut BlockLabels) -> Result<Option<Transition>, String> {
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Mostly well-formed, with numbers of every length, and sometimes a byte changed.
    fn random_line(random: &mut fastrand::Rng) -> Vec<u8> {
        let [source, target] = [(); 2].map(|()| random.u32(..) >> random.u32(0..32));
        let labels =
            ["a", "\"b\"", " \"7,1\" ", ",", "12", "\"a rather long label (1,2)\"", ACCEPT];
        let label = random.choice(labels).unwrap();
        let (blank, target) = (" ".repeat(random.usize(0..2)), random.choice([source, target]));
        let mut line = format!("({source},{label},{blank}{})", target.unwrap()).into_bytes();
        match (random.usize(..400), random.usize(..line.len())) {
            (0, at) => line[at] = random.choice(*b"(), 0x\"").unwrap(),
            (1, at) => _ = line.remove(at),
            (2..6, _) => line.clear(),
            _ => {}
        }
        line
    }

    #[test]
    fn the_fast_paths_agree_with_the_plain_one() {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let lines: Vec<_> =
                (0..random.usize(..700)).map(|_| random_line(&mut random)).collect();
            let mut block = Block::<()>::default();
            lines.iter().for_each(|line| block.text.extend([line, &b"\n"[..]].concat()));
            let outcome = parse_block(&mut block);

            let plain = lines.iter().map(|line| any_line(line, &mut block.labels));
            let plain: Vec<_> = plain.collect();
            let first_bad = plain.iter().position(Result::is_err);
            assert_eq!(block.lines as usize, first_bad.unwrap_or(lines.len()), "seed {seed}");
            if let Some(bad) = first_bad {
                assert_eq!(outcome.err(), plain[bad].clone().err(), "seed {seed}");
                continue;
            }
            let (mut edges, mut accepting) = (crate::automaton::Edges::default(), Vec::new());
            for (source, letter, target) in plain.into_iter().flatten().flatten() {
                match letter {
                    MARK if source == target => accepting.push(source.0),
                    MARK => edges.push(source, block.labels.letter(ACCEPT.as_bytes()), target),
                    _ => edges.push(source, letter, target),
                }
            }
            assert_eq!((&block.edges, &block.accepting), (&edges, &accepting), "seed {seed}");
        }
    }
}
