//! Files of every format, as other tools and people write them.

#[path = "../support/mod.rs"]
mod support;

mod att;
mod commands;
mod dialects;
mod pictures;
mod real_data;
mod refusals;
mod round_trip;
mod saved_forms;

use std::sync::{Arc, Mutex};

use nerode::formats::{Format, ReadOptions, WriteOptions};
use nerode::{Automaton, Builder, Engine, Observer, Result};

/// An engine that keeps its warnings.
struct Files {
    engine: Engine,
    warnings: Arc<Warnings>,
}

#[derive(Default)]
struct Warnings(Mutex<String>);

impl Observer for Warnings {
    fn warning(&self, message: &str) {
        self.0.lock().unwrap().extend([message, "\n"]);
    }
}

impl Files {
    fn new() -> Self {
        let warnings = Arc::<Warnings>::default();
        Self {
            engine: Engine::builder().threads(2).observer(warnings.clone()).build().unwrap(),
            warnings,
        }
    }

    /// Reads the format that the content shows.
    fn read(&self, bytes: impl AsRef<[u8]>) -> Result<Automaton> {
        self.engine.read_from(bytes.as_ref(), &ReadOptions::new())
    }

    fn write(&self, automaton: &Automaton, format: Format) -> Result<String> {
        let mut bytes = Vec::new();
        self.engine.write_to(automaton, &mut bytes, &WriteOptions::new().format(format))?;
        Ok(String::from_utf8(bytes).unwrap())
    }

    /// The warnings since the last call.
    fn warnings(&self) -> String {
        std::mem::take(&mut self.warnings.0.lock().unwrap())
    }
}

/// An automaton that starts in state 0.
fn automaton(transitions: &[(u32, &str, u32)], accepting: &[u32]) -> Automaton {
    let mut builder = Builder::new();
    builder.initial(0);
    transitions
        .iter()
        .for_each(|&(source, label, target)| _ = builder.transition(source, label, target));
    accepting.iter().for_each(|&state| _ = builder.accept(state));
    builder.build().unwrap()
}

/// What every `drinks` fixture means.
fn drinks() -> Automaton {
    automaton(&[(0, "coin", 1), (1, "tea", 0), (1, "coin", 2), (2, "café", 0)], &[0])
}

/// The name and text of each `drinks` fixture.
fn drinks_files() -> Vec<(String, String)> {
    let entries =
        std::fs::read_dir(support::fixture("formats")).unwrap().map(|entry| entry.unwrap());
    let files = entries.map(|entry| {
        (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap())
    });
    let files: Vec<_> = files.filter(|(name, _)| name.starts_with("drinks")).collect();
    assert!(files.len() >= 10);
    files
}

#[track_caller]
fn assert_language(read: Result<Automaton>, expected: &Automaton, case: &str) {
    let read = read.unwrap_or_else(|error| panic!("{case}: {error}"));
    assert_eq!(oracle::difference(&read, expected), None, "{case}");
}

#[track_caller]
fn assert_contains(text: impl ToString, phrase: &str) {
    let text = text.to_string();
    assert!(text.contains(phrase), "no {phrase:?} in {text:?}");
}
