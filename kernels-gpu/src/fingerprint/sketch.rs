//! A HyperLogLog sketch (Flajolet et al.) of a sample of the hashes.

use super::lanes::{lacking, lanes};
use crate::SliceMut;

pub const REGISTERS: usize = 1 << 12;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Sketch<'a> {
    /// [`REGISTERS`] cells that start at 0.
    pub registers: SliceMut<'a, u32>,
    /// A hash counts only if it has none of these bits, which lie among the lowest 20.
    pub skip: u32,
}

impl Sketch<'_> {
    #[inline(always)]
    pub fn samples(&self, hash: u32) -> bool {
        hash & self.skip == 0
    }

    /// Picks the sample with vector instructions, since a branch for each could not be predicted.
    #[inline(always)]
    pub fn add_sample_of(&self, hashes: &[u32]) {
        let runs = hashes.chunks_exact(64);
        runs.remainder()
            .iter()
            .filter(|&&hash| self.samples(hash))
            .for_each(|&hash| self.add(hash));
        for run in runs {
            let (eight, mut picked) = (|first: usize| lanes(|lane| run[first + lane]), 0u64);
            for first in [0, 16, 32, 48] {
                picked |= u64::from(lacking(self.skip, [eight(first), eight(first + 8)])) << first;
            }
            while picked != 0 {
                self.add(run[picked.trailing_zeros() as usize % 64]);
                picked &= picked - 1;
            }
        }
    }

    #[inline(always)]
    pub fn add(&self, hash: u32) {
        let register = (hash >> 20) as usize % REGISTERS;
        let spread = u64::from(hash).wrapping_add(1).wrapping_mul(0xd6e8_feb8_6659_fd93);
        let rank = ((spread >> 32) as u32).leading_zeros() + 1;
        if self.registers.get(register) < rank {
            self.registers.fetch_max(register, rank);
        }
    }
}
