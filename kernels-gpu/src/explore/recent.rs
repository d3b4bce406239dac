//! The keys that a CPU thread has met lately. Steps that commute lead near states to one successor,
//! and this spares the table most such repeats.

const BITS: u32 = if cfg!(target_arch = "nvptx64") { 1 } else { 12 };

/// Each key has one place, and takes that from the key before. It starts with the key 0.
pub struct Recent([u64; 1 << BITS]);

impl Recent {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self([0; 1 << BITS])
    }

    /// Notes `key`, and tells whether it was not there.
    #[inline(always)]
    pub(super) fn note(&mut self, key: u64) -> bool {
        let place = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - BITS)) as usize;
        core::mem::replace(&mut self.0[place], key) != key
    }
}
