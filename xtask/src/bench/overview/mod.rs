//! `bench overview`: one table and one picture of what the benchmarks against peers have saved.

mod plot;

use anyhow::{Context, Result, ensure};

use super::peers::times;
use super::table::{self, Table, geometric_mean};

/// A job, its peer, the saved table, its column of ratios, and a text that its rows must have.
const SOURCES: [[&str; 5]; 13] = [
    ["Minimise", "OpenFst", "peers", "vs OpenFst", ""],
    ["Minimise", "merc", "peers", "vs merc", ""],
    ["Determinise", "OpenFst", "peers-determinise", "vs OpenFst", ""],
    ["Equivalence", "OpenFst", "equivalence-peers", "vs OpenFst", ""],
    ["Strong bisimulation", "merc", "bisimulation-strong", "vs merc", ""],
    ["Branching bisimulation", "merc", "bisimulation-branching", "vs merc", ""],
    ["Hard NFAs", "Mata", "nfa-peers", "vs Mata", ""],
    ["Patterns", "regex-automata", "regex-peers-regex-automata", "Ratio", ""],
    ["Patterns", "interegular", "regex-peers-interegular", "Ratio", ""],
    ["Word list", "foma", "operation-peers", "vs peer", "foma"],
    ["Intersection", "OpenFst", "operation-peers", "vs peer", "OpenFst"],
    ["Explore", "SPIN", "explore-peers", "vs SPIN", ""],
    ["Minimise in Python", "automata-lib", "python-peers", "vs peer", "automata-lib"],
];

/// How many times as fast as a peer Nerode is.
struct Lead {
    name: String,
    rows: Vec<f64>,
    /// The table's own, which may leave out rows that are too short to time.
    mean: f64,
}

pub fn run() -> Result<()> {
    let header = ["Job", "Peer", "Inputs", "Times as fast", "Least", "Most"];
    let (mut table, mut leads) = (Table::new("overview", header), Vec::new());
    for [job, peer, saved, column, wanted] in SOURCES {
        let Ok(markdown) = std::fs::read_to_string(table::folder().join(format!("{saved}.md")))
        else {
            eprintln!("skipping {job} against {peer}: the table {saved} has not been made");
            continue;
        };
        let lead = Lead::read(format!("{job}, {peer}"), &markdown, column, wanted)
            .with_context(|| format!("the table {saved} has no ratios under {column:?}"))?;
        let [least, most] =
            [f64::min, f64::max].map(|pick| lead.rows.iter().copied().fold(lead.rows[0], pick));
        let names = [job.into(), peer.into(), lead.rows.len().to_string()];
        table.row(names.into_iter().chain([lead.mean, least, most].map(times)));
        leads.push(lead);
    }
    ensure!(!leads.is_empty(), "run some benchmarks against peers first, such as `bench peers`");
    table.finish()?;
    let picture = table::folder().join("overview.svg");
    plot::draw(&picture, &leads)?;
    eprintln!("saved {}", picture.display());
    Ok(())
}

impl Lead {
    fn read(name: String, markdown: &str, column: &str, wanted: &str) -> Option<Self> {
        let mut lines = markdown.lines().filter(|line| line.starts_with('|'));
        let place = lines.next()?.rsplit('|').position(|cell| cell.trim() == column)?;
        let ratio = |line: &str| {
            line.rsplit('|').nth(place)?.trim_matches(['>', ' ', '×']).parse::<f64>().ok()
        };
        let (means, rows): (Vec<_>, Vec<_>) = lines
            .filter(|line| line.contains(wanted))
            .partition(|it| it.contains("Geometric mean"));
        let rows: Vec<f64> = rows.into_iter().filter_map(ratio).collect();
        let of_all = geometric_mean(&rows)?;
        Some(Self { name, rows, mean: means.into_iter().find_map(ratio).unwrap_or(of_all) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saved_table_gives_its_ratios_and_its_own_mean() {
        let rows = "| Input | vs x | MB |\n| --- | --: | --: |\n| a \\| b | 2.00× | 1 |\n\
                    | c | > 8.00× | 2 |\n| d | | 3 |\n";
        let read = |text: &str| Lead::read(String::new(), text, "vs x", "").unwrap();
        assert_eq!(read(rows).rows, [2.0, 8.0]);
        assert!((read(rows).mean - 4.0).abs() < 1e-9);
        assert_eq!(read(&format!("{rows}| Geometric mean | 8.00× | |\n")).mean, 8.0);
        assert!(Lead::read(String::new(), rows, "MB", "e").is_none());
    }
}
