//! Where the powers a, a², a⁴, … of a letter lead. A column has a cell for each state and one for
//! the sink after them.

use crate::rows::Rows;
use crate::{Kernel, Slice, SliceMut, NONE};

/// Thread `q` writes `column[q]`: where `letter` leads from `q`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct FirstJumps<'a> {
    pub rows: Rows<'a>,
    pub column: SliceMut<'a, u32>,
    pub letter: u32,
}

entry!(fingerprint_first_jumps, FirstJumps);

impl Kernel for FirstJumps<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        let sink = self.column.len() - 1;
        let target = if state == sink { NONE } else { self.rows.step(state, self.letter) };
        self.column.set(state, target.min(sink as u32));
    }
}

/// Thread `q` writes `squared[q]`: where two jumps of `column` lead from `q`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct SquareJumps<'a> {
    pub column: Slice<'a, u32>,
    pub squared: SliceMut<'a, u32>,
}

entry!(fingerprint_square_jumps, SquareJumps);

impl Kernel for SquareJumps<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        self.squared.set(state, self.column.get(self.column.get(state) as usize));
    }
}
