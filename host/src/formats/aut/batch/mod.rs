//! Parses lines some hundreds at a time, in passes that each suit vector instructions. A line that
//! any pass doubts is parsed alone.

#![allow(unsafe_code)]

mod avx2;
mod avx512;
mod columns;
mod sift;

use columns::Batch;
pub(super) use columns::MARGIN;
use sift::Sieve;

use super::lines::{MARK, marked_only_on_loop, transition};
use crate::automaton::{EPSILON, Letter, State};
use crate::formats::blocks::{Block, BlockLabels};
use crate::run::Avx;

/// Parses most lines from `start` on, and tells where the others start.
#[inline(always)]
pub(super) fn in_batches(
    avx: Avx,
    block: &mut Block<()>,
    mut start: usize,
) -> Result<usize, String> {
    let Block { text, edges, labels, accepting, lines, .. } = block;
    let (text, mut batch, mut sieve) = (&text[..], Batch::default(), Sieve::default());
    let fill: unsafe fn(&mut _, &_, _) = if avx.is_512() { avx512::fill } else { avx2::fill };
    let sift: unsafe fn(&mut _, &_, &mut _, &mut _) =
        if avx.is_512() { avx512::sift } else { avx2::sift };
    loop {
        // SAFETY: the processor has the features that this function is compiled for.
        unsafe { fill(&mut batch, text, start) };
        let len = batch.len;
        if len == 0 {
            return Ok(start);
        }
        start = batch.line(len - 1).end + 1;
        let Batch { middle_starts, middle_lens, letters, .. } = &mut batch;
        (*middle_starts.at(len), *middle_lens.at(len)) = ([0; 8], [0; 8]);
        let eights = ..len.div_ceil(8);
        let middles = [&middle_starts.chunks()[eights], &middle_lens.chunks()[eights]];
        labels.glance(avx, text, middles, &mut letters.0.as_chunks_mut().0[eights]);
        if has_doubts(&batch, 0..len) {
            look_closer(text, &mut batch, labels).map_err(|(index, problem)| {
                *lines += index as u64;
                problem
            })?;
        }
        // SAFETY: as above.
        unsafe { sift(&mut sieve, &batch, edges, accepting) };
        *lines += len as u64;
    }
}

#[inline(always)]
fn has_doubts(batch: &Batch, lines: std::ops::Range<usize>) -> bool {
    let states = batch.sources.0[lines.clone()].iter().zip(&batch.targets.0[lines.clone()]);
    let mut doubts = 0;
    for (&letter, (source, target)) in batch.letters.0[lines].iter().zip(states) {
        doubts |= u32::from((letter == EPSILON) | (letter == MARK.0) & (source != target));
    }
    doubts != 0
}

/// Settles the doubtful lines, and drops the blank ones.
#[inline(never)]
fn look_closer(
    text: &[u8],
    batch: &mut Batch,
    labels: &mut BlockLabels,
) -> Result<(), (usize, String)> {
    let mut blanks = Vec::new();
    for index in 0..batch.len {
        if has_doubts(batch, index..index + 1) {
            match transition(text, batch.line(index), labels).map_err(|it| (index, it))? {
                None => blanks.push(index),
                Some(found) => {
                    let (State(source), Letter(letter), State(target)) =
                        marked_only_on_loop(found, labels);
                    (batch.sources.0[index], batch.targets.0[index]) = (source, target);
                    batch.letters.0[index] = letter;
                }
            }
        }
    }
    for (earlier, &blank) in blanks.iter().enumerate() {
        let end = blanks.get(earlier + 1).copied().unwrap_or(batch.len);
        for column in [&mut batch.sources, &mut batch.letters, &mut batch.targets] {
            column.0.copy_within(blank + 1..end, blank - earlier);
        }
    }
    batch.len -= blanks.len();
    Ok(())
}
