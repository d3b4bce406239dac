//! The powerset construction, breadth-first, so that its result is in canonical order.
//!
//! The CPU's threads gather successors in tables of their own, and a GPU sorts them. Both number
//! the new subsets in the order of their first transitions, and so give the same automaton.

mod block_rows;
#[cfg(test)]
mod block_tests;
mod blocks;
mod cells;
mod closure;
mod dominance;
mod expansion;
mod growing;
mod nfa;
mod numbering;
mod on_device;
mod packing;
mod pool;
pub(crate) mod set;
mod slots;
mod subsets;
mod successors;
mod target_sets;
#[cfg(test)]
pub(crate) mod tests;
mod whole;

use std::borrow::Cow;

pub(crate) use closure::Closure;
pub(crate) use dominance::{Dominance, Marks};
pub(crate) use growing::Powerset;
pub(crate) use numbering::SubsetRows;
pub(crate) use successors::Stepper;
pub(crate) use whole::Construction;

use crate::automaton::{self, Automaton};
use crate::race::Clock;
use crate::{Backend, Error, ErrorKind, Phase, Result, Run, setting};

/// The work between two reports of progress.
const SITTING: u64 = 1 << 24;

/// After this much work, a powerset with [`GPU_WIDTH`] subsets waiting starts anew on a GPU.
const TRIAL: u64 = 1 << 30;
const GPU_WIDTH: usize = 1 << 16;

/// The reachable part of the powerset automaton, with its states in breadth-first order.
///
/// ```
/// let mut builder = nerode::Builder::new();
/// builder.initial(0).transition(0, "a", 0).transition(0, "a", 1).accept(1);
/// let dfa = nerode::determinise(&builder.build()?)?;
/// assert!(dfa.is_deterministic() && dfa.accepts(["a", "a"]));
/// # Ok::<(), nerode::Error>(())
/// ```
pub fn determinise(automaton: &Automaton) -> Result<Automaton> {
    determinised(&Run::plain(), automaton.into())
}

pub(crate) fn determinised(run: &Run, automaton: Cow<Automaton>) -> Result<Automaton> {
    run.phase(Phase::Determinise, || {
        if automaton.deterministic {
            let ordered = automaton::in_canonical_order(run, automaton, false)?.0;
            return Ok(automaton::anonymous(ordered));
        }
        let dfa = match automaton.without_alike_letters(run)? {
            Some((narrow, alike)) => {
                whole_powerset(run, &narrow).and_then(|dfa| alike.restore(run, dfa))
            }
            None => whole_powerset(run, &automaton),
        };
        dfa.map_err(with_advice)
    })
}

/// Adds the ways out to an error about a limit.
pub(crate) fn with_advice(error: Error) -> Error {
    if error.kind() != ErrorKind::Limit {
        return error;
    }
    error.advise(format_args!(
        "raise the limit, or use {}, {} or {}, which need no whole powerset",
        setting::EQUIV,
        setting::INCLUDE,
        setting::REDUCE
    ))
}

/// The powerset of `nfa`, on the device that suits it.
fn whole_powerset(run: &Run, nfa: &Automaton) -> Result<Automaton> {
    let mut construction = Construction::new(run, nfa)?;
    let mut may_move = run.backend() != Backend::Cpu;
    loop {
        if may_move && (construction.suits_gpu() || run.backend() == Backend::Cuda) {
            may_move = false;
            if let Some(dfa) = construction.anew_on_gpu()? {
                return Ok(dfa);
            }
        }
        if construction
            .advance(construction.work() + construction.work().clamp(1 << 12, SITTING))?
        {
            return Ok(construction.finish());
        }
        construction.pack_if_it_pays()?;
        run.progress(construction.found() as u64, None, "subsets");
    }
}

impl Construction<'_> {
    /// The DFA, on a clock. If it `may_move`, a large one starts anew on a GPU, and pauses no more.
    pub async fn in_turns(mut self, clock: &Clock, mut may_move: bool) -> Result<Automaton> {
        let mut paid = 0;
        loop {
            clock.spend(self.work() - std::mem::replace(&mut paid, self.work())).await;
            if self.waiting() == 0 {
                return Ok(self.finish());
            }
            if may_move && self.suits_gpu() {
                may_move = false;
                if let Some(dfa) = self.anew_on_gpu()? {
                    return Ok(dfa);
                }
            }
            self.advance(self.work() + clock.turn().min(SITTING) + 1)?;
            self.pack_if_it_pays()?;
            clock.show(self.found());
        }
    }

    fn suits_gpu(&self) -> bool {
        self.work() >= TRIAL && self.waiting() >= GPU_WIDTH
    }

    /// `None` if there is no GPU, or it leaves this powerset to the CPU.
    fn anew_on_gpu(&self) -> Result<Option<Automaton>> {
        let (run, nfa) = (self.powerset().run(), self.powerset().automaton());
        run.on_device(&on_device::Determinisation { run, nfa, work: self.work() })
    }
}
