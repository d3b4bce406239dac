//! What the fast line formats share: all threads parse a file's blocks, or format its states.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod crib;
mod labels;
mod reading;
mod scan;
mod spellings;
mod writing;

pub(super) use labels::BlockLabels;
#[cfg(any(test, feature = "mpi"))]
pub(super) use labels::FileLabels;
pub(super) use reading::{Block, read_blocks};
pub(super) use scan::{lines, number_after, number_before};
pub(super) use writing::{Numeral, Snippet, Text, write_states};
