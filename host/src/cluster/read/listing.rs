//! Transitions in the order in which they came, under the numbers that the file gives their states.

use std::ops::Range;

use super::numbers::Numbers;
use crate::automaton::Interner;
use crate::formats::Lines;
use crate::{Array, Result, Run};

/// Files mostly list a state's transitions together, so a source is stored once for each run.
#[derive(Default)]
pub(super) struct Listing {
    pub sources: Numbers<u32>,
    /// Where each run starts in `letters` and `targets`.
    pub starts: Array<u64>,
    /// Their places in `labels`.
    pub letters: Numbers<u8>,
    pub targets: Numbers<u32>,
    pub labels: Interner,
    /// The states that are marked as accepting.
    pub marks: Numbers<u32>,
    /// No state that it has held is above this.
    pub largest: u64,
}

impl Listing {
    /// With room for about so many `transitions`, if they fit. It then need not grow in steps.
    pub fn expecting(run: &Run, transitions: usize) -> Self {
        let (mut listing, room) = (Self::default(), transitions + transitions / 8);
        if let (Ok(targets), Ok(letters)) = (run.with_capacity(room), run.with_capacity(room)) {
            (listing.targets.low, listing.letters.low) = (targets, letters);
        }
        listing
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn runs(&self) -> usize {
        self.sources.len()
    }

    #[inline(always)]
    pub fn span(&self, run: usize) -> Range<usize> {
        self.starts[run] as usize..self.starts.get(run + 1).map_or(self.len(), |&end| end as usize)
    }

    /// Whether each source has one run, and they ascend.
    pub fn is_in_order(&self) -> bool {
        self.sources.iter().is_sorted_by(|left, right| left < right)
    }

    /// Takes a block of the file.
    pub fn take(&mut self, run: &Run, lines: &Lines) -> Result<()> {
        let Lines { runs, letters, targets, marks, labels, .. } = lines;
        let known = self.labels.len();
        let places: Vec<u32> = labels.texts().iter().map(|it| self.labels.intern(it)).collect();
        // Each label is held here, in the mail, and in the alphabet.
        let bytes = self.labels.texts()[known..].iter().map(|label| 3 * (label.len() as u128 + 64));
        run.check_memory(bytes.sum(), "reading more labels")?;
        let sources = runs.iter().map(|run| &run.0);
        self.largest = *sources.chain(targets).chain(marks).fold(&self.largest, Ord::max);
        self.marks.extend(run, marks.iter().copied(), self.largest)?;
        let letters = letters.iter().map(|&letter| places[letter as usize].into());
        self.append(run, runs, letters, targets)
    }

    /// Each of `runs` is a source, and where it starts in `letters` and `targets`.
    pub fn append(
        &mut self,
        run: &Run,
        runs: &[(u64, usize)],
        letters: impl ExactSizeIterator<Item = u64> + Clone,
        targets: &[u64],
    ) -> Result<()> {
        let last = self.runs().checked_sub(1).map(|last| self.sources.get(last));
        let runs = &runs[usize::from(runs.first().is_some_and(|it| Some(it.0) == last))..];
        let held = self.len();
        self.sources.extend(run, runs.iter().map(|run| run.0), self.largest)?;
        self.starts.make_room(run, runs.len() + 1)?;
        self.starts.extend(runs.iter().map(|run| (held + run.1) as u64));
        self.letters.extend(run, letters, self.labels.len().saturating_sub(1) as u64)?;
        self.targets.extend(run, targets.iter().copied(), self.largest)
    }
}
