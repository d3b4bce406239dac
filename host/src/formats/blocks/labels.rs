//! The letters of a file's labels, which many threads look up and one gives out.
//!
//! A block looks in a copy of what earlier blocks have taught, which nobody changes. Whatever it
//! misses there gets a letter of its own until its turn comes, so the letters follow the file's order.

use std::ops::Range;
use std::sync::{Arc, Mutex};

#[cfg(target_arch = "x86_64")]
use super::crib::{Crib, MOST_SPELLINGS};
use super::spellings::{Key, Spellings};
use crate::automaton::{Edges, Interner, Letter};
use crate::run::{Share, lock};
use crate::{Result, Run};

/// Some spellings, and a bound on the letters that they mean.
#[derive(Clone, Default)]
struct Glossary {
    spellings: Spellings,
    letters: u32,
    /// Made when it is first needed.
    #[cfg(target_arch = "x86_64")]
    crib: std::sync::OnceLock<Crib>,
}

/// Where the blocks find the latest copy.
#[derive(Clone, Default)]
pub(in crate::formats) struct Shelf(Arc<Mutex<Arc<Glossary>>>);

/// The labels of one block.
#[derive(Default)]
pub(in crate::formats) struct BlockLabels {
    known: Arc<Glossary>,
    /// The other spellings, and their labels, whose letters come after the known ones.
    missed: Spellings,
    own: Interner,
}

impl BlockLabels {
    /// The letter of a label, which is valid UTF-8.
    #[inline]
    pub fn letter(&mut self, label: &[u8]) -> Letter {
        let found = self.own.find(label);
        let number = found.unwrap_or_else(|| self.own.intern(&String::from_utf8_lossy(label)));
        Letter(self.known.letters + number)
    }

    /// What `text[spelling]` means. `decode` works that out, unless it is known.
    #[inline(always)]
    pub fn meaning(
        &mut self,
        text: &[u8],
        spelling: Range<usize>,
        decode: impl FnOnce(&mut Self, &[u8]) -> Option<Letter>,
    ) -> Option<Letter> {
        let short = Key::short(text, spelling.clone());
        if let Some(key) = short
            && let Some(meaning) = self.known.spellings.get(key)
        {
            return Some(meaning);
        }
        self.any_meaning(text.get(spelling)?, decode)
    }

    #[inline(never)]
    fn any_meaning(
        &mut self,
        spelling: &[u8],
        decode: impl FnOnce(&mut Self, &[u8]) -> Option<Letter>,
    ) -> Option<Letter> {
        let key = Key::new(spelling)?;
        self.known
            .spellings
            .get(key)
            .or_else(|| self.missed.get(key))
            .or_else(|| decode(self, spelling).inspect(|&meaning| self.missed.insert(key, meaning)))
    }

    /// The letters of most known spellings, by their starts and lengths. The others get
    /// [`Letter::EMPTY`].
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn glance(
        &self,
        avx: crate::run::Avx,
        text: &[u8],
        places: [&[[u32; 8]]; 2],
        letters: &mut [[u32; 8]],
    ) {
        let Glossary { spellings, crib, .. } = &*self.known;
        if spellings.len() > MOST_SPELLINGS {
            return spellings.get_short(
                text,
                places.map(<[_]>::as_flattened),
                letters.as_flattened_mut(),
            );
        }
        let make = || Crib::new(spellings.iter().map(|(key, letter)| (key.spelling(), letter)));
        crib.get_or_init(make).look_up(avx, text, places, letters);
    }

    /// Starts a block.
    pub fn consult(&mut self, shelf: &Shelf) {
        self.known = lock(&shelf.0).clone();
    }
}

/// What the blocks so far have taught.
#[derive(Default)]
pub(in crate::formats) struct FileLabels {
    latest: Glossary,
    /// The spellings that blocks have missed since the last copy.
    missed: usize,
    shelf: Shelf,
    share: Share,
}

impl FileLabels {
    pub fn shelf(&self) -> Shelf {
        self.shelf.clone()
    }

    /// Adds a block's own labels to `labels`, and gives its `edges` their letters. Once enough has
    /// been missed to repay it, this shelves a new copy for the blocks to come.
    pub fn learn(
        &mut self,
        run: &Run,
        block: &mut BlockLabels,
        edges: &mut Edges,
        labels: &mut Interner,
    ) -> Result<()> {
        let first_own = std::mem::take(&mut block.known).letters;
        let letters: Vec<u32> =
            block.own.texts().iter().map(|label| labels.intern(label)).collect();
        block.own.clear();
        // Known letters stay, and so do the large numbers that stand for no label.
        let settled = |letter: u32| {
            letters.get(letter.wrapping_sub(first_own) as usize).copied().unwrap_or(letter)
        };
        if !letters.is_empty() {
            edges.letters.iter_mut().for_each(|letter| *letter = settled(*letter));
        }
        self.latest.letters = labels.len() as u32;
        if block.missed.len() > 0 {
            let latest = &mut self.latest.spellings;
            block.missed.iter().for_each(|(key, _)| latest.prefetch(key));
            block.missed.iter().for_each(|(key, own)| latest.insert(key, Letter(settled(own.0))));
            self.missed += block.missed.len();
            block.missed.clear();
        }
        if self.missed > self.latest.spellings.len() / 4 {
            self.missed = 0;
            let copy = Arc::new(self.latest.clone());
            *lock(&self.shelf.0) = copy;
        }
        self.share.follow(run, self.bytes(labels), || "reading more labels".into())
    }

    /// About what the labels take: here, in two copies, in the builder and later in the alphabet.
    fn bytes(&self, labels: &Interner) -> usize {
        3 * self.latest.spellings.bytes() + 3 * labels.texts().bytes() + 128 * labels.len()
    }
}
