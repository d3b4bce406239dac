//! Third-party automata.

use std::fs;

use nerode::Automaton;
use oracle::compare::Parts;

use super::support::{Folder, real_data};
use super::{ALGORITHMS, engine};

#[test]
#[ignore = "needs NERODE_DATA"]
fn published_verdicts_hold_both_ways() {
    let data = real_data("automata");
    let table = fs::read_to_string(data.join("verdicts.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    let folder = Folder::new();
    for row in rows {
        let [x, y] = [row[0], row[1]].map(|name| data.join(name).display().to_string());
        let [x_in_y, y_in_x] = [row[2], row[3]].map(|verdict| verdict == "true");
        let questions = [
            (&["include"][..], [&*x, &*y], x_in_y),
            (&["include"], [&*y, &*x], y_in_x),
            (&["equiv"], [&*x, &*y], x_in_y && y_in_x),
            (&["equiv", "--algo", "product"], [&*y, &*x], x_in_y && y_in_x),
        ];
        for (command, files, holds) in questions {
            let (_, report) = folder.report(&[command, &files].concat());
            assert_eq!(report["holds"], holds, "{command:?} {files:?}");
            let Some(word) = report["witness"].as_array() else { continue };
            let word: Vec<_> = word.iter().map(|label| label.as_str().unwrap()).collect();
            for (file, side) in files.into_iter().zip(["first", "second"]) {
                let code = folder.host(&[&["accepts", file, "--"], &word[..]].concat()).code;
                assert_eq!(code, Some(i32::from(report["accepted_by"] != side)), "{file} {word:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs NERODE_DATA"]
fn a_vlts_system_equals_its_minimal_form_until_that_loses_a_transition() {
    let engine = engine(2);
    let files = fs::read_dir(real_data("vlts")).unwrap().map(|entry| entry.unwrap().path());
    let systems: Vec<_> = files.filter(|path| path.extension() == Some("aut".as_ref())).collect();
    assert!(!systems.is_empty());
    for path in systems {
        let system: Automaton = nerode::formats::read(&path).unwrap();
        let minimal = nerode::minimise(&system).unwrap();
        let mut parts = Parts::of(&minimal);
        let (_, lost, _) = parts.transitions.remove(parts.transitions.len() * 2 / 3);
        let damaged = parts.build();
        for algorithm in ALGORITHMS {
            assert!(engine.equivalent(&system, &minimal, algorithm).unwrap().holds(), "{path:?}");
            let verdict = engine.equivalent(&system, &damaged, algorithm).unwrap();
            let word = verdict.witness().unwrap().labels();
            assert_eq!(word.clone().last(), lost.as_deref(), "{path:?}");
            assert!(system.accepts(word.clone()) && !damaged.accepts(word), "{path:?}");
        }
    }
}
