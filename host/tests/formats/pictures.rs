//! SVG pictures.

use nerode::ErrorKind;
use nerode::formats::Format;

use crate::round_trip::awkward_labels;
use crate::support::{Folder, fixture};
use crate::{Files, automaton};

/// Each tag of a picture, with the text after it.
fn tags(svg: &str) -> impl Iterator<Item = (&str, &str)> {
    svg.split('<').skip(1).map(|piece| piece.split_once('>').unwrap())
}

fn attribute(tag: &str, name: &str) -> f64 {
    let value = tag.split_once(&format!(" {name}=\"")).unwrap().1;
    value[..value.find('"').unwrap()].parse().unwrap()
}

#[test]
fn a_label_stays_text() {
    let files = Files::new();
    for label in awkward_labels() {
        let svg =
            files.write(&automaton(&[(0, &label, 1), (1, &label, 1)], &[1]), Format::Svg).unwrap();
        assert!(
            !svg.contains(|c: char| c.is_control() && c != '\n' || c == '\u{ffff}'),
            "{label:?}"
        );
        let mut texts = Vec::new();
        for (tag, text) in tags(&svg) {
            let name = tag.trim_start_matches('/').split(' ').next().unwrap();
            assert!(
                ["svg", "rect", "path", "circle", "g", "text", "title"].contains(&name),
                "{tag}"
            );
            assert!(text.split('&').skip(1).all(|entity| {
                ["amp;", "lt;", "gt;"].iter().any(|known| entity.starts_with(known))
            }));
            texts.push(text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"));
        }
        if !label.contains(|c: char| c.is_control() || ['\u{202e}', '\u{ffff}'].contains(&c)) {
            assert!(texts.contains(&label) || texts.contains(&format!("\"{label}\"")), "{label:?}");
        }
    }
}

#[test]
fn every_state_and_arrow_is_drawn_and_no_text_touches_another() {
    let files = Files::new();
    for seed in 0..100 {
        let automaton = oracle::random::any(seed, 14);
        let svg = files.write(&automaton, Format::Svg).unwrap();
        let states = 0..automaton.state_count() as u32;
        let rings = states.clone().map(|state| 1 + usize::from(automaton.is_accepting(state)));
        assert_eq!(svg.matches("<circle").count(), rings.sum::<usize>());
        let pairs = states.flat_map(|state| {
            automaton.transitions_from(state).map(move |(_, target)| (state, target))
        });
        let arrows = pairs.collect::<std::collections::HashSet<_>>().len()
            + automaton.initial_states().len();
        assert_eq!(svg.matches(" Z\"").count(), arrows);

        let root = tags(&svg).next().unwrap().0;
        let texts = tags(&svg).filter(|(tag, _)| tag.starts_with("text"));
        let boxes: Vec<_> = texts
            .map(|(tag, text)| {
                (attribute(tag, "x"), attribute(tag, "y"), 4.2 * text.chars().count() as f64)
            })
            .collect();
        for (index, &(x, y, half)) in boxes.iter().enumerate() {
            assert!(
                half < x
                    && x + half < attribute(root, "width")
                    && 14.0 < y
                    && y < attribute(root, "height")
            );
            let is_clear = |other: &(f64, f64, f64)| {
                (x - other.0).abs() > half + other.2 || (y - other.1).abs() > 14.0
            };
            assert!(boxes[..index].iter().all(is_clear), "seed {seed}");
        }
    }
}

#[test]
fn a_large_automaton_is_refused() {
    let error =
        Files::new().write(&oracle::random::complete_dfa(0, 201, 1), Format::Svg).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn the_picture_in_the_readme_is_what_the_program_draws() {
    let drawn = Folder::new().host(&["minimise", &fixture("vending.aut"), "--to", "svg"]).ok();
    let shown = std::fs::read_to_string(fixture("../docs/images/minimal.svg")).unwrap();
    assert!(drawn == shown, "run: host minimise fixtures/vending.aut docs/images/minimal.svg");
}
