//! The dense transition table, and the kernels that fill it.

use crate::rows::Rows;
use crate::{Kernel, Slice, SliceMut};

/// Where the cell of a state and a letter lies.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Layout {
    pub states: usize,
    pub letters: usize,
    state_stride: usize,
    letter_stride: usize,
}

impl Layout {
    /// One array a letter, as in the paper: neighbouring GPU threads read neighbouring cells.
    pub fn by_letter(states: usize, letters: usize) -> Self {
        Self { states, letters, state_stride: 1, letter_stride: states }
    }

    /// One row a state: a CPU finds all of a state's letters in a few cache lines.
    pub fn by_state(states: usize, letters: usize) -> Self {
        Self { states, letters, state_stride: letters, letter_stride: 1 }
    }

    #[inline(always)]
    fn cell(&self, state: usize, letter: usize) -> usize {
        state * self.state_stride + letter * self.letter_stride
    }
}

/// The transition function of a complete DFA.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Delta<'a> {
    pub layout: Layout,
    pub targets: Slice<'a, u32>,
}

impl Delta<'_> {
    #[inline(always)]
    pub(crate) fn step(&self, state: usize, letter: usize) -> usize {
        self.targets.get(self.layout.cell(state, letter)) as usize
    }

    /// Whether `letter` takes the two states to different blocks.
    #[inline(always)]
    pub(super) fn splits(
        &self,
        block: Slice<u32>,
        one: usize,
        other: usize,
        letter: usize,
    ) -> bool {
        block.get(self.step(one, letter)) != block.get(self.step(other, letter))
    }
}

/// Thread `q` reads row `q`, and writes the cells of state `q`. A missing transition goes to
/// `sink`, which has no row.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Complete<'a> {
    pub rows: Rows<'a>,
    pub sink: usize,
    pub layout: Layout,
    pub targets: SliceMut<'a, u32>,
}

entry!(paper_complete, Complete);

impl Kernel for Complete<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        let row = (state != self.sink).then(|| self.rows.row(state));
        let mut position = 0;
        for letter in 0..self.layout.letters {
            let target = match row {
                Some(row) if position < row.len() && row.letter(position) as usize == letter => {
                    position += 1;
                    row.target(position - 1)
                }
                _ => self.sink as u32,
            };
            self.targets.set(self.layout.cell(state, letter), target);
        }
    }

    fn cost(&self) -> usize {
        self.layout.letters
    }
}

/// A step of transPR's closure. Thread `q` reads each letter of `delta` twice from `q`, and writes
/// where it ends to the cells of state `q` in `doubled`, a table of the same layout.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Double<'a> {
    pub delta: Delta<'a>,
    pub doubled: SliceMut<'a, u32>,
}

entry!(paper_double, Double);

impl Kernel for Double<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        for letter in 0..self.delta.layout.letters {
            let target = self.delta.step(self.delta.step(state, letter), letter);
            self.doubled.set(self.delta.layout.cell(state, letter), target as u32);
        }
    }

    fn cost(&self) -> usize {
        3 * self.delta.layout.letters
    }
}
