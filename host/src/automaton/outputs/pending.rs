//! The outputs that a builder has collected, and what a machine must satisfy.

use super::{Kind, Outputs, pairs};
use crate::automaton::{Alphabet, EPSILON, Interner, Letter};
use crate::text::Quoted;
use crate::{Automaton, Error, Result, Run, parallel};

/// States in the piece of work that a thread takes.
const CHUNK: usize = 1 << 14;

#[derive(Clone, Debug, Default)]
pub(crate) struct PendingOutputs {
    pub kind: Kind,
    texts: Interner,
    /// The output of each state that the builder lists as accepting, so that whoever renumbers that
    /// list moves the outputs too.
    of_listed: Vec<u32>,
    /// The transitions that a user gave an output. A reader sets `kind` itself.
    pub mealy_transitions: usize,
}

impl PendingOutputs {
    pub fn push(&mut self, output: &str) {
        self.kind = Kind::Moore;
        self.of_listed.push(self.texts.intern(output));
    }

    /// Decides the kind of a builder that has so many `transitions` and `listed` states.
    pub fn settle(&mut self, transitions: usize, listed: usize) -> Result<()> {
        if self.mealy_transitions > 0 {
            if self.kind == Kind::Moore || self.mealy_transitions < transitions {
                return Err(Error::usage(
                    "a Mealy machine has an output on every transition, and on no state",
                ));
            }
            self.kind = Kind::Mealy;
        }
        if self.kind != Kind::Acceptor && listed != self.of_listed.len() {
            return Err(Error::usage("a machine with outputs has no accepting states to mark"));
        }
        Ok(())
    }

    /// Makes `automaton` a machine, if it is to be one.
    pub fn attach(self, run: &Run, automaton: &mut Automaton, listed: &[u32]) -> Result<()> {
        automaton.outputs = match self.kind {
            Kind::Acceptor => return Ok(()),
            Kind::Mealy => Outputs::Mealy,
            Kind::Moore => self.of_states(run, automaton, listed)?,
        };
        automaton.accepting.fill(1);
        check_determinism(run, automaton)
    }

    fn of_states(self, run: &Run, automaton: &Automaton, listed: &[u32]) -> Result<Outputs> {
        let texts = Alphabet::new(self.texts.texts().iter());
        let places: Vec<u32> =
            self.texts.texts().iter().filter_map(|text| Some(texts.letter(text)?.0)).collect();
        let refuse = |state: u32, problem: &str| {
            let name = automaton.state_name(state);
            Err(Error::usage(format_args!("the state {} has {problem}", Quoted(&name))))
        };
        let mut colours = run.zeroed::<u32>(automaton.state_count())?;
        for (&state, &text) in listed.iter().zip(&self.of_listed) {
            let colour = places[text as usize] + 1;
            if ![0, colour].contains(&std::mem::replace(&mut colours[state as usize], colour)) {
                return refuse(state, "two outputs");
            }
        }
        match colours.iter().position(|&colour| colour == 0) {
            Some(state) => refuse(state as u32, "no output, which a Moore machine needs"),
            None => Ok(Outputs::Moore { texts, colours }),
        }
    }
}

pub(super) fn check_determinism(run: &Run, machine: &Automaton) -> Result<()> {
    let is_mealy = machine.kind() == Kind::Mealy;
    if let Some(label) = machine.labels().find(|it| is_mealy && pairs::head_length(it).is_none()) {
        return Err(Error::usage(format_args!("the label {} has no output", Quoted(label))));
    }
    let refuse = |problem: &dyn std::fmt::Display| {
        Err(Error::usage(format_args!(
            "{problem}, so this is a nondeterministic transducer and not {}",
            machine.kind().described()
        )))
    };
    if machine.initial.len() > 1 {
        return refuse(&"several states are initial");
    }
    let inputs = if is_mealy { machine.inputs_of_pairs() } else { Vec::new() };
    let input = |letter: u32| inputs.get(letter as usize).copied().unwrap_or(letter);
    let choice = |state: usize| {
        let letters = machine.transitions.row(state).letters;
        let repeated = letters.windows(2).find(|pair| input(pair[0]) == input(pair[1]));
        let letter = repeated.map(|pair| &pair[0]).or(letters.last().filter(|&&it| it == EPSILON));
        letter.map(|&letter| (state as u32, letter))
    };
    let pieces = parallel::ranges(machine.state_count(), CHUNK);
    let choices = run.map(pieces, |mut states| states.find_map(choice))?;
    let Some((state, letter)) = choices.into_iter().flatten().next() else { return Ok(()) };
    let name = machine.state_name(state);
    if letter == EPSILON {
        return refuse(&format_args!("the state {} has an empty move", Quoted(&name)));
    }
    let label = machine.alphabet.label(Letter(letter));
    let input = if is_mealy { pairs::split(label).0 } else { label.into() };
    refuse(&format_args!(
        "the state {} has several transitions on the input {}",
        Quoted(&name),
        Quoted(&input)
    ))
}
