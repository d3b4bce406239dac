//! Sets of states, as bitsets without their empty words.
//!
//! A word holds its index above a bit for each of 32 states, and a set is its words in order. So a
//! dense set costs two bits a state, and a sparse one of a huge automaton a word a member.

/// A word of the set that a letter leads to.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub letter: u32,
    pub word: u64,
}

impl Move {
    /// A `slot` is a letter above the index of a word.
    #[inline(always)]
    pub(super) fn new(slot: u32, index_bits: u32, bits: u32) -> Self {
        let index = slot & ((1 << index_bits) - 1);
        Self { letter: slot >> index_bits, word: word(index as usize, bits) }
    }
}

#[inline(always)]
pub(crate) fn word(index: usize, bits: u32) -> u64 {
    (index as u64) << 32 | u64::from(bits)
}

#[inline(always)]
pub(crate) fn index(word: u64) -> usize {
    (word >> 32) as usize
}

/// The word of one state.
#[inline(always)]
pub(crate) fn word_of(state: u32) -> u64 {
    word(state as usize / 32, 1 << (state % 32))
}

/// The words that so many `states` take.
pub(crate) fn width(states: usize) -> usize {
    states.div_ceil(32)
}

/// The words of sorted `states`.
pub(crate) fn pack(states: &[u32]) -> impl Iterator<Item = u64> {
    let neighbours = states.chunk_by(|left, right| left / 32 == right / 32);
    neighbours.map(|states| states.iter().fold(0, |word, &state| word | word_of(state)))
}

/// The states of one word, in order.
#[inline(always)]
pub(crate) fn states_in(word: u64) -> impl Iterator<Item = u32> {
    let (base, mut bits) = (32 * index(word) as u32, word as u32);
    std::iter::from_fn(move || {
        let state = (bits != 0).then(|| base + bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        state
    })
}

pub(crate) fn members(set: &[u64]) -> impl Iterator<Item = u32> {
    set.iter().flat_map(|&word| states_in(word))
}

pub(crate) fn size(set: &[u64]) -> u32 {
    set.iter().map(|&word| (word as u32).count_ones()).sum()
}

#[inline]
pub(crate) fn contains(set: &[u64], state: u32) -> bool {
    let wanted = word_of(state);
    let place = set.partition_point(|&word| index(word) < index(wanted));
    set.get(place).is_some_and(|&word| covers(word, wanted))
}

#[inline]
pub(crate) fn is_subset(small: &[u64], large: &[u64]) -> bool {
    let mut large = large.iter();
    small.iter().all(|&wanted| {
        large.find(|&&word| index(word) >= index(wanted)).is_some_and(|&word| covers(word, wanted))
    })
}

#[inline(always)]
fn covers(word: u64, wanted: u64) -> bool {
    index(word) == index(wanted) && word & wanted == wanted
}
