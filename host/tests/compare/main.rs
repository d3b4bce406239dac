//! Equivalence and inclusion.

mod command;
mod lazy;
mod random;
mod real;
mod scale;
#[path = "../support/mod.rs"]
mod support;

use nerode::compare::{Algorithm, Side, Verdict};
use nerode::{Automaton, Builder, Engine};

const ALGORITHMS: [Algorithm; 2] = [Algorithm::UnionFind, Algorithm::Product];

fn engine(threads: usize) -> Engine {
    Engine::builder().threads(threads).build().unwrap()
}

/// An automaton that starts in state 0.
fn automaton<L: AsRef<str>>(
    transitions: impl IntoIterator<Item = (u32, L, u32)>,
    accepting: impl IntoIterator<Item = u32>,
) -> Automaton {
    let mut builder = Builder::new();
    builder.initial(0);
    for (source, label, target) in transitions {
        builder.transition(source, label.as_ref(), target);
    }
    for state in accepting {
        builder.accept(state);
    }
    builder.build().unwrap()
}

fn word(verdict: &Verdict) -> Option<Vec<String>> {
    verdict.witness().map(|witness| witness.labels().map(String::from).collect())
}

/// Checks that the verdict's witness is `expected`, and that only the side it names accepts it.
#[track_caller]
fn check(verdict: &Verdict, expected: &Option<Vec<String>>, automata: [&Automaton; 2], case: &str) {
    assert_eq!(&word(verdict), expected, "{case}");
    assert_eq!(verdict.holds(), expected.is_none(), "{case}");
    if let (Some(witness), Some(word)) = (verdict.witness(), expected) {
        let named = [Side::First, Side::Second].map(|side| side == witness.accepted_by());
        assert_eq!(automata.map(|automaton| oracle::accepts(automaton, word)), named, "{case}");
    }
}

/// Checks both algorithms and both inclusions against the oracle, under each engine. Tells whether
/// the languages are equal.
#[track_caller]
fn check_against_oracle(engines: &[Engine], x: &Automaton, y: &Automaton, case: &str) -> bool {
    let difference = oracle::difference(x, y);
    for algorithm in ALGORITHMS {
        let verdict = unanimous(engines, |engine| engine.equivalent(x, y, algorithm).unwrap());
        check(&verdict, &difference, [x, y], case);
    }
    for (smaller, bigger) in [(x, y), (y, x)] {
        let verdict = unanimous(engines, |engine| engine.included(smaller, bigger).unwrap());
        check(&verdict, &oracle::compare::excess(smaller, bigger), [smaller, bigger], case);
    }
    difference.is_none()
}

/// The verdict that all engines give, down to its number of pairs.
#[track_caller]
fn unanimous(engines: &[Engine], ask: impl Fn(&Engine) -> Verdict) -> Verdict {
    let verdict = ask(&engines[0]);
    for engine in &engines[1..] {
        assert_eq!(ask(engine), verdict, "{engine:?}");
    }
    verdict
}
