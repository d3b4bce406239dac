//! A lock-free set of 64-bit keys, by open addressing with linear probing.
//!
//! A slot changes once, from empty to its key, by one compare-and-swap. Threads that insert the
//! same key walk the same slots, so exactly one of them finds it new.

use core::ops::Range;

use crate::{mix, Kernel, Slice, SliceMut};

/// What an empty slot holds, so that zeroed memory is an empty table. It is not a key.
pub const EMPTY: u64 = 0;

/// After this many taken slots a table counts as full, and the host grows it.
const MAX_PROBES: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Insertion {
    /// This call put the key in that slot.
    New(usize),
    /// The key was in that slot already.
    Found(usize),
    Full,
}

/// The table may have any number of slots above zero.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Table<'a> {
    pub slots: SliceMut<'a, u64>,
}

impl Table<'_> {
    /// The first slot to try. It grows with the hash, so growing a table writes almost in order.
    #[inline(always)]
    pub fn home(&self, key: u64) -> usize {
        ((u128::from(mix(key)) * self.slots.len() as u128) >> 64) as usize
    }

    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        self.slots.prefetch(self.home(key));
    }

    #[inline(always)]
    pub fn insert(&self, key: u64) -> Insertion {
        self.insert_at(self.home(key), key)
    }

    /// [`Self::insert`], for a caller that has the key's home at hand.
    #[inline(always)]
    pub fn insert_at(&self, home: usize, key: u64) -> Insertion {
        self.probe(home, key, MAX_PROBES)
    }

    /// [`Self::insert`], but it gives up only if every slot is taken.
    #[inline(always)]
    pub fn insert_anywhere(&self, key: u64) -> Insertion {
        self.probe(self.home(key), key, self.slots.len())
    }

    #[inline(always)]
    fn probe(&self, mut slot: usize, key: u64, probes: usize) -> Insertion {
        for _ in 0..probes {
            let mut held = self.slots.get(slot);
            if held == EMPTY {
                held = self.slots.compare_and_swap(slot, EMPTY, key);
                if held == EMPTY {
                    return Insertion::New(slot);
                }
            }
            if held == key {
                return Insertion::Found(slot);
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        Insertion::Full
    }
}

/// Thread `i` moves the key in `old[i]` to `new`, and sets `full[0]` if it finds no room.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Rehash<'a> {
    pub old: Slice<'a, u64>,
    pub new: Table<'a>,
    pub full: SliceMut<'a, u32>,
}

entry!(rehash, Rehash);

impl Kernel for Rehash<'_> {
    #[inline(always)]
    fn run(&self, index: usize) {
        let key = self.old.get(index);
        if key != EMPTY && self.new.insert_anywhere(key) == Insertion::Full {
            self.full.set(0, 1);
        }
    }

    /// Gathers the keys first, since no branch on an empty slot could be predicted.
    #[inline(always)]
    fn run_range(&self, indices: Range<usize>) {
        const RUN: usize = 256;
        let (mut keys, mut homes) = ([EMPTY; RUN], [0; RUN]);
        for first in indices.clone().step_by(RUN) {
            let mut count = 0;
            for index in first..indices.end.min(first + RUN) {
                let key = self.old.get(index);
                keys[count % RUN] = key;
                count += (key != EMPTY) as usize;
            }
            for (home, &key) in homes.iter_mut().zip(&keys[..count]) {
                *home = self.new.home(key);
            }
            for (&home, &key) in homes.iter().zip(&keys[..count]) {
                // A look before the swap would have the system map each new page twice.
                if self.new.slots.compare_and_swap(home, EMPTY, key) != EMPTY
                    && self.new.probe(home, key, self.new.slots.len()) == Insertion::Full
                {
                    self.full.set(0, 1);
                }
            }
        }
    }
}
