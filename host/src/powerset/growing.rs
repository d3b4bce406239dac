//! A powerset that grows by whichever subsets its user asks for.
//!
//! A step takes a batch of subsets. All threads work out successors and look them up. One then
//! numbers those that are new, in order, so the result does not depend on the threads.

use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};

use super::closure::Closure;
use super::dominance::Dominance;
use super::expansion::Expansion;
use super::nfa::Nfa;
use super::set;
use super::subsets::Subsets;
use super::successors::Successors;
use crate::automaton::Automaton;
use crate::run::{Array, Growing, vectorised};
use crate::text::counted;
use crate::{Result, Run};

/// The weight of the subsets in the piece of work that a thread takes.
const PIECE: u64 = 1 << 16;

/// The weight of a step. It bounds the scratch space, however many threads there are.
const STEP: u64 = 32 * PIECE;

/// A piece with more words than this frees them after its step.
const KEPT_WORDS: usize = 1 << 14;

/// How many new subsets ahead the index is prefetched.
const AHEAD: usize = 16;

/// About the nanoseconds that each state and transition takes before the first step.
const PREPARATION: usize = 8;

pub(super) const WHAT: &str = "the powerset automaton";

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

/// The subsets found so far, numbered as they were found. The initial one is 0.
pub(crate) struct Powerset<'a> {
    run: &'a Run,
    nfa: Nfa<'a>,
    subsets: Subsets,
    accepting: Array<u8>,
    /// A bound on what each subset costs to expand.
    weights: Array<u32>,
    /// One for each piece of a step.
    expansions: Vec<Expansion>,
    /// Scratch space that no thread is using. It is boxed, since it moves for each piece of work.
    #[allow(clippy::vec_box)]
    idle: Mutex<Vec<Box<Successors>>>,
    work: u64,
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
            accepting: Array::default(),
            weights: Array::default(),
            expansions: Vec::new(),
            idle: Mutex::default(),
            work: work as u64,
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
        &self.accepting
    }

    pub(super) fn into_accepting(self) -> Array<u8> {
        self.accepting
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
        self.work
    }

    /// The number of the set that empty moves reach from the sorted `states`, which may be none.
    pub fn add(&mut self, states: &[u32]) -> Result<u32> {
        let mut closure = Closure::default();
        self.add_exactly(closure.of(self.run, &self.nfa.automaton, set::pack(states))?)
    }

    /// The number of this very `set`.
    pub fn add_exactly(&mut self, set: &[u64]) -> Result<u32> {
        self.make_room(1, set.len(), &mut SubsetRows::new(), [0, 0])?;
        let hashes = set.iter().map(|&word| self.subsets.hash_word(word));
        let hash = hashes.fold(0, u32::wrapping_add);
        Ok(self.subsets.find(hash, set).unwrap_or_else(|slot| {
            let (accepts, weight) = self.nfa.survey(set);
            self.accepting.push(accepts.into());
            self.weights.push(weight);
            self.subsets.push(slot, hash, set)
        }))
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
        let pieces = self.deal(ids, weight.min(STEP));
        let Self { run, nfa, subsets, expansions, idle, .. } = self;
        let idle = &*idle;
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let expand = |expansion: &mut Expansion| {
            let mut successors = idle().pop().unwrap_or_default();
            vectorised(
                #[inline(always)]
                || expansion.expand(run, nfa, subsets, &mut successors),
            )?;
            successors.free_excess();
            idle().push(successors);
            Ok(())
        };
        match &mut expansions[..pieces] {
            [only] => run.check_cancelled().and_then(|()| expand(only))?,
            several => run.map(several.iter_mut(), expand)?.into_iter().collect::<Result<()>>()?,
        }

        let total = |len: fn(&Expansion) -> usize| self.expansions[..pieces].iter().map(len).sum();
        let (taken, edges) = (total(|piece| piece.ends.len()), total(|piece| piece.targets.len()));
        let (sets, words) =
            (total(|piece| piece.unknown.len()), total(|piece| piece.unknown_words));
        self.make_room(sets, words, rows, [taken, edges])?;
        (0..pieces).try_for_each(|piece| self.adopt(piece, rows))?;
        self.run.check_state_ids(self.subsets.len() as u64, WHAT)?;
        Ok(taken)
    }

    /// Shares out subsets of so much `weight` among pieces, and tells among how many.
    fn deal(&mut self, ids: impl Iterator<Item = u32>, weight: u64) -> usize {
        let (mut pieces, mut dealt, mut piece_end) = (0, 0, 0);
        for id in ids {
            if dealt >= piece_end {
                if pieces == self.expansions.len() {
                    self.expansions.push(Expansion::default());
                }
                self.expansions[pieces].ids.clear();
                (pieces, piece_end) = (pieces + 1, dealt + PIECE);
            }
            self.expansions[pieces - 1].ids.push(id);
            dealt += 16 + u64::from(self.weights[id as usize]);
            if dealt >= weight {
                break;
            }
        }
        pieces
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
            (&mut self.accepting, sets),
            (&mut self.weights, sets),
            (&mut rows.offsets, more_rows),
            (&mut rows.letters, edges),
            (&mut rows.targets, edges),
        ];
        let what = || format!("{WHAT} has {} so far, and going on", counted(found, "state"));
        self.run.grow_together(wishes, index_bytes, what)?;
        self.subsets.grow_index(self.run, sets)
    }

    /// Numbers the new subsets of a piece, and appends its rows.
    fn adopt(&mut self, piece: usize, rows: &mut SubsetRows) -> Result<()> {
        let expansion = &mut self.expansions[piece];
        for (turn, unknown) in expansion.unknown.iter().enumerate() {
            if let Some(later) = expansion.unknown.get(turn + AHEAD) {
                self.subsets.prefetch_slot(later.hash);
            }
            let set = &expansion.words[unknown.words.clone()];
            expansion.targets[unknown.edge] =
                self.subsets.find(unknown.hash, set).unwrap_or_else(|slot| {
                    self.accepting.push(unknown.accepts.into());
                    self.weights.push(unknown.weight);
                    self.subsets.push(slot, unknown.hash, set)
                });
            self.run.check_cancelled_at(turn)?;
        }
        let base = rows.targets.len();
        rows.offsets.extend(expansion.ends.iter().map(|end| (base + end) as u64));
        rows.letters.extend_from_slice(&expansion.letters);
        rows.targets.extend_from_slice(&expansion.targets);
        self.work += expansion.work;
        if piece > 0 && expansion.words.len() > KEPT_WORDS {
            *expansion = Expansion::default();
        }
        Ok(())
    }
}
