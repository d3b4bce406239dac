//! Stands in for the GPU in a build without it.

use super::Job;
use crate::{Error, Result, Run};

fn not_built() -> Error {
    Error::device(
        if cfg!(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64")) {
            "this build has no CUDA back end; it needs the feature `cuda`"
        } else {
            "this build has no CUDA back end, which needs 64-bit Linux with glibc"
        },
    )
}

pub(super) fn has_driver() -> bool {
    false
}

pub(super) fn card(_: &Run) -> Option<usize> {
    None
}

pub(super) fn run<J: Job>(_: &Run, _: &J) -> Result<Option<J::Output>> {
    Err(not_built())
}

#[cfg(feature = "cli")]
pub(crate) fn describe_cards(_: &Run) -> Result<Vec<String>> {
    Err(not_built())
}
