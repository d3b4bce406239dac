//! Hashes that tell how far each state is from one with a rare hash.
//!
//! A round sees one letter further, so a long way to anything unusual, as in a counter or a search for
//! a long word, would take a round a step. The distance depends on the language alone, as the hashes
//! do, and in breadth-first order a few sweeps find it for all states.

use std::ops::Range;

use kernels_gpu::{NONE, mix};

use crate::automaton::Transitions;
use crate::{Array, Result, Run, parallel};

/// Whether each sweep starts from the end. Each costs less than a round on one thread.
const SWEEPS: [bool; 6] = [true, true, false, true, false, true];

/// A hash is rare if the average hash has so many times its states.
const RARE: usize = 8;

/// Hashes are counted by so many of their bits.
const BUCKET_BITS: u32 = 16;

/// States in the piece of work that a thread takes.
const CHUNK: usize = 1 << 14;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Found {
    /// No hash is rare, or the distances are slow to settle.
    Nothing,
    /// They are mixed into the hashes.
    Distances,
    /// Every state has a distance of its own, so none is dead and no two are equivalent.
    AllApart,
}

/// `hashes` has a cell for each state, which is 0 if the state may be dead.
pub(super) fn add(run: &Run, transitions: &Transitions, hashes: &mut [u32]) -> Result<Found> {
    let states = transitions.states();
    let Some(is_rare) = rare_buckets(run, &hashes[..states])? else { return Ok(Found::Nothing) };
    let is_goal = |hash: u32| hash != 0 && is_rare[bucket(hash)];
    run.check_memory(4 * states as u128, "minimisation")?;
    let mut distances =
        run.tabulate(states, |state| if is_goal(hashes[state]) { 0 } else { NONE })?;
    let mut unsettled = 0..states;
    for from_end in SWEEPS {
        if from_end {
            sweep(run, transitions, &mut distances, (0..unsettled.end).rev())?;
        } else {
            sweep(run, transitions, &mut distances, unsettled.start..states)?;
        }
        let Some(still) = unsettled_states(run, transitions, &distances)? else {
            let furthest = states as u32 - 1;
            if run.any(distances.chunks(CHUNK), |chunk| chunk.contains(&furthest))? {
                return Ok(Found::AllApart);
            }
            let term = |state: usize| mix(distances[state].wrapping_add(1).into()) as u32;
            run.update(&mut hashes[..states], |state, hash| hash ^ term(state))?;
            return Ok(Found::Distances);
        };
        unsettled = still;
    }
    Ok(Found::Nothing)
}

#[inline(always)]
fn bucket(hash: u32) -> usize {
    (hash >> (32 - BUCKET_BITS)) as usize
}

/// `None` unless some hash other than 0 is rare.
fn rare_buckets(run: &Run, hashes: &[u32]) -> Result<Option<Vec<bool>>> {
    let part = hashes.len().div_ceil(run.threads()).max(4 << BUCKET_BITS);
    let parts = run.map(hashes.chunks(part), |hashes| {
        let mut counts = vec![0u32; 1 << BUCKET_BITS];
        hashes.iter().for_each(|&hash| counts[bucket(hash)] += 1);
        counts
    })?;
    let total = |bucket: usize| parts.iter().map(|counts| counts[bucket] as usize).sum();
    let counts: Array<usize> = (0..1 << BUCKET_BITS).map(total).collect();
    let average = hashes.len() / counts.iter().filter(|&&count| count > 0).count();
    let is_rare: Vec<_> = counts.iter().map(|count| (1..=average / RARE).contains(count)).collect();
    Ok(is_rare[1..].contains(&true).then_some(is_rare))
}

/// What a state's successors allow, if that is less than it has.
#[inline(always)]
fn improved(transitions: &Transitions, distances: &[u32], state: usize) -> u32 {
    let targets = transitions.targets()[transitions.span(state)].iter();
    let nearest = targets.fold(NONE, |least, &target| least.min(distances[target as usize]));
    nearest.saturating_add(1).min(distances[state])
}

fn sweep(
    run: &Run,
    transitions: &Transitions,
    distances: &mut [u32],
    states: impl Iterator<Item = usize>,
) -> Result<()> {
    for state in states {
        run.check_cancelled_at(state)?;
        distances[state] = improved(transitions, distances, state);
    }
    Ok(())
}

/// A range that holds all states whose distances can still be improved.
fn unsettled_states(
    run: &Run,
    transitions: &Transitions,
    distances: &[u32],
) -> Result<Option<Range<usize>>> {
    let chunks = run.map(parallel::ranges(distances.len(), CHUNK), |chunk| {
        let is_open = |state: usize| improved(transitions, distances, state) != distances[state];
        chunk.clone().any(is_open).then_some(chunk)
    })?;
    Ok(chunks.into_iter().flatten().reduce(|first, last| first.start..last.end))
}
