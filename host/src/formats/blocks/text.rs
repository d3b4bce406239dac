//! Text under construction, and the pieces that are put into it.

use super::numerals::Numeral;
use crate::automaton::{State, Transitions};

pub(in crate::formats) const LONGEST_NUMBER: usize = 10;

/// The spare bytes after a text. A short line is put together there, with no check of each place.
const WINDOW: usize = 128;

/// With more labels than this, they are prefetched so many rows ahead.
const CACHED_LABELS: usize = 1 << 13;
const AHEAD: usize = 8;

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

    pub fn len(&self) -> usize {
        self.len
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
    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    /// Lets `write` append at most so many `bytes`.
    #[inline(always)]
    pub fn with_room(&mut self, bytes: usize, write: impl FnOnce(&mut Pen)) {
        if self.bytes.len() - self.len < bytes + WINDOW {
            self.grow(bytes + WINDOW);
        }
        let mut pen = Pen { bytes: &mut self.bytes, len: self.len };
        write(&mut pen);
        self.len = pen.len;
    }

    /// See [`Pen::push_edge`].
    #[inline(always)]
    pub fn push_edge(
        &mut self,
        open: &[u8],
        source: State,
        middle: &Snippet,
        target: State,
        close: &[u8],
    ) {
        self.with_room(
            open.len() + middle.len + close.len() + 2 * LONGEST_NUMBER,
            #[inline(always)]
            |pen| pen.push_edge(open, source.into(), middle, target.into(), close),
        );
    }

    #[inline(always)]
    pub fn push_number(&mut self, number: u32) {
        self.with_room(LONGEST_NUMBER, |pen| pen.push_number(number));
    }

    #[inline(always)]
    pub fn push(&mut self, bytes: &[u8]) {
        self.with_room(bytes.len(), |pen| pen.push(bytes));
    }

    #[cold]
    fn grow(&mut self, bytes: usize) {
        self.bytes.resize(self.len + self.len / 2 + bytes + 1024, 0);
    }
}

/// Appends to a [`Text`] that has room. Unlike the text, it stays in registers.
pub(in crate::formats) struct Pen<'a> {
    bytes: &'a mut [u8],
    len: usize,
}

impl Pen<'_> {
    /// Appends a line of the shape `open`, number, `middle`, number, `close`.
    #[inline(always)]
    pub fn push_edge(
        &mut self,
        open: &[u8],
        source: Numeral,
        middle: &Snippet,
        target: Numeral,
        close: &[u8],
    ) {
        if open.len().max(close.len()).max(middle.len) > 16 || source.len.max(target.len) > 8 {
            let pen = Pen { bytes: self.bytes, len: self.len };
            self.len = pen.after_long_edge(open, source.number, middle, target.number, close);
            return;
        }
        let room: &mut [u8; WINDOW] =
            self.bytes[self.len..].first_chunk_mut().expect("it has room");
        let mut at = put(room, 0, open);
        at = put(room, at, &source.text.to_le_bytes()) - 8 + source.len;
        at = put(room, at, &middle.start) - 16 + middle.len;
        at = put(room, at, &target.text.to_le_bytes()) - 8 + target.len;
        self.len += put(room, at, close);
    }

    /// [`Self::push_edge`] for pieces of any length. It gives the new length of the text.
    #[inline(never)]
    fn after_long_edge(
        mut self,
        open: &[u8],
        source: u32,
        middle: &Snippet,
        target: u32,
        close: &[u8],
    ) -> usize {
        self.push(open);
        self.push_number(source);
        self.push(middle.long.as_deref().map_or_else(|| &middle.start[..middle.len], Box::as_ref));
        self.push_number(target);
        self.push(close);
        self.len
    }

    /// Keeps what `push` adds only if it is `wanted`, without a branch that could not be predicted.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, push: impl FnOnce(&mut Self)) {
        let before = self.len;
        push(self);
        self.len = std::hint::select_unpredictable(wanted, self.len, before);
    }

    #[inline(always)]
    fn push_number(&mut self, number: u32) {
        let numeral = Numeral::new(number);
        let mut push = |Numeral { text, len, .. }| {
            self.len = put(self.bytes, self.len, &u64::to_le_bytes(text)) - 8 + len
        };
        if numeral.len > 8 { numeral.halves().into_iter().for_each(push) } else { push(numeral) }
    }

    #[inline(always)]
    fn push(&mut self, bytes: &[u8]) {
        self.len = put(self.bytes, self.len, bytes);
    }
}

#[inline(always)]
fn put(room: &mut [u8], at: usize, bytes: &[u8]) -> usize {
    room[at..at + bytes.len()].copy_from_slice(bytes);
    at + bytes.len()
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
