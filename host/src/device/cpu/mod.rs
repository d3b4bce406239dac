//! The CPU as a device: buffers are vectors, and kernels run in chunks on rayon's threads.

mod primitives;
#[allow(unsafe_code)]
mod vector;

use std::ops::Range;

use kernels_gpu::{Kernel, Slice, SliceMut, Word};
use rayon::prelude::*;

use super::{Buffer, Device, View};
use crate::{Engine, Result, memory};

/// Memory accesses in a chunk: enough to hide the hand-over to another thread.
const CHUNK_COST: usize = 1 << 14;

pub(crate) struct Cpu<'a> {
    engine: &'a Engine,
}

impl<'a> Cpu<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        Self { engine }
    }
}

impl<T: Word> View<T> for Vec<T> {
    fn slice(&self) -> Slice<'_, T> {
        Slice::new(self)
    }
}

impl<T: Word> View<T> for &[T] {
    fn slice(&self) -> Slice<'_, T> {
        Slice::new(self)
    }
}

impl<T: Word> Buffer<T> for Vec<T> {
    fn slice_mut(&mut self) -> SliceMut<'_, T> {
        SliceMut::new(self)
    }
}

impl Device for Cpu<'_> {
    type Buffer<T: Word> = Vec<T>;
    type Shared<'a, T: Word> = &'a [T];

    const IS_GPU: bool = false;

    fn check_memory(&self, bytes: u128, what: &str) -> Result<()> {
        self.engine.check_memory(bytes, what)
    }

    fn zeroed<T: Word>(&self, len: usize) -> Result<Vec<T>> {
        self.check_memory(len as u128 * size_of::<T>() as u128, "the next step")?;
        Ok(memory::zeroed(len))
    }

    fn share<'a, T: Word>(&self, cells: &'a [T]) -> Result<&'a [T]> {
        Ok(cells)
    }

    fn upload<T: Word>(&self, cells: Vec<T>) -> Result<Vec<T>> {
        Ok(cells)
    }

    fn download<T: Word>(&self, buffer: Vec<T>) -> Result<Vec<T>> {
        Ok(buffer)
    }

    fn read<T: Word>(&self, buffer: &Vec<T>, cells: Range<usize>) -> Result<Vec<T>> {
        Ok(buffer[cells].to_vec())
    }

    fn write<T: Word>(&self, buffer: &mut Vec<T>, start: usize, cells: &[T]) -> Result<()> {
        buffer[start..start + cells.len()].copy_from_slice(cells);
        Ok(())
    }

    fn launch<K: Kernel>(&self, count: usize, kernel: K) -> Result<()> {
        let chunk = (CHUNK_COST / kernel.cost().max(1)).max(1);
        if count <= chunk {
            vector::run_range(&kernel, 0..count);
        } else {
            (0..count.div_ceil(chunk)).into_par_iter().for_each(|index| {
                vector::run_range(&kernel, index * chunk..count.min((index + 1) * chunk));
            });
        }
        Ok(())
    }

    fn inclusive_scan(&self, cells: &mut Vec<u32>) -> Result<()> {
        primitives::inclusive_scan(cells);
        Ok(())
    }

    fn sort_pairs(&self, keys: &mut Vec<u64>, values: &mut Vec<u32>, key_bits: u32) -> Result<()> {
        primitives::sort_pairs(keys, values, key_bits);
        Ok(())
    }

    fn compact(&self, flags: &Vec<u32>) -> Result<Vec<u32>> {
        Ok(primitives::compact(flags))
    }
}
