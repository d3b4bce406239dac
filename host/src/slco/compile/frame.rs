//! The state in the middle of a step: the source state, and what was assigned since.

use std::collections::{BTreeMap, BTreeSet};

use kernels_gpu::explore::Op;

use super::interval::Interval;
use super::layout::{Bits, Packing};
use super::listing::{Line, Listing, Value};

/// Each pending value may take a register.
const MOST_PENDING: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Frame {
    /// The words that may differ from the source state's.
    words: BTreeMap<usize, Value>,
    /// What is still to be put in the words. Waiting lets neighbours go in together.
    pending: BTreeMap<Bits, Value>,
    /// The variables that may differ from the source state's.
    assigned: BTreeSet<usize>,
}

/// A variable that has bits in the state.
#[derive(Clone, Copy)]
pub(super) struct Packed<'a> {
    pub variable: usize,
    pub packing: &'a Packing,
}

/// Where an element lies, when that depends on the state.
struct Place {
    chunk: Value,
    shift: Value,
}

impl Place {
    fn new(listing: &mut Listing, packing: &Packing, index: Value) -> Self {
        let per_chunk = packing.per_chunk as u32;
        let (chunk, within) = match packing.chunks.len() {
            1 => (listing.constant(0), index),
            _ => (
                listing.with_number(Op::ShiftRight, index, per_chunk.ilog2() as i32),
                listing.field(index, 0, per_chunk - 1),
            ),
        };
        Self { chunk, shift: listing.with_number(Op::Multiply, within, packing.width as i32) }
    }
}

impl Frame {
    /// An element's value. Any value, if there is no such element.
    pub fn read(&mut self, listing: &mut Listing, from: Packed, index: Value) -> Value {
        let packing = from.packing;
        let excess = if let Some(index) = listing.known(index) {
            self.bits(listing, from.variable, packing.element(index as usize))
        } else {
            self.settle(listing);
            let place = Place::new(listing, packing, index);
            let mut chunk = self.bits(listing, from.variable, packing.chunks[0]);
            for (number, &bits) in (1..).zip(&packing.chunks[1..]) {
                let is_here = listing.with_number(Op::Equal, place.chunk, number);
                let here = self.bits(listing, from.variable, bits);
                chunk = listing.select(is_here, here, chunk);
            }
            let shifted = listing.binary(Op::ShiftRight, chunk, place.shift);
            listing.field(shifted, 0, packing.element(0).mask())
        };
        listing.with_number(Op::Add, excess, packing.least)
    }

    /// Assigns an element. If there is no such element, the array may get any values.
    pub fn write(&mut self, listing: &mut Listing, to: Packed, index: Value, value: Value) {
        let packing = to.packing;
        let excess = listing.with_number(Op::Subtract, value, packing.least);
        if let Some(index) = listing.known(index) {
            self.pending.insert(packing.element(index as usize), excess);
            if self.pending.len() > MOST_PENDING {
                self.settle(listing);
            }
        } else {
            self.settle(listing);
            let place = Place::new(listing, packing, index);
            let ones = listing.constant(packing.element(0).mask() as i32);
            let mask = listing.binary(Op::ShiftLeft, ones, place.shift);
            let excess = listing.binary(Op::ShiftLeft, excess, place.shift);
            for (number, &bits) in (0..).zip(&packing.chunks) {
                let is_here = listing.with_number(Op::Equal, place.chunk, number);
                let old = self.bits(listing, to.variable, bits);
                let flips = listing.binary(Op::Xor, old, excess);
                let flips = listing.binary(Op::And, flips, mask);
                let new = listing.binary(Op::Xor, old, flips);
                self.pending.insert(bits, listing.select(is_here, new, old));
                self.settle(listing);
            }
        }
        self.assigned.insert(to.variable);
    }

    fn bits(&self, listing: &mut Listing, variable: usize, bits: Bits) -> Value {
        self.pending.get(&bits).copied().unwrap_or_else(|| {
            let word = match self.assigned.contains(&variable) {
                true => self.word(bits.word),
                false => Value(bits.word as u32),
            };
            listing.field(word, bits.shift, bits.mask())
        })
    }

    /// A word, without what is pending.
    pub fn word(&self, word: usize) -> Value {
        self.words.get(&word).copied().unwrap_or(Value(word as u32))
    }

    /// The words that may have changed, without what is pending.
    pub fn changed_words(&self) -> impl Iterator<Item = usize> {
        self.words.keys().copied()
    }

    /// Puts what is pending in the words. All constants in a word take one instruction, and so do
    /// all fields that move the same distance from the same word.
    pub fn settle(&mut self, listing: &mut Listing) {
        let mut constants = BTreeMap::<usize, (u32, u32)>::new();
        let mut deposits = BTreeMap::<(usize, u32, u32), u32>::new();
        for (bits, value) in std::mem::take(&mut self.pending) {
            let (line, mask) = (listing.line(value), bits.mask() << bits.shift);
            if let Some(number) = listing.known(value) {
                let (cleared, set) = constants.entry(bits.word).or_default();
                (*cleared, *set) = (*cleared | mask, *set | (number as u32) << bits.shift & mask);
                continue;
            }
            let (source, shift) = match line.operands[0] {
                Some(word) if line.op == Op::Field && line.y >= bits.mask() => (word, line.x),
                _ => (value, 0),
            };
            let rotation = bits.shift.wrapping_sub(shift) % 32;
            *deposits.entry((bits.word, source.0, rotation)).or_default() |= mask;
        }
        for ((word, source, rotation), mask) in deposits {
            let (old, source) = (self.word(word), Value(source));
            let new = match rotation == 0 && (mask == u32::MAX || source == old) {
                true => source,
                false => listing
                    .compute(Line::new(Op::Deposit, &[old, source], rotation, mask), Interval::ANY),
            };
            self.words.insert(word, new);
        }
        for (word, (cleared, set)) in constants {
            let line = Line::new(Op::Mask, &[self.word(word)], !cleared, set);
            self.words.insert(word, listing.compute(line, Interval::ANY));
        }
    }

    /// Becomes `other` in the states that have `truth`. Neither frame has anything pending.
    pub fn merge(&mut self, listing: &mut Listing, truth: Value, other: Self) {
        let words: BTreeSet<_> = self.changed_words().chain(other.changed_words()).collect();
        for word in words {
            self.words.insert(word, listing.select(truth, other.word(word), self.word(word)));
        }
        self.assigned.extend(other.assigned);
    }
}
