//! One side of a comparison, and its arrays on a device.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use kernels_gpu::compare as kernels;
use kernels_gpu::rows::Rows;

use super::subsets::{Arrays, Subsets};
use crate::automaton::{Alphabet, Colours};
use crate::device::{Device, SharedColours, View};
use crate::{Automaton, Result, Run};

pub(super) struct Operand<'a> {
    pub automaton: &'a Automaton,
    /// Each letter's place in the union of the alphabets. Empty if the other side adds no letter.
    ranks: Vec<u32>,
    /// What the searches so far needed of a nondeterministic automaton's powerset.
    pub subsets: Option<RwLock<Subsets<'a>>>,
}

impl<'a> Operand<'a> {
    pub fn new(run: &'a Run, automaton: &'a Automaton, union: &Alphabet) -> Result<Self> {
        let ranks = if automaton.alphabet.len() == union.len() {
            Vec::new()
        } else {
            automaton.alphabet.places_in(union)
        };
        let subsets = (!automaton.deterministic).then(|| Subsets::new(run, automaton));
        Ok(Self { automaton, ranks, subsets: subsets.transpose()?.map(RwLock::new) })
    }

    pub fn initial(&self) -> u32 {
        if self.subsets.is_some() { 0 } else { self.automaton.initial[0] }
    }

    /// Whether a deterministic state, or the sink, accepts.
    pub fn accepts(&self, state: u32) -> bool {
        let is_marked = |accepting: &[u8]| accepting.get(state as usize) == Some(&1);
        match &self.subsets {
            Some(subsets) => is_marked(read(subsets).arrays().accepting),
            None => is_marked(&self.automaton.accepting),
        }
    }

    /// Gives their transitions to the `wanted` subsets, if it has subsets.
    pub fn expand(&self, wanted: impl Iterator<Item = u32>) -> Result<()> {
        let Some(subsets) = &self.subsets else { return Ok(()) };
        subsets.write().unwrap_or_else(PoisonError::into_inner).expand(wanted)
    }

    /// About the nanoseconds that its subsets have taken.
    pub fn work(&self) -> u64 {
        self.subsets.as_ref().map_or(0, |subsets| read(subsets).work())
    }

    /// How many deterministic states are known.
    pub fn states(&self) -> usize {
        let subsets = self.subsets.as_ref();
        subsets.map_or(self.automaton.state_count(), |subsets| read(subsets).found())
    }
}

/// No two threads want it at once. The lock only lets a search that pauses go on in another thread.
fn read<'s, 'a>(subsets: &'s RwLock<Subsets<'a>>) -> RwLockReadGuard<'s, Subsets<'a>> {
    subsets.read().unwrap_or_else(PoisonError::into_inner)
}

struct SharedArrays<'a, D: Device> {
    offsets: D::Shared<'a, u64>,
    letters: D::Shared<'a, u32>,
    targets: D::Shared<'a, u32>,
    colours: SharedColours<'a, D>,
    row_of: D::Shared<'a, u32>,
    ranks: D::Shared<'a, u32>,
}

impl<'a, D: Device> SharedArrays<'a, D> {
    fn new(device: &D, arrays: Arrays<'a>, numbers: &'a [u32], ranks: &'a [u32]) -> Result<Self> {
        device.check_rows(arrays.offsets, arrays.letters.len())?;
        Ok(Self {
            offsets: device.share(arrays.offsets)?,
            letters: device.share(arrays.letters)?,
            targets: device.share(arrays.targets)?,
            colours: SharedColours::new(device, Colours { accepting: arrays.accepting, numbers })?,
            row_of: device.share(arrays.row_of)?,
            ranks: device.share(ranks)?,
        })
    }

    fn view(&self) -> kernels::Operand<'_> {
        kernels::Operand {
            rows: Rows {
                offsets: self.offsets.slice(),
                letters: self.letters.slice(),
                targets: self.targets.slice(),
            },
            colours: self.colours.colours(),
            row_of: self.row_of.slice(),
            ranks: self.ranks.slice(),
        }
    }
}

/// An operand as a device sees it. A DFA goes there once, and a powerset each time it has grown.
pub(super) struct Shared<'s, 'a, D: Device>(Source<'s, 'a, D>);

enum Source<'s, 'a, D: Device> {
    Whole(SharedArrays<'s, D>),
    Growing { subsets: &'s RwLock<Subsets<'a>>, ranks: &'s [u32] },
}

impl<'s, 'a, D: Device> Shared<'s, 'a, D> {
    pub fn new(device: &D, operand: &'s Operand<'a>) -> Result<Self> {
        let ranks = &operand.ranks;
        if let Some(subsets) = &operand.subsets {
            return Ok(Self(Source::Growing { subsets, ranks }));
        }
        let Automaton { transitions, accepting, .. } = operand.automaton;
        let arrays = Arrays {
            offsets: transitions.offsets(),
            letters: transitions.letters(),
            targets: transitions.targets(),
            accepting,
            row_of: &[],
        };
        let numbers = operand.automaton.colours().numbers;
        Ok(Self(Source::Whole(SharedArrays::new(device, arrays, numbers, ranks)?)))
    }

    /// Runs `work` on all that is known of the operand now.
    pub fn with<T>(
        &self,
        device: &D,
        work: impl FnOnce(kernels::Operand) -> Result<T>,
    ) -> Result<T> {
        match &self.0 {
            Source::Whole(arrays) => work(arrays.view()),
            Source::Growing { subsets, ranks } => {
                work(SharedArrays::new(device, read(subsets).arrays(), &[], ranks)?.view())
            }
        }
    }
}
