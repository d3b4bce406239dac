//! Minimisation and determinisation through the library, against the naive oracle.

use nerode::families::Family;
use nerode::{
    Algorithm, Automaton, Backend, Builder, Engine, ErrorKind, MinimiseOptions, Minimised,
};
use oracle::random;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn engine(threads: usize) -> Engine {
    Engine::builder().backend(Backend::Cpu).threads(threads).build().unwrap()
}

/// An automaton that starts in state 0.
fn automaton(transitions: &[(u32, &str, u32)], accepting: &[u32]) -> Automaton {
    let mut builder = Builder::new();
    builder.initial(0);
    for &(source, label, target) in transitions {
        builder.transition(source, label, target);
    }
    for &state in accepting {
        builder.accept(state);
    }
    builder.build().unwrap()
}

/// The one result that all of `algorithms` give.
#[track_caller]
fn agreed(input: &Automaton, options: MinimiseOptions, algorithms: &[Algorithm]) -> Minimised {
    let engine = engine(3);
    let run = |algorithm| engine.minimise(input, &options.clone().algorithm(algorithm)).unwrap();
    let first = run(algorithms[0]);
    for &algorithm in &algorithms[1..] {
        let other = run(algorithm);
        assert!(other.automaton == first.automaton, "{algorithm} gives another automaton");
        assert_eq!(other.dfa_states, first.dfa_states);
        assert_eq!((other.minimal_states, &other.classes), (first.minimal_states, &first.classes));
    }
    first
}

/// Checks that every algorithm gives `expected`, and so many states with the dead one counted.
#[track_caller]
fn check(input: Automaton, expected: Automaton, minimal_states: usize) {
    let result = agreed(&input, MinimiseOptions::new(), Algorithm::ALL);
    assert_eq!((result.automaton, result.minimal_states), (expected, minimal_states));
}

/// For inputs on which the paper's algorithms would take too many rounds.
const FAST: &[Algorithm] = &[Algorithm::Auto, Algorithm::Hopcroft];

#[test]
fn states_that_differ_only_by_a_missing_transition_stay_apart() {
    let input =
        automaton(&[(0, "a", 1), (0, "b", 2), (1, "a", 1), (1, "b", 1), (2, "a", 2)], &[1, 2]);
    check(input.clone(), input, 4);
}

#[test]
fn a_finite_language_stays_finite() {
    let input = automaton(&[(0, "a", 1), (1, "a", 2)], &[0, 1, 2]);
    check(input.clone(), input, 4);
}

#[test]
fn dead_states_go() {
    let input = automaton(&[(0, "a", 1), (0, "b", 2), (2, "c", 3), (3, "c", 2), (1, "a", 3)], &[1]);
    check(input, automaton(&[(0, "a", 1)], &[1]), 3);
}

#[test]
fn an_explicit_sink_is_the_same_as_a_missing_transition() {
    let edges = [(0, "a", 1), (0, "b", 2), (1, "a", 3), (3, "a", 3), (3, "b", 3)];
    check(automaton(&edges, &[1, 2]), automaton(&[(0, "a", 1), (0, "b", 1)], &[1]), 3);
}

#[test]
fn no_accepting_state_leaves_one_rejecting_state() {
    check(automaton(&[(0, "a", 1), (1, "a", 0)], &[]), automaton(&[], &[]), 1);
    check(automaton(&[(0, "a", 1), (1, "b", 2)], &[]), automaton(&[], &[]), 1);
}

#[test]
fn all_accepting_states_of_a_complete_automaton_merge() {
    let input = automaton(&[(0, "a", 1), (1, "a", 2), (2, "a", 0)], &[0, 1, 2]);
    check(input, automaton(&[(0, "a", 0)], &[0]), 1);
}

#[test]
fn one_state_stays_one_state() {
    check(automaton(&[(0, "a", 0)], &[0]), automaton(&[(0, "a", 0)], &[0]), 1);
    check(automaton(&[(0, "a", 0)], &[]), automaton(&[], &[]), 1);
}

#[test]
fn no_letters_leave_the_empty_word_or_nothing() {
    check(automaton(&[], &[0, 2]), automaton(&[], &[0]), 1);
    check(automaton(&[], &[2]), automaton(&[], &[]), 1);
}

#[test]
fn unreachable_states_go_unless_they_are_kept() {
    let input = automaton(&[(0, "a", 0), (1, "b", 0), (2, "b", 0), (3, "a", 3)], &[0, 3]);
    check(input.clone(), automaton(&[(0, "a", 0)], &[0]), 2);
    let options = MinimiseOptions::new().keep_unreachable(true).classes(true);
    let kept = agreed(&input, options, Algorithm::ALL);
    assert_eq!(kept.automaton, automaton(&[(0, "a", 0), (1, "b", 0)], &[0]));
    assert_eq!(kept.classes.unwrap(), [0, 1, 1, 0].map(Some));
}

#[test]
fn a_chain_a_million_deep_needs_no_stack() {
    const DEPTH: u32 = 1_000_000;
    // Backwards, and with a twin of its end, so that no step finds the work done.
    let mut builder = Builder::new();
    for state in 1..=DEPTH {
        builder.transition(state, if state % 3 == 0 { "a" } else { "b" }, state - 1);
    }
    builder.initial(DEPTH).accept(0).transition(1, "c", DEPTH + 1).accept(DEPTH + 1);
    let open = builder.clone().build().unwrap();
    builder.transition(0, "c", DEPTH).transition(DEPTH + 1, "c", DEPTH);
    for chain in [open, builder.build().unwrap()] {
        let minimal = agreed(&chain, MinimiseOptions::new(), FAST).automaton;
        assert_eq!(minimal.state_count(), DEPTH as usize + 1);
    }
}

#[test]
fn a_lock_in_two_copies_keeps_one() {
    const LENGTH: u32 = 20_000;
    let (mut builder, mut random) = (Builder::new(), fastrand::Rng::with_seed(1));
    for step in 0..LENGTH {
        let (right, wrong) = if random.bool() { ("a", "b") } else { ("b", "a") };
        for copy in 0..2 {
            let state = 2 * step + copy;
            builder.transition(state, right, state + 2).transition(state, wrong, 1 - copy);
        }
    }
    builder.initial(0).accept(2 * LENGTH).accept(2 * LENGTH + 1);
    let result = agreed(&builder.build().unwrap(), MinimiseOptions::new(), FAST);
    assert_eq!(result.automaton.state_count(), LENGTH as usize + 1);
}

#[test]
fn doubling_takes_fibonacci_automata_in_few_rounds() {
    let unary = Family::Fibonacci(25).generate().unwrap();
    assert!(agreed(&unary, MinimiseOptions::new(), FAST).automaton == unary);
    // A second letter that stays put keeps it from being folded as a ring.
    let states = 0..unary.state_count() as u32;
    let row = |state| [(state, "a", (state + 1) % states.end), (state, "b", state)];
    let accepting: Vec<_> = states.clone().filter(|&state| unary.is_accepting(state)).collect();
    let ring = automaton(&states.clone().flat_map(row).collect::<Vec<_>>(), &accepting);
    let result = agreed(&ring, MinimiseOptions::new(), FAST);
    assert!(result.automaton == ring && result.iterations < 30, "{} rounds", result.iterations);
}

/// Large enough for every parallel path, and for the estimates to sample.
#[test]
fn large_automata_come_out_alike_on_any_number_of_threads() {
    let inputs = [
        random::complete_dfa(1, 150_000, 2),
        random::partial_dfa(2, 60_000, 5),
        random::redundant_dfa(3, 60_000, 4),
        random::acyclic_dfa(4, 60_000, 3),
        letter_from_the_end(16),
    ];
    for (index, input) in inputs.iter().enumerate() {
        let hopcroft = MinimiseOptions::new().algorithm(Algorithm::Hopcroft);
        let expected = engine(1).minimise(input, &hopcroft).unwrap().automaton;
        assert_eq!(oracle::difference(input, &expected), None, "input {index}");
        for threads in [1, 2, 7] {
            let found = engine(threads).minimise(input, &MinimiseOptions::new()).unwrap();
            assert!(found.automaton == expected, "input {index} on {threads} threads");
        }
    }
}

/// The words whose `place`-th letter from the end is `a`. Their DFA has 2^`place` states.
fn letter_from_the_end(place: u32) -> Automaton {
    let mut edges = vec![(0, "a", 0), (0, "b", 0), (0, "a", 1)];
    edges.extend((1..place).flat_map(|state| [(state, "a", state + 1), (state, "b", state + 1)]));
    automaton(&edges, &[place])
}

#[test]
fn a_powerset_that_explodes_stops_at_the_limit() {
    let limited = [Engine::builder().max_states(5000), Engine::builder().max_memory(20 << 20)];
    for (settings, figure) in limited.into_iter().zip(["5,000 states", "states so far"]) {
        let error = settings.build().unwrap().determinise(letter_from_the_end(40)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains(figure), "{error}");
    }
}

/// A tree on three letters, with more transitions that lead on, and its states in any order. Its
/// last states may be sinks with loops, and a few states may be out of reach.
fn acyclic(seed: u64) -> Automaton {
    let mut random = fastrand::Rng::with_seed(seed);
    let (states, sinks, is_full) = (random.usize(3..40), random.usize(0..3), random.bool());
    let mut rows = vec![[None; 3]; states];
    for state in 1..states {
        let cells = rows[..state.min(states - sinks)].iter_mut().flatten();
        let free = Vec::from_iter(cells.filter(|cell| cell.is_none()));
        if let Some(cell) = random.choice(free).filter(|_| random.usize(..2 * states) > 0) {
            *cell = Some(state);
        }
    }
    let mut numbers = Vec::from_iter(0..states as u32);
    random.shuffle(&mut numbers[usize::from(!seed.is_multiple_of(8))..]);
    let mut builder = Builder::new();
    builder.initial(numbers[0]);
    for (state, row) in rows.into_iter().enumerate() {
        let is_sink = state >= states - sinks;
        for (label, target) in ["a", "b", "c"].into_iter().zip(row) {
            let onward = if is_sink { Some(state) } else { random.choice(state + 1..states) };
            if let Some(target) = target.or(onward.filter(|_| is_full || random.u8(..4) == 0)) {
                builder.transition(numbers[state], label, numbers[target]);
            }
        }
        if !is_sink && random.u8(..3) == 0 {
            builder.accept(numbers[state]);
        }
    }
    builder.build().unwrap()
}

/// Whether a breadth-first search meets the states in the order of their numbers.
fn is_canonical(dfa: &Automaton) -> bool {
    let mut order = dfa.initial_states().to_vec();
    for index in 0..dfa.state_count() {
        let Some(&state) = order.get(index) else { return false };
        for (_, target) in dfa.transitions_from(state) {
            if !order.contains(&target) {
                order.push(target);
            }
        }
    }
    order.is_sorted()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_algorithm_gives_the_canonical_minimal_automaton(seed: u64, complete: bool) {
        let input = random::any(seed, 7);
        let result = agreed(&input, MinimiseOptions::new().complete(complete), Algorithm::ALL);
        let minimal = &result.automaton;
        prop_assert_eq!(oracle::difference(&input, minimal), None);
        let dead = oracle::check_minimal(minimal).map_err(TestCaseError::fail)?;
        prop_assert!(is_canonical(minimal));
        if complete {
            prop_assert!(minimal.is_complete() && minimal.labels().eq(input.labels()));
            prop_assert_eq!(minimal.state_count(), result.minimal_states);
        } else {
            prop_assert!(dead.is_none() || minimal.transition_count() == 0);
        }
    }

    #[test]
    fn auto_is_right_on_larger_automata(seed: u64) {
        let input = random::any_dfa(seed, 120);
        let minimal = agreed(&input, MinimiseOptions::new(), FAST).automaton;
        oracle::check_minimised(&input, &minimal).map_err(TestCaseError::fail)?;
    }

    #[test]
    fn acyclic_automata_in_any_order_agree_with_hopcroft(seed: u64, complete: bool, keep: bool) {
        let (input, options) = (acyclic(seed), MinimiseOptions::new().complete(complete));
        agreed(&input, options.keep_unreachable(keep), FAST);
    }

    #[test]
    fn classes_join_exactly_the_equivalent_states(seed: u64, complete: bool) {
        let input = random::any_dfa(seed, 25);
        let options = MinimiseOptions::new().keep_unreachable(true).classes(true).complete(complete);
        let result = agreed(&input, options, FAST);
        let (found, expected) = (result.classes.unwrap(), oracle::classes(&input));
        for (state, &class) in found.iter().enumerate() {
            for other in 0..state {
                prop_assert_eq!(class == found[other], expected[state] == expected[other]);
            }
            let Some(class) = class else { continue };
            prop_assert_eq!(result.automaton.is_accepting(class), input.is_accepting(state as u32));
            for (label, target) in input.transitions_from(state as u32) {
                let image = (label, found[target as usize].unwrap_or(u32::MAX));
                let is_there = result.automaton.transitions_from(class).any(|edge| edge == image);
                prop_assert_eq!(is_there, complete || expected[target as usize].is_some());
            }
        }
    }

    #[test]
    fn determinising_gives_each_reachable_subset_once(seed: u64) {
        let input = random::any(seed, 9);
        let dfa = engine(2).determinise(&input).unwrap();
        let mut subsets = vec![oracle::start_set(&input)];
        for index in 0.. {
            let Some(subset) = subsets.get(index) else { break };
            for successor in oracle::successor_sets(&input, subset).into_values() {
                if !subsets.contains(&successor) {
                    subsets.push(successor);
                }
            }
        }
        prop_assert!(dfa.is_deterministic() && is_canonical(&dfa));
        prop_assert_eq!((dfa.state_count(), oracle::difference(&input, &dfa)), (subsets.len(), None));
    }
}
