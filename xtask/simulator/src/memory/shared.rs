//! A block's shared memory. Two threads' accesses to a word race, and are an error, unless a
//! barrier parts them, both read, or both are atomic.

use super::{Checked, UNWRITTEN, Use, cell};

/// Stands for a warp or a lane when more than one made an access.
const SEVERAL: u8 = u8::MAX;

/// Who makes an access, and in which stretch between barriers.
#[derive(Clone, Copy, Default)]
pub struct Thread {
    /// The stretch between the block's barriers, from 1. It is 0 for no access at all.
    pub phase: u32,
    /// The stretch between the warp's own barriers.
    pub warp_phase: u32,
    pub warp: u8,
    pub lane: u8,
}

impl Thread {
    fn is_concurrent_with(self, earlier: Self) -> bool {
        let in_warp = self.warp_phase == earlier.warp_phase && self.lane != earlier.lane;
        self.phase == earlier.phase && (self.warp != earlier.warp || in_warp)
    }

    /// One record for this access and an earlier one.
    fn and(self, earlier: Self) -> Self {
        match self.is_concurrent_with(earlier) {
            false => self,
            true if self.warp == earlier.warp => Self { lane: SEVERAL, ..self },
            true => Self { warp: SEVERAL, ..self },
        }
    }
}

#[derive(Clone, Copy, Default)]
struct History {
    read: Thread,
    written: Thread,
    updated: Thread,
}

pub struct Shared {
    bytes: Vec<u8>,
    words: Vec<History>,
}

impl Shared {
    pub fn new(size: usize) -> Self {
        Self { bytes: vec![0; size], words: vec![History::default(); size.div_ceil(4)] }
    }

    #[inline(always)]
    pub fn cell(
        &mut self,
        offset: u64,
        size: usize,
        purpose: Use,
        thread: Thread,
    ) -> Checked<&mut [u8]> {
        let cell = cell(&mut self.bytes, offset, size)?;
        for word in &mut self.words[offset as usize / 4..][..size.div_ceil(4)] {
            let History { read, written, updated } = *word;
            let (record, rivals) = match purpose {
                Use::Read | Use::CachedRead => (&mut word.read, [updated; 2]),
                Use::Atomic => (&mut word.updated, [read; 2]),
                Use::Write => (&mut word.written, [read, updated]),
            };
            if [written, rivals[0], rivals[1]].iter().any(|&rival| thread.is_concurrent_with(rival))
            {
                return Err("races with another thread's: no barrier parts them");
            }
            if purpose != Use::Write && written.phase == 0 {
                return Err(UNWRITTEN);
            }
            *record = thread.and(*record);
        }
        Ok(cell)
    }
}
