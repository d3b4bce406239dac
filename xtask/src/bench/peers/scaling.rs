//! `bench scaling`: how time and memory grow, and both ends of the range of sizes.

use std::fs;

use anyhow::{Result, ensure};
use nerode::families::Family;
use nerode::formats;

use super::floor::bare_gather;
use super::inputs::{self, Shape};
use super::{Repeats, output_states, times};
use crate::bench::measure::Measurement;
use crate::bench::table::{Table, count, megabytes, milliseconds};

const PAIRS: [[Shape; 2]; 5] = [
    [Shape::Fibonacci(31), Shape::Fibonacci(36)],
    [Shape::Random(4_000_000), Shape::Random(40_000_000)],
    [Shape::Redundant(1_000_000), Shape::Redundant(10_000_000)],
    [Shape::Lock(2_000_000), Shape::Lock(20_000_000)],
    [Shape::Trie(1), Shape::Trie(10)],
];

pub fn run(repeats: Repeats) -> Result<()> {
    growth(repeats)?;
    extremes(repeats)
}

fn growth(repeats: Repeats) -> Result<()> {
    let header = [
        "Larger input",
        "States",
        "Size",
        "ms",
        "Time",
        "Minimise phase",
        "Bare pass",
        "MB",
        "Memory",
    ];
    let mut table = Table::new("scaling", header);
    for [smaller, larger] in PAIRS {
        let (Some(small_file), Some(large_file)) = (smaller.aut()?, larger.aut()?) else {
            continue;
        };
        let [small, large] =
            [repeats.minimise(&[], &small_file)?, repeats.minimise(&[], &large_file)?];
        let bare = [bare_gather(repeats, &small_file)?, bare_gather(repeats, &large_file)?];
        fs::remove_file(large_file)?;
        let states = |run: &Measurement| run.report["dfa_states"].as_u64().unwrap_or(0);
        table.row([
            larger.name(),
            count(states(&large)),
            times(states(&large) as f64 / states(&small) as f64),
            milliseconds(large.wall),
            times(large.wall.div_duration_f64(small.wall)),
            times(large.phase("minimise").div_duration_f64(small.phase("minimise"))),
            times(bare[1].div_duration_f64(bare[0])),
            megabytes(large.peak_bytes),
            times(large.peak_bytes as f64 / small.peak_bytes as f64),
        ]);
    }
    table.note("States are the reachable ones. Each ratio is to the same shape in `bench peers`. The bare pass \
         fetches four bytes at each transition's target, so it shows what cache misses explain.");
    table.finish()
}

fn extremes(repeats: Repeats) -> Result<()> {
    let mut table = Table::new("extremes", ["Input", "Minimal", "Whole process ms", "MB"]);
    let mut add = |name: &str, run: &Measurement| {
        let states = count(output_states(run));
        table.row([name.into(), states, milliseconds(run.wall), megabytes(run.peak_bytes)]);
    };
    let tiny = inputs::folder()?.join("ten-states.aut");
    formats::write(&Family::Random { states: 10, letters: 2, seed: 1 }.generate()?, &tiny)?;
    add("A file of ten states", &Repeats { runs: 20 * repeats.runs }.minimise(&[], &tiny)?);

    let huge =
        Repeats { runs: 1 }.host(&["generate", "bit-splitter", "25", "--minimise", "auto"], &[])?;
    ensure!(huge.report["minimal_states"] == 1 << 25, "bit-splitter 25 lost states");
    add("Bit-splitter 25, generated in memory", &huge);
    table.finish()
}
