//! Parses a block of lines: in batches where the processor allows, and else one by one.

use std::ops::Range;

use super::lines::{MARK, marked_only_on_loop, transition};
use crate::automaton::State;
use crate::formats::blocks::{self, Block};
#[cfg(target_arch = "x86_64")]
use crate::run::Avx;

pub(super) fn parse_block(block: &mut Block<()>) -> Result<(), String> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx) = Avx::best() {
        return parse_with(avx, block);
    }
    one_by_one(block, 0..usize::MAX).map(drop)
}

#[cfg(target_arch = "x86_64")]
fn parse_with(avx: Avx, block: &mut Block<()>) -> Result<(), String> {
    let start = one_by_one(block, 0..super::batch::MARGIN)?;
    let rest = crate::run::vectorised(
        #[inline(always)]
        || super::batch::in_batches(avx, block, start),
    )?;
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

#[cfg(test)]
mod tests;
