//! What the fast line formats share: all threads parse a file's blocks, or format its states.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod crib;
mod labels;
mod numerals;
mod reading;
mod scan;
mod spellings;
mod text;
mod writing;

pub(super) use labels::BlockLabels;
#[cfg(any(test, feature = "mpi"))]
pub(super) use labels::FileLabels;
pub(super) use numerals::Numerals;
pub(super) use reading::{Block, read_blocks};
pub(super) use scan::{lines, number_after, number_before};
pub(super) use text::{LONGEST_NUMBER, Snippet, Text};
pub(super) use writing::write_states;
