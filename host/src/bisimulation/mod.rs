//! Reduces and compares transition systems modulo bisimulation.
//!
//! ```
//! use nerode::bisimulation::{self, Relation};
//!
//! // One machine lets you choose after the coin, and the other chooses for you.
//! let (mut fair, mut moody) = (nerode::Builder::new(), nerode::Builder::new());
//! fair.initial(0).transition(0, "coin", 1).transition(1, "tea", 0).transition(1, "cocoa", 0);
//! moody.initial(0).transition(0, "coin", 1).transition(1, "tea", 0);
//! moody.transition(0, "coin", 2).transition(2, "cocoa", 0);
//! let (fair, moody) = (fair.build()?, moody.build()?);
//!
//! assert_eq!(bisimulation::quotient(&moody, Relation::Strong)?.state_count(), 3);
//! let verdict = bisimulation::bisimilar(&fair, &moody, Relation::Strong)?;
//! let formula = verdict.formula().expect("they differ");
//! assert_eq!((formula.as_str(), formula.holds_in_first()), ("[coin]<tea>true", true));
//! # Ok::<(), nerode::Error>(())
//! ```
//!
//! Acceptance is a colour: states are bisimilar only if both accept or neither does.

mod formula;
mod labels;
mod merge;
mod options;
mod refine;
mod silent;
mod system;
#[cfg(test)]
mod tests;
mod weak;

use std::borrow::Cow;

pub use formula::Formula;
use kernels_gpu::NONE;
use merge::Merging;
pub use options::{QuotientOptions, Relation};
use refine::Route;
use system::Silence;

use crate::automaton::{anonymous, disjoint_union, over_common_letters};
use crate::partition::Classes;
use crate::{Array, Automaton, Error, Kind, Phase, Result, Run};

/// A system with one state for each class of bisimilar states.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Quotient {
    /// Its states are numbered breadth-first.
    pub automaton: Automaton,
    /// If asked for: what each state of the input became, or `None` if it was left out.
    pub classes: Option<Vec<Option<u32>>>,
}

/// Whether two systems are bisimilar, and if not, why.
#[derive(Clone, Debug)]
pub struct Verdict {
    holds: bool,
    formula: Option<Formula>,
}

impl Verdict {
    /// Whether each initial state of either system is bisimilar to one of the other.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// What tells the systems apart. `None` if they are bisimilar, or if it would be too large.
    pub fn formula(&self) -> Option<&Formula> {
        self.formula.as_ref()
    }
}

/// The smallest system that is bisimilar to `automaton`.
pub fn quotient(automaton: &Automaton, relation: Relation) -> Result<Automaton> {
    Ok(reduce(&Run::plain(), automaton.into(), &QuotientOptions::new(relation))?.automaton)
}

/// Whether two systems are bisimilar.
pub fn bisimilar(first: &Automaton, second: &Automaton, relation: Relation) -> Result<Verdict> {
    compare(&Run::plain(), first.into(), second.into(), relation)
}

/// The classes of strong bisimulation among all states, with an empty move as a letter like any other.
pub(crate) fn strong_classes(run: &Run, automaton: &Automaton) -> Result<Classes> {
    merge::strong_classes(run, automaton, Route::FASTEST)
}

pub(crate) fn reduce(
    run: &Run,
    automaton: Cow<Automaton>,
    options: &QuotientOptions,
) -> Result<Quotient> {
    refuse_machine(&automaton)?;
    run.phase(Phase::Minimise, || reduce_by(run, automaton, options, Route::of(run)))
}

fn reduce_by(
    run: &Run,
    automaton: Cow<Automaton>,
    options: &QuotientOptions,
    route: Route,
) -> Result<Quotient> {
    let QuotientOptions { relation, keep_unreachable, classes, keep_empty_moves } = *options;
    let mut followed = Array::default();
    if classes {
        followed = run.filled(automaton.state_count(), NONE)?;
        let counted = automaton.reachable_states(run, keep_unreachable)?.states;
        counted.iter().for_each(|&state| followed[state as usize] = state);
    }
    let (automaton, silence) =
        labels::with_one_silent_letter(run, automaton, relation, keep_empty_moves)?;
    let merging = Merging { automaton, followed }.merged(run, silence, route)?;
    let mut merging = merging.in_order(run, keep_unreachable)?;
    if relation == Relation::Weak && silence != Silence::NONE {
        let (Merging { automaton, followed }, saturated) =
            weak::merged(run, merging, silence, route)?;
        let automaton =
            weak::without_implied_steps(run, automaton, &saturated.transitions, silence)?;
        merging = Merging { automaton, followed }.in_order(run, keep_unreachable)?;
    }
    let fates = merging.followed.iter().map(|&state| (state != NONE).then_some(state));
    Ok(Quotient {
        classes: classes.then(|| fates.collect()),
        automaton: anonymous(merging.automaton),
    })
}

pub(crate) fn compare(
    run: &Run,
    first: Cow<Automaton>,
    second: Cow<Automaton>,
    relation: Relation,
) -> Result<Verdict> {
    [&first, &second].into_iter().try_for_each(|it| refuse_machine(it))?;
    run.phase(Phase::Compare, || {
        let first = labels::fit_for(run, first, &second, relation)?;
        let second = labels::fit_for(run, second, &first, relation)?;
        let common = over_common_letters(run, &[&first, &second])?;
        let (both, firsts) = (disjoint_union(run, &[&common[0], &common[1]])?, first.initial.len());
        drop(common);
        drop((first, second));
        let (followed, route) = (both.initial.clone().into(), Route::of(run));
        let (automaton, silence) =
            labels::with_one_silent_letter(run, both.into(), relation, true)?;
        let mut merging = Merging { automaton, followed }.merged(run, silence, route)?;
        let is_weak = relation == Relation::Weak && silence != Silence::NONE;
        if is_weak && unmatched(&merging.followed, firsts).is_some() {
            let (merged, saturated) =
                weak::merged(run, merging.in_order(run, false)?, silence, route)?;
            merging = Merging { automaton: saturated.into(), ..merged };
        }
        let Some(sides) = unmatched(&merging.followed, firsts) else {
            return Ok(Verdict { holds: true, formula: None });
        };
        let formula = formula::find(run, &merging.automaton, silence, is_weak, sides)?;
        Ok(Verdict { holds: false, formula })
    })
}

fn refuse_machine(automaton: &Automaton) -> Result<()> {
    match automaton.kind() {
        Kind::Acceptor => Ok(()),
        kind => Err(Error::usage(format_args!(
            "bisimulation takes transition systems, and this is {}; it is deterministic, so \
             minimising or comparing it without a bisimulation gives the same",
            kind.described()
        ))),
    }
}

/// An initial state that the other system lacks. The first so many of `initial` are the first system's.
fn unmatched(initial: &[u32], firsts: usize) -> Option<formula::Sides> {
    let (first, second) = initial.split_at(firsts);
    [(first, second, true), (second, first, false)].into_iter().find_map(
        |(own, others, is_first)| {
            let mut others = others.to_vec();
            others.sort_unstable();
            let &state = own.iter().find(|state| others.binary_search(state).is_err())?;
            Some(formula::Sides { state, others, is_first })
        },
    )
}
