//! A HyperLogLog sketch (Flajolet et al.) of a sample of the signatures.

use crate::SliceMut;

pub const REGISTERS: usize = 1 << 12;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Sketch<'a> {
    /// [`REGISTERS`] cells that start at 0.
    pub registers: SliceMut<'a, u32>,
    /// A signature counts only if it has none of these bits, which lie among the lowest 20.
    pub skip: u64,
}

impl Sketch<'_> {
    #[inline(always)]
    pub fn add(&self, signature: u64) {
        if signature & self.skip == 0 {
            let register = (signature >> 20) as usize % REGISTERS;
            let rank = ((signature >> 32) as u32).leading_zeros() + 1;
            if self.registers.get(register) < rank {
                self.registers.fetch_max(register, rank);
            }
        }
    }
}
