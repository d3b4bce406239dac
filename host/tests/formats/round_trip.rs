//! Any automaton survives every format, or the writer refuses and names the label.

use nerode::formats::{Format, ReadOptions};
use nerode::{Automaton, Builder, ErrorKind};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::{Files, assert_contains, assert_language, automaton};

pub const FORMATS: [Format; 7] =
    [Format::Aut, Format::Att, Format::Mata, Format::Vtf, Format::Timbuk, Format::Ba, Format::Dot];

pub fn awkward_labels() -> Vec<String> {
    let short = [
        "a",
        "b",
        "x",
        "q0",
        "0",
        "1",
        "00",
        "-1",
        "1.5",
        "",
        " ",
        " a",
        "a ",
        "a b",
        "\t",
        "\n",
        "\r",
        "\0",
        "\"",
        "\"a\"",
        "'",
        ",",
        "a,b",
        "a, b",
        "\\",
        "a\\",
        "\\n",
        "\\\"",
        "\\true",
        "->",
        "a->b",
        "--",
        "<b>",
        "</text>",
        "&",
        "&amp;",
        "&#65;",
        "]]>",
        "@accept",
        "@NFA",
        "@0@",
        "<eps>",
        "ε",
        "eps",
        "@_SPACE_@",
        "@P.x@",
        "#",
        "# a",
        "%",
        "%Final",
        "(",
        ")",
        "()",
        "(*",
        "*)",
        "*",
        "f(x, y)",
        "[",
        "]",
        "[0]",
        "{",
        "}",
        "|",
        "!",
        "!a1",
        "a1&a2",
        ":",
        "a:1",
        ";",
        "/*",
        "//",
        "start",
        "__start0",
        "Transitions",
        "States",
        "Final",
        "Infinity",
        "des",
        "привет",
        "日本語",
        "שלום",
        "🙂",
        "e\u{301}",
        "\u{a0}",
        "\u{feff}",
        "\u{2028}",
        "\u{85}",
        "\u{202e}",
        "\u{ffff}",
        "\x1a",
        "\x1b[31m",
        "\x0c",
    ];
    let long = ["x".repeat(5000), "🙂".repeat(5000), "\\\"".repeat(2500)];
    short.into_iter().map(String::from).chain(long).collect()
}

/// Whether `automaton` was written.
fn survives(files: &Files, automaton: &Automaton, format: Format) -> bool {
    let text = match files.write(automaton, format) {
        Ok(text) => text,
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Usage, "{error}");
            // Control characters are shown escaped, and a long label is cut short.
            let shown = |label: &str| {
                label.chars().take(20).take_while(char::is_ascii_graphic).collect::<String>()
            };
            let message = error.to_string();
            assert!(
                automaton.labels().any(|label| message.contains(&format!("\"{}", shown(label)))),
                "{message}"
            );
            return false;
        }
    };
    let case = format!("{format}:\n{text}");
    assert_language(
        files.engine.read_from(text.as_bytes(), &ReadOptions::new().format(format)),
        automaton,
        &case,
    );
    assert_language(files.read(&text), automaton, &case);
    true
}

#[test]
fn each_awkward_label_survives_or_is_named() {
    let files = Files::new();
    for label in awkward_labels() {
        let automaton = automaton(&[(0, &label, 1)], &[1]);
        let held: Vec<_> =
            FORMATS.into_iter().filter(|&format| survives(&files, &automaton, format)).collect();
        // Refusing everything would be safe too, so the formats that can quote must do so.
        if !label.is_empty() && !label.contains(['\n', '\r', '\0']) {
            assert!(
                [Format::Mata, Format::Vtf, Format::Dot].iter().all(|format| held.contains(format)),
                "{label:?}"
            );
        }
        if label.len() > 100 || ["a", "x", "q0", "<b>", "привет", "日本語"].contains(&&*label)
        {
            assert_eq!(held, FORMATS, "{label:?}");
        }
    }
}

fn any_automaton() -> impl Strategy<Value = Automaton> {
    let label =
        prop::collection::vec(select(awkward_labels()), 1..3).prop_map(|parts| parts.concat());
    let state = || 0..6u32;
    let transition = (state(), prop::option::weighted(0.85, 0..3usize), state());
    let states = |count| prop::collection::vec(state(), count);
    (
        [label.clone(), label.clone(), label],
        prop::collection::vec(transition, 0..10),
        states(1..3),
        states(0..4),
    )
        .prop_map(|(labels, transitions, initial, accepting)| {
            let mut builder = Builder::new();
            for (source, letter, target) in transitions {
                match letter {
                    Some(letter) => builder.transition(source, &labels[letter], target),
                    None => builder.empty_move(source, target),
                };
            }
            initial.into_iter().for_each(|state| _ = builder.initial(state));
            accepting.into_iter().for_each(|state| _ = builder.accept(state));
            builder.build().unwrap()
        })
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_automaton_with_awkward_labels_survives_or_is_refused(automaton in any_automaton()) {
        let files = Files::new();
        FORMATS.into_iter().for_each(|format| _ = survives(&files, &automaton, format));
    }
}

#[test]
fn with_plain_labels_every_shape_of_automaton_is_written() {
    let files = Files::new();
    for seed in 0..150 {
        let automaton = oracle::random::any(seed, 12);
        for format in FORMATS {
            assert!(survives(&files, &automaton, format), "seed {seed}, {format}");
        }
        for format in [Format::Mata, Format::Vtf] {
            assert_eq!(
                files.read(files.write(&automaton, format).unwrap()).unwrap(),
                automaton,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn states_keep_their_numbers_through_a_file_of_many_blocks() {
    let files = Files::new();
    let large = oracle::random::complete_dfa(2, 30_000, 2);
    for format in FORMATS {
        assert!(files.read(files.write(&large, format).unwrap()).unwrap() == large, "{format}");
    }
}

#[test]
fn empty_moves_that_would_square_the_automaton_are_refused() {
    let mut builder = Builder::new();
    (0..20_000).for_each(|state| _ = builder.initial(0).empty_move(state, state + 1));
    let error = Files::new().write(&builder.build().unwrap(), Format::Aut).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_contains(error, "determinise");
}
