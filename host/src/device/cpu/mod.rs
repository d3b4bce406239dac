//! The CPU as a device: buffers are arrays, and kernels run in chunks on the run's threads.

mod primitives;

use std::ops::Range;

use kernels_gpu::{Kernel, Slice, SliceMut, Word};

use super::{Buffer, Device, View};
use crate::run::vectorised;
use crate::{Array, Result, Run, parallel};

/// Memory accesses in a chunk: enough to hide the hand-over to another thread.
const CHUNK_COST: usize = 1 << 14;

pub(crate) struct Cpu<'a> {
    run: &'a Run,
}

impl<'a> Cpu<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self { run }
    }
}

impl<T: Word> View<T> for Array<T> {
    fn slice(&self) -> Slice<'_, T> {
        Slice::new(self)
    }
}

impl<T: Word> View<T> for &[T] {
    fn slice(&self) -> Slice<'_, T> {
        Slice::new(self)
    }
}

impl<T: Word> Buffer<T> for Array<T> {
    fn slice_mut(&mut self) -> SliceMut<'_, T> {
        SliceMut::new(self)
    }
}

impl Device for Cpu<'_> {
    type Buffer<T: Word> = Array<T>;
    type Shared<'a, T: Word> = &'a [T];

    const IS_GPU: bool = false;

    fn check_memory(&self, bytes: u128, what: &str) -> Result<()> {
        self.run.check_memory(bytes, what)
    }

    fn zeroed<T: Word>(&self, len: usize) -> Result<Array<T>> {
        self.run.zeroed(len)
    }

    fn table<T: Word>(&self, len: usize) -> Result<Array<T>> {
        self.run.table(len)
    }

    fn share<'a, T: Word>(&self, cells: &'a [T]) -> Result<&'a [T]> {
        Ok(cells)
    }

    fn upload<T: Word>(&self, cells: Array<T>) -> Result<Array<T>> {
        Ok(cells)
    }

    fn download<T: Word>(&self, buffer: Array<T>) -> Result<Array<T>> {
        Ok(buffer)
    }

    fn read<T: Word>(&self, buffer: &Array<T>, cells: Range<usize>) -> Result<Vec<T>> {
        Ok(buffer[cells].to_vec())
    }

    fn write<T: Word>(&self, buffer: &mut Array<T>, start: usize, cells: &[T]) -> Result<()> {
        buffer[start..start + cells.len()].copy_from_slice(cells);
        Ok(())
    }

    fn launch<K: Kernel>(&self, count: usize, kernel: K) -> Result<()> {
        let chunk = (CHUNK_COST / kernel.cost().max(1)).max(1);
        self.run.for_each(parallel::ranges(count, chunk), |part| {
            // A local copy stays in registers, whereas a store through a slice might change `kernel`.
            vectorised(
                #[inline(always)]
                || { kernel }.run_range(part),
            )
        })
    }

    fn inclusive_scan(&self, cells: &mut Array<u32>) -> Result<()> {
        primitives::inclusive_scan(self.run, cells)
    }

    fn sort_pairs(
        &self,
        keys: &mut Array<u64>,
        values: &mut Array<u32>,
        key_bits: u32,
    ) -> Result<()> {
        debug_assert!(keys.iter().all(|key| key.checked_shr(key_bits).unwrap_or(0) == 0));
        self.run.sort_pairs(keys, values)
    }

    fn compact(&self, flags: &Array<u32>) -> Result<Array<u32>> {
        primitives::compact(self.run, flags)
    }
}
