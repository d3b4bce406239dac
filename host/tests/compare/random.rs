//! Seeded random pairs against the oracle.

use oracle::compare::{Parts, pair};
use oracle::random;

use super::{check_against_oracle, engine};

#[test]
fn small_pairs_get_the_oracles_verdict_and_witness() {
    let engines = [engine(2)];
    let is_equal = |&seed: &u64| {
        let (first, second) = pair(seed, 30);
        check_against_oracle(&engines, &first, &second, &format!("seed {seed}"))
    };
    let equal = (0..3000).filter(is_equal).count();
    assert!((750..2250).contains(&equal), "the cases are lopsided: {equal} are equal");
}

/// These are wide enough for parallel rounds, and make the queue and the table grow.
#[test]
fn wide_searches_do_not_depend_on_the_threads() {
    let engines = [1, 2, 7].map(engine);
    let mut differing = 0;
    for seed in 0..6 {
        let kind = [random::complete_dfa, random::partial_dfa][seed as usize % 2];
        let original = kind(seed, 4000, 6);
        let mut copy = Parts::of(&original).unfolded(3, seed);
        if seed >= 2 {
            copy.accepting.iter_mut().step_by(5000).for_each(|accepts| *accepts ^= true);
        }
        let case = format!("seed {seed}");
        differing += u32::from(!check_against_oracle(&engines, &original, &copy.build(), &case));
    }
    assert_eq!(differing, 4);
}

#[test]
fn large_powersets_do_not_depend_on_the_threads() {
    let engines = [1, 3].map(engine);
    for seed in 0..6 {
        let nfa = random::nfa(seed, 22, 4);
        let mut copy = Parts::of(&nfa).unfolded(1, seed);
        copy.transitions.truncate(copy.transitions.len() - seed as usize % 2);
        check_against_oracle(&engines, &nfa, &copy.build(), &format!("seed {seed}"));
    }
}
