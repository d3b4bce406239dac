//! Minimisation.

mod paper;

/// How equivalent states are found. All give the same automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Algorithm {
    #[default]
    Auto,
    Trans,
    NaivePr,
    NaivePrCas,
    SortPr,
    TransPr,
    Hopcroft,
}

/// The classes of equivalent states of a deterministic automaton.
pub(crate) struct Partition {
    /// Each state's class: any number up to and including the number of states.
    pub class: Vec<u32>,
    /// The class of the states that accept no word. Any other number if there are none.
    pub dead: u32,
    pub iterations: u64,
}
