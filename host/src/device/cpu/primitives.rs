//! The CPU's scan, sort and compaction.

pub(super) fn inclusive_scan(cells: &mut [u32]) {
    let mut sum = 0u32;
    for cell in cells {
        sum = sum.wrapping_add(*cell);
        *cell = sum;
    }
}

pub(super) fn sort_pairs(keys: &mut Vec<u64>, values: &mut Vec<u32>, _key_bits: u32) {
    let mut pairs: Vec<_> = keys.drain(..).zip(values.drain(..)).collect();
    pairs.sort_by_key(|&(key, _)| key);
    (*keys, *values) = pairs.into_iter().unzip();
}

pub(super) fn compact(flags: &[u32]) -> Vec<u32> {
    (0..).zip(flags).filter(|&(_, &flag)| flag != 0).map(|(index, _)| index).collect()
}
