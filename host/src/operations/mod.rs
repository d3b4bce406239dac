//! Automata from other automata: the Boolean operations, concatenation, star and reversal.
//!
//! Operands may be nondeterministic and have different alphabets. The results here are minimal and
//! canonical, as those of [`minimise`](crate::minimise()). An [`Engine`](crate::Engine) has the same
//! jobs, with more operands and with [`Options`].
//!
//! ```
//! use nerode::formats::{pattern, word_list};
//! use nerode::operations::subtract;
//!
//! let names = subtract(&pattern("[a-z]+")?, &word_list(["else", "if"])?)?;
//! assert!(names.accepts_text("iffy") && !names.accepts_text("if"));
//! # Ok::<(), nerode::Error>(())
//! ```

mod joined;
mod pairs;

use std::borrow::Cow;

use crate::automaton::{disjoint_union, in_canonical_order, over_common_letters};
use crate::compare::{Combination, product};
use crate::minimise::minimised;
use crate::powerset::determinised;
use crate::{Automaton, Error, MinimiseOptions, Phase, Result, Run};

/// The choices of an operation.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    minimise: bool,
    more_letters: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self { minimise: true, more_letters: Vec::new() }
    }
}

impl Options {
    /// A minimal result, and a complement over the operand's own alphabet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Without this, the result is as the construction gives it, and may be nondeterministic.
    pub fn minimise(mut self, minimise: bool) -> Self {
        self.minimise = minimise;
        self
    }

    /// Adds a letter to the alphabet of a complement. The other operations do not depend on it.
    pub fn letter(mut self, label: impl Into<String>) -> Self {
        self.more_letters.push(label.into());
        self
    }
}

/// The words of either.
pub fn union(first: &Automaton, second: &Automaton) -> Result<Automaton> {
    Operation::Union.plainly(&[first, second])
}

/// The words of both.
pub fn intersect(first: &Automaton, second: &Automaton) -> Result<Automaton> {
    Operation::Intersect.plainly(&[first, second])
}

/// The words of `first` that are not words of `second`.
pub fn subtract(first: &Automaton, second: &Automaton) -> Result<Automaton> {
    Operation::Subtract.plainly(&[first, second])
}

/// Each word of `first`, followed by each word of `second`.
pub fn concat(first: &Automaton, second: &Automaton) -> Result<Automaton> {
    Operation::Concat.plainly(&[first, second])
}

/// The other words over its alphabet. The alphabet of a pattern is all of Unicode.
pub fn complement(automaton: &Automaton) -> Result<Automaton> {
    Operation::Complement.plainly(&[automaton])
}

/// Any number of its words in a row.
pub fn star(automaton: &Automaton) -> Result<Automaton> {
    Operation::Star.plainly(&[automaton])
}

/// Its words, read backwards.
pub fn reverse(automaton: &Automaton) -> Result<Automaton> {
    Operation::Reverse.plainly(&[automaton])
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operation {
    Union,
    Intersect,
    Subtract,
    Concat,
    Complement,
    Star,
    Reverse,
}

impl Operation {
    /// What its result is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Union => "union",
            Self::Intersect => "intersection",
            Self::Subtract => "difference",
            Self::Concat => "concatenation",
            Self::Complement => "complement",
            Self::Star => "star",
            Self::Reverse => "reversal",
        }
    }

    fn plainly(self, operands: &[&Automaton]) -> Result<Automaton> {
        self.apply(&Run::plain(), operands, &Options::new())
    }

    pub fn apply(self, run: &Run, operands: &[&Automaton], options: &Options) -> Result<Automaton> {
        let noun = self.noun();
        let Some(&first) = operands.first() else {
            return Err(Error::usage(format_args!("the {noun} needs at least one automaton")));
        };
        operands.iter().try_for_each(|it| it.refuse_outputs(format_args!("the {noun}")))?;
        let work = Work { run, options };
        run.phase(Phase::Combine, || {
            let result = match self {
                Self::Union if operands.iter().any(|it| !it.deterministic) => {
                    let common = over_common_letters(run, operands)?;
                    disjoint_union(run, &Vec::from_iter(common.iter().map(|it| &**it)))?
                }
                Self::Union => work.fold(operands, Combination::Either)?,
                Self::Intersect => work.fold(operands, Combination::Both)?,
                Self::Subtract => work.fold(operands, Combination::OnlyFirst)?,
                Self::Concat => joined::in_a_row(run, &over_common_letters(run, operands)?)?,
                Self::Complement => work.complement(first)?,
                Self::Star => joined::repeated(run, first)?,
                Self::Reverse => first.reversed(run)?,
            };
            work.finish(result)
        })
    }
}

struct Work<'a> {
    run: &'a Run,
    options: &'a Options,
}

impl Work<'_> {
    fn fold(&self, operands: &[&Automaton], combination: Combination) -> Result<Automaton> {
        let mut result = Cow::Borrowed(operands[0]);
        for &next in &operands[1..] {
            let lean = [self.lean(result)?, self.lean(next.into())?];
            let common = over_common_letters(self.run, &[&lean[0], &lean[1]])?;
            result = Cow::Owned(self.combine([&common[0], &common[1]], combination)?);
        }
        Ok(result.into_owned())
    }

    /// Whatever is redundant in an operand is multiplied in the product.
    fn lean<'a>(&self, operand: Cow<'a, Automaton>) -> Result<Cow<'a, Automaton>> {
        if !self.options.minimise || !operand.deterministic {
            return Ok(operand);
        }
        Ok(minimised(self.run, operand, &MinimiseOptions::new())?.automaton.into())
    }

    fn combine(&self, operands: [&Automaton; 2], combination: Combination) -> Result<Automaton> {
        if combination == Combination::Both && operands.iter().any(|it| !it.deterministic) {
            // A set of pairs can be far larger than a pair of sets, so a powerset takes few of them.
            let states: usize = operands.iter().map(|it| it.state_count()).sum();
            let most = if self.options.minimise { 4096 + 8 * states } else { usize::MAX };
            if let Some(product) = pairs::intersection(self.run, operands, most)? {
                return Ok(product);
            }
        }
        product(self.run, operands, combination)
    }

    fn complement(&self, automaton: &Automaton) -> Result<Automaton> {
        let run = self.run;
        let wider = automaton.with_symbols(run, &self.options.more_letters)?;
        let whole = wider.over_whole_universe(run)?;
        let mut dfa = if self.options.minimise && !whole.is_complete() {
            minimised(run, whole, &MinimiseOptions::new().complete(true))?.automaton
        } else {
            determinised(run, whole)?
        };
        if !dfa.is_complete() {
            dfa = dfa.completed(run, dfa.state_count() as u32)?.0;
        }
        run.update(&mut dfa.accepting, |_, accepts| accepts ^ 1)?;
        Ok(dfa)
    }

    fn finish(&self, result: Automaton) -> Result<Automaton> {
        if self.options.minimise {
            Ok(minimised(self.run, result.into(), &MinimiseOptions::new())?.automaton)
        } else if result.deterministic {
            Ok(in_canonical_order(self.run, result.into(), false)?.0.into_owned())
        } else {
            Ok(result)
        }
    }
}
