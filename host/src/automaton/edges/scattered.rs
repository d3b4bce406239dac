//! Sorts transitions whose sources are out of order.

use std::ops::Range;

use kernels_gpu::SliceMut;

use super::{CHUNK, Edges, Form};
use crate::automaton::{EPSILON, LooseRows};
use crate::{Array, Result, Run, parallel};

/// About the transitions of a bucket, which are sorted within a core's cache.
const BUCKET_EDGES: usize = 1 << 14;

/// Up to so many letters, one more pass over a bucket is cheaper than sorting each of its rows.
const FEW_LETTERS: usize = 1 << 11;

impl Edges {
    /// Deals the transitions into buckets of neighbouring sources, and then sorts each bucket.
    /// Each letter becomes `letter_of[letter]` out of `alphabet_size`. This may not be a table.
    pub(super) fn sorted(
        self,
        run: &Run,
        states: usize,
        letter_of: &[u32],
        alphabet_size: usize,
    ) -> Result<LooseRows> {
        let empty = alphabet_size as u32;
        let bucket_states = (states / self.len().div_ceil(BUCKET_EDGES)).next_power_of_two();
        let shift = bucket_states.ilog2().min(empty.leading_zeros());
        let packing = Packing { letter_of, empty, shift };
        run.check_memory(8 * self.len() as u128 + 9 * states as u128, "the automaton")?;
        let (mut records, lengths) = self.dealt(run, packing, states.div_ceil(1 << shift))?;
        let Self { sources, starts, mut letters, mut targets, form, .. } = self;
        drop((sources, starts));

        let by_letter = form == Form::Scattered && alphabet_size <= FEW_LETTERS;
        let mut offsets = run.zeroed::<u64>(states + 1)?;
        let lengths = || lengths.iter().copied();
        let buckets = (offsets[1..].chunks_mut(1 << shift).zip(parallel::starts(lengths())))
            .zip(parallel::split(&mut records, lengths()))
            .zip(parallel::split(&mut letters, lengths()))
            .zip(parallel::split(&mut targets, lengths()));
        run.for_each_with(buckets, Vec::new, |spare, (((rows, records), letters), targets)| {
            spare.resize(records.len(), 0);
            let ((ends, base), mut from, mut to) = (rows, records, &mut spare[..]);
            if by_letter {
                sort_by(from, to, &mut vec![0; alphabet_size + 1], move |it| packing.letter(it));
                std::mem::swap(&mut from, &mut to);
            }
            sort_by(from, to, ends, move |record| packing.state(record));
            ends.iter_mut().for_each(|end| *end += base as u64);
            for ((letter, target), &record) in letters.iter_mut().zip(targets).zip(&*to) {
                let packed = packing.letter(record) as u32;
                (*letter, *target) =
                    (if packed == empty { EPSILON } else { packed }, record as u32);
            }
        })?;
        Ok(LooseRows { offsets, letters, targets })
    }

    /// The packed transitions bucket by bucket, and how many each of the `buckets` has.
    fn dealt(
        &self,
        run: &Run,
        packing: Packing,
        buckets: usize,
    ) -> Result<(Array<u64>, Vec<usize>)> {
        let part = self.sources.len().div_ceil(4 * run.threads().min(32)).max(CHUNK).max(buckets);
        let parts = || parallel::ranges(self.sources.len(), part);
        let mut cursors = run.map(parts(), |runs| {
            let mut counts = vec![0; buckets];
            self.for_each_in(run, runs, |source, _, _| counts[packing.bucket(source)] += 1);
            counts
        })?;
        let lengths = parallel::place_buckets(&mut cursors);
        let mut records = run.zeroed(self.len())?;
        let places = SliceMut::new(&mut records);
        run.for_each(parts().zip(cursors), |(runs, mut cursors)| {
            let cursors = &mut cursors[..];
            self.for_each_in(run, runs, move |source, letter, target| {
                let cursor = &mut cursors[packing.bucket(source)];
                let place = std::mem::replace(cursor, *cursor + 1);
                places.prefetch(place + 8);
                places.set(place, packing.pack(source, letter, target));
            });
        })?;
        run.check_cancelled().map(|()| (records, lengths))
    }

    /// Visits the source, letter and target of each transition in some `runs`, until cancelled.
    #[inline(always)]
    fn for_each_in(&self, run: &Run, runs: Range<usize>, mut visit: impl FnMut(u32, u32, u32)) {
        let (letters, targets) = (&self.letters[..], &self.targets[..]);
        let edges = |span: Range<usize>| letters[span.clone()].iter().zip(&targets[span]);
        for first in runs.clone().step_by(CHUNK).take_while(|_| run.check_cancelled().is_ok()) {
            let end = runs.end.min(first + CHUNK);
            let sources = self.sources[first..end].iter();
            if self.form == Form::Scattered {
                for (&source, (&letter, &target)) in sources.zip(edges(first..end)) {
                    visit(source, letter, target);
                }
                continue;
            }
            for (&source, bounds) in sources.zip(self.starts[first..=end].windows(2)) {
                for (&letter, &target) in edges(bounds[0] as usize..bounds[1] as usize) {
                    visit(source, letter, target);
                }
            }
        }
    }
}

/// A stable sort into `to`, which also notes where the records of each `key` end.
#[inline(always)]
fn sort_by(from: &[u64], to: &mut [u64], ends: &mut [u64], key: impl Fn(u64) -> usize) {
    ends.fill(0);
    from.iter().for_each(|&record| ends[key(record)] += 1);
    ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
    for &record in from {
        let end = &mut ends[key(record)];
        to[std::mem::replace(end, *end + 1) as usize] = record;
    }
}

/// A transition in one word, so that dealing writes to one place in each bucket. From the top: its
/// letter, the `shift` bits of its source that the bucket does not tell, and its target.
#[derive(Clone, Copy)]
struct Packing<'a> {
    letter_of: &'a [u32],
    /// Stands for an empty move, and is above all letters.
    empty: u32,
    shift: u32,
}

impl Packing<'_> {
    #[inline(always)]
    fn bucket(self, source: u32) -> usize {
        source as usize >> self.shift
    }

    #[inline(always)]
    fn pack(self, source: u32, letter: u32, target: u32) -> u64 {
        let letter = self.empty.min(*self.letter_of.get(letter as usize).unwrap_or(&EPSILON));
        let within = u64::from(source) & ((1 << self.shift) - 1);
        (u64::from(letter) << self.shift | within) << 32 | u64::from(target)
    }

    #[inline(always)]
    fn letter(self, record: u64) -> usize {
        (record >> 32 >> self.shift) as usize
    }

    /// The source, counted from the first of its bucket.
    #[inline(always)]
    fn state(self, record: u64) -> usize {
        (record >> 32 & ((1 << self.shift) - 1)) as usize
    }
}
