//! Sets of states, numbered in the order of their arrival.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

pub(super) struct Subsets {
    /// The sets one after another, each sorted.
    pub members: Vec<u32>,
    /// Where each set starts, and where the last ends.
    pub bounds: Vec<usize>,
    /// The hash is kept so that growing the table need not read the sets.
    index: HashTable<Entry>,
    hasher: RandomState,
}

struct Entry {
    hash: u32,
    id: u32,
}

/// The table wants good bits at both ends.
fn spread(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

impl Subsets {
    pub fn new() -> Self {
        let (index, hasher) = Default::default();
        Self { members: Vec::new(), bounds: vec![0], index, hasher }
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub fn get(&self, id: usize) -> &[u32] {
        &self.members[self.bounds[id]..self.bounds[id + 1]]
    }

    /// How many of the sets `ids` it takes to have so many `members` in all.
    pub fn how_many_fit(&self, ids: &[u32], members: usize) -> usize {
        let mut taken = 0;
        let fills = |&id: &u32| {
            taken += self.get(id as usize).len();
            taken >= members
        };
        ids.iter().position(fills).map_or(ids.len(), |last| last + 1)
    }

    #[inline]
    pub fn hash(&self, set: &[u32]) -> u32 {
        self.hasher.hash_one(set) as u32
    }

    #[inline]
    pub fn find(&self, hash: u32, set: &[u32]) -> Option<u32> {
        let is_it = |entry: &Entry| entry.hash == hash && self.get(entry.id as usize) == set;
        self.index.find(spread(hash), is_it).map(|entry| entry.id)
    }

    /// Adds a set that is not here yet.
    #[inline]
    pub fn push(&mut self, hash: u32, set: &[u32]) -> u32 {
        let id = self.len() as u32;
        self.members.extend_from_slice(set);
        self.bounds.push(self.members.len());
        self.index.insert_unique(spread(hash), Entry { hash, id }, |entry| spread(entry.hash));
        id
    }

    /// The bytes that the index will ask for if so many `sets` are added.
    pub fn index_growth(&self, sets: usize) -> usize {
        let indexed = self.index.len() + sets;
        let slots = (indexed * 8 / 7).next_power_of_two();
        if indexed > self.index.capacity() { slots * (size_of::<Entry>() + 1) } else { 0 }
    }
}
