//! Finds each state's transitions where their sources are in order.

use super::{CHUNK, Edges, Form};
use crate::automaton::LooseRows;
use crate::{Result, Run, parallel};

impl Edges {
    pub(super) fn is_in_order(&self, run: &Run) -> Result<bool> {
        let rises = |runs: std::ops::Range<usize>| {
            let sources = &self.sources[runs.start.saturating_sub(1)..runs.end];
            sources.is_sorted_by(|left, right| left < right)
        };
        Ok(self.form == Form::Runs
            && run.all(parallel::ranges(self.sources.len(), CHUNK), rises)?)
    }

    /// This is in order, and `starts` also has where the last run ends.
    pub(super) fn by_source(self, run: &Run, states: usize) -> Result<LooseRows> {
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
}
