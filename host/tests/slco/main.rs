//! SLCO models: the language, its errors, the paper's checks and the command.

mod bands;
mod command;
mod errors;
mod language;
mod products;
mod random;
#[path = "../support/mod.rs"]
mod support;

use nerode::slco::Exploration;
use nerode::{Engine, Result};

fn explore(text: &str) -> Result<Exploration> {
    let engine = Engine::new()?;
    engine.explore(&engine.parse_model(text)?)
}

/// States, transitions and deadlocks.
fn counts(found: &Exploration) -> [u64; 3] {
    [found.states(), found.transitions(), found.deadlocks()]
}

/// A model of one object, with the actions `a` and `b` and a machine for each list of transitions.
fn object(variables: &str, machines: &[&str]) -> String {
    format!("model M {{ actions a b classes {} objects o: C() }}", class("C", variables, machines))
}

/// Its machines start in `A`, and have `B`, `C` and the forbidden `Bad`. Its port is `p`.
fn class(name: &str, variables: &str, machines: &[&str]) -> String {
    let machine = |(number, transitions)| {
        format!("M{number} {{ initial A states B C forbidden Bad transitions\n{transitions} }}")
    };
    let machines: String = machines.iter().enumerate().map(machine).collect();
    format!("{name} {{ variables {variables} ports p state machines {machines} }}")
}
