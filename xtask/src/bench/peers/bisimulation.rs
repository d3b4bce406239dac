//! `bench bisimulation-peers`: from text file to quotient, against merc.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::systems::System;
use super::{Repeats, inputs, mean_times, merc, times};
use crate::bench::measure::{Measurement, Outcome, Timing};
use crate::bench::table::{Table, count, megabytes, milliseconds};

const SYSTEMS: [System; 10] = [
    System::Interleaving("vasy_0_1", "vasy_5_9"),
    System::Interleaving("vasy_1_4", "cwi_1_2"),
    System::Interleaving("vasy_0_1", "vasy_8_24"),
    System::Interleaving("cwi_1_2", "cwi_3_14"),
    System::Philosophers(13),
    System::FilterLock,
    System::Random { classes: 1_700_000, copies: 1 },
    System::Random { classes: 170_000, copies: 10 },
    System::Chain(5_000_000),
    System::SilentTree(1_700_000),
];

/// Each system with one of ten times its size.
const GROWING: [[System; 2]; 3] = [
    [SYSTEMS[7], System::Random { classes: 1_700_000, copies: 10 }],
    [SYSTEMS[8], System::Chain(50_000_000)],
    [SYSTEMS[9], System::SilentTree(17_000_000)],
];

#[derive(clap::Args)]
pub struct Selection {
    /// Only the systems whose names have one of these texts
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The relations, with commas between
    #[arg(
        long,
        value_name = "RELATION",
        value_delimiter = ',',
        default_value = "strong,branching"
    )]
    #[arg(value_parser = ["strong", "branching", "divergence"])]
    modulo: Vec<String>,
    #[command(flatten)]
    repeats: Repeats,
}

impl Selection {
    fn has(&self, system: System) -> bool {
        let name = system.name().to_lowercase();
        self.names.is_empty() || self.names.iter().any(|text| name.contains(&text.to_lowercase()))
    }

    fn reduce(&self, aut: &Path, relation: &str) -> Result<Measurement> {
        self.repeats.minimise(&["--modulo", relation], aut)
    }
}

/// merc is stopped after `time_limit` seconds, and its repeats end then too.
pub fn against_merc(selection: &Selection, time_limit: f64) -> Result<()> {
    let (merc, timing) = (merc()?, Timing { time_limit, runs: selection.repeats.runs });
    let result = inputs::result("aut")?;
    let header = [
        "System",
        "Transitions",
        "Classes",
        "Nerode ms",
        "merc ms",
        "vs merc",
        "Nerode MB",
        "merc MB",
    ];
    for relation in &selection.modulo {
        let mut table = Table::new(&format!("bisimulation-{relation}"), header);
        let (mut ratios, mut bound) = (Vec::new(), "");
        for system in SYSTEMS.into_iter().filter(|&system| selection.has(system)) {
            let Some(aut) = system.aut()? else { continue };
            let ours = selection.reduce(&aut, relation)?;
            let size = ["transitions", "states"].map(|key| ours.report["output"][key].as_u64());
            let peer = timing.command(Command::new(&merc).arg(&aut).arg(&result).arg(relation))?;
            let ratio = match &peer {
                Outcome::Finished(peer) => {
                    ensure!(peer.code == 0, "merc failed: {}", peer.stderr);
                    let theirs = size_of(&result)?.map(Some);
                    ensure!(size == theirs, "{}: {size:?}, but merc has {theirs:?}", system.name());
                    Some((peer.wall.div_duration_f64(ours.wall), ""))
                }
                Outcome::TimedOut => Some((time_limit / ours.wall.as_secs_f64(), "> ")),
                Outcome::OutOfMemory => None,
            };
            ratios.extend(ratio.map(|(ratio, _)| ratio));
            bound = bound.max(ratio.map_or("", |(_, bound)| bound));
            table.row([
                system.name(),
                count(size_of(&aut)?[0]),
                count(size[1].unwrap_or(0)),
                milliseconds(ours.wall),
                peer.cell(|run| milliseconds(run.wall)),
                ratio.map_or_else(String::new, |(ratio, bound)| bound.to_owned() + &times(ratio)),
                megabytes(ours.peak_bytes),
                peer.cell(|run| megabytes(run.peak_bytes)),
            ]);
        }
        let mean = bound.to_owned() + &mean_times(&ratios);
        table.row(["Geometric mean", "", "", "", "", &mean, "", ""]);
        table.note(format!("Modulo {relation}. t/o is a run of more than {time_limit} s."));
        table.finish()?;
    }
    Ok(())
}

pub fn growth(selection: &Selection) -> Result<()> {
    let header = ["Larger system", "Transitions", "Modulo", "ms", "Time", "MB", "Memory"];
    let mut table = Table::new("bisimulation-scaling", header);
    for [smaller, larger] in GROWING.into_iter().filter(|pair| selection.has(pair[0])) {
        let (Some(small_file), Some(large_file)) = (smaller.aut()?, larger.aut()?) else {
            continue;
        };
        for relation in &selection.modulo {
            let small = selection.reduce(&small_file, relation)?;
            let large = selection.reduce(&large_file, relation)?;
            table.row([
                larger.name(),
                count(size_of(&large_file)?[0]),
                relation.clone(),
                milliseconds(large.wall),
                times(large.wall.div_duration_f64(small.wall)),
                megabytes(large.peak_bytes),
                times(large.peak_bytes as f64 / small.peak_bytes as f64),
            ]);
        }
        fs::remove_file(large_file)?;
    }
    table.note("Each ratio is to the system of a tenth the size in `bench bisimulation-peers`.");
    table.finish()
}

/// The transitions and states in the header of an .aut file.
fn size_of(aut: &Path) -> Result<[u64; 2]> {
    let header = BufReader::new(File::open(aut)?).lines().next().context("the file is empty")??;
    let numbers = header.split([',', ')']).filter_map(|field| field.trim().parse().ok());
    let numbers = <[u64; 2]>::try_from(numbers.collect::<Vec<_>>());
    numbers.ok().with_context(|| format!("{} starts with {header:?}", aut.display()))
}
