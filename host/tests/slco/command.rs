//! `explore`, and models as the input of other commands.

use std::fs;

use crate::object;
use crate::support::{Folder, fixture, real_data};

/// Checks a model of two equal memories of two bits, and then one that forgets to shift.
fn check_two_memories(model: &str) {
    let folder = Folder::new();
    let (finished, report) = folder.write("m.slco", model).report(&["explore", "m.slco"]);
    assert_eq!(finished.code, Some(0));
    assert_eq!([&report["states"], &report["transitions"], &report["deadlocks"]], [4, 8, 0]);

    folder.write("m.slco", model.replace("b1_1 := b0_1; b0_1 := false", "b0_1 := false"));
    let (finished, report) = folder.report(&["explore", "m.slco", "out.aut"]);
    assert_eq!(finished.code, Some(1));
    assert!(finished.stdout.contains("the forbidden state p.SM0.Error"), "{finished:?}");
    assert_eq!(report["forbidden_reached"], true);
    assert!(!folder.path("out.aut").exists());
    let trace = report["trace"].as_array().unwrap().iter().map(|label| label.as_str().unwrap());
    let replay: Vec<_> = ["accepts", "m.slco"].into_iter().chain(trace).collect();
    // Only the step into the forbidden state is silent.
    assert_eq!(replay[replay.len() - 2..], ["f", "tau"]);
    assert_eq!(replay.len() - 2, 3);
    folder.host(&replay).ok();
    folder.host(&["accepts", "m.slco", "--word", "report.json"]).ok();
}

#[test]
fn two_memories_agree_until_an_assignment_changes() {
    check_two_memories(&Folder::new().host(&["generate", "memory", "2", "--to", "slco"]).ok());
}

#[test]
#[ignore = "needs NERODE_DATA"]
fn the_papers_listing_runs_as_printed() {
    let paper = fs::read_to_string(real_data("../paper.tex")).unwrap();
    let listing = paper.split_once("[language=slco]").unwrap().1;
    check_two_memories(listing.split_once("\\end").unwrap().0);
}

#[test]
#[ignore = "needs NERODE_DATA"]
fn the_counts_of_beem_hold() {
    let (models, folder) = (real_data("slco"), Folder::new());
    let expected = fs::read_to_string(models.join("expected.tsv")).unwrap();
    for row in expected.lines().skip(1) {
        let [file, states, transitions] = row.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let path = models.join(file);
        let arguments = ["explore", path.to_str().unwrap(), "--max-states"];
        if file == "example_system_new.slco" {
            // Three bytes take every value together, so it has hundreds of millions of states.
            folder.host(&[&arguments[..], &["1000000"]].concat()).fails(3, &["so far"]);
            continue;
        }
        let (_, report) = folder.report(&arguments[..2]);
        for (key, count) in [("states", states), ("transitions", transitions)] {
            assert!(count == "-" || report[key] == count.parse::<u64>().unwrap(), "{file}: {key}");
        }
    }
}

#[test]
fn a_model_stands_for_its_state_space() {
    let (folder, mutex) = (Folder::new(), fixture("models/mutex.slco"));
    folder.host(&["explore", &mutex, "space.aut"]).ok();
    folder.host(&["equiv", &mutex, "space.aut"]).ok();
    let visible =
        "des (0,4,3)\n(0,\"enter0\",1)\n(0,\"enter1\",2)\n(1,\"leave0\",0)\n(2,\"leave1\",0)\n";
    assert_eq!(folder.host(&["minimise", "--hide", "tau", &mutex]).ok(), visible);
}

#[test]
fn a_trace_names_transitions_and_changes() {
    let finished = Folder::new().host(&["explore", &fixture("models/lossy-link.slco")]);
    assert_eq!(finished.code, Some(1));
    for phrase in ["receiver.Check.Gap is reached in 7 steps", "link = [Data(1)]", "(line 23)"] {
        assert!(finished.stdout.contains(phrase), "no {phrase} in {}", finished.stdout);
    }
}

#[test]
fn a_boolean_without_a_value_gets_a_warning() {
    let folder = Folder::new();
    let finished = folder.write("m.slco", object("Boolean b", &[""])).host(&["explore", "m.slco"]);
    finished.fails(0, &["warning: m.slco:1:", "\"b\" has no initial value, so it starts as true"]);
}

#[test]
fn a_limit_gives_the_count_so_far_and_no_verdict() {
    let folder = Folder::new();
    folder.host(&["generate", "memory", "40", "m.slco"]).ok();
    for limit in ["--max-memory=40M", "--max-states=100000"] {
        let finished = folder.host(&["explore", "m.slco", limit, "--report", "report.json"]);
        assert_eq!((finished.stdout.as_str(), folder.names().len()), ("", 1));
        finished.fails(3, &["states so far"]);
    }
}
