//! The paper's input: a dense table, in which every missing transition goes to one added sink.
//!
//! transPR is naivePR on a wider table, which also has the letters a^2, a^4 and so on for each
//! letter a. They change no class, but a chain of one letter is then crossed in few rounds. It
//! costs log n tables, and loses wherever long words of one letter tell nothing.

use kernels_gpu::paper::table::{Complete, Delta, Double, Layout};

use crate::device::{Buffer, Device, SharedRows, View};
use crate::{Automaton, Result};

/// The plan of a table.
pub(super) struct Table<'a> {
    dfa: &'a Automaton,
    /// With the sink, which comes last, if there is one.
    pub states: usize,
    /// How many powers of each letter it has, the letter itself included.
    powers: usize,
}

/// A table on a device.
pub(super) enum Cells<'a, D: Device> {
    /// The automaton's own targets.
    Borrowed(Layout, D::Shared<'a, u32>),
    Filled(Layout, D::Buffer<u32>),
}

impl<'a> Table<'a> {
    pub fn of(dfa: &'a Automaton) -> Self {
        Self { dfa, states: dfa.state_count() + usize::from(!dfa.is_complete()), powers: 1 }
    }

    pub fn with_powers(self) -> Self {
        Self { powers: self.states.ilog2() as usize + 1, ..self }
    }

    pub fn letters(&self) -> usize {
        self.dfa.alphabet.len() * self.powers
    }

    /// The rows of a complete DFA are already the table that a CPU wants.
    fn is_at_hand<D: Device>(&self) -> bool {
        !D::IS_GPU && self.dfa.is_complete() && self.powers == 1
    }

    /// The memory that it takes of the device, with a GPU's copy of the automaton.
    pub fn bytes<D: Device>(&self) -> u128 {
        let rows = &self.dfa.transitions;
        let automaton = size_of_val(rows.offsets())
            + size_of_val(rows.letters())
            + size_of_val(rows.targets())
            + self.dfa.state_count();
        let cells = if self.is_at_hand::<D>() { 0 } else { self.states as u128 };
        4 * cells * self.letters() as u128 + if D::IS_GPU { automaton as u128 } else { 0 }
    }

    pub fn fill<D: Device>(&self, device: &D) -> Result<Cells<'a, D>> {
        let arrange = if D::IS_GPU { Layout::by_letter } else { Layout::by_state };
        let layout = arrange(self.states, self.letters());
        if self.is_at_hand::<D>() {
            return Ok(Cells::Borrowed(layout, device.share(self.dfa.transitions.targets())?));
        }
        let shared = SharedRows::new(device, &self.dfa.transitions)?;
        let mut cells = device.zeroed(self.states * self.letters())?;
        let (rows, targets) = (shared.rows(), cells.slice_mut());
        let (letters, sink) = (self.dfa.alphabet.len(), self.dfa.state_count());
        device.launch(self.states, Complete { rows, letters, sink, layout, targets })?;
        for first in (0..self.powers - 1).map(|power| power * letters) {
            device.launch(self.states, Double { first, letters, layout, targets })?;
        }
        Ok(Cells::Filled(layout, cells))
    }
}

impl<D: Device> Cells<'_, D> {
    pub fn delta(&self) -> Delta<'_> {
        match self {
            Self::Borrowed(layout, cells) => Delta { layout: *layout, targets: cells.slice() },
            Self::Filled(layout, cells) => Delta { layout: *layout, targets: cells.slice() },
        }
    }
}
