//! A ring of 64-bit items. Positions count from the start of the search and never wrap.

use crate::{Kernel, SliceMut};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Queue<'a> {
    /// A power of two of them.
    pub cells: SliceMut<'a, u64>,
}

impl Queue<'_> {
    #[inline(always)]
    pub fn get(&self, position: u64) -> u64 {
        self.cells.get(position as usize & (self.cells.len() - 1))
    }

    #[inline(always)]
    pub fn set(&self, position: u64, item: u64) {
        self.cells.set(position as usize & (self.cells.len() - 1), item);
    }
}

/// Thread `i` copies the item at position `start + i`, which has a cell of its own in `new`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Requeue<'a> {
    pub old: Queue<'a>,
    pub new: Queue<'a>,
    pub start: u64,
}

entry!(compare_requeue, Requeue);

impl Kernel for Requeue<'_> {
    #[inline(always)]
    fn run(&self, index: usize) {
        let position = self.start + index as u64;
        self.new.set(position, self.old.get(position));
    }
}
