//! The ordered part of a step: numbers the new subsets, and appends the rows.

use std::sync::Mutex;

use super::expansion::{Expansion, Growth};
use super::pool::Pool;
use super::subsets::Adder;
use crate::run::{Array, vectorised};
use crate::{Result, Run};

/// Of the pieces with more words than this, only one is kept once they are numbered.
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
    /// What the latest step needed.
    pub growth: Growth,
}

/// A piece's rows, from when they are ready until they are numbered.
pub(super) type Waiting = Mutex<Option<Box<Expansion>>>;

/// It takes no memory, and so can run beside the threads that look subsets up.
pub(super) struct Numbering<'a> {
    pub run: &'a Run,
    pub subsets: Adder<'a>,
    pub notes: &'a mut Notes,
    pub rows: &'a mut SubsetRows,
    pub spare: &'a Pool<Expansion>,
    /// The piece whose turn it is.
    pub due: usize,
}

impl Numbering<'_> {
    /// Goes on until a piece is not ready, or lacks room.
    pub fn catch_up(&mut self, pieces: &[Waiting]) -> Result<()> {
        while let Some(Ok(mut waiting)) = pieces.get(self.due).map(Mutex::try_lock)
            && let Some(piece) = waiting.take_if(|piece| self.has_room(piece.growth()))
        {
            vectorised(
                #[inline(always)]
                || self.adopt(&piece),
            )?;
            if piece.sets.word_count() <= KEPT_WORDS || self.spare.is_empty() {
                self.spare.give(piece);
            }
        }
        Ok(())
    }

    fn has_room(&self, Growth { sets, words, rows, edges }: Growth) -> bool {
        self.subsets.has_room(sets, words)
            && sets <= self.notes.accepting.room().min(self.notes.weights.room())
            && rows <= self.rows.offsets.room()
            && edges <= self.rows.letters.room().min(self.rows.targets.room())
    }

    #[inline(always)]
    fn adopt(&mut self, piece: &Expansion) -> Result<()> {
        let Self { run, subsets, notes, rows, .. } = self;
        let (base, sets) = (rows.targets.len(), piece.sets.view());
        rows.offsets.extend(piece.sets.ends.iter().map(|end| (base + end) as u64));
        rows.letters.extend(piece.sets.letters());
        rows.targets.extend_from_slice(&piece.targets);
        piece.unknown.iter().take(AHEAD).for_each(|soon| subsets.prefetch(sets.hash(soon.edge)));
        for (turn, unknown) in piece.unknown.iter().enumerate() {
            if let Some(later) = piece.unknown.get(turn + AHEAD) {
                subsets.prefetch(sets.hash(later.edge));
            }
            let (words, len) = sets.words(unknown.edge);
            let (id, is_new) = subsets.add(sets.hash(unknown.edge), words, len);
            rows.targets[base + unknown.edge] = id;
            if is_new {
                notes.accepting.push(unknown.accepts.into());
                notes.weights.push(unknown.weight);
            }
            run.check_cancelled_at(turn)?;
        }
        notes.work += piece.work;
        notes.growth += piece.growth();
        self.due += 1;
        Ok(())
    }
}
