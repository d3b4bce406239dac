//! `bench nfa-peers`: nondeterministic automata against Mata, and the default against each route.

mod cases;

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::measure::{Measurement, Timing};
use super::peers::{inputs, mean_times, times};
use super::subject::{Settings, Subject};
use super::table::{Table, megabytes, milliseconds};
use crate::program;
use cases::Case;

/// A row counts in the mean if Mata needs this long.
const HARD: Duration = Duration::from_millis(50);

/// A forced route gets so many times the default's time, and a quarter of a second.
const FORCED_PATIENCE: f64 = 2.0;

#[derive(clap::Args)]
pub struct Args {
    /// A Python that has libmata 1.28.2
    #[arg(long, value_name = "PROGRAM", env = "MATA_PYTHON", default_value = "python3")]
    python: PathBuf,
    /// Only the rows whose names have this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    #[command(flatten)]
    settings: Settings,
}

/// The fastest of Mata's routes.
struct Peer {
    route: String,
    answer: u64,
    read: Duration,
    solve: Duration,
}

pub fn run(args: Args) -> Result<()> {
    let found = Command::new(&args.python).args(["-c", "import libmata"]).output();
    ensure!(
        found.is_ok_and(|found| found.status.success()),
        "{} lacks Mata; install cmake, and then `pip install libmata==1.28.2`",
        args.python.display()
    );
    let host = Subject::build(args.settings)?;
    let header = [
        "Input",
        "Task",
        "Nerode ms",
        "MB",
        "Route",
        "vs best forced",
        "Mata reading ms",
        "Mata solving ms",
        "Mata's route",
        "vs Mata",
    ];
    let (mut table, mut ratios) = (Table::new("nfa-peers", header), Vec::new());
    for case in cases::all()?.iter().filter(|case| case.name.contains(&args.only)) {
        let ours = host.measure(&command(&host, case, "auto")?)?.completed()?;
        let forced = best_forced(&host, case, &ours)?;
        let mut row = vec![
            case.name.clone(),
            case.task.into(),
            milliseconds(ours.wall),
            megabytes(ours.peak_bytes),
            ours.report["route"].as_str().unwrap_or_default().into(),
            forced.map_or("t/o".into(), |forced| times(ours.wall.div_duration_f64(forced))),
        ];
        match mata(&args, case)? {
            Some(Peer { route, answer: theirs, read, solve }) => {
                ensure!(theirs == answer(&ours), "{}: Mata's answer is {theirs}", case.name);
                let ratio = (read + solve).div_duration_f64(ours.wall);
                ratios.extend((read + solve >= HARD).then_some(ratio));
                row.extend([milliseconds(read), milliseconds(solve), route, times(ratio)]);
            }
            None => row.extend(["", "t/o", "", ""].map(String::from)),
        }
        table.row(row);
    }
    table.row(["Geometric mean", "", "", "", "", "", "", "", "", &mean_times(&ratios)]);
    table.note(format!(
        "The mean is over the {} rows that Mata finishes in 50 ms or more. {}",
        ratios.len(),
        host.method()
    ));
    table.finish()
}

fn command(host: &Subject, case: &Case, algorithm: &str) -> Result<Command> {
    let mut command = host.command();
    command.args([case.task, "--algo", algorithm]).args(&case.files);
    if case.task == "minimise" {
        command.arg(inputs::result("aut")?);
    }
    Ok(command)
}

/// The states of the result, or 1 if the claim holds and 0 if not.
fn answer(run: &Measurement) -> u64 {
    run.report["output"]["states"].as_u64().unwrap_or(u64::from(run.report["holds"] == true))
}

/// The time of the fastest route that a user can force, unless all are much slower than the default.
fn best_forced(host: &Subject, case: &Case, default: &Measurement) -> Result<Option<Duration>> {
    let algorithms: &[&str] = match case.task {
        "minimise" => &["hopcroft"],
        "include" => &["antichains", "congruence", "product"],
        _ => &["antichains", "congruence", "product", "union-find"],
    };
    let time_limit = 0.25 + FORCED_PATIENCE * default.wall.as_secs_f64();
    let (timing, mut walls) = (Timing { time_limit, ..host.settings.timing }, Vec::new());
    for algorithm in algorithms {
        if let Some(run) = timing.host(&command(host, case, algorithm)?)?.finished() {
            let agrees = answer(run) == answer(default)
                && run.report["witness"] == default.report["witness"];
            ensure!(agrees, "{}: {algorithm} differs from the default", case.name);
            walls.push(run.wall);
        }
    }
    Ok(walls.into_iter().min())
}

/// `None` if no route ends within the time limit.
fn mata(args: &Args, case: &Case) -> Result<Option<Peer>> {
    let Timing { time_limit, runs } = args.settings.timing;
    let mut script = Command::new(&args.python);
    script.arg(program::root().join("xtask/peers/mata.py")).arg(case.task);
    let output =
        script.args([time_limit.to_string(), runs.to_string()]).args(&case.files).output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "Mata failed on {}: {said}", case.name);
    let found: Value = serde_json::from_slice(&output.stdout)?;
    let seconds = |key: &str| found[key].as_f64().map(Duration::from_secs_f64);
    let peer = || {
        let (route, answer) = (found["route"].as_str()?.into(), found["answer"].as_u64()?);
        Some(Peer { route, answer, read: seconds("read")?, solve: seconds("solve")? })
    };
    (!found.is_null())
        .then(|| peer().with_context(|| format!("mata.py printed {found}")))
        .transpose()
}
