//! Timbuk tree automata whose trees are words: one constant, and letters of one argument.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
