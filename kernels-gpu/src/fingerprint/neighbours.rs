//! A state's next hash: a mix of its own with those of its successors.
//!
//! Hashes have 32 bits, which halves what the gathers touch and suits vector instructions. Two
//! states that collide in one round part again in the next. Only the last round, whose collisions
//! would stay, takes two independent hashes. While there are few classes, a GPU keeps only 16 bits.

use crate::paper::table::Delta;
use crate::rows::Rows;
use crate::Slice;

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

    pub(super) fn cost(&self) -> usize {
        1 + (self.rows.targets.len() + self.jumps.len()) / (2 * self.hashes.len())
    }

    pub(super) fn gpu_cost(&self) -> usize {
        6 * self.cost()
    }
}
