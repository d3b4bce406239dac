//! The ordered part of a step: numbers the new subsets, and appends the rows.

use std::sync::Mutex;

use super::expansion::Expansion;
use super::subsets::Adder;
use crate::run::{Array, vectorised};
use crate::{Result, Run};

/// A piece with more words than this frees them once it is numbered.
const KEPT_WORDS: usize = 1 << 14;

/// How many new subsets ahead the index is prefetched.
const AHEAD: usize = 16;

/// The transitions of some subsets, one row after another.
pub(crate) struct SubsetRows {
    /// Where each row starts, and where the last ends.
    pub offsets: Array<u64>,
    pub letters: Array<u32>,
    pub targets: Array<u32>,
}

impl SubsetRows {
    pub fn new() -> Self {
        Self { offsets: vec![0].into(), letters: Array::default(), targets: Array::default() }
    }
}

/// What is noted of the subsets besides their members.
#[derive(Default)]
pub(super) struct Notes {
    pub accepting: Array<u8>,
    /// A bound on what each subset costs to expand.
    pub weights: Array<u32>,
    /// About the nanoseconds that one thread would have taken so far.
    pub work: u64,
}

/// It takes no memory, and so can run beside the threads that look subsets up.
pub(super) struct Numbering<'a> {
    pub run: &'a Run,
    pub subsets: Adder<'a>,
    pub notes: &'a mut Notes,
    pub rows: &'a mut SubsetRows,
    /// The piece whose turn it is.
    pub due: usize,
}

impl Numbering<'_> {
    /// Goes on until a piece is not ready, or lacks room.
    pub fn catch_up(&mut self, pieces: &[Mutex<Expansion>]) -> Result<()> {
        while let Some(Ok(mut piece)) = pieces.get(self.due).map(Mutex::try_lock)
            && piece.is_ready
            && self.has_room(&piece)
        {
            vectorised(
                #[inline(always)]
                || self.adopt(&mut piece),
            )?;
        }
        Ok(())
    }

    fn has_room(&self, piece: &Expansion) -> bool {
        fn room<T>(items: &Array<T>) -> usize {
            items.capacity() - items.len()
        }
        let (sets, Self { notes, rows, .. }) = (piece.unknown.len(), self);
        self.subsets.has_room(sets, piece.unknown_words)
            && sets <= room(&notes.accepting).min(room(&notes.weights))
            && piece.ends.len() <= room(&rows.offsets)
            && piece.targets.len() <= room(&rows.letters).min(room(&rows.targets))
    }

    #[inline(always)]
    fn adopt(&mut self, piece: &mut Expansion) -> Result<()> {
        let Self { run, subsets, notes, rows, .. } = self;
        let base = rows.targets.len();
        rows.offsets.extend(piece.ends.iter().map(|end| (base + end) as u64));
        rows.letters.extend(piece.letters());
        rows.targets.extend_from_slice(&piece.targets);
        piece.unknown.iter().take(AHEAD).for_each(|soon| subsets.prefetch(soon.hash));
        for (turn, unknown) in piece.unknown.iter().enumerate() {
            if let Some(later) = piece.unknown.get(turn + AHEAD) {
                subsets.prefetch(later.hash);
            }
            let words = &piece.words[unknown.start..];
            let (id, is_new) = subsets.add(unknown.hash, words, unknown.len as usize);
            rows.targets[base + unknown.edge] = id;
            if is_new {
                notes.accepting.push(unknown.accepts.into());
                notes.weights.push(unknown.weight);
            }
            run.check_cancelled_at(turn)?;
        }
        notes.work += piece.work;
        piece.is_ready = false;
        if self.due > 0 && piece.words.len() > KEPT_WORDS {
            *piece = Expansion::default();
        }
        self.due += 1;
        Ok(())
    }
}
