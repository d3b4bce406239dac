//! How the program chooses formats, and what it shows on a terminal.

use crate::support::{Folder, fixture};

#[test]
fn the_output_format_is_that_of_the_flag_or_the_extension_or_the_input() {
    let folder = Folder::new();
    let input = fixture("formats/drinks.tmb");
    let written = |args: &[&str]| {
        folder.host(&[&["convert", &input], args].concat()).ok();
        folder.read(args[0])
    };
    assert!(written(&["out.dot", "--to", "vtf"]).starts_with("@NFA\n"));
    assert!(written(&["out.GV"]).starts_with("digraph"));
    assert!(written(&["out.txt"]).starts_with("Ops "));
    assert_eq!(folder.shell("$HOST convert - < out.txt").ok(), folder.read("out.txt"));
}

#[test]
fn convert_reports_the_size_of_its_result() {
    let (_, report) = Folder::new().report(&["convert", &fixture("formats/drinks.aut"), "out.ba"]);
    assert_eq!(report["output"], serde_json::json!({ "states": 3, "transitions": 4 }));
    assert!(report["time_ms"]["read"].is_number() && report["time_ms"]["write"].is_number());
}

#[test]
fn a_label_stays_text_in_the_report() {
    let folder = Folder::new();
    let label = "\"}, \\ <b>\x1b[31m привет";
    folder.write("x.aut", format!("des (0,1,2)\n(0,\"{label}\",1)\n")).write("y.att", "0\n");
    let (finished, report) = folder.report(&["equiv", "x.aut", "y.att"]);
    assert_eq!(report["witness"], serde_json::json!([label]));
    assert!(!(finished.stdout + &finished.stderr).contains('\x1b'));
}

/// Runs the program with util-linux's `script`, which gives it a terminal.
#[cfg(target_os = "linux")]
fn on_terminal(folder: &Folder, arguments: &str) -> String {
    folder.shell(&format!("script -qec \"$HOST --quiet {arguments}\" /dev/null")).ok()
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_is_neither_flooded_nor_commanded() {
    let folder = Folder::new();
    folder.write("small.att", "0 1 \x1b[2Jgone\n1\n");
    assert_eq!(
        on_terminal(&folder, "convert small.att --three-columns"),
        "0\t1\t\\u{1b}[2Jgone\r\n1\r\n"
    );

    let chain: String = (0..5000).map(|state| format!("{state} {} a\n", state + 1)).collect();
    folder
        .write("large.att", &chain)
        .write("wide.att", format!("0 1 {}\n1\n", "a".repeat(1 << 20)));
    for arguments in ["convert large.att", "convert large.att /dev/stdout", "convert wide.att -"] {
        let shown = on_terminal(&folder, arguments);
        assert!(shown.len() < 300 && shown.contains("too much for a terminal"), "{arguments}");
    }
    assert_eq!(folder.host(&["convert", "large.att"]).ok().lines().count(), 5000);
}
