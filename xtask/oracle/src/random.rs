//! Seeded random automata. The letters are `a` to `z`, then `a1` to `z1`, and so on.

use fastrand::Rng;
use nerode::{Automaton, Builder};

/// The label of the given letter.
pub fn label(letter: u32) -> String {
    let initial = char::from(b'a' + (letter % 26) as u8);
    if letter < 26 { initial.into() } else { format!("{initial}{}", letter / 26) }
}

/// A DFA as a table, in which `None` is a missing transition.
struct Table {
    accepting: Vec<bool>,
    rows: Vec<Vec<Option<u32>>>,
}

impl Table {
    /// Each transition is present with probability `density`.
    fn random(rng: &mut Rng, states: u32, letters: u32, density: f64) -> Self {
        // Few accepting states make long words matter, and transition systems accept everywhere.
        let share = [0.05, 0.3, 0.5, 0.5, 0.9, 1.0][rng.usize(..6)];
        let mut accepting: Vec<_> = (0..states).map(|_| rng.f64() < share).collect();
        accepting[rng.usize(..states as usize)] |= rng.u8(..8) > 0;
        let mut target = || (rng.f64() < density).then(|| rng.u32(..states));
        let rows = (0..states).map(|_| (0..letters).map(|_| target()).collect()).collect();
        Self { accepting, rows }
    }

    fn build(&self, initial: u32) -> Automaton {
        let mut builder = Builder::new();
        let labels: Vec<_> = (0..self.rows[0].len() as u32).map(label).collect();
        for (state, row) in (0..).zip(&self.rows) {
            if self.accepting[state as usize] {
                builder.accept(state);
            }
            for (label, target) in labels.iter().zip(row) {
                match *target {
                    Some(target) => builder.transition(state, label, target),
                    None => builder.label(label),
                };
            }
        }
        builder.initial(initial);
        builder.build().expect("a random automaton fits in memory")
    }
}

/// A DFA in which every state has every letter.
pub fn complete_dfa(seed: u64, states: u32, letters: u32) -> Automaton {
    let mut rng = Rng::with_seed(seed);
    Table::random(&mut rng, states, letters, 1.0).build(rng.u32(..states))
}

/// A DFA of at most `states` states that lacks up to two thirds of its transitions.
pub fn partial_dfa(seed: u64, states: u32, letters: u32) -> Automaton {
    let mut rng = Rng::with_seed(seed);
    let density = 1.0 - rng.f64() * 2.0 / 3.0;
    Table::random(&mut rng, states, letters, density).build(rng.u32(..states))
}

/// A DFA of at most `states` states, complete or partial, each a copy of one of a few.
pub fn redundant_dfa(seed: u64, states: u32, letters: u32) -> Automaton {
    let mut rng = Rng::with_seed(seed);
    let originals = rng.u32(1..=states.div_ceil(3));
    let density = if rng.bool() { 1.0 } else { 0.8 };
    let core = Table::random(&mut rng, originals, letters, density);
    // The copies of an original are the states that leave its number as a remainder.
    let mut copy =
        |original: u32| original + originals * rng.u32(..(states - original).div_ceil(originals));
    let originals = (0..originals as usize).cycle().take(states as usize);
    let row = |original: usize| core.rows[original].iter().map(|to| to.map(&mut copy)).collect();
    let rows = originals.clone().map(row).collect();
    Table { accepting: originals.map(|original| core.accepting[original]).collect(), rows }.build(0)
}

/// A DFA of at most `states` states whose transitions go a few states forward, so that its
/// language is finite and its states differ only on long words.
pub fn acyclic_dfa(seed: u64, states: u32, letters: u32) -> Automaton {
    let mut rng = Rng::with_seed(seed);
    let mut table = Table::random(&mut rng, states, letters, 0.9);
    for (state, row) in (0..).zip(&mut table.rows) {
        for target in row {
            *target = target.map(|any| state + 1 + any % 3).filter(|&ahead| ahead < states);
        }
    }
    table.build(0)
}

/// An automaton of at most `states` states with choices, empty moves and up to three initial
/// states. Its powerset may be exponential, so keep it small.
pub fn nfa(seed: u64, states: u32, letters: u32) -> Automaton {
    let mut rng = Rng::with_seed(seed);
    let mut builder = Builder::new();
    for _ in 0..rng.u32(1..=3) {
        builder.initial(rng.u32(..states));
    }
    for _ in 0..rng.u32(1..=states.div_ceil(3)) {
        builder.accept(rng.u32(..states));
    }
    for label in (0..letters).map(label) {
        for _ in 0..rng.u32(states / 2..=states * 3 / 2) {
            builder.transition(rng.u32(..states), &label, rng.u32(..states));
        }
    }
    for _ in 0..rng.u32(..=states / 3) {
        builder.empty_move(rng.u32(..states), rng.u32(..states));
    }
    builder.build().expect("a random automaton fits in memory")
}

type Kind = fn(u64, u32, u32) -> Automaton;

fn one_of(kinds: &[Kind], seed: u64, max_states: u32) -> Automaton {
    let mut rng = Rng::with_seed(seed);
    let letters = [0, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 5, 9][rng.usize(..14)];
    kinds[rng.usize(..kinds.len())](rng.u64(..), rng.u32(1..=max_states), letters)
}

/// A DFA of any kind above, with up to `max_states` states and 9 letters.
pub fn any_dfa(seed: u64, max_states: u32) -> Automaton {
    one_of(&[complete_dfa, partial_dfa, redundant_dfa, acyclic_dfa], seed, max_states)
}

/// Like [`any_dfa`], but a third are nondeterministic, with up to 12 states.
pub fn any(seed: u64, max_states: u32) -> Automaton {
    if seed % 3 == 2 { one_of(&[nfa], seed, max_states.min(12)) } else { any_dfa(seed, max_states) }
}
