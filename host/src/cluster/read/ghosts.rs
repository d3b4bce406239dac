//! Gives small numbers to the states that a rank meets, and tells their owners.

use std::ops::Range;

use kernels_gpu::SliceMut;

use super::deal::Ranges;
use super::listing::Listing;
use super::numbers::Numbers;
use crate::ranks::{Mail, Ranks};
use crate::{Array, Result, Run, parallel};

/// A bit for each state of all ranks is worth it up to so many bits for each transition here.
const MOST_BITS_EACH: u64 = 64;

/// The transitions in a thread's piece of work.
const CHUNK: usize = 1 << 14;

/// Renumbers the states that any rank mentions from 0, in order. Gives the owned ones' old numbers.
pub(super) fn close_gaps(
    run: &Run,
    ranks: &Ranks,
    ranges: &mut Ranges,
    listing: &mut Listing,
    initial: &mut u64,
) -> Result<Array<u64>> {
    let Listing { sources, targets, marks, .. } = listing;
    let met =
        distinct(run, sources.iter().chain(targets.iter()).chain(marks.iter()).chain([*initial]))?;
    let place = |states: &[u64], state: u64| states.partition_point(|&it| it < state);
    let parts = ranges.0.windows(2).map(|it| &met[place(&met, it[0])..place(&met, it[1])]);
    let asked = ranks.exchange(run, parts)?;
    let owned = distinct(run, asked.cells.iter().copied())?;
    let (first, all) = ranks.offset(owned.len() as u64)?;
    let answers = asked.map(run, |_, state| first + place(&owned, state) as u64)?;
    let numbers = ranks.exchange(run, answers.parts())?.cells;
    let renumber = |state| numbers[place(&met, state)];
    [sources, targets, marks].into_iter().try_for_each(|states| states.update(run, renumber))?;
    *initial = renumber(*initial);
    ranges.0 = ranks.each(first)?.into_iter().chain([all]).collect();
    Ok(owned)
}

/// The states of other ranks that are targets here.
pub(super) enum Ghosts {
    /// A bit for each state, and how many are set before each word.
    Bits(Array<u64>, Array<u64>),
    Sorted(Array<u64>),
}

impl Ghosts {
    /// Finds them, and renumbers `targets` as a [`Part`](crate::cluster::part::Part) has them.
    pub fn among(
        run: &Run,
        ranks: &Ranks,
        ranges: &Ranges,
        targets: &mut Numbers<u32>,
    ) -> Result<Self> {
        let (own, end) = (ranges.of(ranks.own), ranges.0[ranks.count]);
        let (owned, ghosts) = (own.end - own.start, Self::new(run, targets, &own, end)?);
        run.check_state_ids(owned + ghosts.below(end), "one rank's part")?;
        targets.update(
            run,
            #[inline(always)]
            |state| {
                let (place, ghost) = (state.wrapping_sub(own.start), owned + ghosts.below(state));
                std::hint::select_unpredictable(place < owned, place, ghost)
            },
        )?;
        Ok(ghosts)
    }

    /// Tells their owners. Gives where the ghosts of each rank start, and the states that are ghosts
    /// on each.
    pub fn introduce(
        self,
        run: &Run,
        ranks: &Ranks,
        ranges: &Ranges,
    ) -> Result<(Vec<usize>, Mail<u32>)> {
        let own = ranges.of(ranks.own);
        let start = |&state: &u64| (own.end - own.start + self.below(state)) as usize;
        let starts: Vec<usize> = ranges.0.iter().map(start).collect();
        let (mut wanted, mut owner) = (run.with_capacity(starts[ranks.count] - starts[0])?, 0);
        self.each(|state| {
            while state >= ranges.0[owner + 1] {
                owner += 1;
            }
            wanted.push((state - ranges.0[owner]) as u32);
        });
        let wanted = Mail::new(wanted, starts.windows(2).map(|it| it[1] - it[0]));
        Ok((starts, ranks.exchange(run, wanted.parts())?))
    }

    fn new(run: &Run, targets: &Numbers<u32>, own: &Range<u64>, end: u64) -> Result<Self> {
        if end / MOST_BITS_EACH > targets.len() as u64 {
            return distinct(run, targets.iter().filter(|it| !own.contains(it))).map(Self::Sorted);
        }
        let mut words = run.zeroed::<u64>(end as usize / 64 + 1)?;
        let cells = SliceMut::new(&mut words);
        // The own states start out as set, so that they cost no write.
        let flip_own = || {
            for word in own.start / 64..own.end.div_ceil(64) {
                let below = |bound: u64| (1u128 << bound.saturating_sub(64 * word).min(64)) - 1;
                let mask = (below(own.end) ^ below(own.start)) as u64;
                cells.set(word as usize, cells.get(word as usize) ^ mask);
            }
        };
        flip_own();
        run.for_each(parallel::ranges(targets.len(), CHUNK), |edges| {
            for state in edges.map(|edge| targets.get(edge)) {
                let (word, bit) = ((state / 64) as usize, 1 << (state % 64));
                if cells.get(word) & bit == 0 {
                    cells.fetch_or(word, bit);
                }
            }
        })?;
        flip_own();
        let (mut before, mut count) = (run.with_capacity(words.len())?, 0);
        for word in words.iter() {
            before.push(count);
            count += u64::from(word.count_ones());
        }
        Ok(Self::Bits(words, before))
    }

    /// How many of them are below `state`.
    #[inline(always)]
    fn below(&self, state: u64) -> u64 {
        match self {
            Self::Bits(words, before) => {
                let (word, lower) = ((state / 64) as usize, (1 << (state % 64)) - 1);
                before[word] + u64::from((words[word] & lower).count_ones())
            }
            Self::Sorted(states) => states.partition_point(|&it| it < state) as u64,
        }
    }

    /// In order.
    fn each(&self, mut visit: impl FnMut(u64)) {
        match self {
            Self::Bits(words, _) => {
                for (index, mut word) in (0..).zip(words.iter().copied()) {
                    while word != 0 {
                        visit(64 * index + u64::from(word.trailing_zeros()));
                        word &= word - 1;
                    }
                }
            }
            Self::Sorted(states) => states.iter().copied().for_each(visit),
        }
    }
}

/// In order and without repeats. It drops those as it goes, so that they take little room.
fn distinct(run: &Run, mut states: impl Iterator<Item = u64>) -> Result<Array<u64>> {
    let mut held = Array::default();
    loop {
        let (before, more) = (held.len(), held.len().max(4 * CHUNK));
        held.make_room(run, more)?;
        held.extend(states.by_ref().take(more));
        let is_last = held.len() < before + more;
        run.sort(&mut held)?;
        held.dedup();
        if is_last {
            held.shrink_to_fit();
            held.recount(run);
            return Ok(held);
        }
    }
}
