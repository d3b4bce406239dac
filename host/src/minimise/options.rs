//! What a caller can ask of minimisation.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::text::Quoted;
use crate::{Error, Result};

/// How equivalent states are found. All give the same automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Parallel rounds of hashing with an exact check. The fastest, and O(m log n) at worst.
    #[default]
    Auto,
    /// The paper's transitive closure over pairs of states. It needs n⁴ bits.
    Trans,
    /// The paper's partition refinement by electing leaders.
    NaivePr,
    /// [`Self::NaivePr`], with election and split in one step by compare-and-swap.
    NaivePrCas,
    /// The paper's partition refinement by sorting.
    SortPr,
    /// [`Self::NaivePr`], with the powers of each letter as further letters.
    TransPr,
    /// Hopcroft's sequential algorithm, in the form of Valmari and Lehtinen.
    Hopcroft,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Trans,
        Self::NaivePr,
        Self::NaivePrCas,
        Self::SortPr,
        Self::TransPr,
        Self::Hopcroft,
    ];

    /// The name that `--algo` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Trans => "trans",
            Self::NaivePr => "naivePR",
            Self::NaivePrCas => "naivePR-cas",
            Self::SortPr => "sortPR",
            Self::TransPr => "transPR",
            Self::Hopcroft => "hopcroft",
        }
    }
}

impl Display for Algorithm {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

/// Takes a [name](Algorithm::name) in any letter case.
impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|algorithm| algorithm.name().eq_ignore_ascii_case(name));
        found
            .copied()
            .ok_or_else(|| Error::usage(format_args!("no algorithm is called {}", Quoted(name))))
    }
}

/// The choices of [`Engine::minimise`](crate::Engine::minimise).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct MinimiseOptions {
    pub(super) algorithm: Algorithm,
    pub(super) complete: bool,
    pub(super) keep_unreachable: bool,
    pub(super) classes: bool,
}

impl MinimiseOptions {
    /// [`Algorithm::Auto`], and a result without dead or unreachable states.
    pub fn new() -> Self {
        Self::default()
    }

    /// How equivalent states are found.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Keeps the dead state, so that every state has every letter of the input.
    pub fn complete(mut self, complete: bool) -> Self {
        self.complete = complete;
        self
    }

    /// Merges equivalent states among all states, reachable or not. The input must be deterministic.
    pub fn keep_unreachable(mut self, keep_unreachable: bool) -> Self {
        self.keep_unreachable = keep_unreachable;
        self
    }

    /// Fills in [`Minimised::classes`](crate::Minimised::classes). The input must be deterministic.
    pub fn classes(mut self, classes: bool) -> Self {
        self.classes = classes;
        self
    }
}
