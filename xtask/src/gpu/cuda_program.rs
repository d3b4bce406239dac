//! Builds the program, and runs it on a card or on the simulator.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use super::ptx::{self, Route};
use super::tools::output_of;
use super::work_folder;
use crate::program::{self, cargo, run, target_dir};

/// The program, and what it runs on.
#[derive(Clone)]
pub struct CudaProgram {
    path: PathBuf,
    hardware: Hardware,
    variables: Vec<(&'static str, OsString)>,
}

#[derive(Clone)]
enum Hardware {
    /// A real card, as `devices` describes it.
    Card(String),
    Simulator(Simulator),
}

impl CudaProgram {
    /// The release build on the first card that is ready. Without a driver nothing is built.
    pub fn on_card() -> Result<Option<Self>> {
        if !has_driver() {
            return Ok(None);
        }
        let path = program::release_host()?;
        let listing = output_of(Command::new(&path).arg("devices")).context("`devices` fails")?;
        let card = ready_card(&listing)?;
        Ok(card.map(|card| Self { path, hardware: Hardware::Card(card), variables: Vec::new() }))
    }

    /// The dev build, which shares its library with xtask. The simulator sets the pace.
    pub fn on_simulator() -> Result<Self> {
        let hardware = Hardware::Simulator(Simulator::build()?);
        // A copy, which later builds leave alone.
        let path = work_folder()?.join("nerode");
        replace(&program::host(&["--quiet", "--package", "xtask"])?, &path)?;
        Ok(Self { path, hardware, variables: Vec::new() })
    }

    /// On a card, or with a word about it on the simulator.
    pub fn on_card_or_simulator() -> Result<Self> {
        if let Some(program) = Self::on_card()? {
            return Ok(program);
        }
        let reason =
            if has_driver() { "The driver shows no card" } else { "libcuda.so.1 does not load" };
        println!("{reason}, so the kernels run on the simulator. No GPU is checked.");
        Self::on_simulator()
    }

    /// The same with the PTX of `route`.
    pub fn compiled_by(self, route: Route) -> Result<Self> {
        Ok(match route {
            Route::Rustc => self,
            Route::RustCuda => self.with("NERODE_PTX", ptx::through_rust_cuda()?),
        })
    }

    /// The same with a variable set in every run.
    pub fn with(mut self, name: &'static str, value: impl Into<OsString>) -> Self {
        self.variables.push((name, value.into()));
        self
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
            simulator.stand_in_for_driver(&mut command);
            command.env("NERODE_SIMULATOR_SEED", seed.to_string());
        }
        command.envs(self.variables.iter().cloned());
        command
    }
}

/// Whether the loader finds NVIDIA's driver, as the program will.
pub fn has_driver() -> bool {
    // SAFETY: the name is a C string.
    cfg!(target_os = "linux")
        && !unsafe { libc::dlopen(c"libcuda.so.1".as_ptr(), libc::RTLD_LAZY) }.is_null()
}

/// The first card that is ready in the output of `devices`. One that is there but does not work is
/// an error, so that nothing else silently takes its place.
fn ready_card(listing: &str) -> Result<Option<String>> {
    let cards: Vec<_> = listing.lines().filter_map(|line| line.strip_prefix("cuda: ")).collect();
    match cards.iter().find_map(|card| card.strip_suffix(": ready")) {
        Some(card) => Ok((!card.contains("not a GPU")).then(|| card.to_owned())),
        None if cards.iter().all(|card| card.contains("finds no GPU")) => Ok(None),
        None => bail!("NVIDIA's driver is installed, but no card is ready: {}", cards.join("; ")),
    }
}

/// Copies to a new file, since another task may be running the old one.
fn replace(from: &Path, to: &Path) -> Result<()> {
    let copy = tempfile::NamedTempFile::new_in(work_folder()?)?.into_temp_path();
    fs::copy(from, &copy)?;
    Ok(copy.persist(to)?)
}

/// The simulator, built and named as NVIDIA's driver library is.
#[derive(Clone)]
pub struct Simulator {
    folder: PathBuf,
}

impl Simulator {
    pub fn build() -> Result<Self> {
        run(cargo().args(["build", "--quiet", "--package", "simulator"]))?;
        let folder = work_folder()?.join("simulator");
        fs::create_dir_all(&folder)?;
        replace(&target_dir().join("debug/libsimulator.so"), &folder.join("libcuda.so.1"))?;
        Ok(Self { folder })
    }

    pub fn stand_in_for_driver<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("LD_LIBRARY_PATH", &self.folder)
    }
}

#[cfg(test)]
mod tests {
    use super::ready_card;

    #[test]
    fn only_a_real_card_that_is_ready_counts_and_a_broken_one_is_an_error() {
        let card = |lines: &str| ready_card(&format!("cpu: 2 threads\n{lines}\n"));
        let two = "cuda: A, device 0: not usable, since it is old\ncuda: B, device 1: ready";
        assert_eq!(card(two).unwrap().unwrap(), "B, device 1");
        assert_eq!(card("cuda: PTX simulator (not a GPU), device 0: ready").unwrap(), None);
        assert_eq!(card("cuda: none (NVIDIA's driver finds no GPU)").unwrap(), None);
        assert!(card("cuda: none (CUDA error 803)").unwrap_err().to_string().contains("803"));
    }
}
