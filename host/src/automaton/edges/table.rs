//! A complete DFA is mostly saved row by row, with the letters of each in one order. While a file
//! keeps to that, only its targets are stored.

use super::{CHUNK, Edges, Form};
use crate::automaton::{EPSILON, Transitions};
use crate::{Result, Run};

impl Edges {
    /// Makes these empty edges a table whose rows are like the first of `part`, if that ends.
    pub(super) fn start_table(&mut self, part: &Edges) {
        if part.sources.starts_with(&[0, 1]) {
            self.letters.extend_from_slice(&part.letters[..part.starts[1] as usize]);
            self.form = Form::Table;
        }
    }

    /// Whether this is a table, and stays one with `part`, which is not empty, after it.
    pub(super) fn is_table_with(&self, part: &Edges) -> bool {
        let width = self.letters.len();
        if self.form != Form::Table {
            return false;
        }
        let (row, column) = (self.len() / width, self.len() % width);
        let expected = self.letters.iter().cycle().skip(column);
        let mut differences = u64::from(part.sources[0]) ^ row as u64;
        for (&source, &next) in part.sources.iter().zip(&part.sources[1..]) {
            differences |= (u64::from(source) + 1) ^ u64::from(next);
        }
        let later_starts = &part.starts[1..];
        differences |= later_starts.first().map_or(0, |&start| start ^ (width - column) as u64);
        for (&start, &next) in later_starts.iter().zip(later_starts.iter().skip(1)) {
            differences |= (start + width as u64) ^ next;
        }
        differences == 0
            && (column + part.len()).div_ceil(width) == part.sources.len()
            && part.letters.iter().take(width).zip(expected).all(|(own, usual)| own == usual)
            && part.letters.get(width..).is_none_or(|later| part.letters.starts_with(later))
    }

    /// [`Self::spell_out`] for a table, if that fits.
    pub(super) fn leave_table(&mut self, run: &Run, what: &str) -> Result<()> {
        if self.form == Form::Table {
            let rows = self.len().div_ceil(self.letters.len());
            run.check_memory(12 * rows as u128 + 4 * self.len() as u128, what)?;
            self.spell_out();
            self.recount(run);
        }
        Ok(())
    }

    /// Stores what the table leaves unsaid.
    pub(super) fn spell_out_table(&mut self) {
        let (row, len) = (std::mem::take(&mut self.letters), self.len());
        self.letters = row.repeat(len.div_ceil(row.len())).into();
        self.letters.truncate(len);
        self.starts.extend((0..len as u64).step_by(row.len()));
        self.sources.extend(0..self.starts.len() as u32);
    }

    /// Takes the targets, if they are a table of all `states` and of each of so many `letters`.
    pub(super) fn take_dense(
        &mut self,
        run: &Run,
        states: usize,
        letter_of: &[u32],
        letters: usize,
    ) -> Result<Option<Transitions>> {
        let is_full =
            self.letters.len() == letters && states.checked_mul(letters) == Some(self.len());
        if !(self.form == Form::Table && is_full) {
            return Ok(None);
        }
        let letter =
            |column: usize| *letter_of.get(self.letters[column] as usize).unwrap_or(&EPSILON);
        let mut columns = Vec::from_iter(0..letters);
        columns.sort_unstable_by_key(|&column| letter(column));
        if !columns.iter().map(|&column| letter(column)).eq(0..letters as u32) {
            return Ok(None);
        }
        if !columns.is_sorted() {
            let pieces = self.targets.chunks_mut(CHUNK.div_ceil(letters) * letters);
            run.for_each_with(pieces, Vec::new, |copy, piece| {
                piece[..].clone_into(copy);
                for (row, old) in piece.chunks_mut(letters).zip(copy.chunks(letters)) {
                    row.iter_mut().zip(&columns).for_each(|(cell, &column)| *cell = old[column]);
                }
            })?;
        }
        Ok(Some(Transitions::dense(states, letters, std::mem::take(&mut self.targets))))
    }
}
