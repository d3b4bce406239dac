//! The families whose states form a ring with a Fibonacci number of states.

use super::Generator;
use crate::{Automaton, Result};

/// 1, 1, 2, 3, 5, 8 for 0 to 5, and `u64::MAX` beyond what fits.
pub(crate) fn fib(n: u32) -> u64 {
    (0..n.min(100)).fold((1u64, 1u64), |(this, next), _| (next, this.saturating_add(next))).0
}

pub(super) fn fibonacci(generator: &Generator, n: u32) -> Result<Automaton> {
    let last = generator.states - 1;
    let step = |state, ()| if state == last { 0 } else { state + 1 };
    let mut ring = generator.dfa(1, |_| ("a".into(), ()), step, |_| false)?;
    // Word 0 is 1. From word 2, which is 01, each word is the last followed by the one before,
    // and that one is a prefix of the last.
    let word = &mut ring.accepting;
    match n {
        0 => word[0] = 1,
        1 => {}
        _ => word[1] = 1,
    }
    for known in 2..n {
        word.copy_within(..fib(known - 1) as usize, fib(known) as usize);
    }
    Ok(ring)
}

/// The letters of a cycle: `a0` up to the rounded logarithm of its length, and at least `a1`.
pub(crate) fn cycle_letters(states: u64) -> u32 {
    ((states as f64).log10().round() as u32).max(1) + 1
}

pub(super) fn cycle(generator: &Generator, n: u32) -> Result<Automaton> {
    let states = generator.states;
    let letter = |index| (format!("a{index}"), (100 * index + 1) % states);
    let step = |state: u32, jump| state.checked_sub(states - jump).unwrap_or_else(|| state + jump);
    let accepting = fib(n - 1) as u32;
    generator.dfa(cycle_letters(states.into()), letter, step, |state| state == accepting)
}
