//! The five algorithms of Heemstra, Martens and Wijs, on their dense table.

use super::{Algorithm, Partition};
use crate::{Automaton, Engine, Error, Result};

/// Runs one of the paper's algorithms on all states of `dfa`, completed with a sink if need be.
pub(super) fn partition(
    _engine: &Engine,
    _dfa: &Automaton,
    algorithm: Algorithm,
) -> Result<Partition> {
    Err(Error::usage(format_args!("{algorithm:?} is not built yet")))
}
