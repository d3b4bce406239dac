//! Signatures for an automaton without cycles, in one pass from its leaves.

use kernels_gpu::fingerprint::ACCEPTS;
use kernels_gpu::mix;

use crate::{Automaton, Engine, Result, memory};

const UNSEEN: u8 = 0;
const OPEN: u8 = 1;
const DONE: u8 = 2;

/// Each state's signature, or `None` at the first cycle other than the loops of a sink.
pub(super) fn signatures(
    engine: &Engine,
    dfa: &Automaton,
    kept_bits: u32,
) -> Result<Option<Vec<u64>>> {
    let states = dfa.state_count();
    engine.check_memory(9 * states as u128, "minimisation")?;
    let kept_bits = u64::from(kept_bits) << 32 | u64::from(kept_bits);
    let mut pass = Pass { dfa, kept_bits, marks: vec![UNSEEN; states], stack: Vec::new() };
    let mut signatures = memory::zeroed(states);
    // In most orders most transitions lead forwards, so from the end few states wait.
    let finished = (0..states).rev().all(|state| pass.finish(state, &mut signatures));
    Ok(finished.then_some(signatures))
}

struct Pass<'a> {
    dfa: &'a Automaton,
    kept_bits: u64,
    marks: Vec<u8>,
    /// The states that wait for a successor, each with its next position and its sum so far.
    stack: Vec<(u32, u32, u64)>,
}

impl Pass<'_> {
    /// Signs `state` and all that it reaches. False if there is a cycle among them.
    #[inline]
    fn finish(&mut self, mut state: usize, signatures: &mut [u64]) -> bool {
        if self.marks[state] == DONE {
            return true;
        }
        let (mut position, mut sum) = (0, 0u64);
        loop {
            let row = self.dfa.transitions.row(state);
            let accepts = self.dfa.accepting[state];
            if let Some(&target) = row.targets.get(position) {
                let target = target as usize;
                if self.marks[target] == DONE {
                    let letter = 2 * u64::from(row.letters[position]) + 1;
                    sum = sum.wrapping_add(mix(signatures[target].wrapping_mul(letter)));
                    position += 1;
                    continue;
                }
                let is_sink = accepts == 0
                    && position == 0
                    && row.targets.iter().all(|&other| other as usize == state);
                if !is_sink {
                    self.marks[state] = OPEN;
                    if self.marks[target] == OPEN {
                        return false;
                    }
                    self.stack.push((state as u32, position as u32, sum));
                    (state, position, sum) = (target, 0, 0);
                    continue;
                }
            }
            let own = u64::from(accepts) * u64::from(ACCEPTS);
            signatures[state] = mix(sum.wrapping_add(own)) & self.kept_bits;
            self.marks[state] = DONE;
            let Some(waiting) = self.stack.pop() else { return true };
            (state, position, sum) = (waiting.0 as usize, waiting.1 as usize, waiting.2);
        }
    }
}
