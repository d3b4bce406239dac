//! The kernels of `auto`: rounds of hashing that guess the classes, and the check of that guess.
//!
//! Every hash here is a function of a state's language alone, and that of the empty language is 0.
//! So equivalent states always agree, and a missing transition looks like one into a dead state.

mod batches;
mod check;
mod group;
mod jumps;
mod lanes;
mod neighbours;
mod round;
mod sketch;
#[cfg(test)]
mod tests;

pub use check::Check;
pub use group::Group;
pub use jumps::{FirstJumps, SquareJumps};
pub use neighbours::Neighbours;
pub(crate) use neighbours::{chain, edge, FACTORS};
pub use round::{Round, Seed, Sign, ACCEPTS};
pub use sketch::{Sketch, REGISTERS};
