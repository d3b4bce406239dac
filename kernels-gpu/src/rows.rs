//! An automaton's transitions as kernels see them: one row a state, sorted by letter.

use crate::{Slice, NONE};

/// Sparse rows lie one after another. A dense table has every letter in every row, so it needs
/// no offsets, and its rows share one list of letters.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Rows<'a> {
    /// Where each row starts, and where the last ends. Empty in a dense table.
    pub offsets: Slice<'a, u64>,
    pub letters: Slice<'a, u32>,
    pub targets: Slice<'a, u32>,
}

/// The transitions of one state.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    letters: Slice<'a, u32>,
    targets: Slice<'a, u32>,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub fn is_dense(&self) -> bool {
        self.offsets.is_empty()
    }

    #[inline(always)]
    pub fn row(&self, state: usize) -> Row<'a> {
        if self.is_dense() {
            let width = self.letters.len();
            Row {
                letters: self.letters,
                targets: self.targets.part(state * width..(state + 1) * width),
            }
        } else {
            let cells = self.offsets.get(state) as usize..self.offsets.get(state + 1) as usize;
            Row { letters: self.letters.part(cells.clone()), targets: self.targets.part(cells) }
        }
    }

    /// Hints that the row of `soon` will be read, and after it that of `later`. A sparse row takes
    /// both hints in turn, since its offset must arrive first. Either may be one past the last state.
    #[inline(always)]
    pub fn prefetch(&self, later: usize, soon: usize) {
        if self.is_dense() {
            let width = self.letters.len();
            self.targets.prefetch(later * width);
            self.targets.prefetch((soon * width + width).wrapping_sub(1));
        } else {
            self.offsets.prefetch(later);
            let start = self.offsets.get(soon) as usize;
            self.letters.prefetch(start);
            self.targets.prefetch(start);
        }
    }

    /// Where `letter` leads from `state`, or [`NONE`].
    #[inline(always)]
    pub fn step(&self, state: usize, letter: u32) -> u32 {
        let row = self.row(state);
        if self.is_dense() {
            return row.target(letter as usize);
        }
        let (mut low, mut high) = (0, row.len());
        while low < high {
            let middle = (low + high) / 2;
            let found = row.letter(middle);
            if found == letter {
                return row.target(middle);
            } else if found < letter {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        NONE
    }
}

impl Row<'_> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.targets.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn letter(&self, position: usize) -> u32 {
        self.letters.get(position)
    }

    #[inline(always)]
    pub fn target(&self, position: usize) -> u32 {
        self.targets.get(position)
    }
}
