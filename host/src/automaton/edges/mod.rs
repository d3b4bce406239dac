//! Transitions in the order in which they were read, and how they become rows.

mod by_source;
mod scattered;
mod table;
#[cfg(test)]
mod tests;

use super::{EPSILON, Letter, State, Transitions};
use crate::run::Growing;
use crate::{Array, Result, Run};

/// States in the piece of work that a thread takes.
const CHUNK: usize = 1 << 13;

/// Files mostly list a state's transitions together, so a source is stored once for each run.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Edges {
    sources: Array<u32>,
    /// Where each run starts in `letters` and `targets`.
    starts: Array<u64>,
    pub letters: Array<u32>,
    targets: Array<u32>,
    largest_state: u32,
    form: Form,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Form {
    #[default]
    Runs,
    /// There are no `sources` and `starts`, and `letters` are those of each row of the [`table`].
    Table,
    /// Each transition is a run, so there are no `starts`. The sources are out of order.
    Scattered,
}

impl Edges {
    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn largest_state(&self) -> u32 {
        self.largest_state
    }

    /// The source and the start of each run, and the targets. This must have runs.
    #[cfg(feature = "mpi")]
    pub fn as_slices(&self) -> (&[u32], &[u64], &[u32]) {
        (&self.sources, &self.starts, &self.targets)
    }

    pub fn set_largest_state(&mut self, state: u32) {
        self.largest_state = state;
    }

    #[inline(always)]
    pub fn push(&mut self, State(source): State, Letter(letter): Letter, State(target): State) {
        if self.form != Form::Runs {
            self.spell_out();
        }
        if self.sources.last() != Some(&source) {
            self.sources.push(source);
            self.starts.push(self.targets.len() as u64);
        }
        self.letters.push(letter);
        self.targets.push(target);
        self.largest_state = self.largest_state.max(source).max(target);
    }

    /// [`Self::push`] for many, by the source of each run and its start among them. This must have
    /// runs.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn extend(&mut self, [sources, starts]: [&[u32]; 2], letters: &[u32], targets: &[u32]) {
        let continued = usize::from(!sources.is_empty() && sources.first() == self.sources.last());
        let held = self.len() as u64;
        self.sources.extend_from_slice(&sources[continued..]);
        self.starts.extend(starts[continued..].iter().map(|&start| held + u64::from(start)));
        self.letters.extend_from_slice(letters);
        self.targets.extend_from_slice(targets);
        let mut largest = self.largest_state;
        for states in [sources, targets] {
            for &state in states {
                largest = largest.max(state);
            }
        }
        self.largest_state = largest;
    }

    pub fn reserve(&mut self, more: usize) {
        self.letters.reserve(more);
        self.targets.reserve(more);
    }

    pub fn clear(&mut self) {
        self.sources.clear();
        self.starts.clear();
        self.letters.clear();
        self.targets.clear();
        (self.largest_state, self.form) = (0, Form::Runs);
    }

    /// Moves the edges of `parts` here, in order.
    pub fn append(&mut self, run: &Run, parts: Vec<Edges>) -> Result<()> {
        parts.into_iter().try_for_each(|mut part| {
            run.check_cancelled()?;
            self.take_over(run, &mut part, 1.0, "the automaton")
        })
    }

    /// Moves the edges of `part` here. About so many such `parts` are coming, this one included.
    pub fn take_over(&mut self, run: &Run, part: &mut Edges, parts: f64, what: &str) -> Result<()> {
        if part.len() == 0 {
            return Ok(());
        }
        part.leave_table(run, what)?;
        part.spell_out();
        if self.len() == 0 && part.is_scattered() {
            self.form = Form::Scattered;
        } else if self.len() == 0 {
            self.start_table(part);
        }
        if !self.is_table_with(part) {
            self.leave_table(run, what)?;
        }
        // What is reserved for all parts need never move.
        self.make_room(run, part, parts, what).or_else(|_| self.make_room(run, part, 1.0, what))?;
        match self.form {
            Form::Table => {}
            Form::Runs => {
                let continued = usize::from(part.sources.first() == self.sources.last());
                let held = self.len() as u64;
                self.sources.extend_from_slice(&part.sources[continued..]);
                self.starts.extend(part.starts[continued..].iter().map(|start| held + start));
            }
            Form::Scattered if part.sources.len() == part.len() => {
                self.sources.extend_from_slice(&part.sources)
            }
            Form::Scattered => {
                let ends = part.starts[1..].iter().map(|&end| end as usize).chain([part.len()]);
                for (&source, end) in part.sources.iter().zip(ends) {
                    self.sources.resize(self.targets.len() + end, source);
                }
            }
        }
        if self.form != Form::Table {
            self.letters.extend_from_slice(&part.letters);
        }
        self.targets.extend_from_slice(&part.targets);
        self.largest_state = self.largest_state.max(part.largest_state);
        part.clear();
        Ok(())
    }

    /// Whether the sources are out of order, and nearly every run has one transition.
    fn is_scattered(&self) -> bool {
        self.sources.len() > self.len() / 8 * 7 && !self.sources.is_sorted()
    }

    /// Gives these edges runs, whatever their form leaves unsaid.
    #[cold]
    fn spell_out(&mut self) {
        match std::mem::take(&mut self.form) {
            Form::Runs => {}
            Form::Table => self.spell_out_table(),
            Form::Scattered => self.starts.extend(0..self.targets.len() as u64),
        }
    }

    /// Each array that lacks room for `part` gets it for so many `parts`.
    fn make_room(&mut self, run: &Run, part: &Edges, parts: f64, what: &str) -> Result<()> {
        let [sources, starts, letters] = match self.form {
            Form::Runs => [part.sources.len(), part.sources.len(), part.len()],
            Form::Table => [0; 3],
            Form::Scattered => [part.len(), 0, part.len()],
        };
        let wishes: &mut [(&mut dyn Growing, usize)] = &mut [
            (&mut self.sources, sources),
            (&mut self.starts, starts + 1),
            (&mut self.letters, letters),
            (&mut self.targets, part.len()),
        ];
        for (_, more) in wishes.iter_mut().filter(|(array, more)| array.growth(*more) > 0) {
            *more = (*more as f64 * parts.max(1.0)) as usize;
        }
        run.grow_together(wishes, 0, || what.into())
    }

    /// Builds the rows, with each letter replaced by `letter_of[letter]` out of `alphabet_size`.
    /// Also tells whether they are deterministic.
    pub fn into_rows(
        mut self,
        run: &Run,
        states: usize,
        letter_of: &[u32],
        alphabet_size: usize,
    ) -> Result<(Transitions, bool)> {
        self.recount(run);
        if let Some(table) = self.take_dense(run, states, letter_of, alphabet_size)? {
            return Ok((table, true));
        }
        self.leave_table(run, "the automaton")?;
        self.starts.push(self.targets.len() as u64);
        if !self.is_in_order(run)? {
            return self.sorted(run, states, letter_of, alphabet_size)?.tidied(run, alphabet_size);
        }
        self.by_source(run, states)?.tidied_after(run, alphabet_size, |piece| {
            for letter in piece.letters.iter_mut() {
                *letter = letter_of.get(*letter as usize).copied().unwrap_or(EPSILON);
            }
        })
    }

    /// Every place that holds a state.
    pub fn states_mut(&mut self) -> [&mut [u32]; 2] {
        if self.form == Form::Table {
            self.spell_out();
        }
        [&mut self.sources, &mut self.targets]
    }

    fn recount(&mut self, run: &Run) {
        for array in [&mut self.sources, &mut self.letters, &mut self.targets] {
            array.recount(run);
        }
        self.starts.recount(run);
    }
}
