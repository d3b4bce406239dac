//! Numbers the groups of states with one signature, across all ranks.
//!
//! Each rank groups its own states, and the first of each group speaks for it. The speakers with one
//! signature then meet at the rank that owns that signature.

use kernels_gpu::{NONE, Slice, mix};

use super::part::Part;
use crate::automaton::Colours;
use crate::device::{Device, SharedColours, View};
use crate::ranks::{self, Mail};
use crate::{Array, Result, partition};

/// They are numbered in the order of their first states.
pub(super) struct Classes {
    /// For the owned states and the ghosts.
    pub of_state: Array<u32>,
    /// The owned states that are the first of their classes, in order.
    pub firsts: Array<u32>,
}

/// Classes, and what must hold for them to be right.
pub(super) struct Guess {
    pub classes: Classes,
    /// For each owned state, the one here that it must behave like.
    pub speakers: Array<u32>,
    /// For each rank, pairs of a speaker and the state there that it must behave like: its model.
    /// A class has one model.
    pub claims: Mail<u64>,
}

impl Classes {
    /// Each state in a class of its own.
    pub fn singletons(part: &Part) -> Result<Self> {
        let firsts = part.run.tabulate(part.owned(), |state| state as u32)?;
        let first = first_number(part, firsts.len())?;
        let own = part.run.tabulate(part.owned(), |state| first + state as u32)?;
        Ok(Self { of_state: part.with_ghosts(&own)?, firsts })
    }
}

pub(super) fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

pub(super) fn halves(pair: u64) -> (u32, u32) {
    ((pair >> 32) as u32, pair as u32)
}

/// About so many signatures are `expected` to differ on all ranks together.
pub(super) fn guess<D: Device>(
    part: &Part,
    device: &D,
    signatures: D::Buffer<u64>,
    expected: usize,
) -> Result<Guess> {
    let Part { run, ranks, .. } = *part;
    let speakers = first_alike(part, device, signatures.slice(), expected)?;
    let signatures = device.download(signatures)?;
    let speaking = (0..part.owned()).filter(|&state| speakers[state] as usize == state);
    let owner = |state: usize| ranks::owner(mix(signatures[state]), ranks.count);
    let sent = Mail::dealt(run, ranks.count, speaking.map(|it| (owner(it), it as u32)))?;
    let outgoing = sent.map(run, |_, state| signatures[state as usize])?;
    drop(signatures);
    let heard = ranks.exchange(run, { outgoing }.parts())?;
    run.check_state_ids(heard.cells.len() as u64, "one rank's part")?;
    let expected = expected / ranks.count;
    let groups = first_alike(part, device, device.share(&heard.cells)?.slice(), expected)?;
    let groups = Mail::new(groups, { heard }.parts().map(<[u64]>::len));

    // The mail is in the order of the ranks, so a group's first entry is its class's first state.
    let is_first = groups.map(run, |entry, group| u8::from(group as usize == entry))?;
    let is_first = ranks.exchange(run, is_first.parts())?;
    let mut firsts = run.with_capacity(sent.cells.len())?;
    let mut own = run.filled(part.owned(), NONE)?;
    for (&state, _) in sent.cells.iter().zip(is_first.cells.iter()).filter(|it| *it.1 != 0) {
        own[state as usize] = 0;
    }
    firsts.extend((0..part.owned() as u32).filter(|&state| own[state as usize] == 0));
    for (class, &state) in (first_number(part, firsts.len())?..).zip(firsts.iter()) {
        own[state as usize] = class;
    }
    let numbers = ranks.exchange(run, sent.map(run, |_, state| own[state as usize])?.parts())?;
    let numbers = groups.map(run, |_, group| numbers.cells[group as usize])?;
    let numbers = ranks.exchange(run, numbers.parts())?;
    for (&state, &class) in sent.cells.iter().zip({ numbers }.cells.iter()) {
        own[state as usize] = class;
    }
    for (state, &speaker) in speakers.iter().enumerate() {
        own[state] = own[speaker as usize];
    }

    let claims = claims(part, sent, groups)?;
    let classes = Classes { of_state: part.with_ghosts(&own)?, firsts };
    Ok(Guess { classes, speakers, claims })
}

/// Each class's model is its first speaker from the rank of its signature on, which spreads the
/// work of the check.
fn claims(part: &Part, sent: Mail<u32>, groups: Mail<u32>) -> Result<Mail<u64>> {
    let Part { run, ranks, .. } = *part;
    let heard = ranks.exchange(run, sent.parts())?;
    let mut models = run.zeroed(groups.cells.len())?;
    for rank in (ranks.own..ranks.count).chain(0..ranks.own).rev() {
        for entry in groups.span(rank) {
            models[groups.cells[entry] as usize] = pair(rank as u32, heard.cells[entry]);
        }
    }
    let answers = groups.map(run, |_, group| models[group as usize])?;
    drop((heard, models, groups));
    let models = ranks.exchange(run, { answers }.parts())?;
    let claims = sent.cells.iter().zip(models.cells.iter()).filter_map(|(&speaker, &model)| {
        let (rank, model) = halves(model);
        ((rank as usize, model) != (ranks.own, speaker))
            .then(|| (rank as usize, pair(speaker, model)))
    });
    Mail::dealt(run, ranks.count, claims)
}

/// The number of the first of this rank's `classes`.
fn first_number(part: &Part, classes: usize) -> Result<u32> {
    let (first, all) = part.ranks.offset(classes as u64)?;
    part.run.check_state_ids(all, "the quotient").map(|()| first as u32)
}

/// For each signature, the place of the first that looks like it.
fn first_alike<D: Device>(
    part: &Part,
    device: &D,
    signatures: Slice<u64>,
    expected: usize,
) -> Result<Array<u32>> {
    let one_colour = part.run.zeroed(signatures.len())?;
    let colours = SharedColours::new(device, Colours { accepting: &one_colour, numbers: &[] })?;
    let leaders = partition::leaders(device, signatures, colours.colours(), expected)?;
    let mut leaders = device.download(leaders)?;
    // A leader is any member of its group. The first member to come takes its place.
    for place in 0..leaders.len() {
        part.run.check_cancelled_at(place)?;
        let leader = leaders[place] as usize;
        if leader > place && leaders[leader] as usize == leader {
            leaders[leader] = place as u32;
        }
        leaders[place] = leaders[leader];
    }
    Ok(leaders)
}
