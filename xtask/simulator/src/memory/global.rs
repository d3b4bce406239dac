//! Global memory: separate allocations that know which of their bytes were written.

use std::ops::Range;

use memmap2::{MmapMut, MmapOptions};

use super::{Checked, OUT_OF_BOUNDS, UNWRITTEN, Use, cell};
use crate::program::LANES;

/// Device addresses have this bit, which no pointer of a process has.
const DEVICE: u64 = 1 << 63;
/// Each allocation has a range of addresses to itself, so no overrun reaches another. The ranges
/// are never used twice, so a use after freeing is seen too.
const OFFSET_BITS: u32 = 40;

struct Allocation {
    bytes: MmapMut,
    /// A bit for each byte, until all are written at once.
    written: Option<MmapMut>,
    /// The last launches that wrote it, and that read it through the read-only cache.
    written_in: u64,
    cached_in: u64,
}

pub struct Global {
    allocations: Vec<Option<Allocation>>,
    free: usize,
    launch: u64,
}

/// Zeros that take no memory until they are touched.
fn untouched(bytes: usize) -> Option<MmapMut> {
    MmapOptions::new().len(bytes).no_reserve_swap().map_anon().ok()
}

impl Global {
    pub fn new(capacity: usize) -> Self {
        Self { allocations: Vec::new(), free: capacity, launch: 0 }
    }

    pub fn free_bytes(&self) -> usize {
        self.free
    }

    pub fn start_launch(&mut self) {
        self.launch += 1;
    }

    pub fn allocate(&mut self, size: usize) -> Option<u64> {
        let free = self.free.checked_sub(size)?;
        let (bytes, written) = (untouched(size)?, Some(untouched(size.div_ceil(8))?));
        let address = DEVICE.checked_add((self.allocations.len() as u64) << OFFSET_BITS)?;
        self.allocations.push(Some(Allocation { bytes, written, written_in: 0, cached_in: 0 }));
        self.free = free;
        Some(address)
    }

    pub fn release(&mut self, address: u64) -> Checked<()> {
        let (allocation, 0) = self.find(address)? else { return Err("is inside an allocation") };
        self.free += allocation.bytes.len();
        self.allocations[((address - DEVICE) >> OFFSET_BITS) as usize] = None;
        Ok(())
    }

    #[inline(always)]
    fn find(&mut self, address: u64) -> Checked<(&mut Allocation, u64)> {
        let address =
            address.checked_sub(DEVICE).ok_or("uses a pointer that is not the device's")?;
        let slot =
            self.allocations.get_mut((address >> OFFSET_BITS) as usize).ok_or(OUT_OF_BOUNDS)?;
        let allocation = slot.as_mut().ok_or("is out of bounds, or in memory that was freed")?;
        Ok((allocation, address % (1 << OFFSET_BITS)))
    }

    /// An aligned cell of up to 8 bytes, for a kernel.
    #[inline(always)]
    pub fn cell(&mut self, address: u64, size: usize, purpose: Use) -> Checked<&mut [u8]> {
        let launch = self.launch;
        let (allocation, offset) = self.find(address)?;
        let cell = cell(&mut allocation.bytes, offset, size)?;
        if let Some(written) = &mut allocation.written {
            let (marks, wanted) =
                (&mut written[offset as usize / 8], (u8::MAX >> (8 - size)) << (offset % 8));
            if purpose == Use::Write {
                *marks |= wanted;
            } else if *marks & wanted != wanted {
                return Err(UNWRITTEN);
            }
        }
        let other_use = match purpose {
            Use::Read => return Ok(cell),
            Use::CachedRead => {
                allocation.cached_in = launch;
                allocation.written_in
            }
            Use::Write | Use::Atomic => {
                allocation.written_in = launch;
                allocation.cached_in
            }
        };
        if other_use == launch {
            return Err("is in a buffer that this launch both writes and takes for read-only");
        }
        Ok(cell)
    }

    /// Bytes that the host reads.
    pub fn read(&mut self, address: u64, size: usize) -> Checked<&[u8]> {
        let (allocation, offset) = self.find(address)?;
        let bytes = cell(&mut allocation.bytes, offset, size)?;
        let is_written =
            |marks: &MmapMut| span(offset, size).all(|byte| marks[byte / 8] >> (byte % 8) & 1 != 0);
        if allocation.written.as_ref().is_none_or(is_written) { Ok(bytes) } else { Err(UNWRITTEN) }
    }

    /// Bytes that the host is about to write.
    pub fn write(&mut self, address: u64, size: usize) -> Checked<&mut [u8]> {
        let (allocation, offset) = self.find(address)?;
        let whole = size == allocation.bytes.len();
        let bytes = cell(&mut allocation.bytes, offset, size)?;
        if whole {
            allocation.written = None;
        } else if let Some(marks) = &mut allocation.written {
            span(offset, size).for_each(|byte| marks[byte / 8] |= 1 << (byte % 8));
        }
        Ok(bytes)
    }

    pub fn fill(&mut self, address: u64, size: usize, value: u8) -> Checked<()> {
        // Mapping anew leaves a huge buffer untouched.
        const HUGE: usize = 1 << 26;
        self.write(address, size)?;
        let (allocation, offset) = self.find(address)?;
        if value == 0 && size >= HUGE && size == allocation.bytes.len() {
            allocation.bytes = untouched(size).ok_or("needs more memory than the host has")?;
        } else {
            allocation.bytes[span(offset, size)].fill(value);
        }
        Ok(())
    }
}

fn span(offset: u64, size: usize) -> Range<usize> {
    offset as usize..offset as usize + size
}

/// The distinct 32-byte sectors of one access of a warp.
pub struct Sectors {
    seen: [u64; LANES],
    count: usize,
    last: u64,
    /// A bit for a hash of each sector, which spares most searches of `seen`.
    filter: [u64; 4],
}

impl Sectors {
    pub const BYTES: u64 = 32;

    pub fn new() -> Self {
        Self { seen: [0; LANES], count: 0, last: u64::MAX, filter: [0; 4] }
    }

    #[inline(always)]
    pub fn touch(&mut self, address: u64) {
        let sector = address / Self::BYTES;
        if std::mem::replace(&mut self.last, sector) == sector {
            return;
        }
        let hash = sector.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
        let (word, bit) = (&mut self.filter[hash as usize / 64], 1 << (hash % 64));
        if *word & bit == 0 || !self.seen[..self.count].contains(&sector) {
            *word |= bit;
            self.seen[self.count] = sector;
            self.count += 1;
        }
    }

    pub fn count(&self) -> u64 {
        self.count as u64
    }
}
