//! Collects an automaton's parts in any order.

use std::ops::RangeInclusive;

use super::outputs::{Outputs, PendingOutputs, pairs};
use super::sets::SetLabels;
use super::{Alphabet, Automaton, Edges, Interner, Letter, State, StateNames};
use crate::letters::{Ranges, Set, Universe};
use crate::{Array, Error, Result, Run};

/// Builds an [`Automaton`]. Its states are 0 up to the largest number mentioned, and a repeated
/// transition counts once.
///
/// ```
/// let mut builder = nerode::Builder::new();
/// builder.initial(0).transition(0, "coin", 1).transition(1, "tea", 0).accept(0);
/// assert!(builder.build()?.accepts(["coin", "tea"]));
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    /// Until the end, a letter is a label's number here, or `EPSILON`.
    pub(crate) labels: Interner,
    pub(crate) edges: Edges,
    pub(crate) initial: Vec<u32>,
    pub(crate) accepting: Array<u32>,
    /// Every state accepts, whatever `accepting` lists.
    pub(crate) all_accept: bool,
    /// There are at least this many states, mentioned or not.
    pub(crate) min_states: usize,
    pub(crate) names: StateNames,
    pub(crate) outputs: PendingOutputs,
    pub(crate) sets: SetLabels,
}

impl Builder {
    /// A builder with no states yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `state` initial. At least one state must be.
    pub fn initial(&mut self, state: u32) -> &mut Self {
        self.initial.push(state);
        self
    }

    /// Makes `state` accept.
    pub fn accept(&mut self, state: u32) -> &mut Self {
        self.accepting.push(state);
        self
    }

    /// Adds a transition.
    pub fn transition(&mut self, source: u32, label: &str, target: u32) -> &mut Self {
        let letter = self.letter(label);
        self.edges.push(State(source), letter, State(target));
        self
    }

    /// Adds a transition that reads nothing.
    pub fn empty_move(&mut self, source: u32, target: u32) -> &mut Self {
        self.edges.push(State(source), Letter::EMPTY, State(target));
        self
    }

    /// Adds a transition of a Mealy machine, in which every transition must have an output.
    pub fn mealy_transition(
        &mut self,
        source: u32,
        input: &str,
        output: &str,
        target: u32,
    ) -> &mut Self {
        self.outputs.mealy_transitions += 1;
        self.transition(source, &pairs::join(input, output), target)
    }

    /// Gives an output to a state of a Moore machine, in which every state must have one.
    pub fn state_output(&mut self, state: u32, output: &str) -> &mut Self {
        self.outputs.push(output);
        self.accept(state)
    }

    /// A label for this builder's transitions that stands for all these characters. The automaton's
    /// alphabet is then all of Unicode, as that of a pattern is.
    ///
    /// ```
    /// let mut builder = nerode::Builder::new();
    /// let digit = builder.characters(['0'..='9']);
    /// builder.initial(0).transition(0, &digit, 1).transition(1, "%", 2).accept(2);
    /// assert!(builder.build()?.accepts_text("7%"));
    /// # Ok::<(), nerode::Error>(())
    /// ```
    pub fn characters(&mut self, ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> String {
        let ranges = ranges.into_iter().filter(|range| !range.is_empty());
        let codes = Ranges::new(ranges.map(|it| ((*it.start()).into(), (*it.end()).into())));
        self.universe(Universe::Characters);
        self.label_of_set(Set::Ranges(codes.and(&Ranges::characters())))
    }

    /// Adds a label to the alphabet, even if no transition has it.
    pub fn label(&mut self, label: &str) -> &mut Self {
        self.labels.intern(label);
        self
    }

    /// The automaton. Fails if no state is initial, if it does not fit in memory, or if it has
    /// outputs and is no deterministic Mealy or Moore machine.
    pub fn build(self) -> Result<Automaton> {
        self.finish(&Run::plain())
    }

    /// A Mealy machine with the states and transitions of `automaton`, and a pair for each label.
    pub(crate) fn mealy_like(run: &Run, automaton: &Automaton, pairs: &[String]) -> Result<Self> {
        let (initial, names) = (automaton.initial.clone(), automaton.names.clone());
        let min_states = automaton.state_count();
        let mut builder = Self { initial, names, min_states, ..Self::default() };
        builder.outputs.kind = super::Kind::Mealy;
        let letters: Vec<Letter> = pairs.iter().map(|pair| builder.letter(pair)).collect();
        run.check_memory(16 * (min_states + automaton.transition_count()) as u128, "the machine")?;
        for state in 0..min_states {
            run.check_cancelled_at(state)?;
            for (letter, target) in automaton.transitions.row(state).iter() {
                let letter = letters.get(letter.index()).copied().unwrap_or(Letter::EMPTY);
                builder.edges.push(State(state as u32), letter, target);
            }
        }
        Ok(builder)
    }

    /// The letter that stands for `label` until the end.
    pub(crate) fn letter(&mut self, label: &str) -> Letter {
        Letter(self.labels.intern(label))
    }

    /// Says what the sets among the labels are taken from.
    pub(crate) fn universe(&mut self, universe: Universe) {
        self.sets.given = Alphabet::of_sets(universe, []);
    }

    /// A new label that stands for `set`.
    pub(crate) fn set(&mut self, set: Set) -> Letter {
        let label = self.label_of_set(set);
        self.letter(&label)
    }

    pub(super) fn label_of_set(&mut self, set: Set) -> String {
        // No file has a NUL.
        let label = format!("\0set {}", self.sets.sets.len());
        self.sets.sets.insert(label.as_str().into(), set);
        label
    }

    /// Gives a new builder the letters of `alphabet`, under the same numbers.
    pub(crate) fn alphabet_of(&mut self, alphabet: &Alphabet) {
        alphabet.labels().for_each(|label| _ = self.label(label));
        if alphabet.universe().is_some() {
            self.sets.given = alphabet.clone();
        }
    }

    /// One more than the largest state mentioned.
    pub(crate) fn state_bound(&self) -> u64 {
        let listed = self.initial.iter().chain(self.accepting.iter()).max().copied().unwrap_or(0);
        u64::from(listed.max(self.edges.largest_state())) + 1
    }

    /// Whether the numbers mentioned are too few to fill the range that they span.
    pub(crate) fn has_scattered_numbers(&self) -> bool {
        self.state_bound() > self.plausible_states()
    }

    /// The most states that are worth allocating for what was really read.
    pub(crate) fn plausible_states(&self) -> u64 {
        Self::plausible_among((self.edges.len() + self.initial.len() + self.accepting.len()) as u64)
    }

    /// The same, for so many transitions and marked states.
    pub(crate) fn plausible_among(items: u64) -> u64 {
        1024 + 2 * items
    }

    /// Renumbers the states mentioned from 0, in order. `name` tells what the input called each.
    pub(crate) fn close_gaps(&mut self, run: &Run, name: impl Fn(u32) -> u64) -> Result<()> {
        let [sources, targets] = self.edges.states_mut();
        let places = [sources, targets, &mut self.initial, &mut self.accepting];
        let mut mentioned = run.with_capacity(places.iter().map(|states| states.len()).sum())?;
        places.iter().for_each(|states| mentioned.extend(states.iter().map(|&it| u64::from(it))));
        let mut unused = run.zeroed(mentioned.len())?;
        run.sort_pairs(&mut mentioned, &mut unused)?;
        mentioned.dedup();
        for states in places {
            let place = |_, state| mentioned.partition_point(|&it| it < u64::from(state)) as u32;
            run.update(states, place)?;
        }
        self.edges.set_largest_state(mentioned.len().saturating_sub(1) as u32);
        self.names = StateNames::Numbers(mentioned.iter().map(|&it| name(it as u32)).collect());
        Ok(())
    }

    /// [`Self::build`], for code that is part of a run.
    pub(crate) fn finish(mut self, run: &Run) -> Result<Automaton> {
        if self.initial.is_empty() {
            return Err(Error::usage("the automaton has no initial state"));
        }
        let states = self.state_bound().max(self.min_states as u64);
        run.check_state_ids(states, "the automaton")?;
        self.outputs.settle(self.edges.len(), self.accepting.len())?;
        self.initial.sort_unstable();
        self.initial.dedup();

        let (alphabet, letter_of) = Alphabet::of_distinct(&self.labels.into_texts());
        let (transitions, deterministic) =
            self.edges.into_rows(run, states as usize, &letter_of, alphabet.len())?;

        let mut accepting = run.zeroed(states as usize)?;
        if self.all_accept {
            accepting.fill(1);
        }
        self.accepting.iter().for_each(|&state| accepting[state as usize] = 1);
        let deterministic = deterministic && self.initial.len() == 1;
        let mut automaton = Automaton {
            alphabet,
            initial: self.initial,
            accepting,
            transitions,
            deterministic,
            names: self.names,
            outputs: Outputs::None,
            tracks: None,
        };
        self.outputs.attach(run, &mut automaton, &self.accepting)?;
        self.sets.apply(run, automaton)
    }
}
