//! A powerset that grows by whichever subsets its user asks for.
//!
//! A step takes a batch of subsets. All threads work out successors and look them up. Between its
//! pieces, one at a time numbers those that are new, in order, so the result does not depend on the
//! threads.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Mutex;

use super::closure::Closure;
use super::dominance::Dominance;
use super::expansion::{Expansion, Growth};
use super::nfa::Nfa;
use super::numbering::{Notes, Numbering, SubsetRows, Waiting};
use super::pool::Pool;
use super::set;
use super::subsets::Subsets;
use super::successors::Successors;
use crate::automaton::Automaton;
use crate::run::{Array, Growing, lock};
use crate::text::counted;
use crate::{Result, Run, race};

/// The weight of the subsets in the piece of work that a thread takes.
const PIECE: u64 = 1 << 17;

/// The weight of a step. It bounds the scratch space, however many threads there are.
const STEP: u64 = 16 * PIECE;

/// About the nanoseconds that each state and transition takes before the first step, and to pack.
const PREPARATION: u64 = 8;
const PACKING: u64 = 64;

/// Packing pays after so much work for each state and transition: it is likely to go on, and there
/// is not much to lose.
const PACKING_PAYS: Range<u64> = 12..300;

pub(super) const WHAT: &str = "the powerset automaton";

/// The subsets found so far, numbered as they were found. The initial one is 0.
pub(crate) struct Powerset<'a> {
    run: &'a Run,
    nfa: Nfa<'a>,
    subsets: Subsets,
    notes: Notes,
    /// The subsets of a step, and each piece's share of them.
    ids: Vec<u32>,
    shares: Vec<Range<usize>>,
    waiting: Vec<Waiting>,
    expansions: Pool<Expansion>,
    successors: Pool<Successors>,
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
        Self::of(run, nfa, 0)
    }

    /// Whether the subsets so far are scattered, and it is a good time to [pack](Self::packed).
    pub(super) fn would_gain_from_packing(&self) -> bool {
        self.nfa.can_be_packed()
            && PACKING_PAYS.contains(&(self.work() / self.nfa.size()))
            && 2 * self.subsets.words.len() > 3 * self.subsets.len()
    }

    /// Starts anew, with [other numbers](super::packing) for the states. Its work goes on counting.
    pub(super) fn packed(&self) -> Result<Self> {
        Self::of(self.run, self.nfa.packed(self.run)?, self.work() + PACKING * self.nfa.size())
    }

    fn of(run: &'a Run, nfa: Nfa<'a>, earlier_work: u64) -> Result<Self> {
        let work = earlier_work + PREPARATION * nfa.size();
        let initial = nfa.automaton.initial.clone();
        let mut powerset = Self {
            run,
            nfa,
            subsets: Subsets::new(),
            notes: Notes { work, ..Notes::default() },
            ids: Vec::new(),
            shares: Vec::new(),
            waiting: Vec::new(),
            expansions: Pool::default(),
            successors: Pool::default(),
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
        let growth = Growth { sets: 1, words: set.len(), ..Growth::default() };
        self.make_room(&mut SubsetRows::new(), growth)?;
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
        self.deal(ids, weight.min(STEP));
        let likely = std::mem::take(&mut self.notes.growth);
        if self.shares.len() > 1 {
            // A piece that finds no room waits until the other threads are done.
            race::unless_limited(self.make_room(rows, likely).map(Some))?;
        }
        let mut due = self.expand_pieces(rows)?;
        while let Some(growth) =
            self.waiting.get(due).and_then(|it| Some(lock(it).as_ref()?.growth()))
        {
            self.make_room(rows, growth)?;
            let (subsets, notes, spare) =
                (self.subsets.split().1, &mut self.notes, &self.expansions);
            let mut numbering = Numbering { run: self.run, subsets, notes, rows, spare, due };
            numbering.catch_up(&self.waiting)?;
            due = numbering.due;
        }
        self.run.check_state_ids(self.subsets.len() as u64, WHAT)?;
        Ok(self.ids.len())
    }

    /// Expands the pieces, and tells how many of them were numbered along the way.
    fn expand_pieces(&mut self, rows: &mut SubsetRows) -> Result<usize> {
        let Self { run, nfa, subsets, notes, ids, shares, waiting, expansions, successors } = self;
        let (known, subsets) = subsets.split();
        let numbering =
            Mutex::new(Numbering { run, subsets, notes, rows, spare: expansions, due: 0 });
        let expand = |place: usize| {
            let (mut piece, mut scratch) = (expansions.take(), successors.take());
            piece.expand(run, nfa, known, &ids[shares[place].clone()], &mut scratch)?;
            *lock(&waiting[place]) = Some(piece);
            scratch.free_excess();
            let numbered = numbering.try_lock().map_or(Ok(()), |mut it| it.catch_up(waiting));
            // Only now, so that this thread is likely to get it back while it is in its cache.
            successors.give(scratch);
            numbered
        };
        match shares.len() {
            1 => run.check_cancelled().and_then(|()| expand(0))?,
            count => run.map(0..count, expand)?.into_iter().collect::<Result<()>>()?,
        }
        Ok(lock(&numbering).due)
    }

    /// Shares out subsets of so much `weight` among pieces.
    fn deal(&mut self, ids: impl Iterator<Item = u32>, weight: u64) {
        let (mut ids, mut dealt) = (ids.peekable(), 0);
        self.ids.clear();
        self.shares.clear();
        while ids.peek().is_some() && (self.ids.is_empty() || dealt < weight) {
            let (start, end) = (self.ids.len(), weight.min(dealt + PIECE));
            for id in ids.by_ref() {
                self.ids.push(id);
                dealt += 16 + u64::from(self.notes.weights[id as usize]);
                if dealt >= end {
                    break;
                }
            }
            self.shares.push(start..self.ids.len());
        }
        self.waiting.clear();
        self.waiting.resize_with(self.shares.len(), Waiting::default);
    }

    fn make_room(&mut self, rows: &mut SubsetRows, growth: Growth) -> Result<()> {
        let Growth { sets, words, edges, .. } = growth;
        let (found, index_bytes) = (self.subsets.len(), self.subsets.index_growth(sets));
        let wishes: &mut [(&mut dyn Growing, usize)] = &mut [
            (&mut self.subsets.words, words),
            (&mut self.subsets.bounds, sets),
            (&mut self.notes.accepting, sets),
            (&mut self.notes.weights, sets),
            (&mut rows.offsets, growth.rows),
            (&mut rows.letters, edges),
            (&mut rows.targets, edges),
        ];
        let what = || format!("{WHAT} has {} so far, and going on", counted(found, "state"));
        self.run.grow_together(wishes, index_bytes, what)?;
        self.subsets.grow_index(self.run, sets)
    }
}
