//! The launches that make up the GPU's scan, sort and compaction.

use std::mem::swap;

use kernels_gpu::primitives::{
    CountDigits, CountFlags, DIGIT_BITS, DIGITS, ListFlags, ScanTiles, ScatterDigits, SumTiles,
    TILE,
};

use super::{Array, Cuda};
use crate::Result;
use crate::device::{Buffer, Device, View};

/// Recurses once for each factor of [`TILE`] in the length.
pub(super) fn inclusive_scan(cuda: &Cuda, cells: &mut Array<u32>) -> Result<()> {
    let tiles = cells.len().div_ceil(TILE);
    // No tile starts from the sum of the last.
    let mut sums = cuda.unwritten(tiles.saturating_sub(1))?;
    if tiles > 1 {
        cuda.launch_blocks(tiles - 1, SumTiles { cells: cells.slice(), sums: sums.slice_mut() })?;
        inclusive_scan(cuda, &mut sums)?;
    }
    cuda.launch_blocks(tiles, ScanTiles { cells: cells.slice_mut(), ends: sums.slice() })
}

pub(super) fn sort_pairs(
    cuda: &Cuda,
    keys: &mut Array<u64>,
    values: &mut Array<u32>,
    key_bits: u32,
) -> Result<()> {
    let tiles = keys.len().div_ceil(TILE);
    let mut counts = cuda.unwritten(tiles * DIGITS)?;
    let mut sorted_keys = cuda.unwritten(keys.len())?;
    let mut sorted_values = cuda.unwritten(keys.len())?;
    for shift in (0..key_bits).step_by(DIGIT_BITS as usize) {
        let count = CountDigits { keys: keys.slice(), counts: counts.slice_mut(), shift };
        cuda.launch_blocks(tiles, count)?;
        inclusive_scan(cuda, &mut counts)?;
        let scatter = ScatterDigits {
            keys: keys.slice(),
            values: values.slice(),
            ends: counts.slice(),
            sorted_keys: sorted_keys.slice_mut(),
            sorted_values: sorted_values.slice_mut(),
            shift,
        };
        cuda.launch_blocks(tiles, scatter)?;
        swap(keys, &mut sorted_keys);
        swap(values, &mut sorted_values);
    }
    Ok(())
}

pub(super) fn compact(cuda: &Cuda, flags: &Array<u32>) -> Result<Array<u32>> {
    let tiles = flags.len().div_ceil(TILE);
    let mut ends = cuda.unwritten(tiles)?;
    let count = CountFlags(SumTiles { cells: flags.slice(), sums: ends.slice_mut() });
    cuda.launch_blocks(tiles, count)?;
    inclusive_scan(cuda, &mut ends)?;
    let total = cuda.read(&ends, tiles.saturating_sub(1)..tiles)?.pop().unwrap_or(0);
    let mut indices = cuda.unwritten(total as usize)?;
    let list = ListFlags { flags: flags.slice(), ends: ends.slice(), indices: indices.slice_mut() };
    cuda.launch_blocks(tiles, list)?;
    Ok(indices)
}
