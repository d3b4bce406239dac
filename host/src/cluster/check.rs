//! The exact check: every state must have the acceptance and the set of steps of its class's model.
//!
//! The classes are then a bisimulation, whatever the hashes were. Only the speakers' steps travel.

use super::classes::{Guess, halves, pair};
use super::part::{BATCH, Part};
use crate::automaton::Transitions;
use crate::ranks::Mail;
use crate::{Result, parallel};

/// How many states ahead a thread prefetches.
const AHEAD: usize = 8;

pub(super) fn is_stable(part: &Part, guess: &Guess) -> Result<bool> {
    let Part { run, ranks, ref transitions, ref accepting, is_deterministic, .. } = *part;
    let classes = &guess.classes.of_state;
    let (speakers, rows) = (&guess.speakers[..], transitions.rows());
    let behaviours =
        || Behaviours { transitions, accepting, is_deterministic, classes, steps: Vec::new() };
    let piece = part.states_for(BATCH);
    let agrees = run.all(parallel::ranges(part.owned(), piece), |states| {
        let (mut behaviours, mut own, mut spoken) = (behaviours(), Vec::new(), Vec::new());
        states.filter(|&state| speakers[state] as usize != state).all(|state| {
            if let Some(&later) = speakers.get(state + 2 * AHEAD) {
                rows.prefetch(later as usize, speakers[state + AHEAD] as usize);
            }
            let (state, speaker) = (state as u32, speakers[state]);
            behaviours.agree_in_order(state, speaker)
                || behaviours.of(state, &mut own) == behaviours.of(speaker, &mut spoken)
        })
    })?;
    if !ranks.all(agrees)? {
        return Ok(false);
    }

    // A claim travels as a model, the two halves of a length, and so many cells.
    let write = |claims: &[u64], message: &mut Vec<u32>| {
        let (mut behaviours, mut cells) = (behaviours(), Vec::new());
        for (index, &claim) in claims.iter().enumerate() {
            if let Some(&later) = claims.get(index + 2 * AHEAD) {
                rows.prefetch(halves(later).0 as usize, halves(claims[index + AHEAD]).0 as usize);
            }
            let (speaker, model) = halves(claim);
            let (high, low) = halves(behaviours.of(speaker, &mut cells).len() as u64);
            message.extend([model, high, low]);
            message.extend_from_slice(&cells);
        }
    };
    let holds = |mut message: &[u32]| {
        let mut claims = Vec::new();
        while let &[model, high, low, ref rest @ ..] = message {
            let (cells, rest) = rest.split_at(pair(high, low) as usize);
            claims.push((model as usize, cells));
            message = rest;
        }
        let (mut behaviours, mut own) = (behaviours(), Vec::new());
        claims.iter().enumerate().all(|(index, &(model, cells))| {
            if let Some(later) = claims.get(index + 2 * AHEAD) {
                rows.prefetch(later.0, claims[index + AHEAD].0);
            }
            behaviours.of(model as u32, &mut own) == cells
        })
    };
    part.send_about(&guess.claims, piece, write, |mail: &Mail<u32>| run.all(mail.parts(), holds))
}

struct Behaviours<'a> {
    transitions: &'a Transitions,
    accepting: &'a [u8],
    is_deterministic: bool,
    classes: &'a [u32],
    /// Scratch space.
    steps: Vec<[u32; 2]>,
}

impl Behaviours<'_> {
    /// The usual way to agree, which takes no copy and no branch for each step.
    #[inline(always)]
    fn agree_in_order(&self, state: u32, other: u32) -> bool {
        let [own, others] = [state, other].map(|it| self.transitions.row(it as usize));
        let steps = own.targets.iter().zip(others.targets);
        let class = |&target: &u32| self.classes[target as usize];
        self.accepting[state as usize] == self.accepting[other as usize]
            && (self.transitions.is_dense() || own.letters == others.letters)
            && steps.fold(0, |differences, (own, other)| differences | class(own) ^ class(other))
                == 0
    }

    /// The state's acceptance, and its steps to classes in order and without repeats. A dense table
    /// needs no letters.
    #[inline(always)]
    fn of<'a>(&mut self, state: u32, cells: &'a mut Vec<u32>) -> &'a [u32] {
        let Self { transitions, accepting, classes, steps, .. } = self;
        let row = transitions.row(state as usize);
        let targets = row.targets.iter().map(|&target| classes[target as usize]);
        cells.clear();
        cells.push(accepting[state as usize].into());
        if transitions.is_dense() {
            cells.extend(targets);
            return cells;
        }
        steps.clear();
        steps.extend(row.letters.iter().zip(targets).map(|(&letter, class)| [letter, class]));
        if !self.is_deterministic {
            steps.sort_unstable_by_key(|&[letter, class]| pair(letter, class));
            steps.dedup();
        }
        cells.extend_from_slice(steps.as_flattened());
        cells
    }
}
