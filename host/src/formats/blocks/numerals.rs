//! Numbers in decimal: one at a time by a table, and many at a time with vector instructions.

use crate::automaton::State;

const EIGHT_DIGITS: u32 = 100_000_000;
const ASCII_ZEROS: u64 = 0x3030_3030_3030_3030;

/// A number in decimal, for a state that stands in several lines.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Numeral {
    pub(super) number: u32,
    /// From the lowest byte on, unless `len` is more than eight.
    pub(super) text: u64,
    pub(super) len: usize,
}

impl Numeral {
    #[inline(always)]
    pub fn new(number: u32) -> Self {
        if number >= EIGHT_DIGITS {
            return Self { number, text: 0, len: 9 };
        }
        let zeros = (digits(number) | 1 << 56).trailing_zeros() as usize / 8;
        Self { number, text: (digits(number) | ASCII_ZEROS) >> (8 * zeros), len: 8 - zeros }
    }

    /// A number of more than eight digits, as those before the last eight, and the last.
    pub(super) fn halves(self) -> [Self; 2] {
        let number = self.number % EIGHT_DIGITS;
        [
            Self::new(self.number / EIGHT_DIGITS),
            Self { number, text: digits(number) | ASCII_ZEROS, len: 8 },
        ]
    }
}

impl From<State> for Numeral {
    #[inline(always)]
    fn from(State(state): State) -> Self {
        Self::new(state)
    }
}

/// The eight decimal digits of a number, one a byte, the first in the lowest.
#[inline(always)]
fn digits(number: u32) -> u64 {
    const PAIRS: [u16; 100] = {
        let (mut pairs, mut pair) = ([0; 100], 0);
        while pair < 100 {
            pairs[pair as usize] = (pair / 10) | ((pair % 10) << 8);
            pair += 1;
        }
        pairs
    };
    static FOURS: [u32; 10_000] = {
        let (mut fours, mut four) = ([0; 10_000], 0);
        while four < 10_000 {
            fours[four] = PAIRS[four / 100] as u32 | (PAIRS[four % 100] as u32) << 16;
            four += 1;
        }
        fours
    };
    u64::from(FOURS[number as usize / 10_000]) | u64::from(FOURS[number as usize % 10_000]) << 32
}

/// The numerals of many numbers.
#[derive(Default)]
pub(in crate::formats) struct Numerals {
    numbers: Vec<u32>,
    /// Each number's two halves, then their digits, and then its text.
    words: Vec<u64>,
    lens: Vec<u32>,
}

impl Numerals {
    /// Each loop is short and works on lanes of one size, so that the compiler vectorises it.
    #[inline(always)]
    pub fn of(&mut self, numbers: impl Iterator<Item = u32>) -> impl Iterator<Item = Numeral> {
        let Self { numbers: held, words, lens } = self;
        held.clear();
        held.extend(numbers);
        words.resize(held.len(), 0);
        lens.resize(held.len(), 0);
        for (len, &number) in lens.iter_mut().zip(&*held) {
            *len = (1..=8).fold(1, |len, power| {
                len + u32::from(number.min(EIGHT_DIGITS) as i32 >= 10i32.pow(power))
            });
        }
        for (word, &number) in words.iter_mut().zip(&*held) {
            let high = (u64::from(number) * 0xd1b7_1759) >> 45;
            *word = high | (u64::from(number) - u64::from(high as u32) * 10_000) << 32;
        }
        for four in bytemuck::cast_slice_mut::<u64, u32>(words) {
            let hundreds = four.wrapping_mul(5243) >> 19;
            let pairs = hundreds | four.wrapping_sub(100 * hundreds) << 16;
            let tens = (pairs.wrapping_mul(103) >> 10) & 0x000f_000f;
            *four = tens | pairs.wrapping_sub(10 * tens) << 8 | ASCII_ZEROS as u32;
        }
        for (word, &len) in words.iter_mut().zip(&*lens) {
            *word >>= 64u64.wrapping_sub(8 * u64::from(len)) % 64;
        }
        let all = held.iter().zip(&*words).zip(&*lens);
        all.map(|((&number, &text), &len)| Numeral { number, text, len: len as usize })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_at_a_time_agree_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(5);
        let round = (0..10).flat_map(|power| [10u32.pow(power) - 1, 10u32.pow(power)]);
        let each_four = (0..10_000).map(|four| four * 10_001);
        let others = (0..20_000).map(|_| random.u32(..) >> random.u32(0..32));
        let numbers = Vec::from_iter(round.chain([u32::MAX]).chain(each_four).chain(others));
        let mut numerals = Numerals::default();
        let found = Vec::from_iter(numerals.of(numbers.iter().copied()));
        assert_eq!(found.len(), numbers.len());
        for (Numeral { number, text, len }, expected) in found.into_iter().zip(numbers) {
            let spelt = expected.to_string();
            assert_eq!((number, len), (expected, spelt.len().min(9)));
            assert!(len > 8 || text.to_le_bytes().starts_with(spelt.as_bytes()), "{spelt}");
        }
    }
}
