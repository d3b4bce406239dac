//! Builds an automaton one row after another, from transitions in any order.

use super::{Alphabet, Automaton, EPSILON, Transitions};
use crate::run::{Array, Growing};
use crate::{Result, Run};

pub(crate) struct RowList {
    offsets: Array<u64>,
    letters: Array<u32>,
    targets: Array<u32>,
    /// The row that is being written: each letter above its target.
    open: Array<u64>,
    /// There is an empty move, or a letter with two targets.
    has_choice: bool,
}

impl RowList {
    pub fn new() -> Self {
        Self {
            offsets: vec![0].into(),
            letters: Array::default(),
            targets: Array::default(),
            open: Array::default(),
            has_choice: false,
        }
    }

    /// One that need not grow for so many `rows` with so many `edges`.
    pub fn with_room(run: &Run, rows: usize, edges: usize) -> Result<Self> {
        let mut offsets = run.with_capacity(rows + 1)?;
        offsets.push(0);
        let (letters, targets) = (run.with_capacity(edges)?, run.with_capacity(edges)?);
        Ok(Self { offsets, letters, targets, ..Self::new() })
    }

    /// Adds a transition to the open row.
    #[inline]
    pub fn add(&mut self, run: &Run, letter: u32, target: u32) -> Result<()> {
        self.open.make_room(run, 1)?;
        self.open.push(u64::from(letter) << 32 | u64::from(target));
        run.check_cancelled_at(self.targets.len() + self.open.len())
    }

    /// Sorts the open row, drops its repeats, and opens the next.
    pub fn end_row(&mut self, run: &Run) -> Result<()> {
        if !self.open.is_sorted() {
            run.sort(&mut self.open)?;
        }
        let edges = self.open.len();
        if self.offsets.room() == 0 || self.letters.room().min(self.targets.room()) < edges {
            let wishes: &mut [(&mut dyn Growing, usize)] = &mut [
                (&mut self.offsets, 1),
                (&mut self.letters, edges),
                (&mut self.targets, edges),
            ];
            run.grow_together(wishes, 0, || "the automaton".into())?;
        }
        let mut last = None;
        for &edge in self.open.iter() {
            let (letter, before) = ((edge >> 32) as u32, last.replace(edge));
            if before != Some(edge) {
                self.has_choice |=
                    (letter == EPSILON) | (before.map(|it| (it >> 32) as u32) == Some(letter));
                self.letters.push(letter);
                self.targets.push(edge as u32);
            }
        }
        self.open.clear();
        self.offsets.push(self.targets.len() as u64);
        run.check_cancelled_at(self.offsets.len())
    }

    /// Without an `initial` state it is the automaton of no word.
    pub fn into_automaton(
        self,
        alphabet: Alphabet,
        mut initial: Vec<u32>,
        accepting: Array<u8>,
    ) -> Automaton {
        if initial.is_empty() {
            return Automaton::of_no_word(alphabet);
        }
        initial.sort_unstable();
        initial.dedup();
        let Self { offsets, letters, targets, has_choice, .. } = self;
        let transitions = match has_choice {
            true => Transitions::sparse(offsets, letters, targets),
            false => Transitions::deterministic(offsets, letters, targets, alphabet.len()),
        };
        let deterministic = !has_choice && initial.len() == 1;
        Automaton { initial, deterministic, ..Automaton::dfa(alphabet, accepting, transitions) }
    }
}

impl Automaton {
    /// One state, which rejects.
    pub(crate) fn of_no_word(alphabet: Alphabet) -> Self {
        let (offsets, none) = (vec![0, 0].into(), Array::default);
        let transitions = Transitions::deterministic(offsets, none(), none(), alphabet.len());
        Self::dfa(alphabet, vec![0].into(), transitions)
    }
}
