//! Cells for, or from, each rank.

use std::ops::Range;

use kernels_gpu::Word;

use crate::{Array, Result, Run, parallel};

pub(crate) struct Mail<T> {
    /// The ranks' parts, one after another.
    pub cells: Array<T>,
    starts: Vec<usize>,
}

impl<T: Word> Mail<T> {
    pub fn new(cells: Array<T>, lengths: impl IntoIterator<Item = usize>) -> Self {
        Self { cells, starts: parallel::starts(lengths) }
    }

    pub(super) fn zeroed(run: &Run, lengths: Vec<usize>) -> Result<Self> {
        Ok(Self::new(run.zeroed(lengths.iter().sum())?, lengths))
    }

    /// Puts each cell in the part of the rank that comes with it. It takes two passes.
    pub fn dealt(
        run: &Run,
        ranks: usize,
        cells: impl Iterator<Item = (usize, T)> + Clone,
    ) -> Result<Self> {
        let mut lengths = vec![0; ranks];
        cells.clone().for_each(|(rank, _)| lengths[rank] += 1);
        let mut mail = Self::zeroed(run, lengths)?;
        let mut next = mail.starts.clone();
        for (rank, cell) in cells {
            run.check_cancelled_at(next[rank])?;
            mail.cells[next[rank]] = cell;
            next[rank] += 1;
        }
        Ok(mail)
    }

    /// Where a rank's part lies in [`Self::cells`].
    pub fn span(&self, rank: usize) -> Range<usize> {
        self.starts[rank]..self.starts[rank + 1]
    }

    pub fn parts(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|bounds| &self.cells[bounds[0]..bounds[1]])
    }

    pub(super) fn parts_mut(&mut self) -> Vec<&mut [T]> {
        parallel::split(&mut self.cells, self.starts.windows(2).map(|it| it[1] - it[0]))
    }

    /// With an answer in the place of each cell, by its index and its value.
    pub fn map<U: Word>(
        &self,
        run: &Run,
        answer: impl Fn(usize, T) -> U + Sync,
    ) -> Result<Mail<U>> {
        let cells = run.tabulate(self.cells.len(), |index| answer(index, self.cells[index]))?;
        Ok(Mail { cells, starts: self.starts.clone() })
    }
}
