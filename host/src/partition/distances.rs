//! Hashes of how far each state is from a step with each letter, and from a deadlock.
//!
//! A round of hashing sees one step further. These distances see up to 254 steps, and bisimilar states
//! have the same. They are the one fixed point of their equations, so threads may lower them in any
//! order, and in breadth-first order a few sweeps from the end find them all.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use kernels_gpu::{SliceMut, mix};
use wide::u8x16;

use crate::automaton::Transitions;
use crate::{Array, Automaton, Result, Run};

/// The letters share so many distances. The last of the 16 is that to a deadlock.
const LETTER_LANES: usize = 15;

/// A letter is rare if at most one transition in so many has it.
const RARE: usize = 256;

/// If lanes are short, the common letters get so many, and so many of the rarest get one each.
const COMMON_LANES: usize = 4;
const OWN_LANES: usize = 2;

/// The letters are counted in about so many transitions.
const SAMPLE: usize = 1 << 21;

/// Each costs about as much as a round.
const MOST_SWEEPS: usize = 14;

/// Distances that are still changing widely after so many sweeps will not settle in time.
const WIDE_SWEEPS: usize = 6;

/// How many transitions ahead a target is prefetched.
const AHEAD: usize = 32;

/// Transitions in the piece of work that a thread takes.
const CHUNK_EDGES: usize = 1 << 13;

/// Mixes each state's distances into its cell of `hashes`, unless they are slow to settle.
pub(crate) fn add_distances(run: &Run, automaton: &Automaton, hashes: &mut [u32]) -> Result<()> {
    let (transitions, states) = (&automaton.transitions, automaton.state_count());
    let lanes = lanes(transitions.letters(), automaton.alphabet.len());
    // 255 less each distance, so that zeroed memory stands for "out of reach".
    let mut nearness: Array<u64> = run.zeroed(2 * states)?;
    for sweeps in 1..=MOST_SWEEPS {
        let cells = SliceMut::new(&mut nearness);
        let changed = match sweeps {
            1 => sweep::<true>(run, transitions, &lanes, cells)?,
            _ => sweep::<false>(run, transitions, &lanes, cells)?,
        };
        if changed == 0 {
            let hash_of = |state: usize| mix(mix(nearness[2 * state]) ^ nearness[2 * state + 1]);
            return run.update(&mut hashes[..states], |state, hash| hash ^ hash_of(state) as u32);
        } else if sweeps >= WIDE_SWEEPS && changed > states / 4 {
            break;
        }
    }
    Ok(())
}

/// Each letter's lane. A common letter would hide a rare one, so the two kinds never share. Each
/// is dealt out in turn, since neighbours are often one action with different data.
fn lanes(letters: &[u32], alphabet_size: usize) -> Vec<u8> {
    if alphabet_size <= LETTER_LANES {
        return (0..alphabet_size as u8).collect();
    }
    let mut counts = vec![0; alphabet_size];
    let sample = letters.chunks(16).step_by(letters.len() / SAMPLE + 1).flatten();
    sample.for_each(|&letter| _ = counts.get_mut(letter as usize).map(|count| *count += 1));
    let most_if_rare = counts.iter().sum::<usize>() / RARE;
    let mut by_count = Vec::from_iter(0..alphabet_size);
    let rarest = by_count.select_nth_unstable_by_key(OWN_LANES, |&it| (counts[it], it)).0;
    let rare_letters = counts.iter().filter(|&&count| count <= most_if_rare).count();
    let rare_end = rare_letters.clamp(OWN_LANES, LETTER_LANES - COMMON_LANES);
    let (mut rare, mut common) = ((OWN_LANES..rare_end).cycle(), (rare_end..LETTER_LANES).cycle());
    let lane = |letter: usize| {
        let shared = || if counts[letter] <= most_if_rare { rare.next() } else { common.next() };
        rarest.iter().position(|&own| own == letter).or_else(shared).unwrap_or(0) as u8
    };
    (0..alphabet_size).map(lane).collect()
}

/// Gives the number of states that came nearer to something. Only the first needs the letters.
fn sweep<const IS_FIRST: bool>(
    run: &Run,
    transitions: &Transitions,
    lanes: &[u8],
    cells: SliceMut<u64>,
) -> Result<usize> {
    let (states, chunk) = (transitions.states(), transitions.states_for(CHUNK_EDGES));
    let only = |lane: usize| u8x16::from((0xffu128 << (8 * lane)).to_le_bytes());
    let at_goal: [u8x16; 16] = std::array::from_fn(only);
    let sweep_piece = |end: usize| {
        let (cells, targets, mut changed) = (cells, transitions.targets(), 0);
        let nearness = |state: usize| {
            let cells = cells.part(2 * state..2 * state + 2);
            u8x16::from((u128::from(cells.get(1)) << 64 | u128::from(cells.get(0))).to_le_bytes())
        };
        for state in (end.saturating_sub(chunk)..end).rev() {
            let (row, old) = (transitions.span(state), nearness(state));
            let (mut onward, mut own) = (u8x16::splat(0), old);
            for edge in row.clone() {
                let coming = targets.get(edge.wrapping_sub(AHEAD)).copied().unwrap_or(0);
                cells.prefetch(2 * coming as usize);
                onward = onward.max(nearness(targets[edge] as usize));
            }
            if IS_FIRST {
                own = if row.is_empty() { at_goal[LETTER_LANES] } else { own };
                for &letter in transitions.row(state).letters {
                    own |=
                        at_goal[lanes.get(letter as usize).map_or(0, |&it| usize::from(it) % 16)];
                }
            }
            let new = own.max(onward.saturating_sub(u8x16::splat(1)));
            if new != old {
                let new = u128::from_le_bytes(new.to_array());
                cells.set(2 * state, new as u64);
                cells.set(2 * state + 1, (new >> 64) as u64);
                changed += 1;
            }
        }
        changed
    };
    let taken = AtomicUsize::new(0);
    let next_piece = |_| sweep_piece(states - chunk * taken.fetch_add(1, Relaxed));
    let changed = run.map(0..states.div_ceil(chunk), next_piece)?;
    Ok(changed.into_iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_states_of_a_ring_hash_alike_if_they_are_as_far_from_the_rare_letter() {
        const PERIOD: usize = 200;
        let (mut ring, states) = (crate::Builder::new(), 100 * PERIOD as u32);
        for state in 0..states {
            let label = if state as usize % PERIOD == 5 { "b" } else { "a" };
            ring.initial(0).transition(state, label, (state + 1) % states);
        }
        let ring = ring.build().unwrap();
        for threads in [1, 3] {
            let mut hashes = vec![0; states as usize];
            add_distances(&Run::on_cpu(threads), &ring, &mut hashes).unwrap();
            assert!(hashes.chunks(PERIOD).all(|period| period == &hashes[..PERIOD]));
            assert_eq!(std::collections::BTreeSet::from_iter(hashes).len(), PERIOD);
        }
    }
}
