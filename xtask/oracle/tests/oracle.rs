//! The oracle itself, against listing every short word.

use nerode::{Automaton, Builder};
use oracle::{accepts, check_minimised, classes, difference, random};

/// Every word over `a` and `b` of up to `length` letters, the shortest first.
fn words(length: usize) -> Vec<Vec<&'static str>> {
    let mut words = vec![vec![]];
    for index in 0..(1 << length) - 1 {
        words.extend(["a", "b"].map(|label| [&words[index][..], &[label]].concat()));
    }
    words
}

fn accepts_from(dfa: &Automaton, state: u32, word: &[&str]) -> bool {
    let step = |state, label: &&str| {
        dfa.transitions_from(state).find(|(held, _)| *held == Some(label)).map(|(_, to)| to)
    };
    word.iter().try_fold(state, step).is_some_and(|state| dfa.is_accepting(state))
}

#[test]
fn classes_are_those_that_all_short_words_give() {
    let words = words(8);
    let kinds =
        [random::complete_dfa, random::partial_dfa, random::redundant_dfa, random::acyclic_dfa];
    for seed in 0..400 {
        let dfa = kinds[seed as usize % 4](seed, 8, 2);
        let language = |state| words.iter().map(|word| accepts_from(&dfa, state, word)).collect();
        let languages: Vec<Vec<bool>> = (0..dfa.state_count() as u32).map(language).collect();
        let first = |own: &Vec<bool>| {
            let first = languages.iter().position(|other| other == own).map(|state| state as u32);
            first.filter(|_| own.contains(&true))
        };
        assert_eq!(classes(&dfa), languages.iter().map(first).collect::<Vec<_>>(), "seed {seed}");
    }
}

#[test]
fn a_difference_is_the_first_word_that_differs() {
    let words = words(9);
    for seed in 0..300 {
        let (first, second) = (random::nfa(seed, 4, 2), random::nfa(seed + 1, 4, 2));
        let listed = words.iter().find(|word| first.accepts(*word) != second.accepts(*word));
        let found = difference(&first, &second);
        assert_eq!(found.as_ref().map(|word| word.concat()), listed.map(|word| word.concat()));
        assert!(words[..15].iter().all(|word| accepts(&first, word) == first.accepts(word)));
    }
}

#[test]
fn each_kind_of_wrong_result_is_named() {
    let dfa = |transitions: &[(u32, &str, u32)], accepting: &[u32]| {
        let mut builder = Builder::new();
        for &(source, label, target) in transitions {
            builder.transition(source, label, target);
        }
        for &state in accepting {
            builder.accept(state);
        }
        builder.initial(0);
        builder.build().unwrap()
    };
    let input = dfa(&[(0, "a", 1), (0, "b", 2)], &[1, 2]);
    let fault = |output| check_minimised(&input, &output).unwrap_err();
    assert_eq!(check_minimised(&input, &dfa(&[(0, "a", 1), (0, "b", 1)], &[1])), Ok(()));
    assert_eq!(fault(input.clone()), "states 1 and 2 are equivalent");
    assert_eq!(fault(dfa(&[(0, "a", 1)], &[1])), "the languages differ on the word [\"b\"]");
    assert_eq!(fault(dfa(&[(0, "a", 1), (0, "b", 1)], &[1, 2])), "state 2 is unreachable");
    assert_eq!(fault(dfa(&[(0, "a", 2), (0, "b", 2)], &[2])), "state 2 is reached before state 1");
    let with_dead = dfa(&[(0, "a", 1), (0, "b", 1), (1, "a", 2)], &[1]);
    assert_eq!(fault(with_dead), "state 2 accepts nothing");
}
