//! A nondeterministic automaton is determinised only as far as the search goes.

use nerode::{Automaton, Engine, ErrorKind};

use super::{ALGORITHMS, automaton, engine, unanimous, word};

/// The words with an `a` at place `n` from the end, and perhaps `b b b`. Its DFA has 2^n states.
fn nth_from_end(n: u32, with_bbb: bool) -> Automaton {
    let guess = [(0, "a", 1), (1, "a", 1), (1, "b", 1), (0, "b", 1), (0, "a", 2), (1, "a", 2)];
    let count = (2..=n).flat_map(|state| [(state, "a", state + 1), (state, "b", state + 1)]);
    let bbb = [(0, "b", n + 2), (n + 2, "b", n + 3), (n + 3, "b", n + 1)];
    automaton(guess.into_iter().chain(count).chain(bbb.into_iter().filter(|_| with_bbb)), [n + 1])
}

fn frugal() -> Engine {
    Engine::builder().max_states(5000).build().unwrap()
}

#[test]
fn a_difference_near_the_start_is_found_in_a_huge_powerset() {
    let (plain, richer) = (nth_from_end(60, false), nth_from_end(60, true));
    for algorithm in ALGORITHMS {
        assert_eq!(
            word(&frugal().equivalent(&plain, &richer, algorithm).unwrap()).unwrap(),
            ["b"; 3]
        );
    }
    assert_eq!(word(&frugal().included(&richer, &plain).unwrap()).unwrap(), ["b"; 3]);
}

#[test]
fn inclusion_builds_only_the_subsets_that_the_smaller_side_reaches() {
    let huge = nth_from_end(60, false);
    let a_then_bs = |length: u32| {
        let chain = (0..length).map(|state| (state, if state == 0 { "a" } else { "b" }, state + 1));
        automaton(chain, [length])
    };
    assert!(frugal().included(&a_then_bs(60), &huge).unwrap().holds());
    assert_eq!(word(&frugal().included(&a_then_bs(61), &huge).unwrap()).unwrap().len(), 61);
}

#[test]
fn a_powerset_that_is_needed_whole_meets_the_limit() {
    let huge = nth_from_end(60, false);
    for algorithm in ALGORITHMS {
        let error = frugal().equivalent(&huge, &huge, algorithm).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
}

#[test]
fn two_wide_powersets_grow_side_by_side() {
    let engines = [1, 4].map(engine);
    let (plain, richer) = (nth_from_end(15, false), nth_from_end(15, true));
    for algorithm in ALGORITHMS {
        let verdict =
            unanimous(&engines, |engine| engine.equivalent(&plain, &plain, algorithm).unwrap());
        assert!(verdict.holds());
        assert_eq!(verdict.pairs(), (1 << 15) + 1);
    }
    assert!(unanimous(&engines, |engine| engine.included(&plain, &richer).unwrap()).holds());
}

#[test]
fn a_deep_and_narrow_powerset_is_followed_to_its_end() {
    const LENGTH: u32 = 100_000;
    let chain = || (0..LENGTH).map(|state| (state, "a", state + 1));
    let doubled = automaton(chain().chain([(0, "a", 2)]), [LENGTH]);
    let dfa = automaton(chain(), [LENGTH - 1, LENGTH]);
    assert!(nerode::equivalent(&doubled, &dfa).unwrap().holds());
    let verdict = nerode::included(&doubled, &automaton(chain(), [LENGTH - 1])).unwrap();
    assert_eq!(verdict.witness().unwrap().labels().len(), LENGTH as usize);
}
