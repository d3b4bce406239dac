//! A stable radix sort of keys with their values, from the highest digit down.
//!
//! One pass cuts the array into buckets that fit a cache, and each is then sorted on its own. Each
//! step first narrows its range to what is out of order, and takes its digit from the highest bits
//! that vary there. Refinement's keys are mostly in order already, and then cost little more than
//! a look. Every level takes at least four of the 64 bits, which bounds the recursion.

use std::ops::Range;

use kernels_gpu::SliceMut;

use super::Run;
use crate::{Result, parallel};

/// Up to this many pairs, insertion is faster than counting.
const FEW: usize = 32;

/// From this many pairs, the threads share a step.
const MANY: usize = 1 << 16;

/// A pass with more buckets than 2^11 writes to more cache lines than stay at hand.
const DIGIT_BITS: Range<u32> = 4..12;

impl Run {
    /// Sorts `keys` stably, and moves `values` with them.
    pub fn sort_pairs(&self, keys: &mut [u64], values: &mut [u32]) -> Result<()> {
        let range = disorder(keys);
        let (mut spare_keys, mut spare_values) =
            (self.zeroed(range.len())?, self.zeroed(range.len())?);
        let spare = Pairs { keys: &mut spare_keys, values: &mut spare_values };
        sort_many(self, Pairs { keys, values }.part(range), spare)
    }
}

struct Pairs<'a> {
    keys: &'a mut [u64],
    values: &'a mut [u32],
}

impl Pairs<'_> {
    fn part(&mut self, range: Range<usize>) -> Pairs<'_> {
        Pairs { keys: &mut self.keys[range.clone()], values: &mut self.values[range] }
    }

    fn split(&mut self, lengths: &[usize]) -> impl Iterator<Item = Pairs<'_>> {
        let keys = parallel::split(self.keys, lengths.iter().copied());
        let values = parallel::split(self.values, lengths.iter().copied());
        keys.into_iter().zip(values).map(|(keys, values)| Pairs { keys, values })
    }

    fn copy_from(&mut self, other: &Pairs) {
        self.keys.copy_from_slice(other.keys);
        self.values.copy_from_slice(other.values);
    }

    fn sort_by_insertion(&mut self) {
        for next in 1..self.keys.len() {
            let (key, value) = (self.keys[next], self.values[next]);
            let mut place = next;
            while place > 0 && self.keys[place - 1] > key {
                (self.keys[place], self.values[place]) =
                    (self.keys[place - 1], self.values[place - 1]);
                place -= 1;
            }
            (self.keys[place], self.values[place]) = (key, value);
        }
    }
}

/// The range outside which every key is in its final place.
fn disorder(keys: &[u64]) -> Range<usize> {
    let descends = |pair: &[u64]| pair[0] > pair[1];
    let Some(first) = keys.windows(2).position(descends) else { return 0..0 };
    let end = keys.windows(2).rposition(descends).unwrap_or(first) + 2;
    let (least, greatest) = extremes(&keys[first..end]);
    keys[..first].partition_point(|&key| key <= least)
        ..end + keys[end..].partition_point(|&key| key < greatest)
}

fn extremes(keys: &[u64]) -> (u64, u64) {
    keys.iter().map(|&key| (key, key)).fold((u64::MAX, 0), widest)
}

fn widest((a, b): (u64, u64), (c, d): (u64, u64)) -> (u64, u64) {
    (a.min(c), b.max(d))
}

/// The highest bits in which some keys differ.
#[derive(Clone, Copy)]
struct Digit {
    shift: u32,
    buckets: usize,
}

impl Digit {
    /// Wide enough to leave a key or two in a bucket, where there are few keys.
    fn new(keys: usize, (least, greatest): (u64, u64)) -> Self {
        let varying = u64::BITS - (least ^ greatest).leading_zeros();
        let bits = keys.ilog2().clamp(DIGIT_BITS.start, DIGIT_BITS.end - 1).min(varying);
        Self { shift: varying - bits, buckets: 1 << bits }
    }

    #[inline(always)]
    fn bucket(self, key: u64) -> usize {
        (key >> self.shift) as usize & (self.buckets - 1)
    }

    fn count(self, keys: &[u64]) -> Vec<usize> {
        let mut counts = vec![0; self.buckets];
        keys.iter().for_each(|&key| counts[self.bucket(key)] += 1);
        counts
    }
}

/// Sorts `pairs` on all threads, with `spare`, which is as long, to work in.
fn sort_many(run: &Run, mut pairs: Pairs, mut spare: Pairs) -> Result<()> {
    let len = pairs.keys.len();
    if len < MANY {
        sort(pairs, spare);
        return Ok(());
    }
    let extremes =
        run.map(pairs.keys.chunks(MANY), extremes)?.into_iter().fold((u64::MAX, 0), widest);
    let digit = Digit::new(len, extremes);
    let share = len.div_ceil(2 * run.threads()).clamp(MANY, 16 * MANY);
    let mut cursors = run.map(pairs.keys.chunks(share), |keys| digit.count(keys))?;
    let sizes = parallel::place_buckets(&mut cursors);
    let to = (SliceMut::new(spare.keys), SliceMut::new(spare.values));
    let shares = pairs.keys.chunks(share).zip(pairs.values.chunks(share)).zip(cursors);
    run.for_each(shares, |((keys, values), cursors)| scatter(digit, keys, values, cursors, to))?;

    let buckets = pairs.split(&sizes).zip(spare.split(&sizes));
    let (mut large, small): (Vec<_>, Vec<_>) = buckets.partition(|it| it.0.keys.len() >= len / 8);
    run.for_each(large.iter_mut(), |(bucket, spare)| bucket.copy_from(spare))?;
    for (mut bucket, mut spare) in large {
        let range = disorder(bucket.keys);
        sort_many(run, bucket.part(range.clone()), spare.part(range))?;
    }
    run.for_each(small.into_iter(), |(mut bucket, spare)| {
        bucket.copy_from(&spare);
        finish((bucket, spare));
    })
}

fn finish((mut bucket, mut spare): (Pairs, Pairs)) {
    let range = disorder(bucket.keys);
    sort(bucket.part(range.clone()), spare.part(range));
}

/// [`sort_many`], on one thread.
fn sort(mut pairs: Pairs, mut spare: Pairs) {
    if pairs.keys.len() <= FEW {
        return pairs.sort_by_insertion();
    }
    let digit = Digit::new(pairs.keys.len(), extremes(pairs.keys));
    let mut cursors = [digit.count(pairs.keys)];
    let sizes = parallel::place_buckets(&mut cursors);
    let ([cursors], to) = (cursors, (SliceMut::new(spare.keys), SliceMut::new(spare.values)));
    scatter(digit, pairs.keys, pairs.values, cursors, to);
    pairs.copy_from(&spare);
    // One insertion sort does each stretch of small buckets, since no key leaves its bucket.
    let (mut sorted, mut end) = (0, 0);
    for size in sizes {
        end += size;
        if size > FEW {
            pairs.part(sorted..end - size).sort_by_insertion();
            finish((pairs.part(end - size..end), spare.part(end - size..end)));
            sorted = end;
        }
    }
    pairs.part(sorted..end).sort_by_insertion();
}

fn scatter(
    digit: Digit,
    keys: &[u64],
    values: &[u32],
    mut cursors: Vec<usize>,
    (to_keys, to_values): (SliceMut<u64>, SliceMut<u32>),
) {
    for (&key, &value) in keys.iter().zip(values) {
        let cursor = &mut cursors[digit.bucket(key)];
        let place = std::mem::replace(cursor, *cursor + 1);
        to_keys.set(place, key);
        to_values.set(place, value);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        let shapes: [fn(&mut Rng, u64) -> u64; 8] = [
            |rng, _| rng.u64(..),
            |rng, _| rng.u64(..2),
            |rng, _| rng.u64(..) >> rng.u32(..64),
            |rng, _| rng.u64(..4) << 62 | rng.u64(..3) << 30 | rng.u64(..5),
            |rng, index| (index / 100) << 20 | rng.u64(..7),
            |rng, index| if rng.u16(..500) == 0 { rng.u64(..=index / 3) } else { index / 3 },
            |_, index| u64::MAX - index / 2,
            |_, _| u64::MAX,
        ];
        let mut rng = Rng::with_seed(3);
        for len in [0, 1, 2, FEW, FEW + 1, 700, 9000, MANY, 3 * MANY + 5] {
            for (shape, key) in shapes.iter().enumerate() {
                let mut keys: Vec<u64> =
                    (0..len as u64).map(|index| key(&mut rng, index)).collect();
                let mut values: Vec<u32> = (0..len as u32).collect();
                let mut expected: Vec<_> = keys.iter().copied().zip(0..).collect();
                expected.sort_by_key(|&(key, _)| key);
                Run::on_cpu(3).sort_pairs(&mut keys, &mut values).unwrap();
                assert!(keys.into_iter().zip(values).eq(expected), "{len} keys of shape {shape}");
            }
        }
    }
}
