//! Where each variable lies in the 32-bit words of a state.

use std::cmp::Reverse;

use kernels_gpu::explore::MAX_WORDS;

use super::interval::Interval;
use crate::slco::source::{Checked, Problem};
use crate::slco::system::{System, Variable};
use crate::text::Count;

/// Adjacent bits of one word.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bits {
    pub word: usize,
    pub shift: u32,
    /// From 1 to 32.
    pub width: u32,
}

impl Bits {
    /// As many ones as it has bits, from bit 0 up.
    pub fn mask(self) -> u32 {
        u32::MAX >> (32 - self.width)
    }
}

pub(super) enum Storage {
    /// Every element always has this value.
    Constant(i32),
    /// An array that never changes: where it starts in the tables, and its values.
    Table(u32, Interval),
    Packed(Packing),
}

/// An element is held as its excess over `least`.
pub(super) struct Packing {
    pub least: i32,
    pub width: u32,
    /// The elements in a chunk: a power of two, unless one chunk has them all.
    pub per_chunk: usize,
    pub chunks: Vec<Bits>,
}

impl Packing {
    fn new(values: Interval, length: usize) -> Self {
        let width = values.bits();
        let needs_excess = width < 32 && (values.low < 0 || values.high >> width != 0);
        let fitting = (32 / width) as usize;
        let per_chunk = if length <= fitting { length } else { 1 << fitting.ilog2() };
        let chunk =
            |first| Bits { width: width * per_chunk.min(length - first) as u32, ..Bits::default() };
        let chunks = (0..length).step_by(per_chunk).map(chunk).collect();
        Self { least: if needs_excess { values.low as i32 } else { 0 }, width, per_chunk, chunks }
    }

    pub fn element(&self, index: usize) -> Bits {
        let chunk = self.chunks[index / self.per_chunk];
        let shift = chunk.shift + (index % self.per_chunk) as u32 * self.width;
        Bits { word: chunk.word, shift, width: self.width }
    }
}

pub(in crate::slco) struct Layout {
    pub(super) variables: Vec<Storage>,
    pub tables: Vec<u32>,
    /// The initial state. It has at least two words, which make one key.
    pub initial: Vec<u32>,
}

impl Layout {
    pub(super) fn new(system: &System, bounds: &[Option<Interval>]) -> Checked<Self> {
        let mut tables = Vec::new();
        let storage = |(variable, bounds): (&Variable, &Option<Interval>)| {
            let values = bounds.unwrap_or_else(|| Interval::around(&variable.initial));
            match (values.single(), bounds) {
                (Some(value), _) => Storage::Constant(value),
                (None, Some(_)) => Storage::Packed(Packing::new(values, variable.initial.len())),
                (None, None) => {
                    tables.extend(variable.initial.iter().map(|&value| value as u32));
                    Storage::Table((tables.len() - variable.initial.len()) as u32, values)
                }
            }
        };
        let mut variables: Vec<_> = system.variables.iter().zip(bounds).map(storage).collect();
        let words = pack(&mut variables).ok_or_else(|| too_wide(system, &variables))?;

        let mut initial = vec![0; words];
        for (variable, storage) in system.variables.iter().zip(&variables) {
            let Storage::Packed(packing) = storage else { continue };
            for (index, value) in variable.initial.iter().enumerate() {
                let bits = packing.element(index);
                initial[bits.word] |= (value.wrapping_sub(packing.least) as u32) << bits.shift;
            }
        }
        Ok(Self { variables, tables, initial })
    }

    /// The value of an element of a variable in `state`.
    pub fn read(&self, state: &[u32], variable: usize, index: usize) -> i32 {
        match &self.variables[variable] {
            Storage::Constant(value) => *value,
            Storage::Table(start, _) => self.tables[*start as usize + index] as i32,
            Storage::Packed(packing) => {
                let bits = packing.element(index);
                packing.least.wrapping_add((state[bits.word] >> bits.shift & bits.mask()) as i32)
            }
        }
    }
}

/// Places every chunk, and gives the number of words. The order of declaration keeps neighbours
/// together, so that they move in one shift, but the widest first may save a word.
fn pack(variables: &mut [Storage]) -> Option<usize> {
    let mut chunks = Vec::new();
    for storage in variables {
        if let Storage::Packed(packing) = storage {
            chunks.extend(&mut packing.chunks);
        }
    }
    let mut widest_first: Vec<_> = chunks.iter().map(|chunk| **chunk).collect();
    widest_first.sort_by_key(|chunk| Reverse(chunk.width));
    let fewest = first_fit(&mut widest_first, MAX_WORDS);
    first_fit(chunks.iter_mut().map(|chunk| &mut **chunk), fewest.unwrap_or(MAX_WORDS)).or_else(
        || {
            chunks.sort_by_key(|chunk| Reverse(chunk.width));
            first_fit(chunks, MAX_WORDS)
        },
    )
}

fn first_fit<'a>(chunks: impl IntoIterator<Item = &'a mut Bits>, words: usize) -> Option<usize> {
    let (mut filled, mut used) = (vec![0; words], 2);
    for chunk in chunks {
        chunk.word = filled.iter().position(|bits| bits + chunk.width <= 32)?;
        chunk.shift = filled[chunk.word];
        filled[chunk.word] += chunk.width;
        used = used.max(chunk.word + 1);
    }
    Some(used)
}

fn too_wide(system: &System, variables: &[Storage]) -> Problem {
    let bits = |storage: &Storage| match storage {
        Storage::Packed(packing) => packing.chunks.iter().map(|chunk| u64::from(chunk.width)).sum(),
        _ => 0,
    };
    let widths = variables.iter().map(bits);
    let (most, at) =
        widths.clone().zip(system.variables.iter().map(|v| v.at)).max().unwrap_or_default();
    let problem = format_args!(
        "a state may have only {} bits, in words of 32, and this model's {} bits do not fit; \
         this takes {} of them",
        Count(32 * MAX_WORDS),
        Count(widths.sum::<u64>()),
        Count(most)
    );
    Problem::new(at, problem)
}
