//! An array of numbers that mostly have few bits.

use std::ops::Range;

use kernels_gpu::Word;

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

    /// Appends `numbers`, none of which is above `largest`.
    #[inline(always)]
    pub fn extend(
        &mut self,
        run: &Run,
        numbers: impl ExactSizeIterator<Item = u64> + Clone,
        largest: u64,
    ) -> Result<()> {
        if largest >> T::BITS != 0 || !self.high.is_empty() {
            let more = self.low.len() - self.high.len() + numbers.len();
            self.high.make_room(run, more)?;
            self.high.resize(self.low.len(), 0);
            self.high.extend(numbers.clone().map(|number| (number >> T::BITS) as u32));
        }
        self.low.make_room(run, numbers.len())?;
        self.low.extend(numbers.map(T::of));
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
            return run.update(&mut self.low, |_, low| T::of(change(low.into())));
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
