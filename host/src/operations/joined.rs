//! Copies of automata in one, linked by empty moves. Their letters fit each other.

use std::borrow::Cow;

use crate::automaton::{Alphabet, EPSILON, RowList};
use crate::{Array, Automaton, Result, Run};

/// The concatenation.
pub(super) fn in_a_row(run: &Run, parts: &[Cow<Automaton>]) -> Result<Automaton> {
    let mut whole = Whole::new(run, parts)?;
    for pair in parts.windows(2) {
        whole.add(&pair[0], Some(whole.states() + pair[0].state_count() as u32))?;
        whole.add_hub(&pair[1], false)?;
    }
    whole.add(&parts[parts.len() - 1], None)?;
    Ok(whole.finish(parts[0].initial.clone()))
}

/// The star.
pub(super) fn repeated(run: &Run, part: &Automaton) -> Result<Automaton> {
    let mut whole = Whole::new(run, &[part.into()])?;
    whole.add_hub(part, true)?;
    whole.add(part, Some(0))?;
    Ok(whole.finish(vec![0]))
}

struct Whole<'a> {
    run: &'a Run,
    alphabet: Alphabet,
    rows: RowList,
    accepting: Array<u8>,
}

impl<'a> Whole<'a> {
    fn new(run: &'a Run, parts: &[Cow<Automaton>]) -> Result<Self> {
        let states: usize = parts.iter().map(|part| part.state_count() + 1).sum();
        run.check_state_ids(states as u64, "the joined automaton")?;
        let others = parts[1..].iter().map(|part| &part.alphabet);
        let alphabet = others.fold(parts[0].alphabet.clone(), |all, next| all.union(next));
        Ok(Self { run, alphabet, rows: RowList::new(), accepting: run.with_capacity(states)? })
    }

    fn states(&self) -> u32 {
        self.accepting.len() as u32
    }

    /// A state that leads to the initial states of the `next` part.
    fn add_hub(&mut self, next: &Automaton, accepts: bool) -> Result<()> {
        for start in &next.initial {
            self.rows.add(self.run, EPSILON, self.states() + 1 + start)?;
        }
        self.accepting.push(accepts.into());
        self.rows.end_row(self.run)
    }

    /// With an `exit`, its accepting states lead there and accept no more.
    fn add(&mut self, part: &Automaton, exit: Option<u32>) -> Result<()> {
        let (base, letters) = (self.states(), part.alphabet.places_in(&self.alphabet));
        for (state, &accepts) in part.accepting.iter().enumerate() {
            for (letter, target) in part.transitions.row(state).iter() {
                let letter = letters.get(letter.0 as usize).copied().unwrap_or(EPSILON);
                self.rows.add(self.run, letter, base + target.0)?;
            }
            if let Some(exit) = exit.filter(|_| accepts != 0) {
                self.rows.add(self.run, EPSILON, exit)?;
            }
            self.accepting.push(if exit.is_some() { 0 } else { accepts });
            self.rows.end_row(self.run)?;
        }
        Ok(())
    }

    fn finish(self, initial: Vec<u32>) -> Automaton {
        self.rows.into_automaton(self.alphabet, initial, self.accepting)
    }
}
