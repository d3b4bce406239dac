//! The checks that every change must pass.

use anyhow::Result;

use crate::gpu;
use crate::program::{cargo, run};

pub fn test() -> Result<()> {
    run(cargo().args(["test", "--workspace"]))?;
    gpu::test()
}

pub fn lint() -> Result<()> {
    run(cargo().args(["fmt", "--all", "--check"]))?;
    run(cargo().args(["clippy", "--workspace", "--all-targets", "--", "-D", "warnings"]))?;
    gpu::lint()
}
