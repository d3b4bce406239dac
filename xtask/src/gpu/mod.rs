//! The tasks of the GPU path: its tools, its PTX, its tests on the simulator and its costs.

mod cuda_program;
mod ptx;
mod rust_cuda;
mod setup;
mod tools;

use std::path::PathBuf;

use anyhow::Result;

pub use cuda_program::CudaProgram;
pub use ptx::{PtxArgs, ptx};
pub use setup::{SetupArgs, setup};

use crate::program::target_dir;

/// Where these tasks keep what they build, inside cargo's target folder.
fn work_folder() -> Result<PathBuf> {
    let folder = target_dir().join("gpu");
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

#[derive(clap::Args)]
pub struct CostArgs {}

pub fn cost(_args: CostArgs) -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}

pub fn test() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}

pub fn lint() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
