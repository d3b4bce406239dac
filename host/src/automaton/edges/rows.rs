//! Turns edges into sorted rows.

use super::{CHUNK, Edges};
use crate::automaton::{EPSILON, LooseRows, Transitions};
use crate::run::vectorised;
use crate::{Result, Run, parallel};

/// A row of so many transitions is sorted in vector registers.
const SHORT_ROW: usize = 16;

impl Edges {
    /// Builds the rows, with each letter replaced by `letter_of[letter]` out of `alphabet_size`.
    /// Also tells whether they are deterministic.
    pub fn into_rows(
        mut self,
        run: &Run,
        states: usize,
        letter_of: &[u32],
        alphabet_size: usize,
    ) -> Result<(Transitions, bool)> {
        self.recount(run);
        if let Some(table) = self.take_dense(run, states, letter_of, alphabet_size)? {
            return Ok((table, true));
        }
        self.leave_table(run, "the automaton")?;
        let LooseRows { mut offsets, mut letters, mut targets } = self.by_source(run, states)?;
        let lengths = || {
            (0..states)
                .step_by(CHUNK)
                .map(|first| (offsets[states.min(first + CHUNK)] - offsets[first]) as usize)
        };
        let pieces = parallel::ranges(states, CHUNK)
            .zip(parallel::split(&mut letters, lengths()))
            .zip(parallel::split(&mut targets, lengths()));
        let found = run.map(pieces, |((chunk, letters), targets)| {
            vectorised(
                #[inline(always)]
                || sort_rows(&offsets[chunk.start..=chunk.end], letters, targets, letter_of),
            )
        })?;
        let found = found.into_iter().fold(Findings::default(), Findings::and);
        if found.repeats {
            drop_repeats(run, &mut offsets, &mut letters, &mut targets)?;
        }
        let rows = if found.choices {
            Transitions::sparse(offsets, letters, targets)
        } else {
            Transitions::deterministic(offsets, letters, targets, alphabet_size)
        };
        Ok((rows, !found.choices))
    }
}

#[derive(Clone, Copy, Default)]
struct Findings {
    /// A transition stands twice.
    repeats: bool,
    /// There is an empty move, or a letter with two targets.
    choices: bool,
}

impl Findings {
    fn and(self, other: Self) -> Self {
        Self { repeats: self.repeats || other.repeats, choices: self.choices || other.choices }
    }
}

/// Renames the letters of consecutive rows and sorts each. The arrays start at `offsets[0]`.
#[inline(always)]
fn sort_rows(
    offsets: &[u64],
    letters: &mut [u32],
    targets: &mut [u32],
    letter_of: &[u32],
) -> Findings {
    let mut found = Findings::default();
    for letter in letters.iter_mut() {
        *letter = letter_of.get(*letter as usize).copied().unwrap_or(EPSILON);
        found.choices |= *letter == EPSILON;
    }
    // Rows often list their letters alike, so the order that sorted the last one is tried first.
    let (mut order, mut row) = (Vec::<u32>::new(), Vec::<(u32, u32)>::new());
    for bounds in offsets.windows(2) {
        let span = (bounds[0] - offsets[0]) as usize..(bounds[1] - offsets[0]) as usize;
        let (letters, targets) = (&mut letters[span.clone()], &mut targets[span]);
        if letters.is_sorted_by(|left, right| left < right) {
            continue;
        }
        if letters.len() <= SHORT_ROW {
            found = found.and(sort_short_row(letters, targets));
            continue;
        }
        let edge = |&position: &u32| (letters[position as usize], targets[position as usize]);
        if order.len() != letters.len()
            || !order.is_sorted_by_key(|&position| letters[position as usize])
        {
            order.clear();
            order.extend(0..letters.len() as u32);
            order.sort_unstable_by_key(edge);
        }
        row.clear();
        row.extend(order.iter().map(edge));
        if !row.is_sorted_by(|left, right| left.0 < right.0) {
            row.sort_unstable();
            found.repeats |= row.windows(2).any(|pair| pair[0] == pair[1]);
            found.choices |=
                row.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1);
        }
        for ((letter, target), edge) in letters.iter_mut().zip(targets).zip(&row) {
            (*letter, *target) = *edge;
        }
    }
    found
}

/// Puts each transition at the count of those before it, which takes no branch that hangs on them.
#[inline(always)]
fn sort_short_row(letters: &mut [u32], targets: &mut [u32]) -> Findings {
    let mut keys = [0; SHORT_ROW];
    for (key, (&letter, &target)) in keys.iter_mut().zip(letters.iter().zip(&*targets)) {
        *key = (u64::from(letter) << 32 | u64::from(target)) as i64 ^ i64::MIN;
    }
    let (mut ranks, mut found) = ([0i64; SHORT_ROW], Findings::default());
    for (other, &key) in (0..).zip(&keys[..letters.len()]) {
        for (own, (rank, &own_key)) in (0..SHORT_ROW as i64).zip(ranks.iter_mut().zip(&keys)) {
            *rank += i64::from((key < own_key) | (key == own_key) & (other < own));
        }
    }
    for (&key, &rank) in keys[..letters.len()].iter().zip(&ranks) {
        (letters[rank as usize], targets[rank as usize]) =
            (((key ^ i64::MIN) >> 32) as u32, key as u32);
    }
    for at in 1..letters.len() {
        let (same_letter, same_target) =
            (letters[at - 1] == letters[at], targets[at - 1] == targets[at]);
        found.repeats |= same_letter & same_target;
        found.choices |= same_letter & !same_target;
    }
    found
}

fn drop_repeats(
    run: &Run,
    offsets: &mut [u64],
    letters: &mut Vec<u32>,
    targets: &mut Vec<u32>,
) -> Result<()> {
    let (mut kept, mut start) = (0, 0);
    for (state, end) in offsets[1..].iter_mut().enumerate() {
        run.check_cancelled_at(state)?;
        let mut previous = None;
        for index in start..*end as usize {
            let edge = (letters[index], targets[index]);
            if previous.replace(edge) != Some(edge) {
                (letters[kept], targets[kept]) = edge;
                kept += 1;
            }
        }
        start = std::mem::replace(end, kept as u64) as usize;
    }
    letters.truncate(kept);
    targets.truncate(kept);
    Ok(())
}
