//! `cargo xtask setup`: installs the PTX compiler and ptxas, and reports what is present.

use std::process::Command;

use anyhow::{Result, ensure};

use super::rust_cuda;
use super::tools::{Compiler, Ptxas, output_of};

#[derive(clap::Args)]
pub struct SetupArgs {
    /// Only report, and install nothing
    #[arg(long)]
    check: bool,
}

pub fn setup(args: SetupArgs) -> Result<()> {
    if !args.check && Compiler::find().is_none() {
        Compiler::install()?;
    }
    if !args.check && Ptxas::find().is_none() {
        Ptxas::install()?;
    }
    let compiler = Compiler::find().and_then(|compiler| compiler.version());
    let ptxas = Ptxas::find().map(|ptxas| ptxas.version);
    let complete = compiler.is_some() && ptxas.is_some();
    let rust_cuda = match rust_cuda::missing().join("; ") {
        missing if missing.is_empty() => "its needs are met".to_owned(),
        missing => format!("optional, and needs {missing}"),
    };
    for (part, found) in [
        ("driver", ask_driver("driver_version")),
        ("card", ask_driver("name,memory.total")),
        ("PTX compiler", compiler),
        ("ptxas", ptxas),
        ("rust-cuda", Some(rust_cuda)),
    ] {
        println!("{part:<13} {}", found.as_deref().unwrap_or("none"));
    }
    ensure!(complete || args.check, "a tool was installed, but does not run");
    Ok(())
}

/// What NVIDIA's driver says of the first card, if there is one.
pub fn ask_driver(fields: &str) -> Option<String> {
    let query = format!("--query-gpu={fields}");
    let cards = output_of(Command::new("nvidia-smi").args([&query, "--format=csv,noheader"]))?;
    cards.lines().next().map(str::to_owned)
}
