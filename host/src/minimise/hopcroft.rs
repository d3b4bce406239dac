//! Hopcroft's algorithm for partial automata, after Valmari and Lehtinen (STACS 2008).
//!
//! States lie in blocks, and transitions in cords: those of one letter into one block. Each cord
//! splits the blocks of its sources, and each new block splits the cords that enter it. The new
//! part is always the smaller, hence O(m log n) time. It runs on one thread, and on large automata
//! nearly every step misses the cache.

use super::Partition;
use super::incoming::Incoming;
use super::refinable::Refinable;
use crate::engine::MAX_STATES;
use crate::text::Count;
use crate::{Automaton, Engine, Error, Result};

pub(super) fn partition(engine: &Engine, dfa: &Automaton) -> Result<Partition> {
    let states = dfa.state_count();
    if dfa.transition_count() as u64 > MAX_STATES {
        let most = Count(MAX_STATES);
        return Err(Error::limit(format_args!("hopcroft takes at most {most} transitions")));
    }
    let bytes = (Refinable::ELEMENT_BYTES + 8) * (states + dfa.transition_count());
    engine.check_memory(bytes as u128, "hopcroft")?;

    let incoming = Incoming::new(engine, &dfa.transitions, |_| true)?;
    let live = live_states(dfa, &incoming);
    // Transitions into dead states count as missing: block 0 holds those states, and cord 0, which
    // splits nothing, those transitions.
    let mut blocks = Refinable::new(states, 2, |state| live[state].into());
    let mut cords = Refinable::new(incoming.len(), dfa.alphabet.len() + 1, {
        let into_dead = edges_into_dead(&incoming, &live);
        let incoming = &incoming;
        move |edge| if into_dead[edge] { 0 } else { incoming.letter(edge) + 1 }
    });
    (0..states as u32)
        .filter(|&state| dfa.is_accepting(state))
        .for_each(|state| blocks.mark(state));
    blocks.split(None);

    let (mut cord, mut block) = (1, 2);
    while cord < cords.len() {
        for &edge in cords.members(cord) {
            blocks.mark(incoming.source(edge as usize));
        }
        blocks.split(None);
        cord += 1;
        while block < blocks.len() {
            for &state in blocks.members(block) {
                incoming.of(state).for_each(|edge| cords.mark(edge as u32));
            }
            cords.split(None);
            block += 1;
        }
        if cord % (1 << 14) == 0 {
            engine.progress(blocks.len().into(), None, "classes");
        }
    }
    Ok(Partition { class: blocks.into_sets(states), dead: 0, iterations: u64::from(cord - 1) })
}

/// Whether each state accepts some word.
fn live_states(dfa: &Automaton, incoming: &Incoming) -> Vec<bool> {
    let mut live: Vec<bool> = dfa.accepting.iter().map(|&accepts| accepts != 0).collect();
    let mut queue: Vec<u32> =
        (0..live.len() as u32).filter(|&state| live[state as usize]).collect();
    let mut head = 0;
    while head < queue.len() && queue.len() < live.len() {
        for source in incoming.of(queue[head]).map(|edge| incoming.source(edge)) {
            if !std::mem::replace(&mut live[source as usize], true) {
                queue.push(source);
            }
        }
        head += 1;
    }
    live
}

fn edges_into_dead(incoming: &Incoming, live: &[bool]) -> Vec<bool> {
    let mut into_dead = vec![false; incoming.len()];
    for state in (0..live.len()).filter(|&state| !live[state]) {
        into_dead[incoming.of(state as u32)].fill(true);
    }
    into_dead
}
