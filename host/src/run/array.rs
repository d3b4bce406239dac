//! Large arrays, which lie on huge pages and hold a share of their run's budget.

use std::fmt::{self, Debug};
use std::ops::{Deref, DerefMut};

use kernels_gpu::Word;

use super::{Run, Share, machine};
use crate::Result;

/// Arrays of this size gain from huge pages, which spare most page faults and TLB misses.
const HUGE_PAGE: usize = 2 << 20;

const SMALL_PAGE: usize = 4 << 10;

const UNNAMED: &str = "the next step";

/// A vector whose capacity counts against a run. Grow it with [`Self::make_room`]: what the
/// vector takes by itself counts only after [`Self::recount`].
pub(crate) struct Array<T> {
    items: Vec<T>,
    share: Share,
}

impl Run {
    /// An array of zeros, whose pages are mapped when they are first written.
    pub fn zeroed<T: Word>(&self, len: usize) -> Result<Array<T>> {
        self.allocate(len, || vec![T::default(); len])
    }

    /// An array of zeros, all over which cells are read before they are written. Its pages are mapped
    /// at once, since one that is first read is mapped twice, and that interrupts every thread.
    pub fn table<T: Word>(&self, len: usize) -> Result<Array<T>> {
        let mut cells = self.zeroed(len)?;
        self.for_each(cells.chunks_mut(HUGE_PAGE / size_of::<T>()), |chunk| {
            let pages = chunk.iter_mut().step_by(SMALL_PAGE / size_of::<T>());
            pages.for_each(|cell| *cell = T::default());
        })?;
        Ok(cells)
    }

    /// An empty array with room for `capacity` items.
    pub fn with_capacity<T>(&self, capacity: usize) -> Result<Array<T>> {
        self.allocate(capacity, || Vec::with_capacity(capacity))
    }

    /// An array of one value. All threads write it, and so map its pages.
    pub fn filled<T: Word>(&self, len: usize, value: T) -> Result<Array<T>> {
        let mut cells = self.zeroed(len)?;
        self.for_each(cells.chunks_mut(HUGE_PAGE / size_of::<T>()), |chunk| chunk.fill(value))?;
        Ok(cells)
    }

    /// The array of each index's `value`, worked out on all threads.
    pub fn tabulate<T: Word>(
        &self,
        len: usize,
        value: impl Fn(usize) -> T + Sync,
    ) -> Result<Array<T>> {
        let mut cells = self.zeroed(len)?;
        self.update(&mut cells, |index, _| value(index))?;
        Ok(cells)
    }

    /// Makes room for so many more items in each array. If any must grow, or `other_bytes` are about
    /// to be taken, all that could then be written without a further check must fit.
    pub fn grow_together(
        &self,
        wishes: &mut [(&mut dyn Growing, usize)],
        other_bytes: usize,
        what: impl FnOnce() -> String,
    ) -> Result<()> {
        if other_bytes > 0 || wishes.iter().any(|(array, more)| array.growth(*more) > 0) {
            // The process shows only the pages that are written, while a share has them all.
            let unwritten = |array: &dyn Growing| match self.settings.owns_process {
                true => array.spare_bytes(),
                false => 0,
            };
            let needs =
                wishes.iter().map(|(array, more)| array.growth(*more) + unwritten(&**array));
            self.check_memory(needs.sum::<u128>() + other_bytes as u128, &what())?;
            wishes.iter_mut().for_each(|(array, more)| array.grow(self, *more));
        }
        Ok(())
    }

    fn allocate<T>(&self, len: usize, make: impl FnOnce() -> Vec<T>) -> Result<Array<T>> {
        let share = self.hold(len as u128 * size_of::<T>() as u128, UNNAMED)?;
        let array = Array { items: make(), share };
        array.prefer_huge_pages();
        Ok(array)
    }
}

impl<T> Array<T> {
    /// An empty one with room for `capacity` items, which its owner accounts for.
    pub fn uncounted(capacity: usize) -> Self {
        let array = Self::from(Vec::with_capacity(capacity));
        array.prefer_huge_pages();
        array
    }

    /// How many more items fit.
    #[inline]
    pub fn room(&self) -> usize {
        self.capacity() - self.len()
    }

    /// Makes room for `more` items, and some to spare, if that fits.
    #[inline]
    pub fn make_room(&mut self, run: &Run, more: usize) -> Result<()> {
        if self.room() >= more {
            return Ok(());
        }
        run.grow_together(&mut [(self, more)], 0, || UNNAMED.into())
    }

    /// Gives scratch space at least `len` items.
    #[inline(always)]
    pub fn lengthen(&mut self, run: &Run, len: usize) -> Result<()>
    where
        T: Clone + Default,
    {
        if len > self.len() {
            self.make_room(run, len - self.len())?;
            self.resize(len, T::default());
        }
        Ok(())
    }

    /// Has `run` count the array at the size that it has now.
    pub fn recount(&mut self, run: &Run) {
        self.share.set(run, self.items.capacity() * size_of::<T>());
    }

    /// The vector, which no run counts any more.
    #[cfg_attr(not(cuda), allow(dead_code))]
    pub fn into_vec(self) -> Vec<T> {
        self.items
    }

    /// The capacity for `more` items and some to spare. A small array doubles. A large one grows by
    /// a quarter, so that it can come near the limit.
    fn grown_capacity(&self, more: usize) -> u128 {
        let (len, huge_page) = (self.len(), HUGE_PAGE.div_ceil(size_of::<T>()));
        let capacity = (len + len.min(32 * huge_page).max(len / 4)) as u128 + more as u128;
        // Clearing a huge page costs as much as faults on a sixteenth of its small ones.
        capacity.next_multiple_of(if len >= huge_page / 16 { huge_page as u128 } else { 1 })
    }

    fn prefer_huge_pages(&self) {
        let bytes = self.capacity() * size_of::<T>();
        if bytes >= HUGE_PAGE {
            machine::advise_huge_pages(self.as_ptr() as usize, bytes);
        }
    }
}

/// An array that grows with others, towards a size that nobody knows.
pub(crate) trait Growing {
    /// The bytes that are reserved but unwritten.
    fn spare_bytes(&self) -> u128;
    /// The bytes that [`Self::grow`] would add.
    fn growth(&self, more: usize) -> u128;
    fn grow(&mut self, run: &Run, more: usize);
}

impl<T> Growing for Array<T> {
    fn spare_bytes(&self) -> u128 {
        (self.room() * size_of::<T>()) as u128
    }

    fn growth(&self, more: usize) -> u128 {
        if self.room() >= more {
            return 0;
        }
        (self.grown_capacity(more) - self.capacity() as u128) * size_of::<T>() as u128
    }

    fn grow(&mut self, run: &Run, more: usize) {
        if self.growth(more) > 0 {
            let room = self.grown_capacity(more) as usize - self.len();
            self.reserve_exact(room);
            self.prefer_huge_pages();
            self.recount(run);
        }
    }
}

impl<T> Deref for Array<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<T> DerefMut for Array<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}

/// One that no run counts: it is small, or the caller's.
impl<T> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, share: Share::default() }
    }
}

impl<T> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T: Clone> Clone for Array<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::uncounted(self.len());
        copy.extend_from_slice(self);
        copy
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: Debug> Debug for Array<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.items.fmt(out)
    }
}

impl<T: PartialEq> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        self.items == other.items
    }
}

impl<T: Eq> Eq for Array<T> {}
