//! Signatures for an automaton without cycles, in one pass from its leaves.
//!
//! Threads take pieces of states from the end, since in most orders most transitions lead forwards. A
//! thread that lacks a successor's signature works it out itself rather than wait. Two may then
//! write the same cell, but with the same value.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use kernels_gpu::{SliceMut, mix};

use crate::automaton::{Colours, Transitions};
use crate::device::Cpu;
use crate::partition::Sketches;
use crate::{Array, Automaton, Result, Run, parallel};

/// States in the piece of work that a thread takes.
const CHUNK: usize = 1 << 13;

/// Set in each cell that has its signature, until the end of the pass.
const SIGNED: u64 = 1 << 31;

/// Each state's signature, or `None` at the first cycle other than the loops of a sink.
pub(super) fn signatures(run: &Run, dfa: &Automaton, kept_bits: u32) -> Result<Option<Array<u64>>> {
    let states = dfa.state_count();
    run.check_memory(8 * states as u128, "minimisation")?;
    let mut signatures = run.zeroed(states)?;
    let kept_bits = u64::from(kept_bits) << 32 | u64::from(kept_bits);
    let pass = Pass {
        run,
        dfa,
        colours: dfa.colours(),
        kept_bits,
        signatures: SliceMut::new(&mut signatures),
    };
    let sign_piece = |piece: usize| {
        let (end, mut stack) = (states - piece * CHUNK, Vec::new());
        (end.saturating_sub(CHUNK)..end).rev().all(|state| pass.sign(state, &mut stack))
    };
    // Most cycles show in the first piece, before the other threads are woken.
    let taken = AtomicUsize::new(1);
    let sign_next = |_| sign_piece(taken.fetch_add(1, Relaxed));
    if !(sign_piece(0) && run.all(1..states.div_ceil(CHUNK), sign_next)?) {
        return run.check_cancelled().map(|()| None);
    }
    run.update(&mut signatures, |_, signature| signature ^ SIGNED)?;
    Ok(Some(signatures))
}

/// Whether state 0 reaches all states of an automaton with these [`signatures`]. It does if each of the
/// others is entered from another. With two sinks that have loops, this gives up and says no.
pub(super) fn reaches_all(
    run: &Run,
    transitions: &Transitions,
    signatures: &[u64],
) -> Result<bool> {
    let (states, targets) = (transitions.states(), transitions.targets());
    run.check_memory(states as u128, "minimisation")?;
    let mut entered = run.zeroed::<u8>(states)?;
    let flags = SliceMut::new(&mut entered);
    run.for_each(targets.chunks(CHUNK), |chunk| {
        chunk.iter().for_each(|&to| flags.set(to as usize, 1))
    })?;
    let loops = |&state: &usize| {
        signatures[state] == 0 && transitions.row(state).targets.first() == Some(&(state as u32))
    };
    let sinks = run.map(parallel::ranges(states, CHUNK), |chunk| {
        Vec::from_iter(chunk.filter(loops).take(2))
    })?;
    let is_entered = |sink: usize| {
        let (before, after) =
            (&targets[..transitions.start(sink)], &targets[transitions.start(sink + 1)..]);
        before.contains(&(sink as u32)) || after.contains(&(sink as u32))
    };
    let sinks = sinks.concat();
    Ok(!entered[1..].contains(&0) && sinks.len() < 2 && sinks.into_iter().all(is_entered))
}

/// The distinct `signatures`, from a sample of them. A table for so many stays in the cache, where
/// one for all states may not.
pub(super) fn about_how_many(run: &Run, signatures: &[u64]) -> Result<usize> {
    const SAMPLING: usize = 256;
    if signatures.len() <= CHUNK {
        return Ok(signatures.len());
    }
    let cpu = Cpu::new(run);
    let mut sketches = Sketches::with_sample(&cpu, 1, SAMPLING, 1)?;
    let sketch = sketches.get(0);
    run.for_each(signatures.chunks(8 * CHUNK), |signatures| {
        let hashes = signatures.iter().map(|signature| (signature >> 32) as u32);
        hashes.filter(|&hash| sketch.samples(hash)).for_each(|hash| sketch.add(hash));
    })?;
    Ok((1.25 * sketches.estimates(&cpu)?[0]) as usize + 16 * SAMPLING)
}

struct Pass<'a> {
    run: &'a Run,
    dfa: &'a Automaton,
    colours: Colours<'a>,
    kept_bits: u64,
    signatures: SliceMut<'a, u64>,
}

/// A state that waits for a successor, with its position in its row and its sum so far.
type Waiting = (u32, u32, u64);

impl Pass<'_> {
    /// Signs `state` and all that it reaches. False if there is a cycle among them, or the run ends.
    #[inline]
    fn sign(&self, mut state: usize, stack: &mut Vec<Waiting>) -> bool {
        if self.signatures.get(state) != 0 {
            return true;
        }
        let (mut position, mut sum) = (0, 0u64);
        loop {
            let row = self.dfa.transitions.row(state);
            let colour = self.colours.of(state);
            if let Some(&target) = row.targets.get(position) {
                let held = self.signatures.get(target as usize);
                if held != 0 {
                    let letter = 2 * u64::from(row.letters[position]) + 1;
                    sum = sum.wrapping_add(mix((held ^ SIGNED).wrapping_mul(letter)));
                    position += 1;
                    continue;
                }
                let is_sink = colour == 0
                    && position == 0
                    && row.targets.iter().all(|&other| other as usize == state);
                if !is_sink {
                    stack.push((state as u32, position as u32, sum));
                    // On a cycle the stack repeats itself, which Floyd's test finds.
                    if stack[stack.len() / 2].0 == target
                        || self.run.check_cancelled_at(stack.len()).is_err()
                    {
                        return false;
                    }
                    (state, position, sum) = (target as usize, 0, 0);
                    continue;
                }
            }
            let own = mix(colour.into());
            self.signatures.set(state, sum.wrapping_add(own) & self.kept_bits | SIGNED);
            let Some(waiting) = stack.pop() else { return true };
            (state, position, sum) = (waiting.0 as usize, waiting.1 as usize, waiting.2);
        }
    }
}
