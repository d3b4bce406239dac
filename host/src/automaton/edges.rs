//! Transitions in the order in which they were read, and how they become rows.

use rayon::prelude::*;

use super::{EPSILON, Transitions};
use crate::memory::Growing;
use crate::{Engine, Result, memory, parallel};

/// States in the piece of work that a thread takes.
const CHUNK: usize = 1 << 13;

/// Files mostly list a state's transitions together, so a source is stored once for each run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edges {
    sources: Vec<u32>,
    /// Where each run starts in `letters` and `targets`.
    starts: Vec<u64>,
    pub letters: Vec<u32>,
    targets: Vec<u32>,
    largest_state: u32,
}

impl Edges {
    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn largest_state(&self) -> u32 {
        self.largest_state
    }

    pub fn set_largest_state(&mut self, state: u32) {
        self.largest_state = state;
    }

    #[inline(always)]
    pub fn push(&mut self, source: u32, letter: u32, target: u32) {
        if self.sources.last() != Some(&source) {
            self.sources.push(source);
            self.starts.push(self.targets.len() as u64);
        }
        self.letters.push(letter);
        self.targets.push(target);
        self.largest_state = self.largest_state.max(source).max(target);
    }

    pub fn clear(&mut self) {
        self.sources.clear();
        self.starts.clear();
        self.letters.clear();
        self.targets.clear();
        self.largest_state = 0;
    }

    /// Makes room for `part`, if `check` allows the bytes. The whole is expected to be `factor`
    /// times the size of that first part, and what is reserved for it need never move.
    pub fn make_room(
        &mut self,
        part: &Edges,
        factor: f64,
        check: impl Fn(usize) -> Result<()>,
    ) -> Result<()> {
        let mut grow = |factor: f64| {
            let [runs, edges] =
                [part.sources.len(), part.len()].map(|len| (len as f64 * factor) as usize);
            let wishes: &mut [(&mut dyn Growing, usize)] = &mut [
                (&mut self.sources, runs),
                (&mut self.starts, runs + 1),
                (&mut self.letters, edges),
                (&mut self.targets, edges),
            ];
            memory::grow_together(wishes, 0, &check)
        };
        grow(factor).or_else(|_| grow(1.0))
    }

    /// Moves the edges of `parts` here, in order.
    pub fn append(&mut self, parts: &mut [&mut Edges]) {
        for part in parts {
            self.append_renamed(part, |letter| letter);
        }
    }

    /// Moves the edges of `part` here, with other letters.
    pub fn append_renamed(&mut self, part: &mut Edges, rename: impl Fn(u32) -> u32) {
        let continued = usize::from(part.len() > 0 && part.sources.first() == self.sources.last());
        let held = self.len() as u64;
        memory::extend(&mut self.sources, part.sources[continued..].iter().copied());
        memory::extend(&mut self.starts, part.starts[continued..].iter().map(|start| held + start));
        memory::extend(&mut self.letters, part.letters.iter().map(|&letter| rename(letter)));
        memory::extend(&mut self.targets, part.targets.iter().copied());
        self.largest_state = self.largest_state.max(part.largest_state);
        part.clear();
    }

    /// Every place that holds a state.
    pub fn states_mut(&mut self) -> [&mut [u32]; 2] {
        [&mut self.sources, &mut self.targets]
    }

    /// Builds the rows, with each letter replaced by `letter_of[letter]` out of `alphabet_size`.
    /// Also tells whether they are deterministic.
    pub fn into_rows(
        self,
        engine: &Engine,
        states: usize,
        letter_of: &[u32],
        alphabet_size: usize,
    ) -> Result<(Transitions, bool)> {
        let (mut offsets, mut letters, mut targets) = self.grouped_by_source(engine, states)?;
        let lengths = || {
            (0..states)
                .step_by(CHUNK)
                .map(|first| (offsets[states.min(first + CHUNK)] - offsets[first]) as usize)
        };
        let pieces = (
            parallel::ranges(states, CHUNK),
            parallel::split(&mut letters, lengths()),
            parallel::split(&mut targets, lengths()),
        );
        let found = pieces
            .into_par_iter()
            .map(|(chunk, letters, targets)| {
                sort_rows(&offsets[chunk.start..=chunk.end], letters, targets, letter_of)
            })
            .reduce(Findings::default, Findings::and);
        if found.repeats {
            drop_repeats(&mut offsets, &mut letters, &mut targets);
        }
        let rows = if found.choices {
            Transitions::sparse(offsets, letters, targets)
        } else {
            Transitions::deterministic(offsets, letters, targets, alphabet_size)
        };
        Ok((rows, !found.choices))
    }

    fn grouped_by_source(
        mut self,
        engine: &Engine,
        states: usize,
    ) -> Result<(Vec<u64>, Vec<u32>, Vec<u32>)> {
        self.starts.push(self.targets.len() as u64);
        let Self { sources, starts, letters, targets, .. } = self;
        let in_order = parallel::ranges(sources.len(), CHUNK).all(|runs| {
            sources[runs.start.saturating_sub(1)..runs.end].is_sorted_by(|left, right| left < right)
        });
        if in_order && sources.len() == states {
            return Ok((starts, letters, targets));
        }
        let moved = if in_order { 0 } else { targets.len() };
        engine.check_memory(9 * states as u128 + 8 * moved as u128, "the automaton")?;
        let mut offsets = memory::zeroed::<u64>(states + 1);
        if in_order {
            offsets.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, offsets)| {
                let mut run = sources.partition_point(|&source| (source as usize) < chunk * CHUNK);
                for (state, offset) in (chunk * CHUNK..).zip(offsets) {
                    *offset = starts[run];
                    run += usize::from(sources.get(run) == Some(&(state as u32)));
                }
            });
            return Ok((offsets, letters, targets));
        }

        // A counting sort. Each thread reads every run and moves those of its own states.
        let share = states.div_ceil(engine.threads().min(16));
        let runs = || {
            sources
                .iter()
                .zip(starts.windows(2))
                .map(|(&source, run)| (source as usize, run[0] as usize..run[1] as usize))
        };
        let count = |(part, cursors): (usize, &mut [u64])| {
            for (source, run) in runs() {
                if let Some(cursor) = cursors.get_mut(source.wrapping_sub(part * share)) {
                    *cursor += run.len() as u64;
                }
            }
            cursors.iter_mut().fold(0, |start, cursor| start + std::mem::replace(cursor, start))
                as usize
        };
        let lengths: Vec<usize> =
            offsets[1..].par_chunks_mut(share).enumerate().map(count).collect();
        let (mut new_letters, mut new_targets) = (memory::zeroed(moved), memory::zeroed(moved));
        let bases = parallel::starts(lengths.iter().copied());
        let parts = (
            offsets[1..].par_chunks_mut(share),
            parallel::split(&mut new_letters, lengths.clone()),
            parallel::split(&mut new_targets, lengths),
        );
        parts.into_par_iter().enumerate().for_each(
            |(part, (cursors, new_letters, new_targets))| {
                for (source, run) in runs() {
                    let Some(cursor) = cursors.get_mut(source.wrapping_sub(part * share)) else {
                        continue;
                    };
                    for edge in run {
                        (new_letters[*cursor as usize], new_targets[*cursor as usize]) =
                            (letters[edge], targets[edge]);
                        *cursor += 1;
                    }
                }
                cursors.iter_mut().for_each(|end| *end += bases[part] as u64);
            },
        );
        Ok((offsets, new_letters, new_targets))
    }
}

#[derive(Clone, Copy, Default)]
struct Findings {
    /// A transition stands twice.
    repeats: bool,
    /// There is an empty move, or a letter with two targets.
    choices: bool,
}

impl Findings {
    fn and(self, other: Self) -> Self {
        Self { repeats: self.repeats || other.repeats, choices: self.choices || other.choices }
    }
}

/// Renames the letters of consecutive rows and sorts each. The arrays start at `offsets[0]`.
fn sort_rows(
    offsets: &[u64],
    letters: &mut [u32],
    targets: &mut [u32],
    letter_of: &[u32],
) -> Findings {
    let mut found = Findings::default();
    for letter in letters.iter_mut() {
        *letter = letter_of.get(*letter as usize).copied().unwrap_or(EPSILON);
        found.choices |= *letter == EPSILON;
    }
    // Rows often list their letters alike, so the order that sorted the last one is tried first.
    let (mut order, mut row) = (Vec::<u32>::new(), Vec::<(u32, u32)>::new());
    for bounds in offsets.windows(2) {
        let span = (bounds[0] - offsets[0]) as usize..(bounds[1] - offsets[0]) as usize;
        let (letters, targets) = (&mut letters[span.clone()], &mut targets[span]);
        if letters.is_sorted_by(|left, right| left < right) {
            continue;
        }
        let edge = |&position: &u32| (letters[position as usize], targets[position as usize]);
        if order.len() != letters.len()
            || !order.is_sorted_by_key(|&position| letters[position as usize])
        {
            order.clear();
            order.extend(0..letters.len() as u32);
            order.sort_unstable_by_key(edge);
        }
        row.clear();
        row.extend(order.iter().map(edge));
        if !row.is_sorted_by(|left, right| left.0 < right.0) {
            row.sort_unstable();
            found.repeats |= row.windows(2).any(|pair| pair[0] == pair[1]);
            found.choices |=
                row.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1);
        }
        for ((letter, target), edge) in letters.iter_mut().zip(targets).zip(&row) {
            (*letter, *target) = *edge;
        }
    }
    found
}

fn drop_repeats(offsets: &mut [u64], letters: &mut Vec<u32>, targets: &mut Vec<u32>) {
    let (mut kept, mut start) = (0, 0);
    for end in &mut offsets[1..] {
        let mut previous = None;
        for index in start..*end as usize {
            let edge = (letters[index], targets[index]);
            if previous.replace(edge) != Some(edge) {
                (letters[kept], targets[kept]) = edge;
                kept += 1;
            }
        }
        start = std::mem::replace(end, kept as u64) as usize;
    }
    letters.truncate(kept);
    targets.truncate(kept);
}
