//! The benchmarks behind the claims of speed.

mod bisimulation;
mod cores;
mod floor;
pub mod inputs;
mod mealy;
mod phases;
mod scaling;
mod side_by_side;
mod systems;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::measure::{Measurement, Outcome, Timing, parse_seconds};
use crate::program;

#[derive(clap::Subcommand)]
pub enum Benchmark {
    /// The whole process against OpenFst and merc
    Peers(Repeats),
    /// Only its last table: determinising, against OpenFst
    DeterminisePeers(Repeats),
    /// The minimise phase: auto against every other algorithm
    Auto(Repeats),
    /// Two threads against one, and the sequential share that bounds the gain from more
    Cores(Repeats),
    /// Time and memory at ten times the size, at the largest, and at the smallest
    Scaling(Repeats),
    /// Each phase beside one bare pass over the same bytes or random accesses
    Floor(Repeats),
    /// Quotients modulo bisimulation, the whole process against merc
    BisimulationPeers {
        #[command(flatten)]
        selection: bisimulation::Selection,
        /// Stop merc after this many seconds; its repeats end then too
        #[arg(long, value_name = "SECONDS", default_value_t = 120.0, value_parser = parse_seconds)]
        time_limit: f64,
    },
    /// Their time and memory at ten times the size
    BisimulationScaling(bisimulation::Selection),
    /// The minimise phase of Mealy machines, against DFAs with the same transitions
    Mealy(Repeats),
}

#[derive(Clone, Copy, clap::Args)]
pub struct Repeats {
    /// Keep the fastest of this many runs
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

pub fn run(benchmark: Benchmark) -> Result<()> {
    match benchmark {
        Benchmark::Peers(repeats) => side_by_side::run(repeats),
        Benchmark::DeterminisePeers(repeats) => side_by_side::determinisation(repeats),
        Benchmark::Auto(repeats) => phases::run(repeats),
        Benchmark::Cores(repeats) => cores::run(repeats),
        Benchmark::Scaling(repeats) => scaling::run(repeats),
        Benchmark::Floor(repeats) => floor::run(repeats),
        Benchmark::BisimulationPeers { selection, time_limit } => {
            bisimulation::against_merc(&selection, time_limit)
        }
        Benchmark::BisimulationScaling(selection) => bisimulation::growth(&selection),
        Benchmark::Mealy(repeats) => mealy::run(repeats),
    }
}

/// Builds the program around merc, and gives its path.
fn merc() -> Result<PathBuf> {
    let manifest = ["--manifest-path", "xtask/peers/Cargo.toml"];
    program::build(program::cargo().args(["build", "--release"]).args(manifest))
}

impl Repeats {
    fn timing(self) -> Timing {
        Timing { time_limit: 600.0, runs: self.runs }
    }

    /// Measures another program.
    fn peer(self, command: &Command) -> Result<Measurement> {
        finished(self.timing().command(command)?, command)
    }

    /// Measures Nerode on the CPU.
    fn host(self, args: &[&str], files: &[&Path]) -> Result<Measurement> {
        let command = on_cpu(args, files)?;
        finished(self.timing().host(&command)?, &command)
    }

    fn minimise(self, flags: &[&str], input: &Path) -> Result<Measurement> {
        let command = minimising(flags, input)?;
        finished(self.timing().host(&command)?, &command)
    }
}

fn on_cpu(args: &[&str], files: &[&Path]) -> Result<Command> {
    let mut command = Command::new(program::release_host()?);
    command.args(args).args(files).args(["--quiet", "--backend", "cpu"]);
    Ok(command)
}

/// `host minimise` from file to file.
fn minimising(flags: &[&str], input: &Path) -> Result<Command> {
    on_cpu(&[&["minimise"], flags].concat(), &[input, &inputs::result("aut")?])
}

fn finished(outcome: Outcome, command: &Command) -> Result<Measurement> {
    let run = outcome.completed().with_context(|| format!("{command:?}"))?;
    ensure!(run.code == 0, "{command:?} failed: {}", run.stderr);
    Ok(run)
}

/// A ratio, to three figures or so.
pub(super) fn times(ratio: f64) -> String {
    if ratio < 10.0 { format!("{ratio:.2}×") } else { format!("{ratio:.1}×") }
}

pub(super) fn mean_times(ratios: &[f64]) -> String {
    super::table::geometric_mean(ratios).map_or_else(String::new, times)
}

/// The states of the result in a report of Nerode's.
fn output_states(measurement: &Measurement) -> u64 {
    measurement.report["output"]["states"].as_u64().unwrap_or(0)
}
