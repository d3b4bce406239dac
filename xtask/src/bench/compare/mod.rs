//! The benchmarks of equivalence and inclusion.

mod families;
mod openfst;

use std::path::Path;

use anyhow::{Result, ensure};

use super::measure::{Measurement, Outcome};
use super::subject::{Settings, Subject};
use super::table::{count, megabytes, milliseconds};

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
        settings: Settings,
    },
    /// Forgetful memory in perfect memory, and the reverse
    Inclusion {
        /// The longest memory; the paper goes to 27
        #[arg(long, value_name = "N", default_value_t = 22)]
        memory: u32,
        #[command(flatten)]
        settings: Settings,
    },
    /// Large automata against their minimal forms: the whole process against OpenFst
    #[command(mut_arg("time_limit", |limit| limit.default_value("60")))]
    EquivalencePeers(Settings),
}

pub fn run(benchmark: Benchmark) -> Result<()> {
    match benchmark {
        Benchmark::Equivalence { splitter, cycle, settings } => {
            let host = Subject::build(settings)?;
            families::equivalence(&host, splitter, cycle)?;
            families::coprime_rings(&host)
        }
        Benchmark::Inclusion { memory, settings } => {
            families::inclusion(&Subject::build(settings)?, memory)
        }
        Benchmark::EquivalencePeers(settings) => openfst::run(&Subject::build(settings)?),
    }
}

impl Subject {
    /// Measures a comparison, and checks that its verdict is `holds`.
    fn compare(&self, args: &[&str], files: [&Path; 2], holds: bool) -> Result<Outcome> {
        let mut command = self.command();
        let outcome = self.measure(command.args(args).args(files))?;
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
