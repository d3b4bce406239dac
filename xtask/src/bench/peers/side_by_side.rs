//! `bench peers`: from text file to result, against OpenFst and merc.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use nerode::formats;

use super::inputs::{self, HEADLINE};
use super::{Repeats, mean_times, merc, output_states, times};
use crate::bench::measure::{Measurement, shell};
use crate::bench::table::{Table, count, megabytes, milliseconds};

pub fn run(repeats: Repeats) -> Result<()> {
    require_openfst()?;
    minimisation(repeats, &merc()?)?;
    determinisation(repeats)
}

fn require_openfst() -> Result<()> {
    let found = Command::new("fstinfo").arg("--help").output();
    found.map(drop).context("OpenFst's tools are missing; install libfst-tools")
}

fn minimisation(repeats: Repeats, merc: &Path) -> Result<()> {
    let header = [
        "Input",
        "States",
        "Minimal",
        "Nerode ms",
        "OpenFst ms",
        "merc ms",
        "vs OpenFst",
        "vs merc",
        "Nerode MB",
        "OpenFst MB",
        "merc MB",
    ];
    let mut table = Table::new("peers", header);
    let mut ratios = [Vec::new(), Vec::new()];
    for shape in HEADLINE {
        let Some(aut) = shape.aut()? else { continue };
        let states = formats::read(&aut)?.state_count() as u64;
        let ours = repeats.minimise(&[], &aut)?;
        let peers = [openfst(repeats, "fstminimize", &aut)?, merc_run(repeats, merc, &aut)?];
        let minimal = output_states(&ours);
        let sizes = peers.each_ref().map(|(_, states)| *states);
        ensure!(
            sizes == [minimal; 2],
            "{}: Nerode has {minimal} states, the peers {sizes:?}",
            shape.name()
        );

        let runs = [&ours, &peers[0].0, &peers[1].0];
        let slowdowns = [runs[1], runs[2]].map(|peer| peer.wall.div_duration_f64(ours.wall));
        ratios.iter_mut().zip(slowdowns).for_each(|(ratios, ratio)| ratios.push(ratio));
        let cells = [shape.name(), count(states), count(minimal)].into_iter();
        let cells = cells.chain(runs.map(|run| milliseconds(run.wall))).chain(slowdowns.map(times));
        table.row(cells.chain(runs.map(|run| megabytes(run.peak_bytes))));
    }
    let [against_openfst, against_merc] = ratios.map(|ratios| mean_times(&ratios));
    table.row(["Geometric mean", "", "", "", "", "", &against_openfst, &against_merc, "", "", ""]);
    table.finish()
}

pub fn determinisation(repeats: Repeats) -> Result<()> {
    const SYSTEM: &str = "vasy_18_73";
    let Some(aut) = inputs::vlts_file(SYSTEM) else { return Ok(()) };
    require_openfst()?;
    // In turns, since all of Nerode's runs would fit into one busy second of the machine. A turn has
    // two runs, as the first may pay a virtual machine for memory that lay unused.
    let (twice, mut states, mut fastest) = (Repeats { runs: 2 }, 0, [Duration::MAX; 2]);
    for _ in 0..repeats.runs {
        let ours = twice.host(&["determinise"], &[&aut, &inputs::result("aut")?])?;
        let (peer, found) = openfst(twice, "fstdeterminize", &aut)?;
        ensure!(found == output_states(&ours), "fstdeterminize has {found} states, and Nerode not");
        (states, fastest) = (found, [fastest[0].min(ours.wall), fastest[1].min(peer.wall)]);
    }
    let [ours, peer] = fastest;
    let header = ["Determinising", "Subsets", "Nerode ms", "OpenFst ms", "vs OpenFst"];
    let mut table = Table::new("peers-determinise", header);
    let ratio = times(peer.div_duration_f64(ours));
    table.row([SYSTEM.into(), count(states), milliseconds(ours), milliseconds(peer), ratio]);
    table.finish()
}

/// A run of one of OpenFst's tools behind `fstcompile`, and the states of its result.
fn openfst(repeats: Repeats, tool: &str, aut: &Path) -> Result<(Measurement, u64)> {
    let result = inputs::result("fst")?;
    let mut pipeline = shell(r#"fstcompile --acceptor "$2" | "$1" - "$3""#);
    let run = repeats.peer(pipeline.arg(tool).arg(inputs::openfst_text(aut)?).arg(&result))?;
    let info = String::from_utf8(Command::new("fstinfo").arg(&result).output()?.stdout)?;
    let states = info.lines().find_map(|line| line.strip_prefix("# of states"));
    Ok((run, states.context("fstinfo gave no size")?.trim().parse()?))
}

/// A run of merc, and the reachable states of its result: it keeps the others too.
fn merc_run(repeats: Repeats, merc: &Path, aut: &Path) -> Result<(Measurement, u64)> {
    let result = inputs::result("aut")?;
    let run = repeats.peer(Command::new(merc).arg(aut).arg(&result))?;
    let reduced = formats::read(&result)?;
    ensure!(reduced.is_deterministic(), "merc's result is not deterministic");
    Ok((run, nerode::determinise(&reduced)?.state_count() as u64))
}
