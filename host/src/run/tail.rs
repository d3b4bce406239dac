//! Lets one thread add to a vector while others read the items that it had.

/// The end of a vector, which can grow only within its capacity.
pub(crate) struct Tail<'a, T>(&'a mut Vec<T>);

impl<'a, T: Copy> Tail<'a, T> {
    /// The items so far, and the means to add more.
    pub fn split_off(items: &'a mut Vec<T>) -> (&'a [T], Self) {
        // SAFETY: the vector stays borrowed, and no method here moves it or writes these items.
        (unsafe { std::slice::from_raw_parts(items.as_ptr(), items.len()) }, Self(items))
    }

    /// All items, old and new.
    #[inline(always)]
    pub fn items(&self) -> &[T] {
        self.0
    }

    #[inline(always)]
    pub fn room(&self) -> usize {
        self.0.capacity() - self.0.len()
    }

    /// Panics unless there is room.
    #[inline(always)]
    pub fn extend(&mut self, items: &[T]) {
        assert!(items.len() <= self.room(), "a vector that is being read must not move");
        self.0.extend_from_slice(items);
    }

    /// [`Self::extend`] by the first `len` of `items`. A few are copied without a loop or a call.
    #[inline(always)]
    pub fn extend_by_first(&mut self, items: &[T], len: usize) {
        const FEW: usize = 8;
        match items.first_chunk::<FEW>() {
            Some(few) if len <= FEW && FEW <= self.room() => {
                let end = self.0.len() + len;
                self.extend(few);
                self.0.truncate(end);
            }
            _ => self.extend(&items[..len]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic = "must not move"]
    fn it_grows_beside_its_readers_but_never_past_its_capacity() {
        let mut items = Vec::with_capacity(20);
        items.extend([1, 2]);
        let (old, mut tail) = Tail::split_off(&mut items);
        tail.extend_by_first(&[3; 9], 2);
        assert_eq!((old, tail.items()), (&[1, 2][..], &[1, 2, 3, 3][..]));
        tail.extend(&vec![0; tail.room() + 1]);
    }
}
