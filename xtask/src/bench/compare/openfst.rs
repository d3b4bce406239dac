//! From two text files to a verdict, against OpenFst.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use nerode::formats;

use super::{PRODUCT, UNION_FIND, memory_cell, search_cell};
use crate::bench::measure::{Measurement, shell};
use crate::bench::peers::inputs::{self, HEADLINE, Shape};
use crate::bench::peers::{mean_times, times};
use crate::bench::subject::Subject;
use crate::bench::table::{Table, count, milliseconds};
use crate::program;

/// One step after another, through files.
const IN_TURN: &str = r#"fstcompile --acceptor "$1" "$3/x.fst" &&
    fstcompile --acceptor "$2" "$3/y.fst" && fstequivalent "$3/x.fst" "$3/y.fst""#;

pub fn run(host: &Subject) -> Result<()> {
    let found = Command::new("fstequivalent").arg("--help").output();
    found.context("OpenFst's tools are missing; install libfst-tools")?;
    let header = [
        "Input",
        "States",
        "Minimal",
        "Nerode ms",
        "OpenFst ms",
        "vs OpenFst",
        "union-find ms",
        "product ms",
        "Nerode MB",
        "OpenFst MB",
    ];
    let (mut table, mut ratios) = (Table::new("equivalence-peers", header), Vec::new());
    // The determinised VLTS system has well under a million states.
    for shape in HEADLINE.into_iter().filter(|shape| !matches!(shape, Shape::Vlts(_))) {
        let Some(aut) = shape.aut()? else { continue };
        let minimal = aut.with_extension("minimal.aut");
        if !minimal.exists() {
            program::run(host.command().arg("minimise").args([&aut, &minimal]))?;
        }
        let files: [&Path; 2] = [&aut, &minimal];
        let peer = openfst(host, files)?;
        let ours = host.compare(UNION_FIND, files, true)?.completed()?;
        let product = host.compare(PRODUCT, files, true)?;
        let ratio = peer.wall.div_duration_f64(ours.wall);
        ratios.push(ratio);
        table.row([
            shape.name(),
            states(&aut)?,
            states(&minimal)?,
            milliseconds(ours.wall),
            milliseconds(peer.wall),
            times(ratio),
            search_cell(&ours),
            product.cell(search_cell),
            memory_cell(&ours),
            memory_cell(&peer),
        ]);
    }
    let mean = mean_times(&ratios);
    table.row(["Geometric mean", "", "", "", "", &mean, "", "", "", ""]);
    table.note(
        "Nerode is the whole of `host equiv`, and OpenFst is `fstcompile` of both files and then \
         `fstequivalent`. The columns of the two algorithms time the search alone.",
    );
    table.finish()
}

fn states(aut: &Path) -> Result<String> {
    Ok(count(formats::read(aut)?.state_count() as u64))
}

fn openfst(host: &Subject, [x, y]: [&Path; 2]) -> Result<Measurement> {
    let (scratch, mut script) = (tempfile::tempdir()?, shell(IN_TURN));
    script.arg(inputs::openfst_text(x)?).arg(inputs::openfst_text(y)?).arg(scratch.path());
    let run = host.settings.timing.command(&script)?.completed()?;
    ensure!(run.code == 0, "OpenFst failed: {}", run.stderr);
    Ok(run)
}
