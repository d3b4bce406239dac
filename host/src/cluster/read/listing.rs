//! Transitions in the order in which they came, under the numbers that the file gives their states.

use std::ops::Range;

use super::numbers::Numbers;
use crate::cluster::classes::pair;
use crate::formats::Lines;
use crate::{Array, Result, Run};

/// Files mostly list a state's transitions together, so a source is stored once for each run.
#[derive(Default)]
pub(super) struct Listing {
    pub sources: Numbers<u32>,
    /// Where each run starts in `letters` and `targets`.
    pub starts: Array<u64>,
    /// Their places among the labels, in the order in which this rank met those.
    pub letters: Numbers<u8>,
    pub targets: Numbers<u32>,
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

    pub fn append(&mut self, run: &Run, lines: Lines) -> Result<()> {
        let Lines { sources, starts, letters, labels, targets, marks, largest } = lines;
        let marked = self.marks.len();
        self.marks.append(run, marks, 0)?;
        let marks = (marked..self.marks.len()).map(|mark| self.marks.get(mark));
        self.largest = marks.fold(self.largest.max(largest), u64::max);

        let first =
            sources.low.first().map(|&low| pair(sources.high.first().map_or(0, |&it| it), low));
        let last = self.runs().checked_sub(1).map(|last| self.sources.get(last));
        let (continued, held) = (usize::from(first.is_some() && first == last), self.len() as u64);
        self.sources.append(run, sources, continued)?;
        self.starts.make_room(run, starts.len())?;
        self.starts.extend(starts[continued..].iter().map(|start| held + start));
        let high = letters.iter().take(if labels > 256 { usize::MAX } else { 0 });
        self.letters.extend(run, letters.iter().map(|&it| it as u8), high.map(|it| it >> 8))?;
        self.targets.append(run, targets, 0)
    }
}
