//! Finite automata, and the constructions on them that need no choice of algorithm.

mod alike;
mod alphabet;
mod arrays;
mod breadth_first;
mod builder;
mod by_letter;
mod completion;
mod edges;
mod ids;
mod interner;
mod loose;
mod outputs;
mod renumber;
mod reshape;
mod row_list;
mod row_sort;
mod sets;
#[cfg(feature = "serde")]
mod stored;
mod texts;
mod transitions;
mod trie;
mod union;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

pub(crate) use alike::AlikeLetters;
pub(crate) use alphabet::Alphabet;
pub use arrays::Arrays;
pub(crate) use breadth_first::{Order, in_canonical_order};
pub use builder::Builder;
pub(crate) use by_letter::ByLetter;
pub(crate) use edges::Edges;
pub(crate) use ids::{Block, EPSILON, Id, Letter, State, id};
pub(crate) use interner::Interner;
pub(crate) use loose::LooseRows;
pub(crate) use outputs::{Colours, Outputs, pairs};
pub use outputs::{Kind, Response};
pub(crate) use renumber::Targets;
pub(crate) use reshape::Selection;
pub(crate) use row_list::RowList;
pub(crate) use sets::{Joined, over_common_letters};
pub(crate) use texts::Texts;
pub(crate) use transitions::Transitions;
pub(crate) use trie::WordList;
pub(crate) use union::disjoint_union;

use crate::Array;
use crate::letters::Universe;

/// A finite automaton over text labels. It may be partial or nondeterministic, and it may have
/// empty moves and several initial states. States are numbered from 0. It accepts words, or it is a
/// Mealy or Moore machine: see [`Self::kind`].
///
/// Two automata are `==` when they have the same labels, states, transitions and outputs under
/// the same numbers. To compare their languages, see [`equivalent`](crate::equivalent).
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) alphabet: Alphabet,
    /// Sorted, without repeats, and never empty.
    pub(crate) initial: Vec<u32>,
    /// 1 or 0 for each state.
    pub(crate) accepting: Array<u8>,
    pub(crate) transitions: Transitions,
    /// One initial state, no empty move, and no letter twice in a row of transitions.
    pub(crate) deterministic: bool,
    pub(crate) names: StateNames,
    pub(crate) outputs: Outputs,
    /// The header of the Walnut file that it came from, which names its number systems.
    pub(crate) tracks: Option<Box<str>>,
}

/// What the input called each state.
#[derive(Clone, Debug, Default)]
pub(crate) enum StateNames {
    #[default]
    Ids,
    Numbers(Vec<u64>),
    Texts(Texts),
}

impl StateNames {
    pub fn of(&self, state: u32) -> Cow<'_, str> {
        match self {
            Self::Ids => state.to_string().into(),
            Self::Numbers(numbers) => numbers[state as usize].to_string().into(),
            Self::Texts(texts) => texts[state as usize].into(),
        }
    }
}

impl Automaton {
    /// A deterministic automaton that starts in state 0.
    pub(crate) fn dfa(alphabet: Alphabet, accepting: Array<u8>, transitions: Transitions) -> Self {
        debug_assert_eq!(accepting.len(), transitions.states());
        Self {
            alphabet,
            initial: vec![0],
            accepting,
            transitions,
            deterministic: true,
            names: StateNames::Ids,
            outputs: Outputs::None,
            tracks: None,
        }
    }

    /// The number of states, which is at least 1.
    pub fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// The number of transitions, empty moves included.
    pub fn transition_count(&self) -> usize {
        self.transitions.len()
    }

    /// The labels, in byte order. Where the input had sets of symbols, such as ranges of
    /// characters, each label is the first of the [`symbols`](Self::symbols) that it stands for.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.alphabet.labels()
    }

    /// The symbols that one of the [`labels`](Self::labels) stands for, in byte order. That is the
    /// label alone, unless the input had sets. Of "any other letter" it gives one example.
    pub fn symbols(&self, label: &str) -> impl Iterator<Item = String> {
        self.alphabet.letter(label).into_iter().flat_map(|letter| self.alphabet.symbols(letter))
    }

    /// The letter that reads `label`: its position among the [labels](Self::labels).
    pub fn letter(&self, label: &str) -> Option<u32> {
        self.alphabet.letter(label).map(|letter| letter.0)
    }

    /// The label of a [letter](Self::letter). Panics if there is no such letter.
    pub fn label(&self, letter: u32) -> &str {
        self.alphabet.label(Letter(letter))
    }

    /// Where a [letter](Self::letter) leads from `state`, in order, without following empty moves.
    /// Panics if there is no such state.
    pub fn successors(&self, state: u32, letter: u32) -> &[u32] {
        let row = self.transitions.row(State(state));
        match row.letters.get(letter as usize) {
            Some(&held) if self.deterministic && held == letter => {
                &row.targets[letter as usize..][..1]
            }
            _ => row.on(Letter(letter)),
        }
    }

    /// The one [successor](Self::successors), if there is one. Panics if there is no such state, or
    /// if the automaton is not deterministic.
    pub fn step(&self, state: u32, letter: u32) -> Option<u32> {
        assert!(self.deterministic, "only a deterministic automaton can step; use `successors`");
        self.successors(state, letter).first().copied()
    }

    /// The characters that one of the [`labels`](Self::labels) stands for, in order. `None` if there
    /// is no such label, or if it is neither one character nor a set of them.
    pub fn characters(&self, label: &str) -> Option<Vec<RangeInclusive<char>>> {
        let is_textual = matches!(self.alphabet.universe(), None | Some(Universe::Characters));
        let letter = self.alphabet.letter(label).filter(|_| is_textual)?;
        let Some(set) = self.alphabet.set(letter) else {
            return label.parse().ok().map(|only| vec![only..=only]);
        };
        let range = |(low, high)| Some(char::from_u32(low)?..=char::from_u32(high)?);
        set.as_ranges()?.iter().map(range).collect()
    }

    /// The initial states, in order.
    pub fn initial_states(&self) -> &[u32] {
        &self.initial
    }

    /// Whether `state` accepts. Panics if there is no such state.
    pub fn is_accepting(&self, state: u32) -> bool {
        self.accepting[state as usize] != 0
    }

    /// The label and target of each transition from `state`, in order of label. An empty move has
    /// no label and comes last. Panics if there is no such state.
    pub fn transitions_from(&self, state: u32) -> impl Iterator<Item = (Option<&str>, u32)> {
        let row = self.transitions.row(state as usize);
        row.iter().map(|(letter, target)| {
            ((letter != Letter::EMPTY).then(|| self.alphabet.label(letter)), target.0)
        })
    }

    /// Whether there is one initial state, no empty move, and never a choice of target.
    pub fn is_deterministic(&self) -> bool {
        self.deterministic
    }

    /// Whether it is deterministic and every state has every letter, or every input.
    pub fn is_complete(&self) -> bool {
        self.deterministic
            && self.transition_count() as u128
                == self.state_count() as u128 * self.input_count() as u128
    }

    /// Whether the word, a sequence of labels or of symbols in sets, is in the language.
    pub fn accepts(&self, word: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
        let mut current = self.closure(self.initial.clone());
        for label in word {
            let Some(letter) = self.alphabet.letter_of_symbol(label.as_ref()) else { return false };
            let targets =
                current.iter().flat_map(|&state| self.transitions.row(state as usize).on(letter));
            current = self.closure(targets.copied().collect());
        }
        current.iter().any(|&state| self.is_accepting(state))
    }

    /// Whether the word of the characters of `text` is in the language. An automaton over bytes
    /// reads its UTF-8, and one over intervals of numbers its code points.
    pub fn accepts_text(&self, text: &str) -> bool {
        self.accepts(self.word_of(text))
    }

    pub(crate) fn word_of(&self, text: &str) -> Vec<String> {
        self.alphabet.universe().unwrap_or(&Universe::Characters).word_of(text)
    }

    pub(crate) fn has_empty_moves(&self) -> bool {
        !self.deterministic && self.transitions.letters().contains(&EPSILON)
    }

    /// The states that empty moves reach from `pending`.
    fn closure(&self, mut pending: Vec<u32>) -> BTreeSet<u32> {
        let mut reached = BTreeSet::new();
        while let Some(state) = pending.pop() {
            if reached.insert(state) {
                pending.extend(self.transitions.row(state as usize).on(Letter::EMPTY));
            }
        }
        reached
    }

    /// What the file that it was read from calls `state`, or else its number. Panics if there is
    /// no such state.
    pub fn state_name(&self, state: u32) -> Cow<'_, str> {
        assert!((state as usize) < self.state_count(), "there is no state {state}");
        self.names.of(state)
    }
}

/// The automaton as a result of its own, whose states no longer have the input's names.
pub(crate) fn anonymous(automaton: Cow<Automaton>) -> Automaton {
    Automaton { names: StateNames::Ids, ..automaton.into_owned() }
}

impl From<Automaton> for Cow<'_, Automaton> {
    fn from(automaton: Automaton) -> Self {
        Cow::Owned(automaton)
    }
}

impl<'a> From<&'a Automaton> for Cow<'a, Automaton> {
    fn from(automaton: &'a Automaton) -> Self {
        Cow::Borrowed(automaton)
    }
}

impl PartialEq for Automaton {
    fn eq(&self, other: &Self) -> bool {
        (&self.alphabet, &self.initial, &self.accepting, &self.outputs)
            == (&other.alphabet, &other.initial, &other.accepting, &other.outputs)
            && (0..self.state_count())
                .all(|state| self.transitions.row(state) == other.transitions.row(state))
    }
}

impl Eq for Automaton {}

impl Hash for Automaton {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.labels().for_each(|label| label.hash(hasher));
        (&self.initial, &self.accepting[..], self.transitions.targets()).hash(hasher);
        self.colours().numbers.hash(hasher);
        (0..self.state_count()).for_each(|state| self.transitions.row(state).letters.hash(hasher));
    }
}
