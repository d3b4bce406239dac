//! The .mata format of the Mata library, and VATA's .vtf, from which it grew.

mod formula;
mod read;
mod tokens;
mod write;

pub(super) use read::read;
pub(super) use write::write;
