//! Runs several algorithms on one input after another, and keeps their table.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use nerode::Algorithm;

use crate::bench::measure::{Measurement, Outcome, Timing};
use crate::bench::table::{Table, count, megabytes, milliseconds};
use crate::gpu::CudaProgram;
use crate::program::{self, Backend};

/// The paper's three columns, and the default algorithm to set against them.
pub const REFINEMENTS: &[Algorithm] =
    &[Algorithm::NaivePr, Algorithm::SortPr, Algorithm::TransPr, Algorithm::Auto];

const SIZE_KEYS: [&str; 3] = ["dfa_states", "letters", "minimal_states"];

#[derive(clap::Args)]
pub struct Settings {
    /// The algorithms, with commas between [default: those of the paper's table, and auto]
    #[arg(long, value_name = "A", value_delimiter = ',')]
    algo: Vec<Algorithm>,
    /// Where they run [default: a card if there is one, else the CPU]
    #[arg(long, value_enum)]
    backend: Option<Backend>,
    /// The number of CPU threads [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
    #[command(flatten)]
    timing: Timing,
}

/// What the paper says of an input.
pub struct Expected {
    pub name: String,
    /// The report's [`SIZE_KEYS`].
    pub sizes: [u64; 3],
    pub sort_pr_iterations: u64,
}

impl Expected {
    /// Each figure of a report that is not as expected, in words.
    fn faults(&self, algorithm: Algorithm, run: &Measurement) -> Vec<String> {
        let iterations = ("iterations", self.sort_pr_iterations);
        let figures = SIZE_KEYS.into_iter().zip(self.sizes);
        figures
            .chain((algorithm == Algorithm::SortPr).then_some(iterations))
            .filter(|&(key, figure)| run.report[key] != figure)
            .map(|(key, figure)| {
                format!("{}: {algorithm} gives {key} {}, not {figure}", self.name, run.report[key])
            })
            .collect()
    }
}

enum Program {
    Cpu(PathBuf),
    Card(CudaProgram),
}

impl Program {
    fn build(backend: Option<Backend>) -> Result<Self> {
        let card = if backend == Some(Backend::Cpu) { None } else { CudaProgram::on_card()? };
        ensure!(
            card.is_some() || backend != Some(Backend::Cuda),
            "there is no NVIDIA card here, and the simulator's times would mean nothing"
        );
        card.map_or_else(|| program::release_host().map(Self::Cpu), |card| Ok(Self::Card(card)))
    }
}

pub struct Runner {
    program: Program,
    settings: Settings,
    table: Table,
    /// The threads that the runs reported.
    threads: Option<u64>,
    faults: Vec<String>,
}

impl Runner {
    /// `name` is the table's, and `algorithms` its columns unless `--algo` names others.
    pub fn new(name: &str, mut settings: Settings, algorithms: &[Algorithm]) -> Result<Self> {
        if settings.algo.is_empty() {
            settings.algo = algorithms.to_vec();
        }
        let columns = |unit| settings.algo.iter().map(move |algo| format!("{algo} {unit}"));
        let header = ["Name", "N", "Letters", "Minimal"].map(String::from).into_iter();
        let header = header.chain(columns("ms")).chain(columns("iter.")).chain(["MB".into()]);
        let (table, program) = (Table::new(name, header), Program::build(settings.backend)?);
        Ok(Self { program, settings, table, threads: None, faults: Vec::new() })
    }

    pub fn algorithms(&self) -> &[Algorithm] {
        &self.settings.algo
    }

    /// The program with its back end and threads, ready for a command's name.
    pub fn command(&self) -> Command {
        let (mut command, backend) = match &self.program {
            Program::Cpu(path) => (Command::new(path), Backend::Cpu),
            Program::Card(card) => (card.command(0), Backend::Cuda),
        };
        command.args(["--quiet", "--backend", backend.name()]);
        command.args(self.settings.threads.map(|threads| format!("--threads={threads}")));
        command
    }

    pub fn measure(&self, command: &Command) -> Result<Outcome> {
        self.settings.timing.host(command)
    }

    /// Adds the row of an input, given each algorithm's outcome.
    pub fn row(&mut self, expected: &Expected, outcomes: &[Outcome]) -> Result<()> {
        let mut peak = None;
        let mut sizes = SIZE_KEYS.map(|_| "-".to_owned());
        for (&algorithm, outcome) in self.settings.algo.iter().zip(outcomes) {
            let Some(run) = outcome.finished() else { continue };
            self.faults.extend(expected.faults(algorithm, run));
            self.threads = Some(run.report["threads"].as_u64().context("no threads reported")?);
            sizes = SIZE_KEYS.map(|key| figure(run, key));
            peak = peak.max(Some(run.peak_bytes));
        }
        let cells = |show: fn(&Measurement) -> String| outcomes.iter().map(move |it| it.cell(show));
        let row = [expected.name.clone()].into_iter().chain(sizes);
        let row = row.chain(cells(|run| milliseconds(run.phase("minimise"))));
        let row = row.chain(cells(|run| figure(run, "iterations")));
        self.table.row(row.chain([peak.map_or("-".into(), megabytes)]));
        Ok(())
    }

    /// Prints and saves the table. Fails if a figure was not as expected.
    pub fn finish(mut self, note: &str) -> Result<()> {
        let hardware = match (&self.program, self.threads) {
            (Program::Card(card), _) => {
                format!("{}, start-up and copying included", card.hardware())
            }
            (Program::Cpu(_), Some(1)) => "1 CPU thread".into(),
            (Program::Cpu(_), Some(threads)) => format!("{threads} CPU threads"),
            (Program::Cpu(_), None) => "the CPU".into(),
        };
        let Timing { time_limit, runs } = self.settings.timing;
        self.table.note(format!(
            "Times are of the minimise phase on {hardware}, in the fastest of up to {runs} runs. \
             t/o: the process took over {time_limit} s. OoM: it needs more memory than there is. \
             MB is the largest peak of the row's processes. {note}"
        ));
        if self.faults.is_empty() && self.threads.is_some() {
            self.table.note("Every finished run has the sizes in the paper.");
        }
        self.table.finish()?;
        ensure!(self.faults.is_empty(), "not as in the paper:\n{}", self.faults.join("\n"));
        Ok(())
    }
}

fn figure(run: &Measurement, key: &str) -> String {
    run.report[key].as_u64().map_or("-".into(), count)
}
