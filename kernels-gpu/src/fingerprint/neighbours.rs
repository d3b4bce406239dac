//! A state's next hash: a mix of its own with those of its successors.
//!
//! Hashes have 32 bits, which halves what the gathers touch and suits vector instructions. Two
//! states that collide in one round part again in the next. Only the last round, whose collisions
//! would stay, takes two independent hashes. While there are few classes, a GPU keeps only 16 bits.

use core::ops::Range;

use crate::paper::table::Delta;
use crate::rows::Rows;
use crate::Slice;

/// The states, and the transitions, that the CPU takes at a time. It first gathers their hashes in
/// a loop tight enough to overlap the cache misses, and then mixes them with vector instructions.
const BLOCK: usize = 256;
const WINDOW: usize = 512;

/// The cells of a dense table that the CPU gathers at a time, if that makes [`FEWEST_ROWS`].
const TABLE: usize = 4096;
const FEWEST_ROWS: usize = 16;

/// One for each of the independent hashes.
pub(crate) const FACTORS: [u32; 2] = [0x9e37_79b1, 0x85eb_ca6b];

/// Appends a hash to a sequence of fixed length. Zeros stay zero.
#[inline(always)]
pub(crate) fn chain(sequence: u32, hash: u32, factor: u32) -> u32 {
    let product = sequence.wrapping_add(hash).wrapping_mul(factor);
    product ^ (product >> 15)
}

/// What a transition adds to the sum of a sparse row.
#[inline(always)]
pub(crate) fn edge(letter: u32, hash: u32, factor: u32) -> u32 {
    chain(0, chain(0, hash, letter.wrapping_mul(factor << 1) ^ factor), factor)
}

/// All that a hash is made from.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Neighbours<'a> {
    pub rows: Rows<'a>,
    /// If the rows are dense: their targets, as suits the device.
    pub delta: Delta<'a>,
    /// One for each state, and a 0 for the sink after them.
    pub hashes: Slice<'a, u32>,
    /// Columns as long as `hashes`: where a high power of a letter leads. Often there are none.
    pub jumps: Slice<'a, u32>,
    /// The bits of the hashes that are kept: all, unless a test wants collisions.
    pub kept_bits: u32,
    /// 1 if each hash takes half a cell. Only a GPU may be given that.
    pub are_halves: u32,
}

impl Neighbours<'_> {
    #[inline(always)]
    fn hash(&self, state: usize) -> u32 {
        if cfg!(target_arch = "nvptx64") && self.are_halves != 0 {
            return self.hashes.halves().get(state).into();
        }
        self.hashes.get(state)
    }

    /// `N` independent hashes of one state.
    #[inline(always)]
    pub(super) fn of_state<const N: usize>(&self, state: usize) -> [u32; N] {
        let mut next = [0; N];
        let mut append = |hashes: [u32; N]| {
            (0..N).for_each(|lane| next[lane] = chain(next[lane], hashes[lane], FACTORS[lane]));
        };
        append([self.hash(state); N]);
        if self.rows.is_dense() {
            for letter in 0..self.delta.layout.letters {
                append([self.hash(self.delta.step(state, letter)); N]);
            }
        } else {
            let (row, mut sums) = (self.rows.row(state), [0u32; N]);
            for position in 0..row.len() {
                let (letter, target) = (row.letter(position), row.target(position));
                let hash = self.hash(target as usize);
                for lane in 0..N {
                    sums[lane] = sums[lane].wrapping_add(edge(letter, hash, FACTORS[lane]));
                }
            }
            append(sums);
        }
        let mut cell = state;
        while cell < self.jumps.len() {
            append([self.hash(self.jumps.get(cell) as usize); N]);
            cell += self.hashes.len();
        }
        (0..N).for_each(|lane| next[lane] &= self.kept_bits);
        next
    }

    /// The CPU's way to the same hashes. Each call of `emit` gets a run of at most [`BLOCK`] states.
    #[inline(always)]
    pub(super) fn of_states<const N: usize>(
        &self,
        states: Range<usize>,
        mut emit: impl FnMut(Range<usize>, &[[u32; BLOCK]; N]),
    ) {
        let mut gathered = [0; BLOCK];
        let mut window = Window { terms: [0; WINDOW], sums: [[0; WINDOW + 1]; N] };
        let (width, mut table) = (self.delta.layout.letters, [0; TABLE]);
        let fits_table = self.rows.is_dense() && (2..=TABLE / FEWEST_ROWS).contains(&width);
        let step = if fits_table { BLOCK.min(TABLE / width / 8 * 8) } else { BLOCK };
        for first in states.clone().step_by(step) {
            let (block, mut next) = (first..states.end.min(first + step), [[0; BLOCK]; N]);
            let gathered = &mut gathered[..block.len()];
            let own = self.hashes.part(block.clone());
            (0..own.len()).for_each(|index| gathered[index] = own.get(index));
            append(&mut next, [gathered; N]);
            if self.rows.is_dense() && self.delta.layout.letters == 1 {
                self.gather(self.delta.targets.part(block.clone()), gathered);
                append(&mut next, [gathered; N]);
            } else if fits_table {
                self.gather(self.rows.targets.part(first * width..block.end * width), &mut table);
                for letter in 0..width {
                    for (index, hash) in gathered.iter_mut().enumerate() {
                        *hash = table[(index * width + letter) % TABLE];
                    }
                    append(&mut next, [gathered; N]);
                }
            } else if self.rows.is_dense() {
                for letter in 0..self.delta.layout.letters {
                    for (hash, state) in gathered.iter_mut().zip(first..) {
                        *hash = self.hashes.get(self.delta.step(state, letter));
                    }
                    append(&mut next, [gathered; N]);
                }
            } else {
                let (sums, mut lanes) = (self.row_sums(block.clone(), &mut window), [&[][..]; N]);
                (0..N).for_each(|lane| lanes[lane] = &sums[lane]);
                append(&mut next, lanes);
            }
            for column in (0..self.jumps.len()).step_by(self.hashes.len()) {
                self.gather(self.jumps.part(column + first..column + block.end), gathered);
                append(&mut next, [gathered; N]);
            }
            next.iter_mut().flatten().for_each(|hash| *hash &= self.kept_bits);
            emit(block, &next);
        }
    }

    #[inline(always)]
    fn gather(&self, states: Slice<u32>, hashes: &mut [u32]) {
        // The sink's cell is the last. Clamping to it needs no branch, so the loop can be unrolled.
        let sink = self.hashes.len().checked_sub(1).expect("the sink has a hash");
        (0..states.len()).step_by(16).for_each(|index| states.prefetch(states.len() + index));
        for (index, hash) in hashes[..states.len()].iter_mut().enumerate() {
            *hash = self.hashes.get(sink.min(states.get(index) as usize));
        }
    }

    /// Takes each row's sum as a difference of running sums, so no branch depends on its length.
    #[inline(always)]
    fn row_sums<const N: usize>(
        &self,
        states: Range<usize>,
        Window { terms, sums }: &mut Window<N>,
    ) -> [[u32; BLOCK]; N] {
        let Rows { offsets, letters, targets } = self.rows;
        let ends = offsets.part(states.start + 1..states.end + 1);
        let (mut first, last) = (offsets.get(states.start) as usize, offsets.get(states.end));
        let (mut rows, mut row_sums) = (0, [[0; BLOCK]; N]);
        let (mut total, mut before_row) = ([0u32; N], [0u32; N]);
        while rows < ends.len() {
            let edges = first..(last as usize).min(first + WINDOW);
            let (letters, hashes) = (letters.part(edges.clone()), &mut terms[..edges.len()]);
            (0..edges.len()).step_by(16).for_each(|index| letters.prefetch(edges.len() + index));
            self.gather(targets.part(edges.clone()), hashes);
            for lane in 0..N {
                sums[lane][0] = total[lane];
                let running = &mut sums[lane][1..=hashes.len()];
                for (index, (term, &hash)) in running.iter_mut().zip(&*hashes).enumerate() {
                    *term = edge(letters.get(index), hash, FACTORS[lane]);
                }
                for term in running {
                    total[lane] = total[lane].wrapping_add(*term);
                    *term = total[lane];
                }
            }
            while rows < ends.len().min(BLOCK) && ends.get(rows) as usize <= edges.end {
                for lane in 0..N {
                    let after_row = sums[lane][ends.get(rows) as usize - first];
                    row_sums[lane][rows] = after_row.wrapping_sub(before_row[lane]);
                    before_row[lane] = after_row;
                }
                rows += 1;
            }
            first = edges.end;
        }
        row_sums
    }

    pub(super) fn cost(&self) -> usize {
        1 + (self.rows.targets.len() + self.jumps.len()) / (2 * self.hashes.len())
    }

    pub(super) fn gpu_cost(&self) -> usize {
        6 * self.cost()
    }
}

/// Scratch space for a run of transitions.
struct Window<const N: usize> {
    terms: [u32; WINDOW],
    sums: [[u32; WINDOW + 1]; N],
}

#[inline(always)]
fn append<const N: usize>(sequences: &mut [[u32; BLOCK]; N], hashes: [&[u32]; N]) {
    for lane in 0..N {
        for (sequence, &hash) in sequences[lane].iter_mut().zip(hashes[lane]) {
            *sequence = chain(*sequence, hash, FACTORS[lane]);
        }
    }
}
