//! Numbers an automaton's states so that those which meet in a subset tend to share a word.

use kernels_gpu::NONE;

use super::blocks::Blocks;
use crate::automaton::Selection;
use crate::{Array, Automaton, Result, Run};

/// The reachable states block by block, and where each block ends. The powerset is the same.
pub(super) fn packed(run: &Run, nfa: &Automaton) -> Result<(Automaton, Array<u32>)> {
    let Selection { mut kept, mut new_number } = by_first_words(run, nfa)?;
    let mut blocks = Blocks::new(run, nfa, &kept)?;
    let mut keys = run.with_capacity(kept.len())?;
    keys.extend(kept.iter().map(|&state| {
        let number = |state: u32| u64::from(new_number[state as usize]);
        number(blocks.root(state)) << 32 | number(state)
    }));
    run.sort(&mut keys)?;
    kept = run.tabulate(keys.len(), |place| kept[keys[place] as u32 as usize])?;
    (0..).zip(kept.iter()).for_each(|(number, &state)| new_number[state as usize] = number);
    let mut ends: Array<u32> = run.with_capacity(kept.len())?;
    for block in keys.chunk_by(|left, right| left >> 32 == right >> 32) {
        let start = ends.last().copied().unwrap_or(0);
        ends.push(start + block.len() as u32);
    }
    Ok((nfa.selected(run, &Selection { kept, new_number }, &nfa.initial)?, ends))
}

/// The reachable states in the order of their first words.
fn by_first_words(run: &Run, nfa: &Automaton) -> Result<Selection> {
    let states = nfa.state_count();
    let (mut kept, mut new_number) = (run.with_capacity(states)?, run.filled(states, NONE)?);
    // Where each group of the states with one first word ends in `kept`.
    let mut ends: Array<u32> = run.with_capacity(states)?;
    // The transitions of a group into new states: each letter above its target.
    let mut edges: Array<u64> = nfa.initial.iter().map(|&state| state.into()).collect();
    let (mut group, mut start) = (0, 0);
    loop {
        for same_letter in edges.chunk_by(|left, right| left >> 32 == right >> 32) {
            let before = kept.len();
            for target in same_letter.iter().map(|&edge| edge as u32) {
                if new_number[target as usize] == NONE {
                    new_number[target as usize] = kept.len() as u32;
                    kept.push(target);
                }
            }
            ends.extend((kept.len() > before).then_some(kept.len() as u32));
        }
        let Some(&end) = ends.get(group) else { break };
        edges.clear();
        for place in start..end as usize {
            let row = nfa.transitions.row(kept[place] as usize);
            edges.make_room(run, row.targets.len())?;
            let new = row.iter().filter(|(_, target)| new_number[target.index()] == NONE);
            edges.extend(new.map(|(letter, to)| u64::from(letter.0) << 32 | u64::from(to.0)));
            run.check_cancelled_at(place)?;
        }
        run.sort(&mut edges)?;
        (group, start) = (group + 1, end as usize);
    }
    Ok(Selection { kept, new_number })
}
