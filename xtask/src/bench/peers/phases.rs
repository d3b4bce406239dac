//! `bench auto`: the minimise phase of `auto` against `hopcroft`, and against the paper's algorithms.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::inputs::{DEEP, HEADLINE, Shape};
use super::{Repeats, minimising, output_states, times};
use crate::bench::measure::{Outcome, Timing};
use crate::bench::table::{Table, milliseconds};

/// Inputs that suit other algorithms. One has 25,216 letters, and one needs 20,002 plain rounds.
const AWKWARD: [Shape; 3] =
    [Shape::BitSplitter(20), Shape::Vlts("vasy_25_25"), Shape::Vlts("vasy_40_60")];

const PAPERS: [&str; 4] = ["naivePR", "naivePR-cas", "sortPR", "transPR"];

/// One of the paper's algorithms is stopped at so many times the whole process of `auto`.
const PATIENCE: f64 = 3.0;

pub fn run(repeats: Repeats) -> Result<()> {
    let header =
        ["Input", "Rounds", "auto ms", "hopcroft ms", "vs hopcroft", "Best other", "vs best other"];
    let mut table = Table::new("auto", header);
    for shape in HEADLINE.into_iter().chain(DEEP).chain(AWKWARD) {
        let Some(aut) = shape.aut()? else { continue };
        let flags = matches!(shape, Shape::BitSplitter(_)).then_some("--keep-unreachable");
        let auto = repeats.minimise(flags.as_slice(), &aut)?;
        let time_of = |algorithm, time_limit| -> Result<Option<Duration>> {
            let command = minimising(&[&["--algo", algorithm], flags.as_slice()].concat(), &aut)?;
            let outcome = Timing { time_limit, runs: repeats.runs }.host(&command)?;
            let Outcome::Finished(run) = outcome else { return Ok(None) };
            let agrees = output_states(&run) == output_states(&auto);
            ensure!(agrees, "{}: {algorithm} finds another size", shape.name());
            Ok(Some(run.phase("minimise")))
        };
        let hopcroft = time_of("hopcroft", 20.0)?;
        let mut others = vec![("hopcroft", hopcroft)];
        for algorithm in PAPERS {
            others.push((algorithm, time_of(algorithm, 0.1 + PATIENCE * auto.wall.as_secs_f64())?));
        }
        let best = others.into_iter().filter_map(|(name, time)| Some((time?, name))).min();
        let ours = auto.phase("minimise");
        let ratio = |time: Duration| times(time.div_duration_f64(ours));
        table.row([
            shape.name(),
            auto.report["iterations"].to_string(),
            milliseconds(ours),
            hopcroft.map_or("t/o".into(), milliseconds),
            hopcroft.map(ratio).unwrap_or_default(),
            best.map_or("t/o", |(_, name)| name).into(),
            best.map(|(time, _)| ratio(time)).unwrap_or_default(),
        ]);
    }
    table.note(format!(
        "hopcroft is stopped after 20 s, and each of the paper's at {PATIENCE} times the whole \
         process of auto."
    ));
    table.finish()
}
