//! The benchmarks of equivalence and inclusion.

mod families;
mod openfst;

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::measure::{Measurement, Outcome, Timing};
use super::table::{count, megabytes, milliseconds};
use crate::program;

const UNION_FIND: &[&str] = &["equiv", "--algo", "union-find"];
const PRODUCT: &[&str] = &["equiv", "--algo", "product"];

#[derive(clap::Subcommand)]
pub enum Benchmark {
    /// Union-find against product, on the paper's families and on rings of coprime lengths
    Equivalence {
        /// The largest extended bit-splitter; the paper goes to 29
        #[arg(long, value_name = "N", default_value_t = 18)]
        splitter: u32,
        /// The largest cycle; the paper goes to 42
        #[arg(long, value_name = "N", default_value_t = 32)]
        cycle: u32,
        #[command(flatten)]
        runs: Runs,
    },
    /// Forgetful memory in perfect memory, and the reverse
    Inclusion {
        /// The longest memory; the paper goes to 27
        #[arg(long, value_name = "N", default_value_t = 22)]
        memory: u32,
        #[command(flatten)]
        runs: Runs,
    },
    /// Large automata against their minimal forms: the whole process against OpenFst
    #[command(mut_arg("time_limit", |limit| limit.default_value("60")))]
    EquivalencePeers(Runs),
}

#[derive(clap::Args)]
pub struct Runs {
    /// Where to search; for cuda, NERODE_PROGRAM must name a build that has it
    #[arg(long, default_value = "cpu", value_parser = ["cpu", "cuda"])]
    backend: String,
    #[command(flatten)]
    timing: Timing,
}

pub fn run(benchmark: Benchmark) -> Result<()> {
    match benchmark {
        Benchmark::Equivalence { splitter, cycle, runs } => {
            let host = Host::new(runs)?;
            families::equivalence(&host, splitter, cycle)?;
            families::coprime_rings(&host)
        }
        Benchmark::Inclusion { memory, runs } => families::inclusion(&Host::new(runs)?, memory),
        Benchmark::EquivalencePeers(runs) => openfst::run(&Host::new(runs)?),
    }
}

/// The release build of the program.
struct Host {
    program: std::path::PathBuf,
    runs: Runs,
}

impl Host {
    fn new(runs: Runs) -> Result<Self> {
        Ok(Self { program: program::release_host()?, runs })
    }

    fn command(&self, args: &[&str], files: &[&Path]) -> Command {
        let mut command = Command::new(&self.program);
        command.arg("--quiet").args(args).args(files);
        command
    }

    /// Measures a comparison, and checks that its verdict is `holds`.
    fn compare(&self, args: &[&str], files: [&Path; 2], holds: bool) -> Result<Outcome> {
        let mut command = self.command(args, &files);
        let outcome = self.runs.timing.host(command.args(["--backend", &self.runs.backend]))?;
        let is_right = outcome.finished().is_none_or(|run| run.report["holds"] == holds);
        ensure!(is_right, "{command:?} gave the wrong verdict");
        Ok(outcome)
    }
}

fn pairs(run: &Measurement) -> u64 {
    run.report["pairs"].as_u64().unwrap_or(0)
}

fn pairs_cell(run: &Measurement) -> String {
    count(pairs(run))
}

fn search_cell(run: &Measurement) -> String {
    milliseconds(run.phase("compare"))
}

fn memory_cell(run: &Measurement) -> String {
    megabytes(run.peak_bytes)
}
