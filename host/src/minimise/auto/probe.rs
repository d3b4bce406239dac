//! Finds out, on a sample, which letters the next round needs.
//!
//! A round on any choice of letters still gives equivalent states one hash. In a counter one letter
//! does all the splitting of a round, and late in a random automaton any letter would do.

use std::cmp::Reverse;

use foldhash::{HashMap, HashMapExt};
use kernels_gpu::mix;

use crate::automaton::Transitions;
use crate::{Array, Result, Run, parallel};

/// About the classes and the states in a sample.
const CLASSES: usize = 1 << 8;
const STATES: usize = 1 << 10;

/// Fewer pairs than this tell nothing.
const FEWEST_PAIRS: usize = 1 << 7;

/// Unless one pair in so many differs, the splits are too rare to judge the letters by.
const RARE: usize = 16;

/// Some letters are few if there are so many times as many in all, and their columns take no more
/// memory than the signatures and groups will.
pub(super) const SHARE: usize = 4;
const MOST_LETTERS: usize = 4;

/// States in the piece of work that a thread takes.
const CHUNK: usize = 1 << 15;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Needed {
    /// No letter parts any pair of the sample.
    Nothing,
    /// These part every pair that any letter does.
    Few(Vec<u32>),
    All,
}

/// The `table` is dense, and its states have about so many `classes` of `hashes`.
pub(super) fn letters(
    run: &Run,
    table: &Transitions,
    hashes: &[u32],
    classes: usize,
) -> Result<Needed> {
    let (pairs, width) = (pairs(run, &hashes[..table.states()], classes)?, table.letters().len());
    if pairs.len() < FEWEST_PAIRS {
        return Ok(Needed::All);
    }
    // A row for each pair, with a 1 for each letter that parts it.
    let mut parting: Array<u32> = run.zeroed(pairs.len() * width)?;
    let each = CHUNK.div_ceil(4 * width);
    run.for_each(parting.chunks_mut(each * width).zip(pairs.chunks(each)), |(rows, pairs)| {
        for (row, pair) in rows.chunks_mut(width).zip(pairs) {
            let [one, other] = pair.map(|state| table.row(state).targets);
            for ((parts, &one), &other) in row.iter_mut().zip(one).zip(other) {
                *parts = u32::from(hashes[one as usize] != hashes[other as usize]);
            }
        }
    })?;
    let mut open = Vec::from_iter(parting.chunks(width).filter(|row| row.contains(&1)));
    if (1..pairs.len() / RARE).contains(&open.len()) {
        return Ok(Needed::All);
    }
    let mut chosen = Vec::new();
    while !open.is_empty() {
        if chosen.len() == MOST_LETTERS.min(width / SHARE) {
            return Ok(Needed::All);
        }
        let mut parted = vec![0; width];
        for row in &open {
            parted.iter_mut().zip(*row).for_each(|(pairs, parts)| *pairs += parts);
        }
        let best = (0..).zip(parted).min_by_key(|&(_, pairs)| Reverse(pairs)).map_or(0, |it| it.0);
        open.retain(|row| row[best as usize] == 0);
        chosen.push(best);
    }
    Ok(if chosen.is_empty() { Needed::Nothing } else { Needed::Few(chosen) })
}

/// The columns of some `letters` of a dense `table`, as a table of their own. It takes the memory
/// of an `earlier` one if that fits, which spares mapping new pages.
pub(super) fn columns(
    run: &Run,
    table: &Transitions,
    letters: &[u32],
    earlier: Option<Transitions>,
) -> Result<Transitions> {
    let (states, width) = (table.states(), table.letters().len());
    let mut cells = match earlier.filter(|it| it.letters().len() == letters.len()) {
        Some(earlier) => earlier.into_parts().2,
        None => run.zeroed(states * letters.len())?,
    };
    let pieces = cells.chunks_mut(CHUNK * letters.len()).zip(table.targets().chunks(CHUNK * width));
    run.for_each(pieces, |(cells, rows)| {
        for (cells, row) in cells.chunks_exact_mut(letters.len()).zip(rows.chunks_exact(width)) {
            kernels_gpu::prefetch(row.as_ptr().wrapping_add(32 * width + letters[0] as usize));
            cells.iter_mut().zip(letters).for_each(|(cell, &letter)| *cell = row[letter as usize]);
        }
    })?;
    Ok(Transitions::dense(states, letters.len(), cells))
}

/// Pairs of states with one hash: a sample of the members of a sample of the classes.
fn pairs(run: &Run, hashes: &[u32], classes: usize) -> Result<Vec<[usize; 2]>> {
    let sampling = (classes / CLASSES).next_power_of_two();
    let stride = (hashes.len() / (STATES * sampling)).max(1);
    let is_sampled = |&state: &usize| hashes[state] as usize & (sampling - 1) == sampling / 2;
    let samples = run.map(parallel::ranges(hashes.len() / stride, CHUNK), |steps| {
        // At random within each stride, since structured automata repeat themselves.
        let states = steps.map(|step| step * stride + scatter(step, stride));
        Vec::from_iter(states.filter(is_sampled).take(4 * STATES))
    })?;
    // Out of order, since neighbours are more alike than others.
    let mut sample = samples.concat();
    (1..sample.len()).for_each(|last| sample.swap(last, scatter(last, last + 1)));
    let mut latest = HashMap::with_capacity(STATES);
    let pair = |&state: &usize| Some([latest.insert(hashes[state], state)?, state]);
    Ok(sample.iter().filter_map(pair).take(STATES).collect())
}

/// A number below `bound` that looks random.
fn scatter(seed: usize, bound: usize) -> usize {
    ((u128::from(mix(seed as u64)) * bound as u128) >> 64) as usize
}
