//! The first hashes, a round, and the last round.

use core::ops::Range;

use super::{Neighbours, Sketch};
use crate::{Colours, Kernel, SliceMut};

/// The first hash of an accepting state. It is odd, so its multiples tell all colours apart.
pub const ACCEPTS: u32 = 0x9d2c_5681;

/// Thread `q` writes `hashes[q]`, which says only what colour state `q` has.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Seed<'a> {
    pub colours: Colours<'a>,
    pub hashes: SliceMut<'a, u32>,
}

entry!(fingerprint_seed, Seed);

impl Kernel for Seed<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        self.hashes.set(state, self.colours.of(state).wrapping_mul(ACCEPTS));
    }
}

/// Thread `q` writes `next[q]`, which nobody reads in this launch, and adds to the sketch.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Round<'a> {
    pub neighbours: Neighbours<'a>,
    pub next: SliceMut<'a, u32>,
    pub sketch: Sketch<'a>,
    /// [`Neighbours::are_halves`] for `next`.
    pub writes_halves: u32,
}

entry!(fingerprint_round, Round);

impl Kernel for Round<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        let [hash] = self.neighbours.of_state(state);
        if cfg!(target_arch = "nvptx64") && self.writes_halves != 0 {
            self.next.halves().set(state, hash as u16);
            if state == 0 {
                // The sink's half lies where a whole hash may have been.
                self.next.halves().set(self.next.len() - 1, 0);
            }
        } else {
            self.next.set(state, hash);
        }
        if self.sketch.samples(hash) {
            self.sketch.add(hash);
        }
    }

    #[inline(always)]
    fn run_range(&self, states: Range<usize>) {
        self.neighbours.of_states(
            states,
            #[inline(always)]
            |block, [hashes]| {
                let hashes = &hashes[..block.len()];
                // SAFETY: only this thread touches the cells of its states.
                unsafe { self.next.part(block).copy_from(hashes) };
                self.sketch.add_sample_of(hashes);
            },
        );
    }

    fn cost(&self) -> usize {
        self.neighbours.cost()
    }

    fn gpu_cost(&self) -> usize {
        self.neighbours.gpu_cost()
    }
}

/// The last round. Thread `q` writes a signature of two hashes to `signatures[q]`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Sign<'a> {
    pub neighbours: Neighbours<'a>,
    pub signatures: SliceMut<'a, u64>,
}

entry!(fingerprint_sign, Sign);

#[inline(always)]
fn signature([high, low]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

impl Kernel for Sign<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        self.signatures.set(state, signature(self.neighbours.of_state(state)));
    }

    #[inline(always)]
    fn run_range(&self, states: Range<usize>) {
        self.neighbours.of_states(states, |block, [high, low]| {
            for (index, state) in block.enumerate() {
                self.signatures.set(state, signature([high[index], low[index]]));
            }
        });
    }

    fn cost(&self) -> usize {
        self.neighbours.cost()
    }

    fn gpu_cost(&self) -> usize {
        self.neighbours.gpu_cost()
    }
}
