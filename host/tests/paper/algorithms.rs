//! The paper's five algorithms: their classes, their numbers of rounds, and their refusals.

use std::collections::HashMap;

use nerode::Algorithm::{self, NaivePr, NaivePrCas, SortPr, Trans, TransPr};
use nerode::families::Family;
use nerode::{Automaton, Builder, Engine, MinimiseOptions, Minimised};
use oracle::random;

use crate::support::Folder;

const REFINEMENTS: [Algorithm; 4] = [NaivePr, NaivePrCas, SortPr, TransPr];

/// Minimises over all states, on more threads than most chunks need.
fn minimise(dfa: &Automaton, algorithm: Algorithm) -> Minimised {
    let options = MinimiseOptions::new().algorithm(algorithm).keep_unreachable(true).classes(true);
    Engine::builder().threads(3).build().unwrap().minimise(dfa, &options).unwrap()
}

fn rounds(family: Family, algorithm: Algorithm) -> u64 {
    let dfa = family.generate().unwrap();
    let minimised = minimise(&dfa, algorithm);
    assert_eq!(minimised.minimal_states, dfa.state_count(), "{algorithm} on {family}");
    minimised.iterations
}

/// Checks that two states became one exactly when the oracle finds them equivalent.
fn check_classes(dfa: &Automaton, algorithms: &[Algorithm], seed: u64) {
    let expected = oracle::classes(dfa);
    for &algorithm in algorithms {
        let mut first = HashMap::new();
        let classes = (0..).zip(minimise(dfa, algorithm).classes.unwrap());
        let mut found: Vec<_> =
            classes.map(|(state, class)| Some(*first.entry(class?).or_insert(state))).collect();
        // A dead initial state is kept, and takes the other dead states in.
        let start = dfa.initial_states()[0] as usize;
        if expected[start].is_none() {
            let dead = found[start];
            found.iter_mut().for_each(|class| *class = class.filter(|&class| Some(class) != dead));
        }
        assert!(found == expected, "{algorithm}, seed {seed}");
    }
}

#[test]
fn all_five_find_the_oracles_classes() {
    for seed in 0..300 {
        check_classes(&random::any_dfa(seed, 24), &[Trans], seed);
        check_classes(&random::any_dfa(seed, 200), &REFINEMENTS, seed);
    }
}

#[test]
fn trans_is_right_where_a_row_spans_several_pieces() {
    let mut builder = Builder::new();
    for state in 0..190 {
        builder.transition(state, "a", (state + 1) % 190);
    }
    builder.initial(0).accept(3).accept(22).accept(98).accept(117);
    check_classes(&builder.build().unwrap(), &[Trans], 0);
}

#[test]
fn racing_threads_never_part_equivalent_states() {
    for seed in 0..3 {
        // Each state of a small DFA in many copies, so that few rounds do much work.
        let core = random::complete_dfa(seed, 40, 3);
        let (mut builder, mut rng) = (Builder::new(), fastrand::Rng::with_seed(seed));
        for state in 0..120_000 {
            for (label, target) in core.transitions_from(state % 40) {
                builder.transition(state, label.unwrap(), target + 40 * rng.u32(..3000));
            }
            if core.is_accepting(state % 40) {
                builder.accept(state);
            }
        }
        builder.initial(0);
        check_classes(&builder.build().unwrap(), &REFINEMENTS, seed);
    }
}

/// The rounds of Moore's refinement on the completed automaton, the one that confirms included.
fn moore_rounds(dfa: &Automaton) -> u64 {
    let sink = dfa.state_count() as u32;
    let states = 0..sink + u32::from(!dfa.is_complete());
    let row = |state: u32| -> Vec<u32> {
        let held: HashMap<_, _> =
            if state == sink { HashMap::new() } else { dfa.transitions_from(state).collect() };
        let targets = dfa.labels().map(|label| *held.get(&Some(label)).unwrap_or(&sink));
        targets.chain([state]).collect()
    };
    let rows: Vec<_> = states.clone().map(row).collect();
    let mut signatures: Vec<_> =
        states.map(|state| vec![usize::from(state != sink && dfa.is_accepting(state))]).collect();
    let (mut blocks, mut rounds) = (0, 0);
    loop {
        let block: HashMap<_, _> = signatures.iter().zip(0..).collect();
        if std::mem::replace(&mut blocks, block.len()) == block.len() {
            return rounds;
        }
        let block: Vec<usize> = signatures.iter().map(|signature| block[signature]).collect();
        let signature = |row: &Vec<u32>| row.iter().map(|&to| block[to as usize]).collect();
        signatures = rows.iter().map(signature).collect();
        rounds += 1;
    }
}

#[test]
fn sort_pr_takes_moores_rounds_however_long_its_signatures() {
    let wide = [random::redundant_dfa, random::acyclic_dfa, random::partial_dfa];
    for seed in 0..150 {
        for dfa in [random::any_dfa(seed, 100), wide[seed as usize % 3](seed, 90, 70)] {
            assert_eq!(minimise(&dfa, SortPr).iterations, moore_rounds(&dfa), "seed {seed}");
            check_classes(&dfa, &[SortPr], seed);
        }
    }
}

#[test]
fn a_fibonacci_ring_takes_a_round_a_state_unless_letters_are_doubled() {
    // The paper's Fib_18, of 6,765 states.
    for algorithm in [NaivePr, NaivePrCas, SortPr] {
        assert_eq!(rounds(Family::Fibonacci(19), algorithm), 6_764, "{algorithm}");
    }
    // The paper has 5. Who wins the elections decides the exact number.
    assert!(rounds(Family::Fibonacci(19), TransPr) < 200);
}

#[test]
fn bit_splitter_n_takes_n_rounds_and_trans_pr_two() {
    for n in [1, 2, 7, 15] {
        for algorithm in [NaivePr, NaivePrCas, SortPr] {
            assert_eq!(rounds(Family::BitSplitter(n), algorithm), u64::from(n), "{algorithm}");
        }
        assert_eq!(rounds(Family::BitSplitter(n), TransPr), u64::from(n.min(2)));
    }
}

#[test]
fn trans_doubles_the_length_of_its_words_each_round() {
    // After r rounds it has tried words of 2^(r+1) - 2 letters, and n states need n - 2.
    let found = [5, 6, 7, 8, 9].map(|n| rounds(Family::Fibonacci(n), Trans));
    assert_eq!(found, [3, 4, 5, 6, 6]);
}

#[test]
fn too_large_an_input_is_refused_with_the_figure_and_a_way_out() {
    let folder = Folder::new();
    folder.write("out.aut", "old").shell("$HOST generate memory 17 memory.aut").ok();
    let chain: String =
        (0..9_999).map(|state| format!("({state},l{state},{})\n", state + 1)).collect();
    folder.write("chain.aut", format!("des (0,9999,10000)\n{chain}"));
    let refuses = |arguments: &str, figure| {
        let finished =
            folder.shell(&format!("$HOST minimise {arguments} out.aut --max-memory 200M"));
        finished.fails(3, &[figure, "is free", "try --algo auto"]);
    };
    refuses("--algo trans memory.aut", "trans needs 64.0 EiB");
    refuses("--algo transPR chain.aut", "transPR needs 5.2 GiB");
    refuses("--algo naivePR chain.aut", "naivePR needs 381.6 MiB");
    refuses("--algo naivePR-cas chain.aut", "naivePR-cas needs 381.6 MiB");
    refuses("--algo sortPR chain.aut", "sortPR needs 382.0 MiB");
    assert_eq!(folder.read("out.aut"), "old");
}
