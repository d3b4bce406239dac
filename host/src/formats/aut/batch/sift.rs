//! Parts a batch into marks, transitions and runs of one source, a vector of lines at a time.

use std::array::from_fn;

use super::super::lines::MARK;
use super::columns::{Batch, Column};
use crate::automaton::Edges;

/// Scratch space.
#[derive(Default)]
pub(super) struct Sieve {
    marked: Column,
    /// Those of the transitions. The sources follow one cell that differs from the first.
    sources: Column,
    letters: Column,
    targets: Column,
    run_sources: Column,
    run_starts: Column,
}

impl Sieve {
    /// Adds the lines of a `batch`. `equal` gives a bit for each lane in which two vectors agree,
    /// and `chosen` moves the lanes of some bits to the front.
    #[inline(always)]
    pub fn sift<const N: usize>(
        &mut self,
        batch: &Batch,
        equal: impl Fn([u32; N], [u32; N]) -> u32,
        chosen: impl Fn(u32, [u32; N]) -> [u32; N],
        edges: &mut Edges,
        accepting: &mut Vec<u32>,
    ) {
        let lanes_of = |left: usize| (1u32 << left.min(N)) - 1;
        let (mut marks, mut kept) = (0, 0);
        let columns =
            batch.sources.chunks().iter().zip(batch.letters.chunks()).zip(batch.targets.chunks());
        for (first, ((&sources, &letters), &targets)) in (0..batch.len).step_by(N).zip(columns) {
            let lines = lanes_of(batch.len - first);
            let are_marks = equal(letters, [MARK.0; N]) & lines;
            let others = lines ^ are_marks;
            *self.marked.at(marks) = chosen(are_marks, sources);
            *self.sources.at(kept + 1) = chosen(others, sources);
            *self.letters.at(kept) = chosen(others, letters);
            *self.targets.at(kept) = chosen(others, targets);
            marks += are_marks.count_ones() as usize;
            kept += others.count_ones() as usize;
        }
        accepting.extend_from_slice(&self.marked.0[..marks]);

        self.sources.0[0] = !self.sources.0[1];
        let (mut runs, mut places) = (0, from_fn(|lane| lane as u32));
        for first in (0..kept).step_by(N) {
            let sources = *self.sources.at(first + 1);
            let firsts = !equal(sources, *self.sources.at(first)) & lanes_of(kept - first);
            *self.run_sources.at(runs) = chosen(firsts, sources);
            *self.run_starts.at(runs) = chosen(firsts, places);
            places.iter_mut().for_each(|place| *place += N as u32);
            runs += firsts.count_ones() as usize;
        }
        let runs = [&self.run_sources.0[..runs], &self.run_starts.0[..runs]];
        edges.extend(runs, &self.letters.0[..kept], &self.targets.0[..kept]);
    }
}
