//! A kernel's views of device memory.
//!
//! The borrow checker keeps a [`Slice`] and a [`SliceMut`] off the same cells. The CPU checks
//! every index. The PTX checks none, and the simulator checks it instead.

use core::marker::PhantomData;
use core::ops::Range;

use crate::word::{prefetch, AtomicWord, Word};

#[inline(always)]
fn check(in_bounds: bool) {
    if cfg!(not(target_arch = "nvptx64")) {
        assert!(in_bounds, "a kernel reached outside its slice");
    }
}

/// Cells that no thread writes during the launch.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Slice<'a, T> {
    start: *const T,
    len: usize,
    borrow: PhantomData<&'a [T]>,
}

/// Cells that all threads may read and write. Races are defined: one of the writes wins.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct SliceMut<'a, T> {
    start: *mut T,
    len: usize,
    borrow: PhantomData<&'a [T]>,
}

macro_rules! view {
    ($view:ident, $pointer:ty, $load:ident) => {
        // SAFETY: the cells are either never written or only accessed atomically.
        unsafe impl<T: Word> Send for $view<'_, T> {}
        // SAFETY: as above.
        unsafe impl<T: Word> Sync for $view<'_, T> {}

        impl<T: Word> $view<'_, T> {
            /// # Safety
            /// The cells must be borrowed as this type says for its lifetime, and only the device
            /// that owns them may access them through it.
            #[inline(always)]
            pub unsafe fn from_raw_parts(start: $pointer, len: usize) -> Self {
                Self { start, len, borrow: PhantomData }
            }

            #[inline(always)]
            pub fn as_ptr(self) -> $pointer {
                self.start
            }

            #[inline(always)]
            pub fn len(self) -> usize {
                self.len
            }

            #[inline(always)]
            pub fn is_empty(self) -> bool {
                self.len == 0
            }

            /// The view of some of the cells.
            #[inline(always)]
            pub fn part(self, cells: Range<usize>) -> Self {
                check(cells.start <= cells.end && cells.end <= self.len);
                Self {
                    start: self.start.wrapping_add(cells.start),
                    len: cells.end - cells.start,
                    ..self
                }
            }

            #[inline(always)]
            fn cell(self, index: usize) -> $pointer {
                check(index < self.len);
                self.start.wrapping_add(index)
            }

            #[inline(always)]
            pub fn get(self, index: usize) -> T {
                // SAFETY: `cell` is inside the borrowed memory.
                unsafe { T::$load(self.cell(index)) }
            }

            /// Hints that a cell will be needed soon. The index may be out of bounds.
            #[inline(always)]
            pub fn prefetch(self, index: usize) {
                prefetch(self.start.wrapping_add(index));
            }
        }

        impl<'a> $view<'a, u32> {
            /// The same memory as twice the cells. A launch must use only one of the two views.
            #[inline(always)]
            pub(crate) fn halves(self) -> $view<'a, u16> {
                $view { start: self.start.cast(), len: 2 * self.len, borrow: PhantomData }
            }
        }
    };
}

view!(Slice, *const T, load_constant);
view!(SliceMut, *mut T, load);

impl<'a, T: Word> Slice<'a, T> {
    /// A view of host memory, for the CPU.
    #[inline(always)]
    pub fn new(cells: &'a [T]) -> Self {
        Self { start: cells.as_ptr(), len: cells.len(), borrow: PhantomData }
    }

    /// The cells, for code that only the CPU runs.
    #[inline(always)]
    pub(crate) fn on_cpu(self) -> &'a [T] {
        // SAFETY: the cells are borrowed, and nothing writes them.
        unsafe { core::slice::from_raw_parts(self.start, self.len) }
    }
}

impl<'a, T: Word> SliceMut<'a, T> {
    /// A view of host memory, for the CPU.
    #[inline(always)]
    pub fn new(cells: &'a mut [T]) -> Self {
        // An atomic needs all of its size, where a 32-bit system asks only 4 bytes of a `u64`.
        let offset = cells.as_ptr() as usize & (core::mem::size_of::<T>() - 1);
        assert!(offset == 0 || cells.is_empty(), "cells that threads share must be aligned");
        Self { start: cells.as_mut_ptr(), len: cells.len(), borrow: PhantomData }
    }

    #[inline(always)]
    pub fn set(self, index: usize, value: T) {
        // SAFETY: `cell` is inside the borrowed memory, which is only accessed atomically.
        unsafe { T::store(self.cell(index), value) }
    }

    /// Sets all cells on the CPU, with vector instructions.
    ///
    /// # Safety
    /// No other thread may touch them during the launch.
    #[inline(always)]
    pub(crate) unsafe fn copy_from(self, values: &[T]) {
        core::slice::from_raw_parts_mut(self.start, self.len).copy_from_slice(values);
    }
}

macro_rules! atomics {
    ($($operation:ident($($argument:ident),*)),*) => {
        /// Atomic operations, which return the old value.
        impl<T: AtomicWord> SliceMut<'_, T> {$(
            #[inline(always)]
            pub fn $operation(self, index: usize, $($argument: T),*) -> T {
                // SAFETY: `cell` is inside the borrowed memory, which is only accessed atomically.
                unsafe { T::$operation(self.cell(index), $($argument),*) }
            }
        )*}
    };
}

atomics!(
    compare_and_swap(expected, value),
    fetch_add(value),
    fetch_min(value),
    fetch_max(value),
    fetch_or(value)
);
