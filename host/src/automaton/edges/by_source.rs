//! Brings each state's transitions together.

use std::ops::Range;

use kernels_gpu::SliceMut;

use super::{CHUNK, Edges};
use crate::automaton::LooseRows;
use crate::{Array, Result, Run, parallel};

/// About the transitions of a bucket, which are sorted within a core's cache.
const BUCKET_EDGES: usize = 1 << 15;

impl Edges {
    pub(super) fn by_source(mut self, run: &Run, states: usize) -> Result<LooseRows> {
        self.starts.push(self.targets.len() as u64);
        let sources = &self.sources;
        let in_order = run.all(parallel::ranges(sources.len(), CHUNK), |runs| {
            sources[runs.start.saturating_sub(1)..runs.end].is_sorted_by(|left, right| left < right)
        })?;
        if !in_order {
            return self.sorted(run, states);
        }
        let Self { sources, starts, letters, targets, .. } = self;
        if sources.len() == states {
            return Ok(LooseRows { offsets: starts, letters, targets });
        }
        run.check_memory(9 * states as u128, "the automaton")?;
        let mut offsets = run.zeroed::<u64>(states + 1)?;
        run.for_each(offsets.chunks_mut(CHUNK).enumerate(), |(chunk, offsets)| {
            let mut next = sources.partition_point(|&source| (source as usize) < chunk * CHUNK);
            for (state, offset) in (chunk * CHUNK..).zip(offsets) {
                *offset = starts[next];
                next += usize::from(sources.get(next) == Some(&(state as u32)));
            }
        })?;
        Ok(LooseRows { offsets, letters, targets })
    }

    /// Deals the transitions into buckets of neighbouring sources, and then sorts each bucket.
    fn sorted(self, run: &Run, states: usize) -> Result<LooseRows> {
        let len = self.len();
        let bucket_states = (states / len.div_ceil(BUCKET_EDGES)).min(1 << u16::BITS);
        let shift = bucket_states.next_power_of_two().ilog2();
        let bucket_count = states.div_ceil(1 << shift);
        let part = self.sources.len().div_ceil(4 * run.threads().min(32)).max(CHUNK);
        let parts = || parallel::ranges(self.sources.len(), part);
        let mut cursors = run.map(parts(), |runs| {
            let mut counts = vec![0; bucket_count];
            self.runs(run, runs).for_each(|(source, edges)| counts[source >> shift] += edges.len());
            counts
        })?;
        let mut lengths = vec![0; bucket_count];
        let mut placed = 0;
        for (bucket, length) in lengths.iter_mut().enumerate() {
            for cursors in &mut cursors {
                *length += cursors[bucket];
                placed += std::mem::replace(&mut cursors[bucket], placed);
            }
        }

        run.check_memory(10 * len as u128 + states as u128, "the automaton")?;
        let (mut letters, mut targets) = (run.zeroed(len)?, run.zeroed(len)?);
        let mut within: Array<u16> = run.zeroed(len)?;
        let places = SliceMut::new(&mut within);
        let (new_letters, new_targets) = (SliceMut::new(&mut letters), SliceMut::new(&mut targets));
        run.for_each(parts().zip(cursors), |(runs, mut cursors)| {
            for (source, edges) in self.runs(run, runs) {
                let cursor = &mut cursors[source >> shift];
                places.prefetch(*cursor + 32);
                new_letters.prefetch(*cursor + 16);
                new_targets.prefetch(*cursor + 16);
                for edge in edges {
                    places.set(*cursor, (source & ((1 << shift) - 1)) as u16);
                    new_letters.set(*cursor, self.letters[edge]);
                    new_targets.set(*cursor, self.targets[edge]);
                    *cursor += 1;
                }
            }
        })?;
        run.check_cancelled()?;
        drop(self);

        let mut offsets = run.zeroed::<u64>(states + 1)?;
        let buckets = (offsets[1..].chunks_mut(1 << shift))
            .zip(parallel::starts(lengths.iter().copied()))
            .zip(parallel::split(&mut letters, lengths.iter().copied()))
            .zip(parallel::split(&mut targets, lengths.iter().copied()));
        run.for_each_with(buckets, Vec::new, |copy, (((ends, base), letters), targets)| {
            let within = &within[base..base + letters.len()];
            within.iter().for_each(|&state| ends[usize::from(state)] += 1);
            ends.iter_mut().fold(base as u64, |start, end| start + std::mem::replace(end, start));
            copy.clear();
            copy.extend(letters.iter().copied().zip(targets.iter().copied()));
            for (&state, &edge) in within.iter().zip(copy.iter()) {
                let place = ends[usize::from(state)] as usize - base;
                (letters[place], targets[place]) = edge;
                ends[usize::from(state)] += 1;
            }
        })?;
        Ok(LooseRows { offsets, letters, targets })
    }

    /// The source and the transitions of each of some `runs`, until the run is cancelled.
    fn runs<'a>(
        &'a self,
        run: &'a Run,
        runs: Range<usize>,
    ) -> impl Iterator<Item = (usize, Range<usize>)> + 'a {
        let batches = parallel::ranges(runs.len(), CHUNK);
        batches.take_while(|_| run.check_cancelled().is_ok()).flat_map(move |batch| {
            let batch = runs.start + batch.start..runs.start + batch.end;
            let bounds = self.starts[batch.start..=batch.end].windows(2);
            let spans = bounds.map(|bounds| bounds[0] as usize..bounds[1] as usize);
            self.sources[batch].iter().map(|&source| source as usize).zip(spans)
        })
    }
}
