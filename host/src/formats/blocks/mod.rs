//! What the fast line formats share: all threads parse a file's blocks, or format its states.

mod reading;
mod scan;
mod writing;

pub(super) use reading::{Block, BlockLabels, read_blocks};
pub(super) use scan::{lines, number_after, number_before};
pub(super) use writing::{Snippet, Text, write_states};
