//! MPI ranks on one machine against one process: memory, time and traffic.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::measure::{Measurement, Outcome, Timing};
use super::peers::inputs::{self, Shape};
use super::table::{Table, megabytes, milliseconds};
use crate::ranks::{launcher, release_host};

const TIMING: Timing = Timing { time_limit: 60.0, runs: 3 };

pub fn run() -> Result<()> {
    let host = release_host()?;
    let header = [
        "Job",
        "One process, ms",
        "2 ranks, ms",
        "Ratio",
        "One process, MB",
        "Each of 4 ranks, MB",
        "Ratio",
        "Bytes a transition, 4 ranks",
        "64 ranks",
    ];
    let (mut table, output) = (Table::new("ranks", header), inputs::result("aut")?);
    let redundant = |states| Shape::Redundant(states).aut()?.context("no input");
    let (model, small, large) = (counters()?, redundant(1_000_000)?, redundant(4_000_000)?);
    let jobs: [(&str, &[&Path], Option<u64>); 3] = [
        ("Explore, 17 million states", &["explore".as_ref(), &model], None),
        (
            "Minimise Redundant, 1 million",
            &["minimise".as_ref(), &small, &output],
            Some(16_000_000),
        ),
        (
            "Minimise Redundant, 4 million",
            &["minimise".as_ref(), &large, &output],
            Some(64_000_000),
        ),
    ];
    for (name, arguments, transitions) in jobs {
        let alone =
            |more: &[&str]| TIMING.host(Command::new(&host).args(arguments).arg("-q").args(more));
        let ranks = |count, more: &[&str]| {
            // More ranks than cores are not timed.
            Timing { runs: if count == 2 { TIMING.runs } else { 1 }, ..TIMING }.host(
                launcher(count, &host)
                    .args(arguments)
                    .args(["-q", "--distributed", "--threads=1"])
                    .args(more),
            )
        };
        let one = alone(&["--threads=2"])?.completed()?;
        let two = ranks(2, &[])?.completed()?;
        let limit = format!("--max-memory={}", one.peak_bytes / 2);
        let is_stopped = matches!(ranks(1, &[&limit])?, Outcome::OutOfMemory);
        ensure!(is_stopped, "{limit} lets one rank finish");
        let four = ranks(4, &[&limit])?.completed().context("four ranks do not finish")?;
        let many = ranks(64, &[])?.completed()?;
        for key in ["states", "transitions", "dfa_states", "output"] {
            ensure!(
                [&two, &four, &many].iter().all(|it| it.report[key] == one.report[key]),
                "{key} differs"
            );
        }
        let peaks = four.report["peak_bytes"].as_array().context("no peaks")?.iter();
        let peak = peaks.filter_map(|peak| peak.as_u64()).max().unwrap_or(0);
        let transitions = transitions.or(one.report["transitions"].as_u64()).context("no count")?;
        let traffic = |run: &Measurement| {
            let sent = run.report["bytes_sent"].as_f64().context("no traffic");
            sent.map(|sent| format!("{:.1}", sent / transitions as f64))
        };
        table.row([
            name.into(),
            milliseconds(total(&one)),
            milliseconds(total(&two)),
            format!("{:.2}", total(&two).div_duration_f64(total(&one))),
            megabytes(one.peak_bytes),
            megabytes(peak),
            format!("{:.2}", peak as f64 / one.peak_bytes as f64),
            traffic(&four)?,
            traffic(&many)?,
        ]);
    }
    table.note(
        "The process has two threads and each rank one. Times leave out the start of MPI, and peaks include its memory. Under a \
         `--max-memory` of half the process's peak, one rank stops each job and four finish it.",
    );
    table.finish()
}

fn total(run: &Measurement) -> Duration {
    run.phase("total")
}

/// Five counters of 28 values each.
fn counters() -> Result<PathBuf> {
    let path = inputs::folder()?.join("counters.slco");
    let objects =
        (0..5).map(|number| format!("c{number}: Counter()")).collect::<Vec<_>>().join(" ");
    let class = "Counter { variables Byte x state machines M { initial S transitions \
                 S -> S { x := (x + 1) % 28 } } }";
    std::fs::write(&path, format!("model Counters {{ classes {class} objects {objects} }}"))?;
    Ok(path)
}
