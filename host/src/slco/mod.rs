//! SLCO models: state spaces too large to write down.

mod checks;

pub(crate) use checks::check_of;

use crate::formats::Input;
use crate::{Automaton, Engine, Error, Result};

/// Reads a model, and gives its state space.
pub(crate) fn state_space(_engine: &Engine, input: &mut Input) -> Result<Automaton> {
    Err(Error::input(input.name(), "SLCO models are not built yet"))
}
