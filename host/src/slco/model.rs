//! A model, from its text to its program.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::compile::{Compiled, compile};
use super::source::{Checked, Problem, Source};
use super::syntax::Casing;
use super::system::{Location, Machine, System};
use super::{check, syntax};
use crate::text::counted;
use crate::{Result, Run};

pub(crate) const LONGEST_TEXT: usize = 32 << 20;
const MOST_WARNINGS: usize = 10;

/// A checked and compiled SLCO model. It is cheap to clone.
#[derive(Clone)]
pub struct Model(pub(super) Arc<Parts>);

pub(super) struct Parts {
    pub source: Source,
    pub system: System,
    pub compiled: Compiled,
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Model").field("file", &self.0.source.name).finish_non_exhaustive()
    }
}

impl Model {
    /// Messages call the text `name`.
    pub(crate) fn parse(run: &Run, name: &str, text: String) -> Result<Self> {
        let source = Source::new(name, text);
        // A token and its node in the tree, for each character at worst.
        run.check_memory(96 * source.text.len() as u128, &source.name)?;
        let (system, warnings) =
            understand(&source.text).map_err(|problem| source.error(problem))?;
        for warning in warnings.iter().take(MOST_WARNINGS) {
            run.warn(format_args!("{}: {}", source.place(warning.at), warning.message));
        }
        if warnings.len() > MOST_WARNINGS {
            let more = counted(warnings.len() - MOST_WARNINGS, "more warning");
            run.warn(format_args!("{}: {more}", source.name));
        }
        let compiled = compile(&system).map_err(|problem| source.error(problem))?;
        Ok(Self(Arc::new(Parts { source, system, compiled })))
    }

    /// The words in a state.
    pub(super) fn words(&self) -> usize {
        self.0.compiled.layout.initial.len()
    }

    /// The first machine that is in a forbidden state, and that state.
    pub(super) fn forbidden_in(&self, state: &[u32]) -> Option<(&Machine, &Location)> {
        self.0.system.machines.iter().find_map(|machine| {
            let location = self.0.compiled.layout.read(state, machine.variable, 0);
            let location = &machine.locations[location as usize];
            location.forbidden.then_some((machine, location))
        })
    }
}

/// `Send` is a fine name, so keywords are taken in another letter case only if the model makes no
/// sense otherwise. Of several errors, the one from the reading that got furthest is told.
fn understand(text: &str) -> Checked<(System, BTreeSet<Problem>)> {
    let mut furthest = None;
    for casing in [Casing::Exact, Casing::Capitals, Casing::Consistent, Casing::Any] {
        let (was_parsed, problem) = match syntax::parse(text, casing).map(|it| check::check(&it)) {
            Ok(Ok(understood)) => return Ok(understood),
            Ok(Err(problem)) => (true, problem),
            Err(problem) => (false, problem),
        };
        let reach = (was_parsed, problem.at);
        if furthest.as_ref().is_none_or(|(before, _)| reach > *before) {
            furthest = Some((reach, problem));
        }
    }
    Err(furthest.expect("there was a reading").1)
}
