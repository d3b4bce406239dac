//! The families whose states are strings of n bits. The string's first bit is the number's highest.

use super::Generator;
use crate::{Automaton, Result};

/// The memories' letters for 0 and 1, as in the paper's model. SLCO takes no digit for a name.
pub(crate) const BIT_LETTERS: [&str; 2] = ["f", "t"];

/// The letter `a`m, given bit m: if the bit below is set, it flips bit m and clears all below.
#[inline(always)]
fn split(state: u32, bit: u32) -> u32 {
    if state & (bit >> 1) != 0 { (state ^ bit) & !(bit - 1) } else { state }
}

pub(super) fn bit_splitter(generator: &Generator, n: u32) -> Result<Automaton> {
    let letter = |index| (format!("a{}", index + 1), 2u32 << index);
    generator.dfa(n - 1, letter, split, |state| state >> (n - 1) == 1)
}

/// Bit n tells whether the bit-splitter has been entered.
pub(super) fn extended_bit_splitter(generator: &Generator, n: u32) -> Result<Automaton> {
    // A letter is the bit that it sets before entering, and the bit that it splits on after.
    let letter = |index| match index {
        _ if index < n => (format!("b{index}"), (1u32 << index, 0)),
        _ if index == n => ("r".into(), (1u32 << n, 0)),
        _ => (format!("a{}", index - n), (0, 1u32 << (index - n))),
    };
    let step = |state: u32, (sets, splits): (u32, u32)| {
        if state >> n == 0 { state | sets } else { split(state, splits) }
    };
    generator.dfa(2 * n, letter, step, |state| state >> (n - 1) == 0b11)
}

pub(super) fn memory(generator: &Generator, n: u32, forgetful: bool) -> Result<Automaton> {
    let all_bits = generator.states - 1;
    let step = |state: u32, bit| {
        let forgets = forgetful && state >> (n - 2) == 0b10;
        if forgets { bit } else { (state << 1 | bit) & all_bits }
    };
    generator.dfa(
        2,
        |bit| (BIT_LETTERS[bit as usize].into(), bit),
        step,
        |state| state >> (n - 1) == 1,
    )
}
