//! Numbers for texts.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::Texts;

/// Numbers texts in the order in which they first appear.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    texts: Texts,
    /// Each number with its text's hash, so that the table grows without a look at the texts.
    ids: HashTable<(u32, u32)>,
    hasher: foldhash::fast::RandomState,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.texts.len()
    }

    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<u32> {
        self.find_hashed(self.hasher.hash_one(text) as u32, text)
    }

    pub fn intern(&mut self, text: &str) -> u32 {
        let hash = self.hasher.hash_one(text.as_bytes()) as u32;
        self.find_hashed(hash, text.as_bytes()).unwrap_or_else(|| {
            let id = self.texts.push(text);
            self.ids.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
            id
        })
    }

    /// Numbers a new text that only the caller can find again.
    #[inline]
    pub fn add_unlisted(&mut self, text: &str) -> u32 {
        self.texts.push(text)
    }

    pub fn clear(&mut self) {
        self.texts.clear();
        self.ids.clear();
    }

    pub fn texts(&self) -> &Texts {
        &self.texts
    }

    pub fn into_texts(self) -> Texts {
        self.texts
    }

    #[inline]
    fn find_hashed(&self, hash: u32, text: &[u8]) -> Option<u32> {
        let is_it =
            |&(id, held): &(u32, u32)| held == hash && self.texts[id as usize].as_bytes() == text;
        self.ids.find(widened(hash), is_it).map(|&(id, _)| id)
    }
}

/// The table takes bits from both ends of a hash.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) * (1 << 32 | 1)
}
