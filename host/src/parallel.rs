//! Cutting arrays into pieces that threads can fill at once.

use std::ops::Range;

/// `0..len` in pieces of `size`.
pub(crate) fn ranges(
    len: usize,
    size: usize,
) -> impl ExactSizeIterator<Item = Range<usize>> + DoubleEndedIterator + Clone {
    (0..len.div_ceil(size)).map(move |index| index * size..len.min((index + 1) * size))
}

/// Consecutive pieces of `cells` with the given lengths.
pub(crate) fn split<T>(
    mut cells: &mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> Vec<&mut [T]> {
    let piece = |length| cells.split_off_mut(..length).expect("the pieces fit the array");
    lengths.into_iter().map(piece).collect()
}

/// Where each piece of the given lengths starts, and then where the last ends.
pub(crate) fn starts(lengths: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let ends = lengths.into_iter().scan(0, |end, length| {
        *end += length;
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}

/// Turns each share's counts into where its keys go, and gives the size of each bucket. Within a
/// bucket the shares follow in order, which makes a sort stable.
pub(crate) fn place_buckets(shares: &mut [Vec<usize>]) -> Vec<usize> {
    let (mut end, buckets) = (0, shares[0].len());
    let place_bucket = |bucket: usize| {
        let start = end;
        for cursors in &mut *shares {
            end += std::mem::replace(&mut cursors[bucket], end);
        }
        end - start
    };
    (0..buckets).map(place_bucket).collect()
}
