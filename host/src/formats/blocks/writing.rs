//! Formats runs of states on all threads, and writes them in order.

use std::ops::Range;

use crate::automaton::{State, Transitions};
use crate::formats::Output;
use crate::{Automaton, Result, Run};

/// About the bytes of a run, which should stay in a core's cache until they are written.
const RUN_BYTES: usize = 1 << 19;

/// With more labels than this, they are prefetched so many rows ahead.
const CACHED_LABELS: usize = 1 << 13;
const AHEAD: usize = 8;

/// Writes what `format` makes of each run of states.
pub(in crate::formats) fn write_states(
    run: &Run,
    automaton: &Automaton,
    output: &mut Output,
    format: impl Fn(Range<usize>, &mut Text) + Sync,
) -> Result<()> {
    let (states, transitions) = (automaton.state_count(), &automaton.transitions);
    let longest_label = automaton.labels().map(str::len).max().unwrap_or(0);
    let lines = (RUN_BYTES / (24 + longest_label)).max(1);
    let mut next = 0;
    let fill = |(part, _): &mut (Range<usize>, Text)| {
        let (first, mut end) = (next, states.min(next + lines));
        while end > first + 1 && transitions.start(end) - transitions.start(first) > lines {
            end = first + (end - first) * 3 / 4;
        }
        (*part, next) = (first..end, end);
        Ok(first < end)
    };
    let work = |(part, text): &mut (Range<usize>, Text)| {
        text.len = 0;
        format(part.clone(), text);
    };
    run.pipeline(fill, work, |(part, text)| {
        run.progress(part.end as u64, Some(states as u64), "states");
        output.write_all(&text.bytes[..text.len])
    })
}

/// A piece of text that is written often. A short one is copied whole, in one instruction.
#[derive(Clone)]
#[repr(align(32))]
pub(in crate::formats) struct Snippet {
    start: [u8; 16],
    len: usize,
    /// All of it, if `start` is not. It is boxed twice, so that a snippet is half a cache line.
    long: Option<Box<Box<[u8]>>>,
}

impl Snippet {
    pub fn new(text: &str) -> Self {
        let (text, mut start) = (text.as_bytes(), [0; 16]);
        start.iter_mut().zip(text).for_each(|(cell, &byte)| *cell = byte);
        Self { start, len: text.len(), long: (text.len() > 16).then(|| Box::new(text.into())) }
    }

    /// Fetches the `labels` of a row some way after `state`, if they are too many for the cache.
    #[inline(always)]
    pub fn prefetch(labels: &[Self], transitions: &Transitions, state: usize) {
        if labels.len() > CACHED_LABELS && state + AHEAD < transitions.states() {
            for &letter in transitions.row(state + AHEAD).letters.iter().take(4 * AHEAD) {
                kernels_gpu::prefetch(labels.as_ptr().wrapping_add(letter as usize));
            }
        }
    }
}

/// Text under construction. It keeps spare bytes at its end, so pieces are copied at a fixed size.
#[derive(Default)]
pub(in crate::formats) struct Text {
    bytes: Vec<u8>,
    len: usize,
}

impl Text {
    /// Appends a line of the shape `open`, number, `middle`, number, `close`.
    #[inline(always)]
    pub fn push_edge(
        &mut self,
        open: &[u8],
        source: impl Into<Numeral>,
        middle: &Snippet,
        target: impl Into<Numeral>,
        close: &[u8],
    ) {
        let (source, target) = (source.into(), target.into());
        if open.len().max(close.len()).max(middle.len) > 16 || source.len.max(target.len) > 8 {
            return self.push_long_edge(open, source, middle, target, close);
        }
        // In a window of known size, in which no place needs a check.
        let room: &mut [u8; 128] = self.room(128).first_chunk_mut().expect("it has that room");
        let mut at = put(room, 0, open);
        at = source.put(room, at);
        at = put(room, at, &middle.start) - 16 + middle.len;
        at = target.put(room, at);
        self.len += put(room, at, close);
    }

    #[inline(never)]
    fn push_long_edge(
        &mut self,
        open: &[u8],
        source: Numeral,
        middle: &Snippet,
        target: Numeral,
        close: &[u8],
    ) {
        self.push(open);
        self.push_number(source.number);
        self.push(middle.long.as_deref().map_or_else(|| &middle.start[..middle.len], Box::as_ref));
        self.push_number(target.number);
        self.push(close);
    }

    /// Keeps what `push` adds only if it is `wanted`, without a branch that could not be predicted.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, push: impl FnOnce(&mut Self)) {
        let before = self.len;
        push(self);
        self.len = std::hint::select_unpredictable(wanted, self.len, before);
    }

    #[inline(always)]
    pub fn push_number(&mut self, number: u32) {
        let room = self.room(16);
        self.len += match number / EIGHT_DIGITS {
            0 => Numeral::new(number).put(room, 0),
            head => {
                let at = Numeral::new(head).put(room, 0);
                put(room, at, &(digits(number % EIGHT_DIGITS) | ASCII_ZEROS).to_le_bytes())
            }
        };
    }

    #[inline(always)]
    pub fn push(&mut self, bytes: &[u8]) {
        self.len += put(self.room(bytes.len()), 0, bytes);
    }

    #[inline(always)]
    fn room(&mut self, bytes: usize) -> &mut [u8] {
        if self.bytes.len() - self.len < bytes {
            self.grow(bytes);
        }
        &mut self.bytes[self.len..]
    }

    #[cold]
    fn grow(&mut self, bytes: usize) {
        self.bytes.resize(self.len + self.len / 2 + bytes + 1024, 0);
    }
}

#[inline(always)]
fn put(room: &mut [u8], at: usize, bytes: &[u8]) -> usize {
    room[at..at + bytes.len()].copy_from_slice(bytes);
    at + bytes.len()
}

const EIGHT_DIGITS: u32 = 100_000_000;
const ASCII_ZEROS: u64 = 0x3030_3030_3030_3030;

/// A number in decimal, for a state that stands in several lines.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Numeral {
    number: u32,
    /// From the lowest byte on, unless `len` is more than eight.
    text: u64,
    len: usize,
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

    /// Overwrites eight bytes from `at` on.
    #[inline(always)]
    fn put(self, room: &mut [u8], at: usize) -> usize {
        put(room, at, &self.text.to_le_bytes()) - 8 + self.len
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_agree_with_the_standard_library() {
        let (mut random, mut text, mut expected) =
            (fastrand::Rng::with_seed(3), Text::default(), String::new());
        let round = (0..10).flat_map(|power| [10u32.pow(power) - 1, 10u32.pow(power)]);
        for source in round.chain([u32::MAX]).cycle().take(2000) {
            let (middle, target) =
                ("-".repeat(random.usize(0..40)), random.u32(..) >> random.u32(0..32));
            text.push_edge(b"(", State(source), &Snippet::new(&middle), State(target), b")\n");
            expected += &format!("({source}{middle}{target})\n");
        }
        assert_eq!(&text.bytes[..text.len], expected.as_bytes());
    }
}
