//! What minimisation and bisimulation share: the means to find classes of states, and to number them.

mod classes;
mod distances;
mod grouping;
mod incoming;
mod refinable;
mod set_rounds;

pub(crate) use classes::Classes;
pub(crate) use distances::add_distances;
pub(crate) use grouping::{FULL_SAMPLE, Sketches, count_splits, leaders};
pub(crate) use incoming::Incoming;
pub(crate) use refinable::{ELEMENT_BYTES, Refinable};
pub(crate) use set_rounds::{has_long_row, places_in_runs};
