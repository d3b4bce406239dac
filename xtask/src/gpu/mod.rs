//! The tasks of the GPU path: its tools, its PTX and its tests on the simulator.

mod checks;
mod cuda_program;
mod old_rust;
mod ptx;
mod quality;
mod rust_cuda;
mod setup;
mod simulate;
mod sources;
mod tools;
pub mod workloads;

use std::path::PathBuf;

use anyhow::Result;

pub use checks::{lint, test};
pub use cuda_program::{CudaProgram, Simulator};
pub use old_rust::lint_old_rust;
pub use ptx::{PtxArgs, Route, kernel_names, ptx, through_rust_cuda};
pub use quality::resources_on;
pub use setup::{SetupArgs, setup};
pub use simulate::{SimulateArgs, simulate};
pub use sources::committed;
pub use tools::output_of;

use crate::program::target_dir;

/// Where these tasks keep what they build, inside cargo's target folder.
fn work_folder() -> Result<PathBuf> {
    let folder = target_dir().join("gpu");
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}
