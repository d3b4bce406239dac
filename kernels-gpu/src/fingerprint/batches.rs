//! The CPU's way to the hashes of [`Neighbours`]. It gathers eight at a time, in loops tight enough
//! to overlap their cache misses, and mixes them with vector instructions.

use core::ops::Range;

use super::lanes::{lanes, running_sums, LANES};
use super::{chain, edge, Neighbours, FACTORS};
use crate::{prefetch, Slice};

/// The states, and the transitions of sparse rows, that are taken at a time.
const BATCH: usize = 256;
const WINDOW: usize = 1024;

/// How many cells ahead an array is prefetched.
const AHEAD: usize = 512;

type Batch<const N: usize> = [[u32; BATCH]; N];

impl Neighbours<'_> {
    /// `N` independent hashes of each state. Each call of `emit` gets at most [`BATCH`] states.
    #[inline(always)]
    pub(super) fn of_states<const N: usize>(
        &self,
        states: Range<usize>,
        mut emit: impl FnMut(Range<usize>, &Batch<N>),
    ) {
        let (mut next, mut window) = ([[0; BATCH]; N], [[0; WINDOW + LANES]; N]);
        let (mut running, width) = ([[0; BATCH + 1]; N], self.rows.letters.len());
        for first in states.clone().step_by(BATCH) {
            let batch = first..states.end.min(first + BATCH);
            for (next, factor) in next.iter_mut().zip(FACTORS) {
                for (next, &own) in next.iter_mut().zip(self.hashes.part(batch.clone()).on_cpu()) {
                    *next = chain(0, own, factor);
                }
            }
            if self.rows.is_dense() {
                let table = self.rows.targets.part(first * width..batch.end * width);
                match width {
                    0 => {}
                    1 => self.append_rows(&mut next, table, 1),
                    2 => self.append_rows(&mut next, table, 2),
                    _ => self.append_rows(&mut next, table, width),
                }
            } else {
                self.sum_rows(batch.clone(), &mut window, &mut running);
                for lane in 0..N {
                    for (index, hash) in next[lane].iter_mut().enumerate() {
                        let sum = running[lane][index + 1].wrapping_sub(running[lane][index]);
                        *hash = chain(*hash, sum, FACTORS[lane]);
                    }
                }
            }
            for column in (0..self.jumps.len()).step_by(self.hashes.len()) {
                self.append_rows(&mut next, self.jumps.part(column + first..column + batch.end), 1);
            }
            next.iter_mut().flatten().for_each(|hash| *hash &= self.kept_bits);
            emit(batch, &next);
        }
    }

    /// Appends to each of the `sequences` the hashes of its row in a `table`.
    #[inline(always)]
    fn append_rows<const N: usize>(
        &self,
        sequences: &mut Batch<N>,
        table: Slice<u32>,
        width: usize,
    ) {
        let (hashes, mut done) = (self.hashes.on_cpu(), 0);
        let mut eights = table.on_cpu().chunks_exact(LANES * width);
        for rows in &mut eights {
            let mut held = [[0; LANES]; N];
            (0..N).for_each(|lane| held[lane].copy_from_slice(&sequences[lane][done..][..LANES]));
            for letter in 0..width {
                prefetch(rows.as_ptr().wrapping_add(letter * LANES + AHEAD.max(rows.len())));
                // SAFETY: there are so many rows, of so many letters.
                let target = |row: usize| unsafe { *rows.get_unchecked(row * width + letter) };
                let gathered = lanes(|row| hashes[target(row) as usize]);
                for (held, factor) in held.iter_mut().zip(FACTORS) {
                    *held = lanes(|row| chain(held[row], gathered[row], factor));
                }
            }
            (0..N).for_each(|lane| sequences[lane][done..][..LANES].copy_from_slice(&held[lane]));
            done += LANES;
        }
        for (row, targets) in (done..).zip(eights.remainder().chunks_exact(width)) {
            for (sequences, factor) in sequences.iter_mut().zip(FACTORS) {
                let append = |sequence, &to: &u32| chain(sequence, hashes[to as usize], factor);
                sequences[row] = targets.iter().fold(sequences[row], append);
            }
        }
    }

    /// Notes the `running` sum of the transitions before each of some sparse rows, and after the
    /// last. A row's own sum is then a difference, so no branch depends on its length.
    #[inline(always)]
    fn sum_rows<const N: usize>(
        &self,
        states: Range<usize>,
        window: &mut [[u32; WINDOW + LANES]; N],
        running: &mut [[u32; BATCH + 1]; N],
    ) {
        let offsets = self.rows.offsets.part(states.start..states.end + 1).on_cpu();
        let (mut first, last) = (offsets[0] as usize, offsets[states.len()] as usize);
        let mut done = 0;
        while done < offsets.len() {
            let end = last.min(first + WINDOW - LANES);
            self.sum_edges(first..end, window);
            let is_reached = |&offset: &u64| offset as usize <= end;
            let reached =
                if end == last { offsets.len() } else { offsets.partition_point(is_reached) };
            for (running, window) in running.iter_mut().zip(&mut *window) {
                let sum_before = |offset: u64| window[(offset as usize - first) % WINDOW];
                let mut sums = running[done..reached].chunks_exact_mut(LANES);
                let mut eights = offsets[done..reached].chunks_exact(LANES);
                for (sums, eight) in (&mut sums).zip(&mut eights) {
                    prefetch(eight.as_ptr().wrapping_add(BATCH));
                    sums.copy_from_slice(&lanes(|row| sum_before(eight[row])));
                }
                for (sum, &offset) in sums.into_remainder().iter_mut().zip(eights.remainder()) {
                    *sum = sum_before(offset);
                }
                window[0] = window[end - first];
            }
            done = reached;
            first = end;
        }
    }

    /// Goes on from the first cell of the `window` with the running sums of some `edges`.
    #[inline(always)]
    fn sum_edges<const N: usize>(
        &self,
        edges: Range<usize>,
        window: &mut [[u32; WINDOW + LANES]; N],
    ) {
        let [letters, targets] = [
            self.rows.letters.part(edges.clone()).on_cpu(),
            self.rows.targets.part(edges).on_cpu(),
        ];
        let (hashes, mut sums, mut done) = (self.hashes.on_cpu(), [[0; LANES]; N], 0);
        (0..N).for_each(|lane| sums[lane] = [window[lane][0]; LANES]);
        for (letters, targets) in letters.chunks_exact(LANES).zip(targets.chunks_exact(LANES)) {
            prefetch(letters.as_ptr().wrapping_add(AHEAD));
            prefetch(targets.as_ptr().wrapping_add(AHEAD));
            let gathered = lanes(|at| hashes[targets[at] as usize]);
            for lane in 0..N {
                let terms = lanes(|at| edge(letters[at], gathered[at], FACTORS[lane]));
                sums[lane] = running_sums(sums[lane], terms);
                window[lane][1 + done % WINDOW..][..LANES].copy_from_slice(&sums[lane]);
            }
            done += LANES;
        }
        for at in done..targets.len() {
            for (window, factor) in window.iter_mut().zip(FACTORS) {
                let term = edge(letters[at], hashes[targets[at] as usize], factor);
                window[at + 1] = window[at].wrapping_add(term);
            }
        }
    }
}
