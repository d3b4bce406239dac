//! Sets of states, numbered in the order of their arrival.
//!
//! A look-up is three dependent cache misses. The index is a table of our own so that each can be
//! prefetched, and so that one thread can add sets while the others look.

use std::hash::BuildHasher;
use std::hint::select_unpredictable;
use std::ops::Range;

use foldhash::fast::RandomState;
use kernels_gpu::{Slice, SliceMut};

use crate::run::{Array, Tail};
use crate::{Result, Run};

const FIRST_SLOTS: usize = 1 << 6;
const SMALL_SLOTS: usize = 1 << 19;

/// The slots in the piece of work that a thread takes.
const CHUNK: usize = 1 << 14;

/// The slots that a guess looks at.
const GUESSES: usize = 3;

/// Sets of up to so many words are compared without a branch.
const SHORT: usize = 8;
static MASKS: [u64; 2 * SHORT] = [!0, !0, !0, !0, !0, !0, !0, !0, 0, 0, 0, 0, 0, 0, 0, 0];

pub(super) struct Subsets {
    /// The sets one after another.
    pub words: Array<u64>,
    /// Where each set starts, and where the last ends.
    pub bounds: Array<u64>,
    /// By linear probing: a set's hash above its id plus one, or 0. At most half are taken.
    slots: Array<u64>,
    seed: u64,
}

/// The sets that were there at some moment. The slots may tell of later ones too.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    words: &'a [u64],
    bounds: &'a [u64],
    slots: SliceMut<'a, u64>,
    seed: u64,
}

/// Adds sets, as far as there is room.
pub(super) struct Adder<'a> {
    words: Tail<'a, u64>,
    bounds: Tail<'a, u64>,
    slots: SliceMut<'a, u64>,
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
        &self.words[span(&self.bounds, id)]
    }

    pub fn split(&mut self) -> (Known<'_>, Adder<'_>) {
        let (slots, seed) = (SliceMut::new(&mut self.slots), self.seed);
        let (words, more_words) = Tail::split_off(&mut self.words);
        let (bounds, more_bounds) = Tail::split_off(&mut self.bounds);
        let adder = Adder { words: more_words, bounds: more_bounds, slots, seed };
        (Known { words, bounds, slots, seed }, adder)
    }

    /// The bytes that [`Self::grow_index`] would ask for.
    pub fn index_growth(&self, sets: usize) -> usize {
        let slots = (2 * (self.len() + sets)).next_power_of_two();
        match slots {
            _ if slots <= self.slots.len() => 0,
            // Moving the entries takes time, so a small index skips every other size.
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
        let old = std::mem::replace(&mut self.slots, run.table(slots)?);
        let index = self.split().0;
        run.for_each(old.chunks(CHUNK), |entries| {
            for &entry in entries.iter().filter(|&&entry| entry != 0) {
                let free_slot = || index.probe((entry >> 32) as u32, |_| false);
                while index.slots.compare_and_swap(free_slot(), 0, entry) != 0 {}
            }
        })
    }
}

/// Where the words of set `id` lie.
#[inline(always)]
fn span(bounds: &[u64], id: u32) -> Range<usize> {
    bounds[id as usize] as usize..bounds[id as usize + 1] as usize
}

impl<'a> Known<'a> {
    #[inline(always)]
    pub fn get(&self, id: u32) -> &'a [u64] {
        &self.words[span(self.bounds, id)]
    }

    /// A set's hash is the wrapping sum of this over its words.
    #[inline(always)]
    pub fn hash_word(&self, word: u64) -> u32 {
        let product = u128::from(word ^ self.seed) * 0x9e37_79b9_7f4a_7c15;
        (((product >> 64) as u64 ^ product as u64).wrapping_mul(self.seed | 1) >> 32) as u32
    }

    #[inline(always)]
    pub fn prefetch_slot(&self, hash: u32) {
        self.slots.prefetch(self.home(hash));
        self.slots.prefetch(self.home(hash) + GUESSES - 1);
    }

    /// The id that a set of this `hash` is likely to have, or else 0. It prefetches its bounds.
    #[inline(always)]
    pub fn guess(&self, hash: u32) -> u32 {
        let mut found = 0;
        for step in 0..GUESSES {
            let held = self.slots.get((self.home(hash) + step) & (self.slots.len() - 1));
            found = select_unpredictable((held >> 32) as u32 == hash, held as u32, found);
        }
        let id = found.wrapping_sub(1);
        let id = select_unpredictable((id as usize) < self.bounds.len() - 1, id, 0);
        Slice::new(self.bounds).prefetch(id as usize);
        id
    }

    #[inline(always)]
    pub fn prefetch_words(&self, id: u32) {
        let (words, start) = (Slice::new(self.words), self.bounds[id as usize] as usize);
        words.prefetch(start);
        words.prefetch(start + SHORT - 1);
    }

    /// Whether set `id` is the first `len` of `words`.
    #[inline(always)]
    pub fn is(&self, id: u32, words: &[u64], len: usize) -> bool {
        let Range { start, end } = span(self.bounds, id);
        match (self.words[start..].first_chunk::<SHORT>(), words.first_chunk::<SHORT>()) {
            (Some(held), Some(sought)) if len <= SHORT => {
                let (masks, mut differences) = (&MASKS[SHORT - len..][..SHORT], 0);
                for place in 0..SHORT {
                    differences |= (held[place] ^ sought[place]) & masks[place];
                }
                differences | ((end - start) ^ len) as u64 == 0
            }
            _ => self.words[start..end] == words[..len],
        }
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(u64::from(hash) << 32) * self.slots.len() as u128) >> 64) as usize
    }

    /// The first slot for `hash` that is empty, or has that hash and an id that `fits`.
    #[inline(always)]
    fn probe(&self, hash: u32, fits: impl Fn(u32) -> bool) -> usize {
        let mut slot = self.home(hash);
        loop {
            let held = self.slots.get(slot);
            if held == 0 || (held >> 32) as u32 == hash && fits(held as u32 - 1) {
                return slot;
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }
}

impl Adder<'_> {
    pub fn has_room(&self, sets: usize, words: usize) -> bool {
        let slots = 2 * (self.bounds.items().len() - 1 + sets);
        sets <= self.bounds.room() && words <= self.words.room() && slots <= self.slots.len()
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u32) {
        self.known().prefetch_slot(hash);
    }

    /// The id of the set that is the first `len` of `words`, and whether it is new.
    #[inline(always)]
    pub fn add(&mut self, hash: u32, words: &[u64], len: usize) -> (u32, bool) {
        let known = self.known();
        let slot = known.probe(
            hash,
            #[inline(always)]
            |id| known.is(id, words, len),
        );
        if let Some(id) = (self.slots.get(slot) as u32).checked_sub(1) {
            return (id, false);
        }
        let id = known.bounds.len() - 1;
        self.words.extend_by_first(words, len);
        self.bounds.extend(&[self.words.items().len() as u64]);
        self.slots.set(slot, u64::from(hash) << 32 | (id as u64 + 1));
        (id as u32, true)
    }

    #[inline(always)]
    fn known(&self) -> Known<'_> {
        let Self { words, bounds, slots, seed } = self;
        Known { words: words.items(), bounds: bounds.items(), slots: *slots, seed: *seed }
    }
}
