//! A powerset that grows by whichever subsets its user asks for.
//!
//! A step takes a batch of subsets. All threads work out successors and look them up. Between its
//! pieces, one at a time numbers those that are new, in order, so the result does not depend on the
//! threads.

use std::borrow::Cow;
use std::sync::Mutex;

use super::closure::Closure;
use super::dominance::Dominance;
use super::expansion::Expansion;
use super::nfa::Nfa;
use super::numbering::{Notes, Numbering, SubsetRows};
use super::set;
use super::subsets::Subsets;
use super::successors::Successors;
use crate::automaton::Automaton;
use crate::run::{Array, Growing, lock};
use crate::text::counted;
use crate::{Result, Run};

/// The weight of the subsets in the piece of work that a thread takes.
const PIECE: u64 = 1 << 16;

/// The weight of a step. It bounds the scratch space, however many threads there are.
const STEP: u64 = 32 * PIECE;

/// About the nanoseconds that each state and transition takes before the first step.
const PREPARATION: usize = 8;

pub(super) const WHAT: &str = "the powerset automaton";

/// The subsets found so far, numbered as they were found. The initial one is 0.
pub(crate) struct Powerset<'a> {
    run: &'a Run,
    nfa: Nfa<'a>,
    subsets: Subsets,
    notes: Notes,
    /// One for each piece of a step.
    expansions: Vec<Mutex<Expansion>>,
    /// Scratch space that no thread is using. It is boxed, since it moves for each piece of work.
    #[allow(clippy::vec_box)]
    idle: Mutex<Vec<Box<Successors>>>,
}

impl<'a> Powerset<'a> {
    pub fn new(run: &'a Run, automaton: impl Into<Cow<'a, Automaton>>) -> Result<Self> {
        Self::pruned(run, automaton.into(), None)
    }

    /// One whose subsets, other than the first, lack the states that are below another member.
    pub fn pruned(
        run: &'a Run,
        automaton: Cow<'a, Automaton>,
        dominance: Option<&'a Dominance>,
    ) -> Result<Self> {
        let mut nfa = Nfa::new(run, automaton)?;
        nfa.dominance = dominance;
        let work = PREPARATION * (nfa.automaton.state_count() + nfa.automaton.transition_count());
        let initial = nfa.automaton.initial.clone();
        let mut powerset = Self {
            run,
            nfa,
            subsets: Subsets::new(),
            notes: Notes { work: work as u64, ..Notes::default() },
            expansions: Vec::new(),
            idle: Mutex::default(),
        };
        powerset.add(&initial)?;
        Ok(powerset)
    }

    pub(super) fn run(&self) -> &'a Run {
        self.run
    }

    pub fn automaton(&self) -> &Automaton {
        &self.nfa.automaton
    }

    /// 1 or 0 for each subset found so far.
    pub fn accepting(&self) -> &[u8] {
        &self.notes.accepting
    }

    pub(super) fn into_accepting(self) -> Array<u8> {
        self.notes.accepting
    }

    /// A subset's [words](set).
    #[inline]
    pub fn get(&self, id: u32) -> &[u64] {
        self.subsets.get(id)
    }

    /// The words of all subsets.
    pub(super) fn words(&self) -> usize {
        self.subsets.words.len()
    }

    /// About the nanoseconds that one thread would have taken so far. It is the same on every run.
    pub fn work(&self) -> u64 {
        self.notes.work
    }

    /// The number of the set that empty moves reach from the sorted `states`, which may be none.
    pub fn add(&mut self, states: &[u32]) -> Result<u32> {
        let mut closure = Closure::default();
        self.add_exactly(closure.of(self.run, &self.nfa.automaton, set::pack(states))?)
    }

    /// The number of this very `set`.
    pub fn add_exactly(&mut self, set: &[u64]) -> Result<u32> {
        self.make_room(1, set.len(), &mut SubsetRows::new(), [0, 0])?;
        let (known, mut adder) = self.subsets.split();
        let hash = set.iter().map(|&word| known.hash_word(word)).fold(0, u32::wrapping_add);
        let (id, is_new) = adder.add(hash, set, set.len());
        if is_new {
            let (accepts, weight) = self.nfa.survey(set);
            self.notes.accepting.push(accepts.into());
            self.notes.weights.push(weight);
        }
        Ok(id)
    }

    /// Appends to `rows` the row of each of the subsets `ids`. Few of them take no other thread.
    pub fn expand(&mut self, mut ids: &[u32], rows: &mut SubsetRows) -> Result<()> {
        while !ids.is_empty() {
            ids = &ids[self.step(ids.iter().copied(), u64::MAX, rows)?..];
        }
        Ok(())
    }

    /// [`Self::expand`] for the first of `ids` and as many more as make a step, or have at most the
    /// given `weight`. Tells how many those were.
    pub fn step(
        &mut self,
        ids: impl Iterator<Item = u32>,
        weight: u64,
        rows: &mut SubsetRows,
    ) -> Result<usize> {
        let (count, taken) = self.deal(ids, weight.min(STEP));
        let mut due = self.expand_pieces(count, rows)?;
        while due < count {
            let piece = lock(&self.expansions[due]);
            let (sets, words) = (piece.unknown.len(), piece.unknown_words);
            let more = [piece.ends.len(), piece.targets.len()];
            drop(piece);
            self.make_room(sets, words, rows, more)?;
            let (subsets, notes) = (self.subsets.split().1, &mut self.notes);
            let mut numbering = Numbering { run: self.run, subsets, notes, rows, due };
            numbering.catch_up(&self.expansions[..count])?;
            due = numbering.due;
        }
        self.run.check_state_ids(self.subsets.len() as u64, WHAT)?;
        Ok(taken)
    }

    /// Expands so many pieces, and tells how many of them were numbered along the way.
    fn expand_pieces(&mut self, count: usize, rows: &mut SubsetRows) -> Result<usize> {
        let Self { run, nfa, subsets, notes, expansions, idle } = self;
        let ((known, subsets), pieces) = (subsets.split(), &expansions[..count]);
        let numbering = Mutex::new(Numbering { run, subsets, notes, rows, due: 0 });
        let expand = |piece: &Mutex<Expansion>| {
            let mut successors = lock(idle).pop().unwrap_or_default();
            lock(piece).expand(run, nfa, known, &mut successors)?;
            successors.free_excess();
            let numbered = numbering.try_lock().map_or(Ok(()), |mut it| it.catch_up(pieces));
            // Only now, so that this thread is likely to get it back while it is in its cache.
            lock(idle).push(successors);
            numbered
        };
        match pieces {
            [only] => run.check_cancelled().and_then(|()| expand(only))?,
            several => run.map(several.iter(), expand)?.into_iter().collect::<Result<()>>()?,
        }
        Ok(lock(&numbering).due)
    }

    /// Shares out subsets of so much `weight` among pieces. Counts the pieces and the subsets.
    fn deal(&mut self, ids: impl Iterator<Item = u32>, weight: u64) -> (usize, usize) {
        let (mut ids, mut pieces, mut taken, mut dealt) = (ids.peekable(), 0, 0, 0);
        while ids.peek().is_some() && (pieces == 0 || dealt < weight) {
            if pieces == self.expansions.len() {
                self.expansions.push(Mutex::default());
            }
            let (mut piece, end) = (lock(&self.expansions[pieces]), weight.min(dealt + PIECE));
            piece.ids.clear();
            piece.is_ready = false;
            for id in ids.by_ref() {
                piece.ids.push(id);
                dealt += 16 + u64::from(self.notes.weights[id as usize]);
                if dealt >= end {
                    break;
                }
            }
            (pieces, taken) = (pieces + 1, taken + piece.ids.len());
        }
        (pieces, taken)
    }

    /// Makes room for so many `sets` of so many `words`, and for more rows with their edges.
    fn make_room(
        &mut self,
        sets: usize,
        words: usize,
        rows: &mut SubsetRows,
        [more_rows, edges]: [usize; 2],
    ) -> Result<()> {
        let (found, index_bytes) = (self.subsets.len(), self.subsets.index_growth(sets));
        let wishes: &mut [(&mut dyn Growing, usize)] = &mut [
            (&mut self.subsets.words, words),
            (&mut self.subsets.bounds, sets),
            (&mut self.notes.accepting, sets),
            (&mut self.notes.weights, sets),
            (&mut rows.offsets, more_rows),
            (&mut rows.letters, edges),
            (&mut rows.targets, edges),
        ];
        let what = || format!("{WHAT} has {} so far, and going on", counted(found, "state"));
        self.run.grow_together(wishes, index_bytes, what)?;
        self.subsets.grow_index(self.run, sets)
    }
}
