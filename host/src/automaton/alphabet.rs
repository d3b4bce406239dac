//! Labels, and the numbers that stand for them.

use std::sync::Arc;

use num_bigint::BigUint;

use super::{Letter, Texts};
use crate::Result;
use crate::letters::{Effort, Set, Universe};

/// Distinct labels in byte order. A letter is a label's position. A letter that is a
/// [set](crate::letters) has its first symbol as its label.
#[derive(Clone, Debug, Default)]
pub(crate) struct Alphabet {
    labels: Vec<Box<str>>,
    symbols: Option<Arc<Symbols>>,
}

#[derive(Debug)]
struct Symbols {
    universe: Universe,
    /// For each letter, its set if it has several symbols. Empty if none has.
    sets: Vec<Option<Set>>,
    /// The input named each letter, and they are never joined.
    is_listed: bool,
}

impl Alphabet {
    /// Sorts `labels` and drops repeats.
    pub fn new(labels: impl IntoIterator<Item = impl Into<Box<str>>>) -> Self {
        let mut labels: Vec<Box<str>> = labels.into_iter().map(Into::into).collect();
        labels.sort_unstable();
        labels.dedup();
        Self { labels, symbols: None }
    }

    /// Also gives the letter of each label.
    pub fn of_distinct(labels: &Texts) -> (Self, Vec<u32>) {
        // The first bytes decide most comparisons, without a look at the text.
        let head = |label: &str| {
            u64::from_be_bytes(std::array::from_fn(|at| *label.as_bytes().get(at).unwrap_or(&0)))
        };
        let mut order: Vec<_> = labels.iter().map(head).zip(0..labels.len()).collect();
        order.sort_unstable_by(|(left, one), (right, other)| {
            left.cmp(right).then_with(|| labels[*one].cmp(&labels[*other]))
        });
        let mut letter_of = vec![0; labels.len()];
        (0..).zip(&order).for_each(|(letter, &(_, place))| letter_of[place] = letter);
        // All are found before any is copied, so that their cache misses overlap.
        let in_order = Vec::from_iter(order.into_iter().map(|(_, place)| &labels[place]));
        (Self { labels: in_order.into_iter().map(Into::into).collect(), symbols: None }, letter_of)
    }

    /// The `letters` are disjoint and in order.
    pub fn of_sets(
        universe: Universe,
        letters: impl IntoIterator<Item = (Box<str>, Option<Set>)>,
    ) -> Self {
        let (labels, mut sets): (_, Vec<_>) = letters.into_iter().unzip();
        if sets.iter().all(Option::is_none) {
            sets.clear();
        }
        Self { labels, symbols: Some(Arc::new(Symbols { universe, sets, is_listed: false })) }
    }

    /// The same plain letters, known to be symbols of `universe`.
    pub fn listed_in(&self, universe: Universe) -> Self {
        let symbols = Symbols { universe, sets: Vec::new(), is_listed: true };
        Self { labels: self.labels.clone(), symbols: Some(Arc::new(symbols)) }
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn label(&self, letter: Letter) -> &str {
        &self.labels[letter.index()]
    }

    pub fn letter(&self, label: &str) -> Option<Letter> {
        let found = self.labels.binary_search_by(|held| (**held).cmp(label));
        found.ok().map(|letter| Letter(letter as u32))
    }

    pub fn labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.labels.iter().map(|label| &**label)
    }

    /// Only the letters that are `kept`.
    pub fn select(&self, kept: &[bool]) -> Self {
        let letters = self.labels_and_sets().zip(kept).filter(|&(_, &kept)| kept);
        self.with_letters(letters.map(|((label, set), _)| (label.into(), set.cloned())))
    }

    /// The letters of both. If either has sets, they have been cut to fit each other.
    pub fn union(&self, other: &Self) -> Self {
        let mut letters: Vec<_> = self.labels_and_sets().chain(other.labels_and_sets()).collect();
        letters.sort_by_key(|&(label, _)| label);
        letters.dedup_by_key(|&mut (label, _)| label);
        let rank = |alphabet: &&Self| (!alphabet.is_listed(), alphabet.universe().is_some());
        let model = std::cmp::max_by_key(self, other, rank);
        model.with_letters(letters.into_iter().map(|(label, set)| (label.into(), set.cloned())))
    }

    /// Each letter's place in `wider`, which has them all.
    pub fn places_in(&self, wider: &Self) -> Vec<u32> {
        self.labels().map(|label| wider.letter(label).expect("it has every letter").0).collect()
    }

    /// Other letters of the same kind.
    fn with_letters(&self, letters: impl Iterator<Item = (Box<str>, Option<Set>)>) -> Self {
        match self.universe().cloned() {
            Some(universe) if !self.is_listed() => Self::of_sets(universe, letters),
            _ => Self {
                labels: letters.map(|(label, _)| label).collect(),
                symbols: self.symbols.clone(),
            },
        }
    }

    /// What its symbols are taken from, if the input said so.
    pub fn universe(&self) -> Option<&Universe> {
        self.symbols.as_ref().map(|symbols| &symbols.universe)
    }

    /// Whether the input named each letter, as all do that know no sets.
    pub fn is_listed(&self) -> bool {
        self.symbols.as_ref().is_none_or(|symbols| symbols.is_listed)
    }

    /// Whether a letter stands for several symbols.
    pub fn has_sets(&self) -> bool {
        !self.sets().is_empty()
    }

    fn sets(&self) -> &[Option<Set>] {
        self.symbols.as_ref().map_or(&[], |symbols| &symbols.sets)
    }

    /// The letter's symbols, unless it has only one.
    pub fn set(&self, letter: Letter) -> Option<&Set> {
        self.sets().get(letter.index())?.as_ref()
    }

    pub fn labels_and_sets(&self) -> impl Iterator<Item = (&str, Option<&Set>)> {
        self.labels().zip(0..).map(|(label, letter)| (label, self.set(Letter(letter))))
    }

    /// The letter that is, or has, the symbol `text`.
    pub fn letter_of_symbol(&self, text: &str) -> Option<Letter> {
        self.letter(text).or_else(|| {
            let universe = self.universe()?;
            let text = universe.normalise(text);
            let sets = (0..).map(Letter).zip(self.sets());
            let sets = sets.filter_map(|(letter, set)| Some((letter, set.as_ref()?)));
            self.letter(&text).or_else(|| universe.find(&text, sets))
        })
    }

    /// `None` if the letter has infinitely many.
    pub fn symbol_count(&self, letter: Letter) -> Option<BigUint> {
        self.set(letter).map_or(Some(1u8.into()), Set::count)
    }

    /// The letter's symbols in byte order. Of infinitely many, it gives only an example.
    pub fn symbols(&self, letter: Letter) -> Box<dyn Iterator<Item = String> + '_> {
        match self.universe().zip(self.set(letter)) {
            Some((universe, set)) => universe.symbols(set),
            None => Box::new(std::iter::once(self.label(letter).to_owned())),
        }
    }

    /// The symbol of the letter that is best shown to a person.
    pub fn example(&self, letter: Letter) -> String {
        let of_set =
            self.universe().zip(self.set(letter)).map(|(universe, set)| universe.example(set));
        of_set.unwrap_or_else(|| self.label(letter).to_owned())
    }

    /// Parts `letters` into those that one set can hold, and the others.
    pub fn joinable(&self, letters: &[Letter]) -> (Vec<Letter>, Vec<Letter>) {
        let has_set = letters.iter().any(|&letter| self.set(letter).is_some());
        letters.iter().partition(|&&letter| match self.universe() {
            Some(Universe::Names) => has_set,
            universe => universe.is_some_and(|it| it.has_symbol(self.label(letter))),
        })
    }

    /// All the symbols of some [joinable](Self::joinable) letters.
    pub fn union_of(&self, letters: &[Letter], effort: &mut Effort) -> Result<Set> {
        let sets: Vec<_> = letters.iter().filter_map(|&letter| self.set(letter)).collect();
        let plain = letters.iter().filter(|&&letter| self.set(letter).is_none());
        let plain: Vec<_> = plain.map(|&letter| self.label(letter)).collect();
        self.universe().expect("the letters can be joined").union(&sets, &plain, effort)
    }
}

impl PartialEq for Alphabet {
    fn eq(&self, other: &Self) -> bool {
        (&self.labels, self.sets()) == (&other.labels, other.sets())
    }
}

impl Eq for Alphabet {}
