//! The .aut reader and writer.

mod support;

use nerode::formats::{ReadOptions, WriteOptions};
use nerode::{Automaton, Builder, Engine};
use support::Folder;

/// What `host convert` makes of a text, and what it says.
fn converted(text: &str, flags: &[&str]) -> support::Finished {
    Folder::new().write("in.aut", text).host(&[&["convert", "in.aut"], flags].concat())
}

#[test]
fn every_spelling_of_a_line_means_the_same() {
    let spelled = "\n DES ( 1 ,\t5, 3 ) \n(1,a,2)\n\n\t( 1 , \"a\" , 2 ) \n(2, f(x, y), 0)\n\
                   (2,\"say \"hi\", twice\",0)\n(0, @accept, 0)";
    let clean = "des (1,4,3)\n(0,\"@accept\",0)\n(1,\"a\",2)\n(2,\"f(x, y)\",0)\n\
                 (2,\"say \"hi\", twice\",0)\n";
    assert_eq!(converted(spelled, &[]).ok(), clean);
}

#[test]
fn marks_are_left_out_when_all_states_accept() {
    let marked = "des (0,3,2)\n(0,a,1)\n(0,@accept,0)\n(1,@accept,1)\n";
    assert_eq!(converted(marked, &[]).ok(), "des (0,1,2)\n(0,\"a\",1)\n");
}

#[test]
fn the_empty_language_has_one_marked_unreachable_state() {
    let folder = Folder::new();
    folder.write("in.aut", "des (0,2,3)\n(0,a,1)\n(2,@accept,2)\n");
    folder.host(&["minimise", "in.aut", "in.aut"]).ok();
    assert_eq!(folder.read("in.aut"), "des (0,1,2)\n(1,\"@accept\",1)\n");
    assert_eq!(folder.host(&["accepts", "in.aut"]).code, Some(1));
}

/// Some megabytes of lines in many spellings, and the automaton that they mean.
fn large_file(seed: u64, last_label: &str) -> (String, Automaton) {
    const LINES: u32 = 90_000;
    let (mut random, mut builder) = (fastrand::Rng::with_seed(seed), Builder::new());
    let (states, labels) = (random.u32(1..LINES), [3, 40, 30_000][seed as usize % 3]);
    let mut text = format!("des (0,{},{states})\n", LINES + 2);
    for line in 0..LINES {
        let source = if seed.is_multiple_of(2) {
            line * states.min(40_000) / LINES
        } else {
            random.u32(..states)
        };
        let (target, number) = (random.u32(..states), random.usize(..labels));
        let label = format!("{}{number}", &"a label, (that) may be 1 long"[..number % 29]);
        text += &match random.u32(..2000) {
            0..200 => {
                builder.accept(source);
                text += &format!("({source},\"@accept\",{source})\n");
                continue;
            }
            200 => format!("\n ( {source} ,\"{label}\",{target} ) \n"),
            201..210 => format!("({source:09},\"{label}\",{target:010})\n"),
            210..700 => format!("({source}, \"{label}\", {target})\n"),
            _ => format!("({source},\"{label}\",{target})\n"),
        };
        builder.transition(source, &label, target);
        if line == LINES * 2 / 3 {
            text += &format!("(0,{last_label},{})\n(0,@accept,0)\n", states - 1);
            builder.initial(0).accept(0).transition(0, last_label, states - 1);
        }
    }
    (text, builder.build().unwrap())
}

#[test]
fn a_large_file_means_the_same_however_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let (path, engine) =
        (folder.path().join("in.aut"), Engine::builder().threads(3).build().unwrap());
    for seed in 0..6 {
        let long = "x".repeat(400_000);
        let (text, expected) = large_file(seed, if seed < 4 { "café" } else { &long });
        let forms = [
            text.clone().into_bytes(),
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.trim_end().replace('\n', "\r").into_bytes(),
            text.chars().map(|character| character as u8).collect(),
        ];
        for (form, bytes) in forms.into_iter().enumerate() {
            std::fs::write(&path, bytes).unwrap();
            let read = engine.read(&path, &ReadOptions::new()).unwrap();
            assert!(read == expected, "seed {seed}, form {form}");
        }
    }
}

#[test]
fn bad_bytes_far_into_a_file_are_named_by_their_line() {
    let good = "(10,\"a\",11)\r\n".repeat(60_000).into_bytes();
    let cases: [(&[u8], &[u8], &str); 3] = [
        (b"a", b"a\0", "NUL"),
        ("é".as_bytes(), b"\xe9", "not valid UTF-8"),
        (b"\xe9", "é".as_bytes(), "this line is UTF-8"),
    ];
    for (earlier, later, cause) in cases {
        let lines = |label: &[u8]| [&good[..], b"(0,", label, b",1)\n"].concat();
        let text = [&b"des (0,180002,12)\n"[..], &lines(earlier), &lines(later), &good].concat();
        let finished = Folder::new().write("in.aut", text).host(&["info", "-q", "in.aut"]);
        finished.fails(2, &["in.aut:120003: ", cause]);
    }
}

#[test]
fn a_malformed_line_is_named_with_its_cause() {
    let faults = [
        ("(x7,a,1)", "expected a state number, found \"x7\""),
        ("(0,a,-1)", "expected a state number, found \"-1\""),
        ("(0,a,1", "expected \")\""),
        ("(0,1)", "a source, a label and a target"),
        ("(0, ,1)", "the label is missing"),
        ("(0,\"a,1)", "does not end with one"),
        ("0 1 a", "expected a transition"),
        ("(0,a,4294967296)", "above the limit of 4,294,967,295"),
        ("(0,a,0 1/2 1)", "probabilistic"),
        ("des (0,1,1)", "a second header"),
    ];
    // Far enough in to lie in a later block, with the fast path on both sides.
    let good = "(10, \"a\", 11)\n".repeat(50_000);
    for (line, cause) in faults {
        let text = format!("des (0,100001,12)\n{good}{line}\n{good}(bad");
        converted(&text, &[]).fails(2, &["error: in.aut:50002: ", cause]);
    }
    converted("\n\ndes 0 1 1\n", &["--from", "aut"]).fails(2, &["in.aut:3: expected a header"]);
}

#[test]
fn a_file_shorter_than_its_header_is_refused_unless_lenient() {
    let short = "des (0,3,2)\n(0,a,1)\n";
    converted(short, &[]).fails(2, &["3 transitions", "cut short", "--lenient"]);
    assert_eq!(converted(short, &["--lenient"]).ok(), "des (0,1,2)\n(0,\"a\",1)\n");
}

#[test]
fn a_header_that_understates_gives_a_warning() {
    let finished = converted("des (0,1,1)\n(0,a,1)\n(1,b,2)\n", &[]);
    assert_eq!(finished.stderr.matches("warning: in.aut: the header says 1 ").count(), 2);
    assert_eq!(finished.ok(), "des (0,2,3)\n(0,\"a\",1)\n(1,\"b\",2)\n");
}

#[test]
fn few_huge_state_numbers_keep_their_names_in_the_classes() {
    let folder = Folder::new();
    folder.write("in.aut", "des (7,3,4294967296)\n(7,a,4294967295)\n(7,b,90000)\n(5,a,7)\n");
    folder.host(&["minimise", "in.aut", "--classes", "classes.tsv", "--max-memory", "10M"]).ok();
    assert_eq!(folder.read("classes.tsv"), "5\t-\n7\t0\n90000\t1\n4294967295\t1\n");
}

/// A file of many blocks, in no order and in mixed spellings, and the automaton that it holds.
fn shuffled_file(seed: u64) -> (String, Automaton) {
    let (mut random, mut builder) = (fastrand::Rng::with_seed(seed), Builder::new());
    let (states, lines) = (30_000, 90_000);
    let mut text = format!("des (0, {0}, {states})\n({1},@accept,{1})\n", lines + 1, states - 1);
    builder.initial(0).accept(states - 1);
    for _ in 0..lines {
        let (source, target) = (random.u32(..states), random.u32(..states));
        let label = format!("{}é,{}", "x".repeat(random.usize(..24)), random.u8(..));
        builder.transition(source, &label, target);
        text += &match random.u8(..4) {
            0 => format!("({source},\"{label}\",{target})\n"),
            1 => format!("({source}, \"{label}\", {target})\n"),
            2 => format!("({source:09},{label},{target:08})\n"),
            _ => format!(" ( {source} ,  {label} , {target} )\n"),
        };
    }
    (text, builder.build().unwrap())
}

#[test]
fn a_large_file_in_any_order_survives_reading_and_writing() {
    for threads in [1, 2, 5] {
        let engine = Engine::builder().threads(threads).build().unwrap();
        let (text, expected) = shuffled_file(threads as u64);
        assert!(engine.read_from(text.as_bytes(), &ReadOptions::new()).unwrap() == expected);
        let mut written = Vec::new();
        engine.write_to(&expected, &mut written, &WriteOptions::new()).unwrap();
        assert!(engine.read_from(&written[..], &ReadOptions::new()).unwrap() == expected);
    }
}
