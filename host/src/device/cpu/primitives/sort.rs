//! A stable radix sort of keys with their values, from the highest digit down.
//!
//! One pass cuts the array into buckets that fit a cache, and each is then sorted on its own. Each
//! step first narrows its range to what is out of order, and takes its digit from the highest bits
//! that vary there. Refinement's keys are mostly in order already, and then cost little more than
//! a look. Every level takes at least four of the 64 bits, which bounds the recursion.

use std::ops::Range;

use kernels_gpu::SliceMut;
use rayon::prelude::*;

use crate::{memory, parallel};

/// Up to this many pairs, insertion is faster than counting.
const FEW: usize = 32;

/// From this many pairs, the threads share a step.
const MANY: usize = 1 << 16;

/// A pass with more buckets than 2^11 writes to more cache lines than stay at hand.
const DIGIT_BITS: Range<u32> = 4..12;

pub(in crate::device::cpu) fn sort_pairs(keys: &mut [u64], values: &mut [u32], key_bits: u32) {
    debug_assert!(keys.iter().all(|key| key.checked_shr(key_bits).unwrap_or(0) == 0));
    let range = disorder(keys);
    let (mut spare_keys, mut spare_values) =
        (memory::zeroed(range.len()), memory::zeroed(range.len()));
    let spare = Pairs { keys: &mut spare_keys, values: &mut spare_values };
    sort(Pairs { keys, values }.part(range), spare);
}

struct Pairs<'a> {
    keys: &'a mut [u64],
    values: &'a mut [u32],
}

impl Pairs<'_> {
    fn part(&mut self, range: Range<usize>) -> Pairs<'_> {
        Pairs { keys: &mut self.keys[range.clone()], values: &mut self.values[range] }
    }

    fn split(&mut self, lengths: &[usize]) -> impl IndexedParallelIterator<Item = Pairs<'_>> {
        let keys = parallel::split(self.keys, lengths.iter().copied());
        let values = parallel::split(self.values, lengths.iter().copied());
        (keys, values).into_par_iter().map(|(keys, values)| Pairs { keys, values })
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
    let widen = |(a, b): (u64, u64), (c, d): (u64, u64)| (a.min(c), b.max(d));
    let of = |keys: &[u64]| keys.iter().map(|&key| (key, key)).fold((u64::MAX, 0), widen);
    if keys.len() < MANY {
        of(keys)
    } else {
        keys.par_chunks(MANY).map(of).reduce(|| of(&[]), widen)
    }
}

/// The highest bits in which some keys differ.
#[derive(Clone, Copy)]
struct Digit {
    shift: u32,
    buckets: usize,
}

impl Digit {
    /// Wide enough to leave a key or two in a bucket, where there are few keys.
    fn of(keys: &[u64]) -> Self {
        let (least, greatest) = extremes(keys);
        let varying = u64::BITS - (least ^ greatest).leading_zeros();
        let bits = keys.len().ilog2().clamp(DIGIT_BITS.start, DIGIT_BITS.end - 1).min(varying);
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

/// Sorts `pairs`, with `spare`, which is as long, to work in.
fn sort(mut pairs: Pairs, mut spare: Pairs) {
    if pairs.keys.len() <= FEW {
        return pairs.sort_by_insertion();
    }
    let sizes = distribute(&pairs, &mut spare);
    let finish = |(mut bucket, mut spare): (Pairs, Pairs)| {
        let range = disorder(bucket.keys);
        sort(bucket.part(range.clone()), spare.part(range));
    };
    if pairs.keys.len() >= MANY {
        pairs.split(&sizes).zip(spare.split(&sizes)).for_each(|(mut bucket, spare)| {
            bucket.copy_from(&spare);
            finish((bucket, spare));
        });
        return;
    }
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

/// Copies `from` to `to` in order of one digit, and gives the size of each bucket.
fn distribute(from: &Pairs, to: &mut Pairs) -> Vec<usize> {
    let digit = Digit::of(from.keys);
    let share = from.keys.len().div_ceil(2 * rayon::current_num_threads()).max(MANY);
    let mut cursors: Vec<_> = from.keys.par_chunks(share).map(|keys| digit.count(keys)).collect();
    // Within a bucket the shares follow in order, which makes the sort stable.
    let mut end = 0;
    let place_bucket = |bucket| {
        let start = end;
        for cursors in &mut cursors {
            end += std::mem::replace(&mut cursors[bucket], end);
        }
        end - start
    };
    let sizes = (0..digit.buckets).map(place_bucket).collect();
    let (to_keys, to_values) = (SliceMut::new(to.keys), SliceMut::new(to.values));
    let shares = (from.keys.par_chunks(share), from.values.par_chunks(share), cursors);
    shares.into_par_iter().for_each(move |(keys, values, mut cursors)| {
        for (&key, &value) in keys.iter().zip(values) {
            let cursor = &mut cursors[digit.bucket(key)];
            let place = std::mem::replace(cursor, *cursor + 1);
            to_keys.set(place, key);
            to_values.set(place, value);
        }
    });
    sizes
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
                sort_pairs(&mut keys, &mut values, 64);
                assert!(keys.into_iter().zip(values).eq(expected), "{len} keys of shape {shape}");
            }
        }
    }
}
