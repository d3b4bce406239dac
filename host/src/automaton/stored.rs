//! An automaton as serde stores it. Users keep these, so a change needs a version of its own.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Arrays, Automaton, Builder, Kind, Outputs, StateNames};
use crate::letters::{Effort, StoredSet, StoredUniverse};
use crate::{Error, Result, Run};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Automaton", rename_all = "snake_case")]
enum Stored {
    V1(Version1),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Version1 {
    states: u32,
    initial: Vec<u32>,
    accepting: Vec<u32>,
    labels: Vec<String>,
    sources: Vec<u32>,
    letters: Vec<u32>,
    targets: Vec<u32>,
    machine: Option<Machine>,
    symbols: Option<Symbols>,
    names: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Machine {
    /// Its labels are pairs.
    Mealy,
    Moore {
        texts: Vec<String>,
        of_states: Vec<u32>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Symbols {
    universe: StoredUniverse,
    /// For each label, its set if it has several symbols. Absent if the letters are never joined.
    sets: Option<Vec<Option<StoredSet>>>,
}

impl Serialize for Automaton {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let Arrays { initial, accepting, labels, sources, letters, targets, .. } = self.columns();
        let (states, alphabet) = (self.state_count() as u32, &self.alphabet);
        let machine = match &self.outputs {
            Outputs::None => None,
            Outputs::Mealy => Some(Machine::Mealy),
            Outputs::Moore { texts, colours } => Some(Machine::Moore {
                texts: texts.labels().map(Into::into).collect(),
                of_states: colours.iter().map(|colour| colour - 1).collect(),
            }),
        };
        let sets = || alphabet.labels_and_sets().map(|(_, set)| set.map(StoredSet::of)).collect();
        let symbols = alphabet.universe().map(|universe| Symbols {
            universe: StoredUniverse::of(universe),
            sets: (!alphabet.is_listed()).then(sets),
        });
        let names = || (0..states).map(|state| self.state_name(state).into()).collect();
        Stored::V1(Version1 {
            accepting: if machine.is_some() { Vec::new() } else { accepting },
            names: (!matches!(self.names, StateNames::Ids)).then(names),
            states,
            initial,
            labels,
            sources,
            letters,
            targets,
            machine,
            symbols,
        })
        .serialize(serializer)
    }
}

/// Checks all that [`Builder::build`] does.
impl<'de> Deserialize<'de> for Automaton {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        let Stored::V1(stored) = Stored::deserialize(from)?;
        stored.load(&Run::plain()).map_err(serde::de::Error::custom)
    }
}

impl Version1 {
    fn load(mut self, run: &Run) -> Result<Automaton> {
        let mut builder = Builder { initial: self.initial, ..Builder::default() };
        builder.accepting = self.accepting.into();
        if let Some(Symbols { universe, sets }) = self.symbols {
            let (universe, effort) = (universe.load()?, &mut Effort::new(run, self.labels.len()));
            match &sets {
                Some(sets) if sets.len() == self.labels.len() => builder.universe(universe.clone()),
                Some(_) => return Err(Error::usage("the sets are not as many as the labels")),
                None => builder.sets.list_in(universe.clone()),
            }
            for (label, set) in self.labels.iter_mut().zip(sets.into_iter().flatten()) {
                if let Some(set) = set {
                    *label = builder.label_of_set(set.load(&universe, effort)?);
                }
            }
        }
        let states = self.states as usize;
        builder.states(states).transitions(
            &self.labels,
            &self.sources,
            &self.letters,
            &self.targets,
        )?;
        match self.machine {
            None => {}
            Some(Machine::Mealy) => builder.outputs.kind = Kind::Mealy,
            Some(Machine::Moore { texts, of_states }) => {
                builder.outputs.kind = Kind::Moore;
                for (state, text) in (0..).zip(of_states) {
                    let text = texts.get(text as usize);
                    builder.state_output(
                        state,
                        text.ok_or_else(|| Error::usage("an output is missing"))?,
                    );
                }
            }
        }
        let is_named = self.names.as_ref().is_none_or(|names| names.len() == states);
        if builder.state_bound() > states as u64 || !is_named {
            return Err(Error::usage("the states are not as many as it says"));
        }
        if let Some(names) = self.names {
            builder.names = StateNames::Texts(names.into_iter().collect());
        }
        builder.finish(run)
    }
}
