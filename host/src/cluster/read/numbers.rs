//! An array of numbers that mostly have few bits.

use std::ops::Range;

use kernels_gpu::Word;

use crate::formats::Halves;
use crate::run::vectorised;
use crate::{Array, Result, Run};

/// The numbers in a thread's piece of work.
const CHUNK: usize = 1 << 14;

/// The low bits of a number.
pub(super) trait Low: Word + Into<u64> {
    const BITS: u32 = 8 * size_of::<Self>() as u32;
    fn of(number: u64) -> Self;
}

impl Low for u8 {
    #[inline(always)]
    fn of(number: u64) -> Self {
        number as u8
    }
}

impl Low for u32 {
    #[inline(always)]
    fn of(number: u64) -> Self {
        number as u32
    }
}

#[derive(Default)]
pub(super) struct Numbers<T> {
    pub low: Array<T>,
    /// The next 32 bits of each. It is empty until one has any.
    high: Array<u32>,
}

impl<T: Low> Numbers<T> {
    pub fn len(&self) -> usize {
        self.low.len()
    }

    pub fn has_only_low_bits(&self) -> bool {
        self.high.is_empty()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> u64 {
        self.low[index].into() | self.high.get(index).map_or(0, |&high| u64::from(high) << T::BITS)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = u64> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Appends numbers. If they have no `high` bits, that may be empty.
    #[inline(always)]
    pub fn extend(
        &mut self,
        run: &Run,
        low: impl ExactSizeIterator<Item = T>,
        high: impl ExactSizeIterator<Item = u32>,
    ) -> Result<()> {
        let held = self.len();
        self.low.make_room(run, low.len())?;
        self.low.extend(low);
        if high.len() > 0 || !self.high.is_empty() {
            self.high.make_room(run, self.low.len() - self.high.len())?;
            self.high.resize(held, 0);
            self.high.extend(high);
            self.high.resize(self.low.len(), 0);
        }
        Ok(())
    }

    pub fn copy_within(&mut self, from: Range<usize>, to: usize) {
        if !self.high.is_empty() {
            self.high.copy_within(from.clone(), to);
        }
        self.low.copy_within(from, to);
    }

    pub fn truncate(&mut self, len: usize) {
        self.low.truncate(len);
        self.high.truncate(len);
    }

    /// Replaces each number by what `change` makes of it, which must need no more room.
    pub fn update(&mut self, run: &Run, change: impl Fn(u64) -> u64 + Sync) -> Result<()> {
        if self.high.is_empty() {
            return run.for_each(self.low.chunks_mut(CHUNK), |lows| {
                // The ghosts' numbers need the processor's count of bits.
                vectorised(
                    #[inline(always)]
                    || lows.iter_mut().for_each(|low| *low = T::of(change((*low).into()))),
                )
            });
        }
        run.for_each(
            self.low.chunks_mut(CHUNK).zip(self.high.chunks_mut(CHUNK)),
            |(lows, highs)| {
                for (low, high) in lows.iter_mut().zip(highs) {
                    let number = change((*low).into() | u64::from(*high) << T::BITS);
                    (*low, *high) = (T::of(number), (number >> T::BITS) as u32);
                }
            },
        )
    }
}

impl Numbers<u32> {
    /// Appends `states`, but for the first so many.
    pub fn append(&mut self, run: &Run, states: Halves, skipped: usize) -> Result<()> {
        let high = states.high.get(skipped..).unwrap_or_default();
        self.extend(run, states.low[skipped..].iter().copied(), high.iter().copied())
    }
}
