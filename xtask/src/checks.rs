//! The checks that every change must pass.

use anyhow::{Context, Result};

use crate::gpu;
use crate::program::{cargo, run};

/// With `NERODE_DATA` set to a folder of third-party automata, the tests that need it run too.
pub fn test() -> Result<()> {
    let mut tests = cargo();
    tests.args(["test", "--workspace"]);
    if let Some(folder) = std::env::var_os("NERODE_DATA") {
        // Tests run in their package's folder, where a relative path would mean another place.
        let path = std::fs::canonicalize(&folder)
            .with_context(|| format!("NERODE_DATA names {folder:?}"))?;
        tests.env("NERODE_DATA", path).args(["--", "--include-ignored"]);
    }
    run(&mut tests)?;
    gpu::test()
}

pub fn lint() -> Result<()> {
    for manifest in ["Cargo.toml", "fuzz/Cargo.toml", "xtask/peers/Cargo.toml"] {
        run(cargo().args(["fmt", "--all", "--check", "--manifest-path", manifest]))?;
    }
    let clippy = |args: &[&str]| run(cargo().arg("clippy").args(args).args(["--", "-Dwarnings"]));
    clippy(&["--workspace", "--all-targets"])?;
    clippy(&["--package", "host", "--no-default-features"])?;
    run(cargo().args(["doc", "--no-deps", "--lib"]).env("RUSTDOCFLAGS", "-Dwarnings"))?;
    gpu::lint()
}
