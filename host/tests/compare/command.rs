//! `equiv` and `include` as users run them.

use std::fmt::Write;

use serde_json::json;

use super::support::Folder;

const COMMANDS: [&[&str]; 3] = [&["equiv"], &["equiv", "--algo", "product"], &["include"]];

/// An .aut file of a transition system, unless it has `@accept` marks.
fn aut<L: AsRef<str>>(transitions: impl IntoIterator<Item = (u32, L, u32)>) -> String {
    let (mut body, mut count, mut states) = (String::new(), 0, 1);
    for (source, label, target) in transitions {
        writeln!(body, "({source},\"{}\",{target})", label.as_ref()).unwrap();
        (count, states) = (count + 1, states.max(source + 1).max(target + 1));
    }
    format!("des (0,{count},{states})\n{body}")
}

/// The automaton of one word.
fn only(word: &[&str]) -> String {
    let end = word.len() as u32;
    let chain = (0..).zip(word).map(|(state, &label)| (state, label, state + 1));
    aut(chain.chain([(end, "@accept", end)]))
}

fn nothing() -> String {
    aut([(1, "@accept", 1)])
}

/// Checks that `witness` shows `bigger` to have more words, under every command and in either
/// order, and that the printed line replays in a shell.
#[track_caller]
fn check_witness(bigger: &str, other: &str, witness: &[&str]) {
    let folder = Folder::new();
    folder.write("yes.aut", bigger).write("no.aut", other);
    let forward = COMMANDS.map(|command| (command, ["yes.aut", "no.aut"], "first"));
    let backward = COMMANDS[..2].iter().map(|&command| (command, ["no.aut", "yes.aut"], "second"));
    for (command, files, side) in forward.into_iter().chain(backward) {
        let (finished, report) = folder.report(&[command, &files].concat());
        assert_eq!(finished.code, Some(1), "{finished:?}");
        assert_eq!(
            [&report["holds"], &report["witness"], &report["accepted_by"]],
            [&json!(false), &json!(witness), &json!(side)]
        );
        let [verdict, word] = finished.stdout.lines().collect::<Vec<_>>()[..] else {
            panic!("expected two lines: {finished:?}");
        };
        assert!(verdict.contains("yes.aut accepts and no.aut rejects"), "{verdict}");
        assert!(!word.contains(|c: char| c.is_control() || c == '\u{202e}'), "{word:?}");
        for (file, code) in [("yes.aut", 0), ("no.aut", 1)] {
            folder.write("replay", format!("\"$HOST\" accepts {file} {word}\n"));
            assert_eq!(folder.shell("bash replay").code, Some(code), "{file} {word}");
        }
    }
}

#[test]
fn the_empty_word_can_be_the_witness() {
    check_witness(&only(&[]), &only(&["a"]), &[]);
}

#[test]
fn the_last_letter_of_a_witness_matters() {
    let both = aut([(0, "a", 1), (1, "a", 2), (1, "b", 2), (2, "@accept", 2)]);
    check_witness(&both, &only(&["a", "a"]), &["a", "b"]);
}

#[test]
fn a_letter_may_be_known_to_one_side_only() {
    check_witness(&aut([(0, "b", 0), (0, "a", 0)]), &aut([(0, "b", 0)]), &["a"]);
}

#[test]
fn the_empty_language_may_be_on_either_side() {
    check_witness(&only(&["a", "b"]), &nothing(), &["a", "b"]);
    let folder = Folder::new();
    folder.write("none.aut", nothing()).write("word.aut", only(&["a"]));
    folder.write("dead.aut", aut([(0, "z", 0), (1, "@accept", 1)]));
    assert_eq!(folder.host(&["include", "none.aut", "word.aut"]).ok(), "included\n");
    assert_eq!(folder.host(&["equiv", "none.aut", "dead.aut"]).ok(), "equivalent\n");
}

#[test]
fn any_label_can_be_pasted_into_a_shell() {
    let printable = ["send(1, 2)", "G !TRUE", "it's", "say \"hi\"", "$HOME", "*", "~", "a\\b", "#"];
    let flags = ["-", "--", "--help", "-q"];
    let hidden = ["a\tb", "\u{1b}[31m'\\7", "\u{202e}x", "\u{a0}", "é", "हिन्दी", " ", ""];
    for word in [&printable[..], &flags, &hidden] {
        check_witness(&only(word), &nothing(), word);
    }
}

#[test]
fn the_output_reads_well() {
    let folder = Folder::new();
    folder.write("x.aut", only(&["coin", "tea, hot", "\u{200b}"])).write("y.aut", nothing());
    let expected = "not included: standard input accepts and y.aut rejects this word of 3 letters:\n\
                    coin 'tea, hot' $'\\342\\200\\213'\n";
    let finished = folder.shell("$HOST include --quiet - y.aut < x.aut");
    assert_eq!((&*finished.stdout, &*finished.stderr), (expected, ""));
}

#[test]
fn inputs_may_differ_in_format_and_hide_labels() {
    let folder = Folder::new();
    folder.write("x.aut", aut([(0, "tau", 1), (1, "a", 0)]));
    folder.write("y.att", "0\t0\ta\n0\n");
    for command in COMMANDS {
        assert_eq!(folder.host(&[command, &["x.aut", "y.att"]].concat()).code, Some(1));
        let (_, report) = folder.report(&[command, &["x.aut", "y.att", "--hide", "tau"]].concat());
        assert_eq!((&report["holds"], report.get("witness")), (&json!(true), None));
        assert!(report["pairs"].as_u64() > Some(0));
        for phase in ["read", "determinise", "compare"] {
            assert!(report["time_ms"][phase].is_number(), "{report}");
        }
    }
}

#[test]
fn bad_usage_and_input_are_not_verdicts() {
    let folder = Folder::new();
    folder.write("x.aut", nothing());
    folder.host(&["equiv", "-", "-"]).fails(2, &["standard input"]);
    folder.host(&["include", "x.aut", "missing.aut"]).fails(2, &["missing.aut"]);
    folder.host(&["equiv", "--algo", "fast", "x.aut", "x.aut"]).fails(2, &["union-find"]);
}

#[test]
fn a_product_of_a_trillion_pairs_stops_at_the_memory_limit() {
    let folder = Folder::new();
    for (name, length) in [("x.aut", 1_000_003), ("y.aut", 999_983)] {
        folder.write(name, aut((0..length).map(|state| (state, "a", (state + 1) % length))));
    }
    let run =
        |algo| folder.host(&["equiv", "x.aut", "y.aut", "--max-memory", "160M", "--algo", algo]);
    assert_eq!(run("union-find").ok(), "equivalent\n");
    run("product").fails(3, &["the table of pairs needs", "try --algo union-find"]);
}
