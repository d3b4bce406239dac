//! `bench cores`: what a second thread gains, and how much of each job only one thread can do.

use std::thread::available_parallelism;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::inputs::{DEEP, HEADLINE, UNTIDY};
use super::{Repeats, finished, minimising, times};
use crate::bench::table::{Table, milliseconds};

const MANY_CORES: f64 = 32.0;

pub fn run(repeats: Repeats) -> Result<()> {
    ensure!(available_parallelism()?.get() > 1, "this needs two cores");
    let header = [
        "Input",
        "One thread ms",
        "Two threads ms",
        "Gain",
        "Sequential ms",
        "Share",
        "Estimate for 32 cores",
    ];
    let mut table = Table::new("cores", header);
    for shape in HEADLINE.into_iter().chain(DEEP).chain(UNTIDY) {
        let Some(aut) = shape.aut()? else { continue };
        let one = repeats.minimise(&["--threads=1"], &aut)?.phase("total");
        let mut command = minimising(&["--threads=2"], &aut)?;
        command.env("NERODE_PROFILE", "1");
        let two = finished(repeats.timing().host(&command)?, &command)?;
        let sequential =
            two.report["sequential_ms"].as_f64().context("the report has no profile")?;
        let sequential = Duration::from_secs_f64(sequential / 1000.0);
        let share = sequential.div_duration_f64(one).min(1.0);
        table.row([
            shape.name(),
            milliseconds(one),
            milliseconds(two.phase("total")),
            times(one.div_duration_f64(two.phase("total"))),
            milliseconds(sequential),
            format!("{:.0}%", 100.0 * share),
            times(1.0 / (share + (1.0 - share) / MANY_CORES)),
        ]);
    }
    table.note(
        "Sequential is the time outside parallel loops, and that of the slower ordered stage in \
         reading and writing. The estimate is Amdahl's bound, and knows no limit of memory.",
    );
    table.finish()
}
