//! The paper's product sizes, and inputs on which a careless search would not end.

use nerode::compare::{Algorithm, Side};
use nerode::families::Family;
use nerode::{Automaton, Engine, ErrorKind};

use super::{ALGORITHMS, automaton, check, engine, word};

#[test]
fn products_have_the_papers_sizes() {
    let engine = engine(3);
    let splitters = [5, 6, 13, 16].map(|n| (Family::ExtendedBitSplitter(n), 2 << n));
    let cycles = [(5, 8), (20, 10_946), (26, 196_418)].map(|(n, size)| (Family::Cycle(n), size));
    for (family, size) in splitters.into_iter().chain(cycles) {
        let member = engine.generate(family).unwrap();
        let verdict = engine.equivalent(&member, &member, Algorithm::Product).unwrap();
        assert_eq!((verdict.holds(), verdict.pairs()), (true, size), "{family}");
    }
}

#[test]
fn forgetful_memory_is_included_in_perfect_memory_and_not_the_reverse() {
    let engine = engine(3);
    for (n, size) in [(5, 88), (6, 208), (10, 5376), (16, 540_672)] {
        let forgetful = engine.generate(Family::ForgetfulMemory(n)).unwrap();
        let perfect = engine.generate(Family::Memory(n)).unwrap();
        let verdict = engine.included(&forgetful, &perfect).unwrap();
        assert_eq!((verdict.holds(), verdict.pairs()), (true, size), "memory {n}");

        let reverse = engine.included(&perfect, &forgetful).unwrap();
        assert!(!reverse.holds());
        if n <= 10 {
            let expected = oracle::compare::excess(&perfect, &forgetful);
            check(&reverse, &expected, [&perfect, &forgetful], &format!("memory {n}"));
        }
    }
}

fn ring(length: u32, accepting: impl IntoIterator<Item = u32>) -> Automaton {
    automaton((0..length).map(|state| (state, "a", (state + 1) % length)), accepting)
}

#[test]
fn coprime_rings_take_union_find_a_pair_a_state() {
    let [long, short] = [1_000_003, 999_983].map(|length| ring(length, 0..length));
    let verdict = nerode::equivalent(&long, &short).unwrap();
    assert_eq!((verdict.holds(), verdict.pairs()), (true, 1_000_003 + 999_983 - 1));

    let limited = Engine::builder().max_states(3_000_000).build().unwrap();
    let error = limited.equivalent(&long, &short, Algorithm::Product).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
}

#[test]
fn a_witness_may_have_a_million_letters() {
    let (long, short) = (ring(1_000_003, [0]), ring(999_983, [0]));
    for algorithm in ALGORITHMS {
        let verdict = engine(2).equivalent(&long, &short, algorithm).unwrap();
        let witness = verdict.witness().unwrap();
        assert_eq!((witness.labels().len(), witness.accepted_by()), (999_983, Side::Second));
    }
}

#[test]
fn many_letters_cost_only_their_transitions() {
    const LETTERS: u32 = 200_000;
    let engine = engine(2);
    let label = |letter: u32| format!("{letter:06}");
    let chain = |length| (0..length).map(|state| (state, label(state), state + 1));
    let whole = automaton(chain(LETTERS), 0..=LETTERS);
    let shorter = automaton(chain(LETTERS - 1), 0..LETTERS);
    for algorithm in ALGORITHMS {
        assert!(engine.equivalent(&whole, &whole, algorithm).unwrap().holds());
        let verdict = engine.equivalent(&shorter, &whole, algorithm).unwrap();
        assert_eq!(word(&verdict), Some((0..LETTERS).map(label).collect()));
    }

    let everything = automaton((0..LETTERS).map(|letter| (0, label(letter), 0)), [0]);
    assert!(engine.included(&whole, &everything).unwrap().holds());
    assert_eq!(word(&engine.included(&everything, &whole).unwrap()), Some(vec![label(1)]));
}

#[test]
fn a_wide_row_into_a_dead_state_is_not_read_for_every_pair() {
    const SIZE: u32 = 200_000;
    let refusals = (0..SIZE).map(|letter| (0, letter.to_string(), 1));
    let wide = automaton(refusals.chain([(0, "a".to_owned(), 0)]), [0]);
    let long = ring(SIZE, 0..SIZE);
    let engine = engine(2);
    for algorithm in ALGORITHMS {
        assert!(engine.equivalent(&long, &wide, algorithm).unwrap().holds());
    }
    assert!(engine.included(&wide, &long).unwrap().holds());
}
