//! Sets of states, numbered in the order of their arrival.
//!
//! A look-up is three dependent cache misses. The index is a table of our own so that each can be
//! prefetched.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use kernels_gpu::Slice;

use crate::run::Array;
use crate::{Result, Run};

const FIRST_SLOTS: usize = 1 << 6;
const SMALL_SLOTS: usize = 1 << 19;

/// How many look-ups lie between the prefetches for one set.
const AHEAD: usize = 8;

pub(super) struct Subsets {
    /// The sets one after another.
    pub words: Array<u64>,
    /// Where each set starts, and where the last ends.
    pub bounds: Array<u64>,
    /// By linear probing: a set's hash above its id plus one, or 0. At most half are taken.
    slots: Array<u64>,
    seed: u64,
}

impl Subsets {
    pub fn new() -> Self {
        let (slots, seed) = (vec![0; FIRST_SLOTS].into(), RandomState::default().hash_one(0));
        Self { words: Array::default(), bounds: vec![0].into(), slots, seed }
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[u64] {
        &self.words[self.bounds[id as usize] as usize..self.bounds[id as usize + 1] as usize]
    }

    /// A set's hash is the wrapping sum of this over its words.
    #[inline(always)]
    pub fn hash_word(&self, word: u64) -> u32 {
        kernels_gpu::mix(word ^ self.seed) as u32
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 32) as usize
    }

    /// The first slot from `slot` on that is empty or `fits`.
    #[inline(always)]
    fn probe(&self, mut slot: usize, fits: impl Fn(u64) -> bool) -> usize {
        while self.slots[slot] != 0 && !fits(self.slots[slot]) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// Prepares the look-ups that are coming. `hash_after(k)` is the hash of the k-th from now.
    #[inline(always)]
    pub fn prefetch(&self, hash_after: impl Fn(usize) -> Option<u32>) {
        let Some([soon, later, last]) = hash_after(3 * AHEAD)
            .and_then(|last| Some([hash_after(AHEAD)?, hash_after(2 * AHEAD)?, last]))
        else {
            return;
        };
        let likely_id = |hash| {
            let held = self.slots[self.home(hash)];
            if (held >> 32) as u32 == hash { (held as u32).saturating_sub(1) as usize } else { 0 }
        };
        Slice::new(&self.slots).prefetch(self.home(last));
        Slice::new(&self.bounds).prefetch(likely_id(later));
        Slice::new(&self.words).prefetch(self.bounds[likely_id(soon)] as usize);
    }

    /// [`Self::prefetch`] for a set that is likely to be new.
    #[inline(always)]
    pub fn prefetch_slot(&self, hash: u32) {
        Slice::new(&self.slots).prefetch(self.home(hash));
    }

    /// The set's id, or else the slot for it.
    #[inline(always)]
    pub fn find(&self, hash: u32, set: &[u64]) -> std::result::Result<u32, usize> {
        // A loop, since a call of `memcmp` costs more than a few words.
        let is_it = |held: u64| {
            (held >> 32) as u32 == hash && {
                let other = self.get(held as u32 - 1);
                other.len() == set.len() && other.iter().zip(set).all(|(left, right)| left == right)
            }
        };
        let slot = self.probe(self.home(hash), is_it);
        (self.slots[slot] as u32).checked_sub(1).ok_or(slot)
    }

    /// Adds a set at the slot that [`Self::find`] gave. There must be room for it.
    #[inline(always)]
    pub fn push(&mut self, slot: usize, hash: u32, set: &[u64]) -> u32 {
        self.words.extend_from_slice(set);
        self.bounds.push(self.words.len() as u64);
        self.slots[slot] = u64::from(hash) << 32 | self.len() as u64;
        self.len() as u32 - 1
    }

    /// The bytes that [`Self::grow_index`] would ask for.
    pub fn index_growth(&self, sets: usize) -> usize {
        let slots = (2 * (self.len() + sets)).next_power_of_two();
        match slots {
            _ if slots <= self.slots.len() => 0,
            // One thread moves the entries, so a small index skips every other size.
            ..=SMALL_SLOTS => 2 * slots * size_of::<u64>(),
            _ => slots * size_of::<u64>(),
        }
    }

    /// Makes room in the index for so many more `sets`.
    pub fn grow_index(&mut self, run: &Run, sets: usize) -> Result<()> {
        let slots = self.index_growth(sets) / size_of::<u64>();
        if slots == 0 {
            return Ok(());
        }
        let old = std::mem::replace(&mut self.slots, run.zeroed(slots)?);
        for (step, &entry) in old.iter().enumerate() {
            if entry != 0 {
                let slot = self.probe(self.home((entry >> 32) as u32), |_| false);
                self.slots[slot] = entry;
            }
            run.check_cancelled_at(step)?;
        }
        Ok(())
    }
}
