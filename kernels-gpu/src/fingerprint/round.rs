//! One round: a state's signature mixes its hash with the hashes of its successors.
//!
//! A signature has 64 bits, and its upper half is the next hash. Narrow hashes halve what the
//! gathers touch, and two states that collide in one round part again in the next.

use core::ops::Range;

use super::Sketch;
use crate::rows::Rows;
use crate::{mix, Kernel, Slice, SliceMut};

/// The first hash of an accepting state.
pub const ACCEPTS: u32 = 0x9d2c_5681;

/// How many transitions ahead the CPU prefetches.
const AHEAD: usize = 48;

/// Transitions whose hashes the CPU sums at a time, on its stack.
const WINDOW: usize = 512;

/// What a transition adds to the signature of its source, in a sparse row.
#[inline(always)]
pub fn edge_hash(letter: u32, target_hash: u64) -> u64 {
    mix(target_hash.wrapping_mul(2 * u64::from(letter) + 1))
}

/// Appends a hash to a sequence of fixed length. Zeros stay zero.
#[inline(always)]
fn chain(sequence: u64, hash: u32) -> u64 {
    (sequence.rotate_left(29) ^ u64::from(hash)).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// All that a signature is made from.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Neighbours<'a> {
    pub rows: Rows<'a>,
    /// One for each state, and a 0 for the sink after them.
    pub hashes: Slice<'a, u32>,
    /// Columns as long as `hashes`: where a high power of a letter leads. Often there are none.
    pub jumps: Slice<'a, u32>,
    /// The bits of a signature that are kept: all, unless a test wants collisions.
    pub kept_bits: u64,
}

impl Neighbours<'_> {
    #[inline(always)]
    fn signature(&self, state: usize) -> u64 {
        let row = self.rows.row(state);
        let mut successors = 0u64;
        for position in 0..row.len() {
            let hash = self.hashes.get(row.target(position) as usize);
            successors = if self.rows.is_dense() {
                chain(successors, hash)
            } else {
                successors.wrapping_add(edge_hash(row.letter(position), hash.into()))
            };
        }
        self.finish(state, successors)
    }

    #[inline(always)]
    fn finish(&self, state: usize, mut sequence: u64) -> u64 {
        let mut cell = state;
        while cell < self.jumps.len() {
            sequence = chain(sequence, self.hashes.get(self.jumps.get(cell) as usize));
            cell += self.hashes.len();
        }
        mix(sequence.wrapping_add(self.hashes.get(state).into())) & self.kept_bits
    }

    /// The CPU's way to the signatures of many states.
    #[inline(always)]
    fn for_each_signature(&self, states: Range<usize>, emit: impl FnMut(usize, u64)) {
        // Constant widths let the compiler unroll the commonest rows.
        match (self.rows.is_dense(), self.rows.letters.len()) {
            (false, _) => self.sparse_signatures(states, emit),
            (true, 1) => self.dense_signatures(states, 1, emit),
            (true, 2) => self.dense_signatures(states, 2, emit),
            (true, width) => self.dense_signatures(states, width, emit),
        }
    }

    #[inline(always)]
    fn dense_signatures(
        &self,
        states: Range<usize>,
        width: usize,
        mut emit: impl FnMut(usize, u64),
    ) {
        let targets = self.rows.targets;
        let prefetched = if width == 1 { 0 } else { targets.len().saturating_sub(AHEAD) };
        for state in states {
            let row = targets.part(state * width..(state + 1) * width);
            let mut successors = 0;
            if (state + 1) * width <= prefetched {
                let ahead = targets.part(state * width + AHEAD..(state + 1) * width + AHEAD);
                (0..width).for_each(|letter| self.hashes.prefetch(ahead.get(letter) as usize));
            }
            for letter in 0..width {
                successors = chain(successors, self.hashes.get(row.get(letter) as usize));
            }
            emit(state, self.finish(state, successors));
        }
    }

    /// Takes each row's sum as a difference of running sums, so no branch depends on its length.
    #[inline(always)]
    fn sparse_signatures(&self, states: Range<usize>, mut emit: impl FnMut(usize, u64)) {
        let Rows { offsets, letters, targets } = self.rows;
        let (mut first, last) =
            (offsets.get(states.start) as usize, offsets.get(states.end) as usize);
        let mut sums = [0u64; WINDOW + 1];
        let (mut state, mut sum, mut before_row) = (states.start, 0u64, 0);
        while state < states.end {
            let window = first..last.min(first + WINDOW);
            let (letters, targets) = (letters.part(window.clone()), targets.part(window.clone()));
            sums[0] = sum;
            for (edge, running) in sums[1..=window.len()].iter_mut().enumerate() {
                let hash = self.hashes.get(targets.get(edge) as usize);
                sum = sum.wrapping_add(edge_hash(letters.get(edge), hash.into()));
                *running = sum;
            }
            while state < states.end && offsets.get(state + 1) as usize <= window.end {
                let after_row = sums[offsets.get(state + 1) as usize - first];
                emit(state, self.finish(state, after_row.wrapping_sub(before_row)));
                (state, before_row) = (state + 1, after_row);
            }
            first = window.end;
        }
    }

    fn cost(&self) -> usize {
        1 + (self.rows.targets.len() + self.jumps.len()) / self.hashes.len()
    }
}

/// Thread `q` writes `hashes[q]`, which says only whether state `q` accepts.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Seed<'a> {
    pub accepting: Slice<'a, u8>,
    pub hashes: SliceMut<'a, u32>,
}

entry!(fingerprint_seed, Seed);

impl Kernel for Seed<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        self.hashes.set(state, u32::from(self.accepting.get(state)) * ACCEPTS);
    }
}

/// Thread `q` writes `next[q]`, which nobody reads in this launch, and adds to the sketch.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Round<'a> {
    pub neighbours: Neighbours<'a>,
    pub next: SliceMut<'a, u32>,
    pub sketch: Sketch<'a>,
}

entry!(fingerprint_round, Round);

impl Round<'_> {
    #[inline(always)]
    fn keep(&self, state: usize, signature: u64) {
        self.next.set(state, (signature >> 32) as u32);
        self.sketch.add(signature);
    }
}

impl Kernel for Round<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        self.keep(state, self.neighbours.signature(state));
    }

    #[inline(always)]
    fn run_range(&self, states: Range<usize>) {
        self.neighbours.for_each_signature(states, |state, signature| self.keep(state, signature));
    }

    fn cost(&self) -> usize {
        self.neighbours.cost()
    }
}

/// The last round. Thread `q` writes the whole signature to `signatures[q]`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Sign<'a> {
    pub neighbours: Neighbours<'a>,
    pub signatures: SliceMut<'a, u64>,
}

entry!(fingerprint_sign, Sign);

impl Kernel for Sign<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        self.signatures.set(state, self.neighbours.signature(state));
    }

    #[inline(always)]
    fn run_range(&self, states: Range<usize>) {
        self.neighbours
            .for_each_signature(states, |state, signature| self.signatures.set(state, signature));
    }

    fn cost(&self) -> usize {
        self.neighbours.cost()
    }
}
