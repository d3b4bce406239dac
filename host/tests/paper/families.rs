//! The families, against the paper's figures and inductive definitions.

use std::collections::HashSet;

use nerode::families::Family;
use nerode::{Automaton, Engine, ErrorKind};

use crate::support::Folder;

fn member(family: Family) -> Automaton {
    let dfa = family.generate().unwrap();
    assert!(dfa.is_complete() && dfa.initial_states() == [0], "{family}");
    dfa
}

fn states(dfa: &Automaton) -> std::ops::Range<u32> {
    0..dfa.state_count() as u32
}

fn step(dfa: &Automaton, state: u32, label: &str) -> u32 {
    dfa.transitions_from(state).find(|(held, _)| *held == Some(label)).unwrap().1
}

/// Where a letter leads from each state.
fn column(dfa: &Automaton, label: &str) -> Vec<u32> {
    states(dfa).map(|state| step(dfa, state, label)).collect()
}

fn acceptance(dfa: &Automaton) -> String {
    states(dfa).map(|state| if dfa.is_accepting(state) { '1' } else { '0' }).collect()
}

/// The pairs of states that words reach in two automata with one alphabet.
fn product_size(first: &Automaton, second: &Automaton) -> usize {
    let (mut seen, mut pending) = (HashSet::new(), vec![(0, 0)]);
    while let Some((left, right)) = pending.pop() {
        if seen.insert((left, right)) {
            let pair = |label| (step(first, left, label), step(second, right, label));
            pending.extend(first.labels().map(pair));
        }
    }
    seen.len()
}

#[test]
fn fibonacci_rings_spell_the_fibonacci_words() {
    let (mut word, mut next) = ("1".to_owned(), "0".to_owned());
    for n in 0..=26 {
        let ring = member(Family::Fibonacci(n));
        assert!(acceptance(&ring) == word, "number {n}");
        assert!(column(&ring, "a").into_iter().eq((1..word.len() as u32).chain([0])));
        (word, next) = (next.clone(), next + &word);
    }
    assert_eq!(acceptance(&member(Family::Fibonacci(5))), "01001010");
}

#[test]
fn bit_splitter_3_is_the_papers_figure() {
    let dfa = member(Family::BitSplitter(3));
    assert!(dfa.labels().eq(["a1", "a2"]));
    assert_eq!(column(&dfa, "a1"), [0, 2, 2, 0, 4, 6, 6, 4]);
    assert_eq!(column(&dfa, "a2"), [0, 1, 4, 4, 4, 5, 0, 0]);
    assert_eq!(acceptance(&dfa), "00001111");
}

#[test]
fn a_bit_splitter_is_two_copies_of_the_last_and_a_new_letter() {
    assert_eq!(member(Family::BitSplitter(1)).labels().len(), 0);
    for n in 1..=13 {
        let (small, large) = (member(Family::BitSplitter(n)), member(Family::BitSplitter(n + 1)));
        let half = small.state_count() as u32;
        assert_eq!((large.state_count(), large.labels().len()), (2 << n, n as usize));
        for state in states(&large) {
            let (copy, rest) = (state / half, state % half);
            for label in small.labels() {
                assert_eq!(step(&large, state, label), copy * half + step(&small, rest, label));
            }
            let expected = if rest >= half / 2 { (1 - copy) * half } else { state };
            assert_eq!(step(&large, state, &format!("a{n}")), expected);
            assert_eq!(large.is_accepting(state), copy == 1);
        }
    }
}

#[test]
fn extended_bit_splitter_3_is_the_papers_figure() {
    let dfa = member(Family::ExtendedBitSplitter(3));
    let (before, inside) = ([0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 10, 11, 12, 13, 14, 15]);
    assert!(dfa.labels().eq(["a1", "a2", "b0", "b1", "b2", "r"]));
    assert_eq!(column(&dfa, "a1"), [before, [8, 10, 10, 8, 12, 14, 14, 12]].concat());
    assert_eq!(column(&dfa, "a2"), [before, [8, 9, 12, 12, 12, 13, 8, 8]].concat());
    assert_eq!(column(&dfa, "b0"), [[1, 1, 3, 3, 5, 5, 7, 7], inside].concat());
    assert_eq!(column(&dfa, "b1"), [[2, 3, 2, 3, 6, 7, 6, 7], inside].concat());
    assert_eq!(column(&dfa, "b2"), [[4, 5, 6, 7, 4, 5, 6, 7], inside].concat());
    assert_eq!(column(&dfa, "r"), [inside, inside].concat());
    assert_eq!(acceptance(&dfa), "0000000000001111");
}

#[test]
fn cycle_5_is_the_papers_figure_and_larger_ones_gain_letters() {
    let dfa = member(Family::Cycle(5));
    assert_eq!(column(&dfa, "a0"), [1, 2, 3, 4, 5, 6, 7, 0]);
    assert_eq!(column(&dfa, "a1"), [5, 6, 7, 0, 1, 2, 3, 4]);
    assert_eq!(acceptance(&dfa), "00000100");
    // The logarithms of 233 and 377 round to 2 and 3.
    let letters = [2, 12, 13].map(|n| member(Family::Cycle(n)).labels().len());
    assert_eq!(letters, [2, 3, 4]);
    assert_eq!(step(&member(Family::Cycle(13)), 100, "a3"), 401 - 377);
}

#[test]
fn memories_of_3_letters_are_the_papers_figure() {
    let (perfect, forgetful) = (member(Family::Memory(3)), member(Family::ForgetfulMemory(3)));
    assert_eq!(column(&perfect, "f"), [0, 2, 4, 6, 0, 2, 4, 6]);
    assert_eq!(column(&perfect, "t"), [1, 3, 5, 7, 1, 3, 5, 7]);
    assert_eq!(column(&forgetful, "f"), [0, 2, 4, 6, 0, 0, 4, 6]);
    assert_eq!(column(&forgetful, "t"), [1, 3, 5, 7, 1, 1, 5, 7]);
    assert_eq!([acceptance(&perfect), acceptance(&forgetful)], ["00001111"; 2]);
}

#[test]
fn products_have_the_sizes_in_the_papers_tables() {
    for (n, pairs) in [(5, 88), (8, 1_088), (12, 25_600)] {
        let (forgetful, perfect) = (member(Family::ForgetfulMemory(n)), member(Family::Memory(n)));
        assert_eq!(product_size(&forgetful, &perfect), pairs);
    }
    let extended = member(Family::ExtendedBitSplitter(11));
    assert_eq!(product_size(&extended, &extended), 4_096);
    assert_eq!(member(Family::Cycle(30)).state_count(), 1_346_269);
}

#[test]
fn a_seed_gives_one_automaton_on_any_number_of_threads() {
    let random = |seed, threads| {
        let engine = Engine::builder().threads(threads).build().unwrap();
        engine.generate(Family::Random { states: 100_000, letters: 3, seed }).unwrap()
    };
    let dfa = random(7, 1);
    assert!(dfa == random(7, 3) && dfa != random(8, 1));
    // Uniform choices accept in half of the states, and hit 1 - 1/e of them on each letter.
    assert!(acceptance(&dfa).matches('1').count().abs_diff(50_000) < 1_000);
    for label in ["a0", "a1", "a2"] {
        let hit: HashSet<_> = column(&dfa, label).into_iter().collect();
        assert!(hit.len().abs_diff(63_212) < 1_000);
    }
    assert_ne!(column(&dfa, "a0"), column(&dfa, "a1"));
}

#[test]
fn numbers_outside_a_family_are_refused() {
    use Family::*;
    let no_states = Random { states: 0, letters: 2, seed: 0 };
    let too_small = [BitSplitter(0), ExtendedBitSplitter(0), Cycle(1), Memory(0), no_states];
    for family in too_small.into_iter().chain([ForgetfulMemory(1)]) {
        assert_eq!(family.generate().unwrap_err().kind(), ErrorKind::Usage, "{family}");
    }
    let engine = Engine::builder().max_memory(1 << 30).build().unwrap();
    let wide = Random { states: 1, letters: u32::MAX, seed: 0 };
    let too_large = [Fibonacci(47), Cycle(u32::MAX), Memory(32), ExtendedBitSplitter(u32::MAX)];
    for family in too_large.into_iter().chain([BitSplitter(25), wide]) {
        assert_eq!(engine.generate(family).unwrap_err().kind(), ErrorKind::Limit, "{family}");
    }
}

#[test]
fn the_command_writes_each_family() {
    use Family::*;
    let folder = Folder::new();
    let rings = [Fibonacci(7), Cycle(14), Random { states: 50, letters: 2, seed: 0 }];
    let bits = [BitSplitter(11), ExtendedBitSplitter(3), Memory(4), ForgetfulMemory(4)];
    for family in rings.into_iter().chain(bits) {
        folder.shell(&format!("$HOST generate {family} out.aut")).ok();
        assert!(nerode::formats::read(folder.path("out.aut")).unwrap() == member(family));
    }
    folder.shell("$HOST generate random 30 --letters 12 --seed 5 > out.aut").ok();
    let expected = member(Random { states: 30, letters: 12, seed: 5 });
    assert!(nerode::formats::read(folder.path("out.aut")).unwrap() == expected);
}

#[test]
fn the_command_writes_a_model_for_slco() {
    let folder = Folder::new();
    folder.host(&["generate", "memory", "3", "out.slco"]).ok();
    assert!(folder.read("out.slco").contains("model memory_3"));
    let printed = folder.host(&["generate", "memory", "3", "--to", "slco"]).ok();
    assert_eq!(printed, folder.read("out.slco"));
}

#[test]
fn the_command_says_why_it_writes_nothing() {
    let folder = Folder::new();
    let generate = |arguments| folder.shell(&format!("$HOST generate {arguments}"));
    generate("cycle 1 out.aut").fails(2, &["no cycle 1", "starts at 2"]);
    generate("memory 3 out.aut --seed 1").fails(2, &["random family only"]);
    generate("fibonacci 5 out.slco").fails(2, &["no SLCO model"]);
    generate("memory 40 out.aut").fails(3, &["memory 40 has more than"]);
    generate("memory 10 out.aut --max-states 1000").fails(3, &["--max-states"]);
    generate("bit-splitter 25 out.aut --max-memory 1G").fails(3, &["needs 3.0 GiB"]);
    assert!(folder.names().is_empty());
}

#[test]
fn the_command_can_minimise_a_member_without_writing_it() {
    let folder = Folder::new();
    let (finished, report) =
        folder.report(&["generate", "bit-splitter", "9", "--minimise", "sortpr"]);
    assert_eq!(finished.ok(), "");
    assert_eq!(report["algorithm"], "sortPR");
    assert_eq!([&report["minimal_states"], &report["letters"]], [512, 8]);
}
