//! Uniformly random automata. Each choice is a hash of its place, so threads share no generator.

use super::Generator;
use crate::{Automaton, Result};

/// Output `index` of Steele, Lea and Flood's SplitMix64. It is written out here, and shared with no
/// hash table, because a seed must give the same automaton in every release.
#[inline(always)]
fn split_mix(seed: u64, index: u64) -> u64 {
    let mut bits = seed.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

pub(super) fn uniform(generator: &Generator, letters: u32, seed: u64) -> Result<Automaton> {
    let states = u128::from(generator.states);
    let letter = |index| (format!("a{index}"), split_mix(seed, u64::from(index) + 1));
    let step =
        |state: u32, stream| ((u128::from(split_mix(stream, state.into())) * states) >> 64) as u32;
    let acceptance = split_mix(seed, 0);
    generator.dfa(letters, letter, step, |state| split_mix(acceptance, state.into()) >> 63 == 1)
}
