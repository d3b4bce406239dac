//! Builds the program with the `cuda` feature, and runs it on a card or on the simulator.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::setup::ask_driver;
use super::work_folder;
use crate::program::{self, cargo, run, target_dir};

/// The `cuda` build, and what it runs on.
#[derive(Clone)]
pub struct CudaProgram {
    path: PathBuf,
    hardware: Hardware,
}

#[derive(Clone)]
enum Hardware {
    /// A real card, by name.
    Card(String),
    Simulator(Simulator),
}

impl CudaProgram {
    /// For checking answers: on a real card if there is one, else on the simulator.
    pub fn on_card_or_simulator() -> Result<Self> {
        Self::on_card()?.map_or_else(Self::on_simulator, Ok)
    }

    /// For timing: the release build on a real card. Without a card nothing is built.
    pub fn on_card() -> Result<Option<Self>> {
        let Some(name) = ask_driver("name") else { return Ok(None) };
        let path = build(cargo().args(["build", "--release"]), "nerode-release")?;
        Ok(Some(Self { path, hardware: Hardware::Card(name) }))
    }

    /// The dev build, which shares its dependencies with the tests. The simulator sets the pace.
    pub fn on_simulator() -> Result<Self> {
        let simulator = Simulator::build()?;
        let path = build(&mut simulator.cargo("build"), "nerode")?;
        Ok(Self { path, hardware: Hardware::Simulator(simulator) })
    }

    pub fn is_simulated(&self) -> bool {
        matches!(self.hardware, Hardware::Simulator(_))
    }

    /// What the program runs on, in words.
    pub fn hardware(&self) -> &str {
        match &self.hardware {
            Hardware::Card(name) => name,
            Hardware::Simulator(_) => "the PTX simulator, not a GPU",
        }
    }

    /// The program, with no arguments yet. On the simulator `seed` picks the interleaving.
    pub fn command(&self, seed: u64) -> Command {
        let mut command = Command::new(&self.path);
        if let Hardware::Simulator(simulator) = &self.hardware {
            command.env("LD_LIBRARY_PATH", &simulator.folder);
            command.env("NERODE_SIMULATOR_SEED", seed.to_string());
        }
        command
    }
}

/// Moves the program aside, so that nobody takes it for the default build, which needs no driver.
fn build(cargo_build: &mut Command, name: &str) -> Result<PathBuf> {
    cargo_build.args(["--quiet", "--package", "host", "--features", "cuda", "--bin", "nerode"]);
    let (built, kept) = (program::build(cargo_build)?, work_folder()?.join(name));
    replace(&built, &kept)?;
    fs::remove_file(built)?;
    Ok(kept)
}

/// Copies to a new file, since another task may be running the old one.
fn replace(from: &Path, to: &Path) -> Result<()> {
    let copy = tempfile::NamedTempFile::new_in(work_folder()?)?.into_temp_path();
    fs::copy(from, &copy)?;
    Ok(copy.persist(to)?)
}

/// The simulator, built and laid out as NVIDIA's driver library is.
#[derive(Clone)]
pub(super) struct Simulator {
    folder: PathBuf,
}

impl Simulator {
    pub fn build() -> Result<Self> {
        run(cargo().args(["build", "--quiet", "--package", "simulator"]))?;
        let folder = work_folder()?.join("simulator");
        fs::create_dir_all(&folder)?;
        // The linker looks for the first name, and the loader for the second.
        for name in ["libcuda.so", "libcuda.so.1"] {
            replace(&target_dir().join("debug/libsimulator.so"), &folder.join(name))?;
        }
        Ok(Self { folder })
    }

    /// A cargo command whose programs link to the simulator and run on it.
    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = cargo();
        cargo
            .arg(subcommand)
            .env("LIBRARY_PATH", &self.folder)
            .env("LD_LIBRARY_PATH", &self.folder);
        cargo
    }
}
