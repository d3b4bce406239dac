//! The paper's comparisons, on explicit automata, and a product that no memory holds.

use std::path::Path;

use anyhow::{Result, ensure};
use nerode::families::Family;
use nerode::{Builder, formats};
use tempfile::TempPath;

use super::{Host, PRODUCT, UNION_FIND, memory_cell, pairs, pairs_cell, search_cell};
use crate::bench::measure::{Measurement, Outcome};
use crate::bench::peers::inputs;
use crate::bench::table::{Table, count};
use crate::program;

const NOTE: &str = "Times are those of the search, without reading. Memory is the process's peak.";

/// Each family member against itself.
pub fn equivalence(host: &Host, splitter: u32, cycle: u32) -> Result<()> {
    let header =
        ["Automaton", "Pairs", "union-find ms", "product ms", "union-find MB", "product MB"];
    let mut table = Table::new("equivalence", header);
    let splitters = (5..=splitter).map(|n| (Family::ExtendedBitSplitter(n), 2 << n));
    let fib = |n| (0..n).fold((1, 1), |(this, next), _| (next, this + next)).0;
    for (family, size) in splitters.chain((30..=cycle).map(|n| (Family::Cycle(n), fib(n)))) {
        let file = generate(host, family)?;
        let run =
            |args| check_size(host.compare(args, [&file; 2].map(|file| &**file), true)?, size);
        let runs = [run(UNION_FIND)?, run(PRODUCT)?];
        let cells =
            [search_cell, memory_cell].map(|show| runs.each_ref().map(|run| run.cell(show)));
        table.row([family.to_string(), count(size)].iter().chain(cells.as_flattened()));
    }
    table.note(NOTE);
    table.finish()
}

pub fn inclusion(host: &Host, memory: u32) -> Result<()> {
    let header =
        ["Memory", "Pairs", "ms", "MB", "Reverse: witness", "Reverse: pairs", "Reverse: ms"];
    let mut table = Table::new("inclusion", header);
    for n in 5..=memory {
        let forgetful = generate(host, Family::ForgetfulMemory(n))?;
        let perfect = generate(host, Family::Memory(n))?;
        let size = (2 * u64::from(n) + 1) << (n - 2);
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
    table.note(NOTE);
    table.finish()
}

/// Rings in which every state accepts. Their product has a pair for any two of their states.
pub fn coprime_rings(host: &Host) -> Result<()> {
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
    table.note(format!("{NOTE} `product` may take 512 MiB."));
    table.finish()
}

fn check_size(outcome: Outcome, size: u64) -> Result<Outcome> {
    let visited = outcome.finished().map_or(size, pairs);
    ensure!(visited == size, "the search visited {visited} pairs, and the paper has {size}");
    Ok(outcome)
}

/// The temporary folder may lie in memory, and these files can take gigabytes.
fn scratch_file() -> Result<TempPath> {
    Ok(tempfile::Builder::new().suffix(".aut").tempfile_in(inputs::folder()?)?.into_temp_path())
}

fn generate(host: &Host, family: Family) -> Result<TempPath> {
    let (file, member) = (scratch_file()?, family.to_string());
    let args: Vec<_> = ["generate"].into_iter().chain(member.split(' ')).collect();
    program::run(&mut host.command(&args, &[&file]))?;
    Ok(file)
}

fn ring(length: u32) -> Result<TempPath> {
    let (file, mut builder) = (scratch_file()?, Builder::new());
    builder.initial(0);
    for state in 0..length {
        builder.transition(state, "a", (state + 1) % length).accept(state);
    }
    formats::write(&builder.build()?, &file)?;
    Ok(file)
}
