//! The default algorithm: guess the classes by hashing, check the guess, and mend what is left.
//!
//! 1. [`rounds`] give each state a signature that depends on its behaviour alone. An [`acyclic`]
//!    automaton gets its signatures in one pass instead, and a deep one takes in [`distances`].
//!    In a wide table, a [`probe`] finds the letters that a round can leave out.
//! 2. [`groups`] gathers equal signatures. Equivalent states are never apart, so if every state
//!    agrees with its group's leader, the groups are exactly the classes.
//! 3. Otherwise the [`worklist`] splits them further, on one thread.
//!
//! An automaton on one letter is a [`lasso`], which needs none of this.
//!
//! There are O(log n) rounds of O(m) each, and the worklist is O(m log n). It gains least on deep
//! automata with many letters and no rare kind of state, where the worklist does nearly all the work.

mod acyclic;
mod distances;
mod groups;
mod lasso;
mod pace;
mod probe;
mod rounds;
#[cfg(test)]
mod tests;
mod worklist;

use kernels_gpu::fingerprint::ACCEPTS;

use super::Partition;
use crate::automaton::Block;
use crate::device::{Device, Job, SharedColours, SharedRows};
use crate::{Array, Automaton, Backend, Result, Run};
use distances::Found;
use groups::Groups;
pub(super) use pace::DEEP;
use pace::{Pace, Step};
use probe::Needed;
use rounds::Rounds;

pub(super) fn partition(run: &Run, dfa: &Automaton) -> Result<Partition> {
    // Whoever insists on the GPU gets it, even where one pass on the CPU would do.
    if run.backend() != Backend::Cuda
        && let Some(partition) = lasso::partition(run, dfa)?
    {
        return Ok(partition);
    }
    partition_with(run, dfa, u32::MAX)
}

/// The classes of an automaton without cycles, if it starts in state 0 and reaches all states. They
/// need no order, so only the fewer states that are left have to be put in one.
pub(super) fn partition_of_acyclic(run: &Run, dfa: &Automaton) -> Result<Option<Partition>> {
    if dfa.initial != [0] || dfa.alphabet.len() < 2 {
        return Ok(None);
    }
    match acyclic::signatures(run, dfa, u32::MAX)? {
        Some(found) if acyclic::reaches_all(run, &dfa.transitions, &found)? => {
            settle(Guess { run, dfa, kept_bits: u32::MAX, signatures: Some(found) }).map(Some)
        }
        _ => Ok(None),
    }
}

/// Only the `kept_bits` of each hash count. No choice of them changes the result.
fn partition_with(run: &Run, dfa: &Automaton, kept_bits: u32) -> Result<Partition> {
    settle(Guess { run, dfa, kept_bits, signatures: acyclic::signatures(run, dfa, kept_bits)? })
}

fn settle(guess: Guess) -> Result<Partition> {
    let Guess { run, dfa, .. } = guess;
    let (Groups { leaders, disputed }, iterations) = run.on_device(&guess)?;
    drop(guess);
    Ok(match disputed {
        None => Partition { class: leaders, dead: Block(dfa.state_count() as u32), iterations },
        Some(disputed) => {
            let class = worklist::refine(run, dfa, leaders, &disputed)?;
            Partition { class, dead: worklist::DEAD, iterations }
        }
    })
}

/// The part that runs on a device. It gives the groups and the number of rounds.
struct Guess<'a> {
    run: &'a Run,
    dfa: &'a Automaton,
    kept_bits: u32,
    /// Those of an acyclic automaton.
    signatures: Option<Array<u64>>,
}

impl Job for Guess<'_> {
    type Output = (Groups, u64);

    fn work(&self) -> u64 {
        let passes = if self.signatures.is_some() { 1 } else { 8 };
        passes * (self.dfa.state_count() + self.dfa.transition_count()) as u64
    }

    fn run<D: Device>(&self, device: &D) -> Result<Self::Output> {
        let states = self.dfa.state_count();
        let rows = SharedRows::new(device, &self.dfa.transitions)?;
        let colours = SharedColours::new(device, self.dfa.colours())?;
        device.check_memory(32 * states as u128, "minimisation")?;
        let on_device = groups::OnDevice::new(device, &rows, &colours);
        if let Some(signatures) = &self.signatures {
            let classes = acyclic::about_how_many(self.run, signatures)?;
            return Ok((on_device.group(&device.share(signatures)?, classes)?, 1));
        }

        let mut pace = Pace::new(self.dfa, D::IS_GPU);
        let mut first_hashes = None;
        if pace.is_deep {
            let colours = self.dfa.colours();
            let seed =
                |state| if state < states { colours.of(state).wrapping_mul(ACCEPTS) } else { 0 };
            let mut hashes = self.run.tabulate(states + 1, seed)?;
            match distances::add(self.run, &self.dfa.transitions, &mut hashes)? {
                Found::Nothing => {}
                Found::Distances => first_hashes = Some(hashes),
                Found::AllApart => return self.all_apart(),
            }
        }
        let mut rounds = Rounds::new(on_device, first_hashes, self.kept_bits)?;
        let mut last_columns = None;
        loop {
            let step = pace.next_step();
            let earlier = last_columns.take().filter(|_| matches!(step, Step::Probe));
            match step {
                Step::Rounds(count) => pace.note(rounds.run(count, pace.sampling(), None)?),
                Step::Probe => {
                    let (run, table, classes) = (self.run, &self.dfa.transitions, pace.classes());
                    match rounds.on_host(|hashes| probe::letters(run, table, hashes, classes))? {
                        Needed::Nothing => pace.note(vec![classes as f64]),
                        Needed::Few(letters) => {
                            let columns = probe::columns(run, table, &letters, earlier)?;
                            pace.note_cheap(rounds.run(1, pace.sampling(), Some(&columns))?);
                            last_columns = Some(columns);
                        }
                        Needed::All => pace.note(rounds.run(1, pace.sampling(), None)?),
                    }
                }
                Step::StartDoubling => {
                    rounds.start_doubling(self.dfa.alphabet.len(), pace.rounds())?
                }
                Step::Distances => {
                    let add =
                        |hashes: &mut _| distances::add(self.run, &self.dfa.transitions, hashes);
                    match rounds.on_host(add)? {
                        Found::Nothing => {}
                        Found::Distances => pace.note_distances(),
                        Found::AllApart => return self.all_apart(),
                    }
                }
                Step::Check if pace.may_have_tail() && rounds.were_splitting(pace.classes())? => {
                    pace.note_splits()
                }
                Step::Check => {
                    let signatures = rounds.signatures(self.run)?;
                    let groups = on_device.group(&signatures, pace.classes())?;
                    if groups.disputed.is_none() || !pace.tries_again() {
                        return Ok((groups, rounds.done));
                    }
                    drop(groups);
                    rounds.resume(self.run, signatures)?;
                }
            }
            self.run.progress(rounds.done, None, "rounds");
        }
    }
}

impl Guess<'_> {
    fn all_apart(&self) -> Result<(Groups, u64)> {
        let leaders = self.run.tabulate(self.dfa.state_count(), |state| state as u32)?;
        Ok((Groups { leaders, disputed: None }, 1))
    }
}
