//! A HyperLogLog sketch (Flajolet et al.) of a sample of the hashes.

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
        let runs = hashes.chunks_exact(32);
        runs.remainder()
            .iter()
            .filter(|&&hash| self.samples(hash))
            .for_each(|&hash| self.add(hash));
        for run in runs {
            let mut picked = 0u32;
            for (lane, &hash) in run.iter().enumerate() {
                picked |= if self.samples(hash) { 1 << lane } else { 0 };
            }
            while picked != 0 {
                self.add(run[picked.trailing_zeros() as usize % 32]);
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
