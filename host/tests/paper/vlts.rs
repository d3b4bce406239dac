//! The VLTS systems, against the sizes and rounds in the paper's table.

use std::collections::HashMap;

use nerode::{Algorithm, Engine, MinimiseOptions};

use crate::support;

/// A row of `expected.tsv`, by the names of its columns.
struct Row(HashMap<String, String>);

impl Row {
    fn number(&self, column: &str) -> u64 {
        self.0[column].parse().unwrap_or(u64::MAX)
    }

    /// The cells of the table that the paper's run of `algorithm` went through.
    fn work(&self, algorithm: &str) -> u64 {
        let cells = self.number("dfa_states") * self.number("letters");
        cells.saturating_mul(self.number(&format!("{algorithm}_iterations")))
    }
}

fn rows() -> Vec<Row> {
    let table = std::fs::read_to_string(support::real_data("vlts").join("expected.tsv")).unwrap();
    let mut lines = table.lines().map(|line| line.split('\t').map(str::to_owned));
    let header = lines.next().unwrap();
    lines.map(|cells| Row(header.clone().zip(cells).collect())).collect()
}

/// Auto, Hopcroft's and sortPR run on every system, and the others wherever they take seconds.
fn algorithms(row: &Row) -> Vec<Algorithm> {
    let mut algorithms = vec![Algorithm::Auto, Algorithm::Hopcroft, Algorithm::SortPr];
    if row.work("naivePR") < 200_000_000 {
        algorithms.extend([Algorithm::NaivePr, Algorithm::NaivePrCas, Algorithm::TransPr]);
    }
    if row.number("dfa_states") < 100 {
        algorithms.push(Algorithm::Trans);
    }
    algorithms
}

#[test]
#[ignore = "needs NERODE_DATA"]
fn every_system_has_the_papers_sizes_and_sort_pr_its_rounds() {
    let engine = Engine::new().unwrap();
    let mut checked = 0;
    for row in rows() {
        let name = &row.0["name"];
        let path = support::real_data("vlts").join(format!("{name}.aut"));
        if !path.exists() {
            continue;
        }
        let dfa = engine.determinise(nerode::formats::read(path).unwrap()).unwrap();
        let mut first = None;
        for algorithm in algorithms(&row) {
            let found =
                engine.minimise(&dfa, &MinimiseOptions::new().algorithm(algorithm)).unwrap();
            assert_eq!(
                [found.dfa_states, found.letters, found.minimal_states].map(|size| size as u64),
                ["dfa_states", "letters", "minimal_states"].map(|column| row.number(column)),
                "{algorithm} on {name}"
            );
            if algorithm == Algorithm::SortPr {
                assert_eq!(found.iterations, row.number("sortPR_iterations"), "{name}");
            }
            let first = first.get_or_insert_with(|| found.automaton.clone());
            assert!(found.automaton == *first, "{algorithm} on {name}");
        }
        checked += 1;
    }
    assert!(checked >= 11, "only {checked} systems were found");
}
