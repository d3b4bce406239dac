//! Quotients modulo strong and branching bisimulation.

use std::borrow::Cow;

use kernels_gpu::NONE;

use super::refine::Route;
use super::silent::{self, Silent, SilentOrder};
use super::system::{Silence, System};
use crate::automaton::{LooseRows, Targets, Transitions, in_canonical_order};
use crate::partition::Classes;
use crate::{Array, Automaton, Result, Run};

/// An automaton on its way to its quotient, and where some states of the first one are by now.
pub(super) struct Merging<'a> {
    pub automaton: Cow<'a, Automaton>,
    /// [`NONE`] for a state that was dropped.
    pub followed: Array<u32>,
}

impl Merging<'_> {
    /// Goes on with the automaton in which each state has a `new_number`.
    pub fn replace(&mut self, run: &Run, automaton: Automaton, new_number: &[u32]) -> Result<()> {
        self.automaton = Cow::Owned(automaton);
        follow(run, &mut self.followed, new_number)
    }

    /// Numbers the states breadth-first. The unreachable ones come last, or go.
    pub fn in_order(mut self, run: &Run, keep_unreachable: bool) -> Result<Self> {
        let (automaton, new_number) = in_canonical_order(run, self.automaton, keep_unreachable)?;
        new_number.map_or(Ok(()), |new_number| follow(run, &mut self.followed, &new_number))?;
        Ok(Self { automaton, ..self })
    }

    /// Merges all bisimilar states. Silent loops go, unless they show.
    pub fn merged(mut self, run: &Run, silence: Silence, route: Route) -> Result<Self> {
        let system = System::new(&self.automaton, silence);
        let (classes, is_exact) = match route.in_one_pass(run, &system, &self.automaton.initial)? {
            Some(pass) => (pass.groups, pass.is_exact),
            None => match silent::order(run, &system)? {
                Silent::Ordered(order) => (route.by_refinement(run, &system, order)?, true),
                Silent::Cyclic(components) => {
                    let contracted = joined(run, &self.automaton, &components)?;
                    self.replace(run, contracted, &components.of_state)?;
                    drop(components);
                    return self.merged(run, silence, route);
                }
            },
        };
        let Classes { of_state, first_states: mut models } = classes;
        if models.len() < system.states() {
            if system.has_silence() {
                let class = |state: u32| of_state[state as usize];
                run.update(&mut models, |_, first| system.bottom(first, class))?;
            }
            let quotient = self.automaton.renumbered(run, &models, &of_state, Targets::AllKept)?;
            self.replace(run, quotient, &of_state)?;
        }
        drop((of_state, models));
        if !is_exact {
            return self.merged(run, silence, Route { tries_one_pass: false, ..route });
        }
        if silence != Silence::NONE && silence.shows_loops == 0 {
            self.automaton = without_loops(run, self.automaton, silence)?;
        }
        Ok(self)
    }
}

fn follow(run: &Run, states: &mut [u32], new_number: &[u32]) -> Result<()> {
    run.update(states, |_, state| new_number.get(state as usize).copied().unwrap_or(NONE))
}

pub(super) fn strong_classes(run: &Run, automaton: &Automaton, route: Route) -> Result<Classes> {
    let system = System::new(automaton, Silence::NONE);
    match route.in_one_pass(run, &system, &[])? {
        Some(pass) => Ok(pass.groups),
        None => route.by_refinement(run, &system, SilentOrder::default()),
    }
}

/// One state for each class, with the transitions of all its members.
pub(super) fn joined(run: &Run, automaton: &Automaton, classes: &Classes) -> Result<Automaton> {
    // Counted two cells on, so that filling moves each start to its own cell.
    let mut starts = run.zeroed::<u32>(classes.count() + 2)?;
    classes.of_state.iter().for_each(|&class| starts[class as usize + 2] += 1);
    (1..starts.len()).for_each(|class| starts[class] += starts[class - 1]);
    let mut members = run.zeroed(classes.of_state.len())?;
    for (state, &class) in classes.of_state.iter().enumerate() {
        run.check_cancelled_at(state)?;
        members[starts[class as usize + 1] as usize] = state as u32;
        starts[class as usize + 1] += 1;
    }
    let mut rows = automaton.loose_rows(run, &members, &classes.of_state)?;
    rows.offsets =
        run.tabulate(classes.count() + 1, |class| rows.offsets[starts[class] as usize])?;
    let rows = rows.tidied(run, automaton.alphabet.len())?;
    automaton.with_rows(run, &classes.first_states, &classes.of_state, rows)
}

fn without_loops<'a>(
    run: &Run,
    automaton: Cow<'a, Automaton>,
    silence: Silence,
) -> Result<Cow<'a, Automaton>> {
    let (system, states) = (System::new(&automaton, silence), automaton.state_count());
    let has_loop = |state: usize| system.silent_targets(state as u32).contains(&(state as u32));
    if !run.any(crate::parallel::ranges(states, 1 << 14), |mut chunk| chunk.any(has_loop))? {
        return Ok(automaton);
    }
    let stays = |source, letter, target| letter != silence.letter || source != target;
    rewritten(run, automaton.into_owned(), |_| Ok(()), stays).map(Cow::Owned)
}

/// The same states, with their rows changed in place by `change`, and only the transitions that `stays`.
pub(super) fn rewritten(
    run: &Run,
    mut automaton: Automaton,
    change: impl FnOnce(&mut LooseRows) -> Result<()>,
    stays: impl Fn(u32, u32, u32) -> bool + Sync,
) -> Result<Automaton> {
    let none = Transitions::dense(1, 0, Array::default());
    let mut rows = LooseRows::new(run, std::mem::replace(&mut automaton.transitions, none))?;
    change(&mut rows)?;
    let (transitions, has_no_choice) =
        rows.tidied_after(run, automaton.alphabet.len(), |piece| piece.retain(&stays))?;
    let deterministic = has_no_choice && automaton.initial.len() == 1;
    Ok(Automaton { transitions, deterministic, ..automaton })
}
