//! Numbers for texts.

use std::hash::BuildHasher;

use hashbrown::HashTable;

/// Numbers texts in the order in which they first appear.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    texts: Vec<Box<str>>,
    ids: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.texts.len()
    }

    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<u32> {
        self.ids
            .find(self.hasher.hash_one(text), |&id| self.texts[id as usize].as_bytes() == text)
            .copied()
    }

    pub fn intern(&mut self, text: &str) -> u32 {
        self.find(text.as_bytes()).unwrap_or_else(|| {
            let id = self.texts.len() as u32;
            self.texts.push(text.into());
            let hash = |&id: &u32| self.hasher.hash_one(self.texts[id as usize].as_bytes());
            self.ids.insert_unique(hash(&id), id, hash);
            id
        })
    }

    pub fn clear(&mut self) {
        self.texts.clear();
        self.ids.clear();
    }

    pub fn texts(&self) -> &[Box<str>] {
        &self.texts
    }

    pub fn into_texts(self) -> Vec<Box<str>> {
        self.texts
    }
}
