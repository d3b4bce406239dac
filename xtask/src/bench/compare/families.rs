//! The paper's comparisons, on explicit automata, and a product that no memory holds.

use std::path::Path;

use anyhow::{Result, ensure};
use nerode::families::Family;
use nerode::{Builder, formats};
use tempfile::TempPath;

use super::{PRODUCT, UNION_FIND, memory_cell, pairs, pairs_cell, search_cell};
use crate::bench::measure::{Measurement, Outcome};
use crate::bench::paper::product_size;
use crate::bench::peers::inputs;
use crate::bench::subject::Subject;
use crate::bench::table::{Table, count};

const NOTE: &str = "Times are those of the search, without reading. Memory is the process's peak.";

/// Each family member against itself.
pub fn equivalence(host: &Subject, splitter: u32, cycle: u32) -> Result<()> {
    let header =
        ["Automaton", "Pairs", "union-find ms", "product ms", "union-find MB", "product MB"];
    let mut table = Table::new("equivalence", header);
    let splitters = (5..=splitter).map(Family::ExtendedBitSplitter);
    for family in splitters.chain((30..=cycle).map(Family::Cycle)) {
        let size = product_size(family);
        let file = host.generate(family, "aut")?;
        let run =
            |args| check_size(host.compare(args, [&file; 2].map(|file| &**file), true)?, size);
        let runs = [run(UNION_FIND)?, run(PRODUCT)?];
        let cells =
            [search_cell, memory_cell].map(|show| runs.each_ref().map(|run| run.cell(show)));
        table.row([family.to_string(), count(size)].iter().chain(cells.as_flattened()));
    }
    table.note(format!("{} {NOTE}", host.method()));
    table.finish()
}

pub fn inclusion(host: &Subject, memory: u32) -> Result<()> {
    let header =
        ["Memory", "Pairs", "ms", "MB", "Reverse: witness", "Reverse: pairs", "Reverse: ms"];
    let mut table = Table::new("inclusion", header);
    for n in 5..=memory {
        let forgetful = host.generate(Family::ForgetfulMemory(n), "aut")?;
        let perfect = host.generate(Family::Memory(n), "aut")?;
        let size = product_size(Family::ForgetfulMemory(n));
        let forward = check_size(host.compare(&["include"], [&forgetful, &perfect], true)?, size)?;
        let reverse = host.compare(&["include"], [&perfect, &forgetful], false)?;
        let letters =
            |run: &Measurement| run.report["witness"].as_array().map_or(0, Vec::len).to_string();
        table.row([
            n.to_string(),
            count(size),
            forward.cell(search_cell),
            forward.cell(memory_cell),
            reverse.cell(letters),
            reverse.cell(pairs_cell),
            reverse.cell(search_cell),
        ]);
    }
    table.note(format!("{} {NOTE}", host.method()));
    table.finish()
}

/// Rings in which every state accepts. Their product has a pair for any two of their states.
pub fn coprime_rings(host: &Subject) -> Result<()> {
    let header = ["Rings", "union-find pairs", "union-find ms", "union-find MB", "product ms"];
    let mut table = Table::new("equivalence-rings", header);
    for lengths in [[1009, 997], [100_003, 99_991], [1_000_003, 999_983], [4_000_037, 3_999_971]] {
        let (long, short) = (ring(lengths[0])?, ring(lengths[1])?);
        let files: [&Path; 2] = [&long, &short];
        let merging = host.compare(UNION_FIND, files, true)?;
        let product = host.compare(&[PRODUCT, &["--max-memory", "512M"]].concat(), files, true)?;
        table.row([
            lengths.map(|length| count(length.into())).join(" and "),
            merging.cell(pairs_cell),
            merging.cell(search_cell),
            merging.cell(memory_cell),
            product.cell(search_cell),
        ]);
    }
    table.note(format!("{} {NOTE} `product` may take 512 MiB.", host.method()));
    table.finish()
}

fn check_size(outcome: Outcome, size: u64) -> Result<Outcome> {
    let visited = outcome.finished().map_or(size, pairs);
    ensure!(visited == size, "the search visited {visited} pairs, and the paper has {size}");
    Ok(outcome)
}

fn ring(length: u32) -> Result<TempPath> {
    let (file, mut builder) = (inputs::scratch_file("aut")?, Builder::new());
    builder.initial(0);
    for state in 0..length {
        builder.transition(state, "a", (state + 1) % length).accept(state);
    }
    formats::write(&builder.build()?, &file)?;
    Ok(file)
}
