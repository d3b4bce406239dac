//! Parses lines some hundreds at a time, in passes that each suit vector instructions or need no
//! branch. A line that any pass doubts is parsed alone.

#[allow(unsafe_code)]
mod numbers;
#[allow(unsafe_code)]
mod sift;

pub(super) use numbers::MARGIN;
use numbers::{Batch, ROOM};
use sift::Sieve;

use super::lines::{MARK, marked_only_on_loop, transition};
use crate::automaton::{EPSILON, Letter, State};
use crate::formats::blocks::{Block, BlockLabels};

/// Parses most lines from `start` on, and tells where the others start.
#[inline(always)]
pub(super) fn in_batches(block: &mut Block<()>, mut start: usize) -> Result<usize, String> {
    let Block { text, edges, labels, accepting, lines, .. } = block;
    let (text, mut batch) = (&text[..], Batch::new());
    let (mut letters, mut sieve) = ([0; ROOM], Sieve::new());
    loop {
        batch.fill(text, start);
        let len = batch.len.min(ROOM);
        if len == 0 {
            return Ok(start);
        }
        start = batch.line(len - 1).end + 1;
        let middles = [&batch.middle_starts[..len], &batch.middle_lens[..len]];
        labels.glance(text, middles, &mut letters[..len]);
        let mut has_doubts = false;
        for (index, &letter) in letters[..len].iter().enumerate() {
            has_doubts |= is_doubtful(&batch, letter, index);
        }
        let mut kept = len;
        if has_doubts {
            kept = look_closer(text, &mut batch, &mut letters, labels).map_err(
                |(index, problem)| {
                    *lines += index as u64;
                    problem
                },
            )?;
        }
        sieve.sift(kept, [&batch.sources, &letters, &batch.targets], edges, accepting);
        *lines += len as u64;
    }
}

#[inline(always)]
fn is_doubtful(batch: &Batch, letter: u32, index: usize) -> bool {
    (letter == EPSILON) | (letter == MARK.0) & (batch.sources[index] != batch.targets[index])
}

/// Settles the doubtful lines, drops the blank ones, and tells how many are left.
#[inline(never)]
fn look_closer(
    text: &[u8],
    batch: &mut Batch,
    letters: &mut [u32; ROOM],
    labels: &mut BlockLabels,
) -> Result<usize, (usize, String)> {
    let mut kept = 0;
    for index in 0..batch.len {
        let (source, target) = (State(batch.sources[index]), State(batch.targets[index]));
        let mut found = (source, Letter(letters[index]), target);
        if is_doubtful(batch, letters[index], index) {
            let settled = transition(text, batch.line(index), labels).map_err(|it| (index, it))?;
            let Some(settled) = settled else { continue };
            found = marked_only_on_loop(settled, labels);
        }
        (State(batch.sources[kept]), Letter(letters[kept]), State(batch.targets[kept])) = found;
        kept += 1;
    }
    Ok(kept)
}
