//! `verify` must fail when the program is wrong. A script stands in for the program.

use std::time::Duration;

use nerode::{Automaton, Builder};

use super::cases::{Case, Input};
use super::judge::{self, Answer};
use super::minimise::Checker;
use super::setup::Setup;
use crate::bench::measure::shell;

const RIGHT: [u32; 6] = [0, 1, 2, 0, 1, 2];
const TOO_COARSE: [u32; 6] = [0, 1, 1, 0, 1, 1];
const TOO_FINE: [u32; 6] = [0, 1, 2, 3, 4, 5];

/// A ring of six states of which 0 and 3 accept, with each state put into its `class`.
fn ring(class: [u32; 6]) -> Automaton {
    let mut builder = Builder::new();
    for state in (0..6).filter(|&state| !class[..state].contains(&class[state])) {
        builder.transition(class[state], "a", class[(state + 1) % 6]);
    }
    builder.initial(0).accept(class[0]).accept(class[3]);
    builder.build().unwrap()
}

/// Commands that write what the program would, had it found this partition.
fn answer(class: [u32; 6]) -> String {
    let (quotient, mut aut) = (ring(class), Vec::new());
    nerode::Engine::new().unwrap().write_to(&quotient, &mut aut, &Default::default()).unwrap();
    let states = quotient.state_count();
    let report = serde_json::json!({
        "dfa_states": 6, "letters": 1, "iterations": 2,
        "minimal_states": states, "output": { "states": states },
    });
    let classes: String = (0..6).map(|state| format!("{state}\t{}\n", class[state])).collect();
    let aut = String::from_utf8(aut).unwrap();
    format!(
        "printf '{aut}' >out.aut; echo '{report}' >report.json; printf '{classes}' >classes.tsv"
    )
}

/// Checks the ring with a program that does `odd` if its arguments match `pattern`, and is right
/// otherwise. Gives the runs and what was left out, or the error.
fn verify(case: Case, pattern: &str, odd: &str) -> Result<(u64, Vec<String>), String> {
    let script = format!("case \"$*\" in {pattern}) {odd};; *) {};; esac", answer(RIGHT));
    let setups = [1, 2].map(|threads| {
        let script = script.clone();
        Setup::on_cpu(move || shell(&script), threads)
    });
    let folder = tempfile::tempdir().unwrap();
    let mut checker = Checker::new(&setups, folder.path().into());
    checker.check(&case).map_err(|error| format!("{error:#}"))?;
    Ok((checker.runs, checker.left_out))
}

fn case() -> Case {
    Case::new("the ring of seed 7", Input::Made(ring(TOO_FINE)))
}

#[track_caller]
fn fails(case: Case, pattern: &str, odd: &str, phrase: &str) {
    let said = verify(case, pattern, odd).unwrap_err();
    assert!(said.contains("seed 7") && said.contains(phrase), "{said}");
}

#[test]
fn the_right_partition_passes() {
    for (complete, all_states) in [(false, false), (true, false), (false, true), (true, true)] {
        let case = Case { complete, all_states, ..case() };
        assert_eq!(verify(case, "*", &answer(RIGHT)), Ok((14, Vec::new())));
    }
}

#[test]
fn a_wrong_partition_fails_though_all_algorithms_agree_on_it() {
    for (complete, all_states) in [(false, false), (true, false), (false, true)] {
        let case = || Case { complete, all_states, ..case() };
        fails(case(), "*", &answer(TOO_COARSE), "the languages differ");
        fails(case(), "*", &answer(TOO_FINE), "states 0 and 3 are equivalent");
    }
    let wrong_classes = format!("{}; sed -i.old '$s/2$/1/' classes.tsv", answer(RIGHT));
    fails(Case { all_states: true, ..case() }, "*", &wrong_classes, "5 differ, but were merged");
}

#[test]
fn one_algorithm_that_is_wrong_in_one_setup_is_named() {
    let (pattern, place) = ("*threads?2*sortPR*", "sortPR with --backend cpu --threads 2");
    let other_rounds = answer(RIGHT).replace("\"iterations\":2", "\"iterations\":3");
    for odd in [&answer(TOO_FINE), &other_rounds, "exit 0", "exit 3", "kill -ABRT $$"] {
        fails(case(), pattern, odd, place);
    }
}

#[test]
fn only_on_a_given_file_may_an_algorithm_reach_a_limit() {
    let given = || Case { time_limit: Some(Duration::from_secs(3)), ..case() };
    let refusal = "echo 'error: 1 GiB is free' >&2; exit 3";
    fails(case(), "*transPR*", refusal, "transPR with");
    for (odd, remark) in [(refusal, "1 GiB is free"), ("exec sleep 60", "it takes over 3 s")] {
        assert_eq!(verify(given(), "*transPR*", odd), Ok((12, vec![format!("transPR: {remark}")])));
    }
}

#[test]
fn a_sink_that_stands_for_no_input_state_is_one_class_more() {
    let mut input = Builder::new();
    input.initial(0).accept(0).label("a");
    let answer = Answer {
        aut: b"des (0,3,2)\n(0,a,1)\n(0,@accept,0)\n(1,a,1)\n".into(),
        classes: "0\t0\n".into(),
        dfa_states: 2,
        letters: 1,
        minimal_states: 2,
        output_states: 2,
    };
    let input = input.build().unwrap();
    let check =
        |complete| judge::check(&Case { complete, all_states: true, ..case() }, &input, &answer);
    check(true).unwrap();
    assert_eq!(check(false).unwrap_err().to_string(), "1 classes became 2 states");
}
