//! The CPU's scan, sort and compaction.

mod sort;

use rayon::prelude::*;

use crate::{memory, parallel};
pub(super) use sort::sort_pairs;

/// Cells in the piece of work that a thread takes.
const CHUNK: usize = 1 << 16;

/// Sums each chunk, and then scans each from the sum of those before it.
pub(super) fn inclusive_scan(cells: &mut [u32]) {
    if cells.len() <= CHUNK || rayon::current_num_threads() == 1 {
        return scan_from(0, cells);
    }
    let sum = |chunk: &[u32]| chunk.iter().fold(0, |sum: u32, &cell| sum.wrapping_add(cell));
    let mut bases = vec![0];
    bases.par_extend(cells.par_chunks(CHUNK).map(sum));
    scan_from(0, &mut bases);
    cells.par_chunks_mut(CHUNK).zip(bases).for_each(|(chunk, base)| scan_from(base, chunk));
}

fn scan_from(mut sum: u32, cells: &mut [u32]) {
    for cell in cells {
        sum = sum.wrapping_add(*cell);
        *cell = sum;
    }
}

/// Counts each chunk's flags, and then has each fill its own piece of the result.
pub(super) fn compact(flags: &[u32]) -> Vec<u32> {
    let count = |chunk: &[u32]| chunk.iter().filter(|&&flag| flag != 0).count();
    let counts: Vec<usize> = flags.par_chunks(CHUNK).map(count).collect();
    let mut indices = memory::zeroed(counts.iter().sum());
    let pieces = parallel::split(&mut indices, counts);
    pieces.into_par_iter().zip(parallel::ranges(flags.len(), CHUNK)).for_each(|(piece, chunk)| {
        // Every index is written and only a flagged one is kept, so no branch hangs on a flag.
        let mut kept = 0;
        for index in chunk {
            let Some(cell) = piece.get_mut(kept) else { break };
            *cell = index as u32;
            kept += usize::from(flags[index] != 0);
        }
    });
    indices
}

#[cfg(test)]
mod tests {
    use super::*;

    const LENGTHS: [usize; 7] = [0, 1, 1000, CHUNK - 1, CHUNK, CHUNK + 1, 3 * CHUNK + 17];

    #[test]
    fn a_scan_gives_the_wrapping_sums() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let mut rng = fastrand::Rng::with_seed(1);
        for len in LENGTHS {
            let cells: Vec<u32> = (0..len).map(|_| rng.u32(..)).collect();
            let mut sums = cells.clone();
            pool.install(|| inclusive_scan(&mut sums));
            let steps = sums.iter().zip([0].iter().chain(&sums));
            assert!(steps.map(|(sum, before)| sum.wrapping_sub(*before)).eq(cells), "{len}");
        }
    }

    #[test]
    fn compaction_lists_the_flagged_cells() {
        let mut rng = fastrand::Rng::with_seed(2);
        for (len, density) in LENGTHS.into_iter().flat_map(|len| [0, 1, 50, 100].map(|d| (len, d)))
        {
            let flags: Vec<u32> =
                (0..len).map(|_| 7 * u32::from(rng.u8(..100) < density)).collect();
            let flagged = (0..len as u32).filter(|&index| flags[index as usize] != 0);
            assert!(flagged.eq(compact(&flags)), "{len} cells, {density}%");
        }
    }
}
