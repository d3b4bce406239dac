//! Gives each rank a range of states, and moves each transition to the owner of its source.
//!
//! The ranges follow the shares of the file if that is sorted by source, so that nearly nothing moves.

use std::ops::Range;

use super::listing::Listing;
use crate::cluster::part::BATCH;
use crate::formats::{Halves, Lines};
use crate::ranks::Ranks;
use crate::{Array, Result, Run};

/// A state takes about the memory of so many transitions.
const STATE_WEIGHT: u128 = 4;

/// How many of its transitions each rank shows the others, to find ranges of equal weight.
const SAMPLES: usize = 256;

/// Where the range of each rank starts, and where the last ends.
pub(super) struct Ranges(pub Vec<u64>);

impl Ranges {
    /// All states are below `end`. They are `dense` if every number below it is one.
    pub fn new(run: &Run, ranks: &Ranks, listing: &Listing, end: u64, dense: bool) -> Result<Self> {
        let sources = &listing.sources;
        let sample = |index: usize| {
            let edge = (listing.len().saturating_sub(1) * index / (SAMPLES - 1)) as u64;
            sources.get(listing.starts.partition_point(|&start| start <= edge) - 1)
        };
        let mut facts = vec![listing.len() as u64];
        facts.extend((0..if listing.len() == 0 { 0 } else { SAMPLES }).map(sample));
        let facts = ranks.share(run, &facts)?;
        let weight_below = |bound: u64| {
            let edges = |facts: &[u64]| {
                let below = facts[1..].iter().filter(|&&source| source < bound).count();
                u128::from(facts[0]) * below as u128 / SAMPLES as u128
            };
            let states = u128::from(if dense { bound } else { 0 });
            facts.parts().map(edges).sum::<u128>() + STATE_WEIGHT * states
        };
        let fair = weight_below(end) / ranks.count as u128;

        // The last source of each share ends its range.
        let last = facts.parts().take(ranks.own).filter_map(|facts| facts[1..].last()).max();
        let mut start = last.map_or(0, |last| last + 1);
        let is_fair = weight_below(start).abs_diff(fair * ranks.own as u128) <= fair / 8;
        if !ranks.all(is_fair && listing.is_in_order())? {
            let mut bounds = 0..end;
            while !bounds.is_empty() {
                match bounds.start.midpoint(bounds.end) {
                    it if weight_below(it) < fair * ranks.own as u128 => bounds.start = it + 1,
                    it => bounds.end = it,
                }
            }
            start = bounds.start;
        }
        Ok(Self(ranks.each(start)?.into_iter().chain([end]).collect()))
    }

    pub fn of(&self, rank: usize) -> Range<u64> {
        self.0[rank]..self.0[rank + 1]
    }

    #[inline]
    pub fn owner(&self, state: u64) -> usize {
        self.0.partition_point(|&start| start <= state) - 1
    }
}

/// Moves the transitions. `letters` has the common letter of each of the listing's labels.
pub(super) fn transitions(
    run: &Run,
    ranks: &Ranks,
    ranges: &Ranges,
    listing: &mut Listing,
    letters: &[u32],
) -> Result<()> {
    let wire = Wire { is_wide: listing.largest > u32::MAX.into() };
    let own = ranges.of(ranks.own);
    let mut arrived = Vec::new();
    let (mut kept_runs, mut kept) = (0, 0);
    let (runs, len) = (listing.runs(), listing.len());
    let batches = crate::parallel::ranges(runs, (4 * BATCH / (1 + len / runs.max(1))).max(1));
    let write = |batch: Range<usize>, parts: &mut [Vec<u32>]| {
        for index in batch {
            let (source, span) = (listing.sources.get(index), listing.span(index));
            if !own.contains(&source) {
                let part = &mut parts[ranges.owner(source)];
                for edge in span {
                    wire.put(source, part);
                    part.push(letters[listing.letters.get(edge) as usize]);
                    wire.put(listing.targets.get(edge), part);
                }
                continue;
            } else if kept_runs < index {
                listing.sources.copy_within(index..index + 1, kept_runs);
                listing.starts[kept_runs] = kept as u64;
                listing.letters.copy_within(span.clone(), kept);
                listing.targets.copy_within(span.clone(), kept);
            }
            (kept_runs, kept) = (kept_runs + 1, kept + span.len());
        }
        Ok(())
    };
    ranks.in_batches(run, batches, write, |mail| {
        let mut cells = run.with_capacity(mail.cells.len())?;
        cells.extend_from_slice(&mail.cells);
        arrived.push(cells);
        Ok(true)
    })?;
    listing.sources.truncate(kept_runs);
    listing.starts.truncate(kept_runs);
    listing.letters.truncate(kept);
    listing.targets.truncate(kept);

    let mut places = vec![0; letters.len()];
    letters.iter().zip(0..).for_each(|(&letter, place)| places[letter as usize] = place);
    arrived.into_iter().try_for_each(|cells: Array<u32>| {
        run.check_cancelled()?;
        let ([mut sources, mut targets], mut last) = (<[[Vec<u32>; 2]; 2]>::default(), None);
        let (mut starts, mut letters) = (Vec::new(), Vec::new());
        let push = |halves: &mut [Vec<u32>; 2], state: &[u32]| {
            halves.iter_mut().zip(state).for_each(|(halves, &half)| halves.push(half));
        };
        for edge in cells.chunks(2 * wire.cells() + 1) {
            let (source, rest) = edge.split_at(wire.cells());
            if last.replace(source) != Some(source) {
                push(&mut sources, source);
                starts.push(letters.len() as u64);
            }
            letters.push(places[rest[0] as usize]);
            push(&mut targets, &rest[1..]);
        }
        let [sources, targets] = [&sources, &targets].map(|[low, high]| Halves { low, high });
        let (starts, letters, marks) = (&starts[..], &letters[..], Halves { low: &[], high: &[] });
        let labels = places.len();
        listing.append(run, Lines { sources, starts, letters, labels, targets, marks, largest: 0 })
    })
}

/// A state travels in one cell, or in two if any needs them.
#[derive(Clone, Copy)]
struct Wire {
    is_wide: bool,
}

impl Wire {
    fn cells(self) -> usize {
        1 + usize::from(self.is_wide)
    }

    #[inline(always)]
    fn put(self, state: u64, cells: &mut Vec<u32>) {
        cells.push(state as u32);
        if self.is_wide {
            cells.push((state >> 32) as u32);
        }
    }
}
