//! `bench auto`: the minimise phase of `auto` against `hopcroft`, and against itself on one thread.

use anyhow::{Result, ensure};

use super::inputs::{HEADLINE, Shape};
use super::{Repeats, mean_times, output_states, times};
use crate::bench::table::{Table, megabytes, milliseconds};

/// Small systems that are hard for rounds: one has 25,216 letters, and one needs 20,002 rounds.
const AWKWARD: [Shape; 2] = [Shape::Vlts("vasy_25_25"), Shape::Vlts("vasy_40_60")];

pub fn run(repeats: Repeats) -> Result<()> {
    let header = [
        "Input",
        "Rounds",
        "auto ms",
        "hopcroft ms",
        "vs hopcroft",
        "One thread ms",
        "vs one thread",
        "Whole process vs one thread",
        "auto MB",
    ];
    let mut table = Table::new("auto", header);
    let ratios = add_rows(&mut table, repeats, &HEADLINE)?;
    table.row(["Geometric mean", "", "", "", &mean_times(&ratios), "", "", "", ""]);
    add_rows(&mut table, repeats, &AWKWARD)?;
    table.finish()
}

/// Also gives the ratios of `hopcroft` to `auto`.
fn add_rows(table: &mut Table, repeats: Repeats, shapes: &[Shape]) -> Result<Vec<f64>> {
    let mut ratios = Vec::new();
    for shape in shapes {
        let Some(aut) = shape.aut()? else { continue };
        let auto = repeats.minimise(&[], &aut)?;
        let hopcroft = repeats.minimise(&["--algo", "hopcroft"], &aut)?;
        let alone = repeats.minimise(&["--threads", "1"], &aut)?;
        ensure!(
            output_states(&auto) == output_states(&hopcroft),
            "{}: the sizes differ",
            shape.name()
        );
        let [ours, sequential, one_thread] =
            [&auto, &hopcroft, &alone].map(|run| run.phase("minimise"));
        ratios.push(sequential.div_duration_f64(ours));
        table.row([
            shape.name(),
            auto.report["iterations"].to_string(),
            milliseconds(ours),
            milliseconds(sequential),
            times(sequential.div_duration_f64(ours)),
            milliseconds(one_thread),
            times(one_thread.div_duration_f64(ours)),
            times(alone.wall.div_duration_f64(auto.wall)),
            megabytes(auto.peak_bytes),
        ]);
    }
    Ok(ratios)
}
