//! Takes many narrow levels for two exchanges.
//!
//! Every rank searches on from the level as if nothing had been visited before it. The owners then
//! tell which of the states were, and the true levels are read off the graph without those. A state
//! is no nearer in truth than in the guess, so the graph holds them all up to its own depth.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::{NARROW, Search, owner};
use crate::Result;
use crate::device::Device;
use crate::slco::Model;
use crate::slco::steps::{Event, Stepper};

/// The bounds on the states of one guess. It doubles while guesses come true.
const LEAST_REACH: usize = 1 << 8;
const MOST_WORDS: usize = 1 << 18;

#[derive(Default)]
struct Guess {
    states: Vec<u32>,
    numbers: HashTable<u32>,
    hasher: foldhash::fast::FixedState,
    /// The first states are expanded. Each has the end of its `targets`, and whether it fails a check.
    rows: Vec<(usize, bool)>,
    targets: Vec<u32>,
}

impl Guess {
    fn new(model: &Model, level: &[u32], reach: usize) -> Self {
        let (mut guess, words) = (Self::default(), model.words());
        level.chunks(words).for_each(|state| _ = guess.number(state));
        let (mut stepper, mut state) = (Stepper::new(&model.0.compiled), Vec::new());
        let (start, known) = (level.len() / words, |guess: &Self| guess.numbers.len());
        while guess.rows.len() < start
            || (guess.rows.len() < known(&guess) && known(&guess) < reach)
        {
            guess.states[guess.rows.len() * words..][..words].clone_into(&mut state);
            let mut fails = false;
            stepper.run(&state, |_, event| match event {
                Event::Step { target, .. } => {
                    let target = guess.number(target);
                    guess.targets.push(target);
                }
                Event::Fault { .. } => fails = true,
            });
            guess.rows.push((guess.targets.len(), fails));
        }
        guess
    }

    fn number(&mut self, state: &[u32]) -> u32 {
        let Self { states, numbers, hasher, .. } = self;
        let words_of = |&number: &u32| &states[number as usize * state.len()..][..state.len()];
        let (fresh, rehash) = (numbers.len() as u32, |it: &u32| hasher.hash_one(words_of(it)));
        let entry = numbers.entry(hasher.hash_one(state), |it| words_of(it) == state, rehash);
        let number = *entry.or_insert(fresh).get();
        if number == fresh {
            states.extend_from_slice(state);
        }
        number
    }

    fn targets_of(&self, state: usize) -> &[u32] {
        let start = state.checked_sub(1).map_or(0, |before| self.rows[before].0);
        &self.targets[start..self.rows[state].0]
    }
}

impl<D: Device> Search<'_, D> {
    pub(super) fn run_on(&mut self) -> Result<()> {
        let (ranks, model, words) = (self.ranks, self.model, self.model.words());
        let start = ranks.share(self.run, &self.level)?.cells;
        let reach = self.reach.min(MOST_WORDS / words).max(LEAST_REACH);
        let mut guess = Guess::new(model, &start, reach);
        let owners: Vec<usize> =
            guess.states.chunks(words).map(|it| owner(ranks.count, it)).collect();
        let asked = guess.states.chunks(words).zip(&owners).filter(|it| *it.1 == ranks.own);
        let unknown = self.passes.unknown(&Vec::from_iter(asked.flat_map(|it| it.0).copied()))?;
        let mut is_new = vec![0; owners.len()];
        unknown.chunks(words).for_each(|state| is_new[guess.number(state) as usize] = 1);
        let own_answers = is_new.iter().zip(&owners).filter(|it| *it.1 == ranks.own);
        let answers = ranks.share(self.run, &Vec::<u8>::from_iter(own_answers.map(|it| *it.0)))?;

        let state = |number: &usize| &guess.states[number * words..][..words];
        let own = |numbers: &[usize]| -> Vec<u32> {
            numbers.iter().filter(|&&it| owners[it] == ranks.own).flat_map(state).copied().collect()
        };
        let mut answers: Vec<_> = answers.parts().map(<[u8]>::iter).collect();
        let mut is_old: Vec<bool> =
            owners.iter().map(|&rank| answers[rank].next() == Some(&0)).collect();

        let (mut order, mut level) =
            (Vec::from_iter(0..start.len() / words), 0..start.len() / words);
        while (1..=NARROW).contains(&(level.len() as u64))
            && !self.totals.ends_search()
            && order[level.clone()].iter().all(|&number| number < guess.rows.len())
        {
            if self.history.is_some() {
                self.remember(
                    &Vec::from_iter(order[level.clone()].iter().flat_map(state).copied()),
                    true,
                )?;
            }
            for position in level.clone() {
                let targets = guess.targets_of(order[position]);
                self.totals.transitions += targets.len() as u64;
                self.totals.deadlocks += u64::from(targets.is_empty());
                self.totals.faults += u64::from(guess.rows[order[position]].1);
                for target in targets.iter().map(|&target| target as usize) {
                    if !std::mem::replace(&mut is_old[target], true) {
                        self.totals.forbidden +=
                            u64::from(model.forbidden_in(state(&target)).is_some());
                        order.push(target);
                    }
                }
            }
            level = level.end..order.len();
            self.totals.states += level.len() as u64;
        }
        self.passes.admit(&own(&order), &mut self.level)?;
        (self.level, self.width) = (own(&order[level.clone()]).into(), level.len() as u64);
        self.reach = if 8 * order.len() > reach { 2 * reach } else { reach / 2 };
        Ok(())
    }
}
