//! Running cargo and other programs from the workspace.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// A back end that the program is told to use.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Backend {
    Cpu,
    Cuda,
}

impl Backend {
    /// As `--backend` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cpu => "cpu",
            Self::Cuda => "cuda",
        }
    }
}

/// The root of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// Where cargo puts what it builds.
pub fn target_dir() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// The cargo that started this task, at the root of the workspace.
pub fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(root());
    cargo
}

/// Runs a command to its end, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} failed: {status}");
    Ok(())
}

/// Runs a `cargo build` of one program, and gives the program's path.
pub fn build(cargo: &mut Command) -> Result<PathBuf> {
    cargo.arg("--message-format=json-render-diagnostics").stderr(Stdio::inherit());
    let output = cargo.output().with_context(|| format!("cannot start {cargo:?}"))?;
    ensure!(output.status.success(), "{cargo:?} failed: {}", output.status);
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    // For a benchmark, cargo builds the package's programs too, in any order.
    let programs = messages.flatten().filter(|note| note["executable"].is_string());
    let asked_for = programs.max_by_key(|note| note["target"]["kind"][0] == "bench");
    let path = asked_for.and_then(|note| note["executable"].as_str().map(Into::into));
    path.with_context(|| format!("{cargo:?} built no program"))
}

/// Builds the release `host`, and gives its path.
pub fn release_host() -> Result<PathBuf> {
    host(&["--release"])
}

/// Builds `host` with these flags, and gives its path. `NERODE_PROGRAM` names one to take instead.
pub fn host(flags: &[&str]) -> Result<PathBuf> {
    match std::env::var_os("NERODE_PROGRAM") {
        Some(program) => Path::new(&program)
            .canonicalize()
            .with_context(|| format!("NERODE_PROGRAM names {program:?}")),
        None => build(cargo().args(["build", "--package", "host", "--bin", "host"]).args(flags)),
    }
}
