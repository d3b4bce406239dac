//! Sorts rows by letter and then by target.

/// A row of so many transitions is sorted in vector registers.
const SHORT_ROW: usize = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Findings {
    /// A transition stands twice.
    pub repeats: bool,
    /// A letter has two targets.
    pub choices: bool,
}

/// The arrays begin at `start`, by the count that gives each row's end.
#[inline(always)]
pub(super) fn sort_rows(
    start: u64,
    ends: &[u64],
    letters: &mut [u32],
    targets: &mut [u32],
) -> Findings {
    let mut found = Findings::default();
    if letters_rise(start, ends, letters) {
        return found;
    }
    let (mut order, mut row, mut first) = (Vec::new(), Vec::new(), 0);
    for end in ends.iter().map(|end| (end - start) as usize) {
        let span = std::mem::replace(&mut first, end)..end;
        let (letters, targets) = (&mut letters[span.clone()], &mut targets[span]);
        match letters.len() {
            0 | 1 => continue,
            2 => sort_short::<2>(letters, targets),
            _ if letters.is_sorted_by(|left, right| left < right) => continue,
            3..=4 => sort_short::<4>(letters, targets),
            5..=8 => sort_short::<8>(letters, targets),
            9..=SHORT_ROW => sort_short::<SHORT_ROW>(letters, targets),
            _ => sort_long(letters, targets, &mut order, &mut row),
        }
        for at in 1..letters.len() {
            let (same_letter, same_target) =
                (letters[at - 1] == letters[at], targets[at - 1] == targets[at]);
            found.repeats |= same_letter & same_target;
            found.choices |= same_letter & !same_target;
        }
    }
    found
}

/// Whether they fail to only from one row to the next. No branch hangs on the rows' lengths.
#[inline(always)]
fn letters_rise(start: u64, ends: &[u64], letters: &[u32]) -> bool {
    let (Some((_, earlier)), Some((_, later))) = (letters.split_last(), letters.split_first())
    else {
        return true;
    };
    let (mut falls, mut previous) = (0, start);
    for (earlier, later) in earlier.iter().zip(later) {
        falls += usize::from(earlier >= later);
    }
    for &end in ends {
        let (last, has_any) = ((end - start).saturating_sub(1) as usize, end > previous);
        if last < later.len() {
            falls -= usize::from(has_any & (earlier[last] >= later[last]));
        }
        previous = end;
    }
    falls == 0
}

#[inline(always)]
fn key(letter: u32, target: u32) -> u64 {
    u64::from(letter) << 32 | u64::from(target)
}

/// Puts each transition at the count of those before it, which takes no branch that hangs on them.
#[inline(always)]
fn sort_short<const MOST: usize>(letters: &mut [u32], targets: &mut [u32]) {
    let (mut keys, mut ranks) = ([0; MOST], [0i64; MOST]);
    for (own, (&letter, &target)) in keys.iter_mut().zip(letters.iter().zip(&*targets)) {
        *own = key(letter, target) as i64 ^ i64::MIN;
    }
    for (other, &key) in (0..).zip(&keys[..letters.len()]) {
        for (own, (rank, &own_key)) in (0..MOST as i64).zip(ranks.iter_mut().zip(&keys)) {
            *rank += i64::from((key < own_key) | (key == own_key) & (other < own));
        }
    }
    for (&key, &rank) in keys[..letters.len()].iter().zip(&ranks) {
        (letters[rank as usize], targets[rank as usize]) =
            (((key ^ i64::MIN) >> 32) as u32, key as u32);
    }
}

/// Rows often list their letters alike, so the `order` that sorted the first is tried on each.
fn sort_long(letters: &mut [u32], targets: &mut [u32], order: &mut Vec<u32>, row: &mut Vec<u64>) {
    let key_at = |&place: &u32| key(letters[place as usize], targets[place as usize]);
    row.clear();
    if order.is_empty() && letters.len() <= u32::MAX as usize {
        order.extend(0..letters.len() as u32);
        order.sort_unstable_by_key(key_at);
    }
    if order.len() == letters.len() && order.is_sorted_by_key(key_at) {
        row.extend(order.iter().map(key_at));
    } else {
        row.extend(letters.iter().zip(&*targets).map(|(&letter, &target)| key(letter, target)));
        row.sort_unstable();
    }
    for ((letter, target), &key) in letters.iter_mut().zip(targets).zip(&*row) {
        (*letter, *target) = ((key >> 32) as u32, key as u32);
    }
}
