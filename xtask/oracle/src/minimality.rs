//! Which states of a DFA accept the same words, found by trying words.
//!
//! For a word w, take the set of all states that accept it; the set of aw is what `a` leads into
//! the set of w. Two states count as different only when such a set has one and not the other, so
//! each difference found is a real one. A word that tells no new pair apart is not made longer: its
//! set is a Boolean combination of earlier sets, and so are the sets of its extensions. That
//! leaves at most one word a state, and quadratic time.

use std::collections::{HashMap, VecDeque};

use nerode::Automaton;

use crate::difference;

/// Groups of states that no word so far tells apart.
struct Groups {
    of_state: Vec<usize>,
    sizes: Vec<usize>,
    /// Scratch space: how many states of each group accept the word, and their next group.
    inside: Vec<usize>,
    next: Vec<usize>,
}

impl Groups {
    fn new(states: usize) -> Self {
        let zeros = vec![0; states];
        Self { of_state: zeros.clone(), sizes: vec![states], inside: zeros.clone(), next: zeros }
    }

    /// Sets the states of `set` apart from all others, and tells whether that was news.
    fn tell_apart(&mut self, set: &[u32]) -> bool {
        let before = self.sizes.len();
        for &state in set {
            self.inside[self.of_state[state as usize]] += 1;
        }
        for &state in set {
            let group = self.of_state[state as usize];
            match std::mem::take(&mut self.inside[group]) {
                0 => {}
                all if all == self.sizes[group] => self.next[group] = group,
                some => {
                    self.next[group] = self.sizes.len();
                    self.sizes[group] -= some;
                    self.sizes.push(some);
                }
            }
            self.of_state[state as usize] = self.next[group];
        }
        self.sizes.len() > before
    }
}

/// The letter and the source of each transition into each state.
fn incoming(dfa: &Automaton) -> Vec<Vec<(usize, u32)>> {
    let letters: HashMap<_, _> = dfa.labels().map(Some).zip(0..).collect();
    let mut incoming = vec![Vec::new(); dfa.state_count()];
    for source in 0..dfa.state_count() as u32 {
        for (label, target) in dfa.transitions_from(source) {
            incoming[target as usize].push((letters[&label], source));
        }
    }
    incoming
}

/// For each state of a DFA, reachable or not, the first state that accepts the same words; or
/// `None` if it accepts none.
pub fn classes(dfa: &Automaton) -> Vec<Option<u32>> {
    assert!(dfa.is_deterministic(), "only the states of a DFA are classified");
    let states = dfa.state_count();
    let incoming = incoming(dfa);
    // One more state, which is in no set, stands for the empty language.
    let mut groups = Groups::new(states + 1);
    let accepting: Vec<u32> = (0..states as u32).filter(|&state| dfa.is_accepting(state)).collect();
    groups.tell_apart(&accepting);
    let mut queue = VecDeque::from([accepting]);
    let mut longer = vec![Vec::new(); dfa.labels().len()];
    while let Some(set) = queue.pop_front().filter(|_| groups.sizes.len() <= states) {
        for &target in &set {
            for &(letter, source) in &incoming[target as usize] {
                longer[letter].push(source);
            }
        }
        for set in longer.iter_mut().filter(|set| !set.is_empty()) {
            if groups.tell_apart(set) {
                queue.push_back(set.clone());
            }
            set.clear();
        }
    }
    let mut first = HashMap::from([(groups.of_state[states], None)]);
    (0..states)
        .map(|state| *first.entry(groups.of_state[state]).or_insert(Some(state as u32)))
        .collect()
}

/// Checks that the states are those reached from state 0, numbered breadth-first.
fn check_numbering(dfa: &Automaton) -> Result<(), String> {
    if !dfa.is_deterministic() || dfa.initial_states() != [0] {
        return Err("it is not a DFA that starts in state 0".into());
    }
    let mut reached = 1;
    for state in 0..dfa.state_count() as u32 {
        if state == reached {
            return Err(format!("state {state} is unreachable"));
        }
        for (_, target) in dfa.transitions_from(state) {
            if target > reached {
                return Err(format!("state {target} is reached before state {reached}"));
            }
            reached += u32::from(target == reached);
        }
    }
    Ok(())
}

/// Checks that `dfa` is numbered canonically and has no two equivalent states. Gives the state that
/// accepts nothing, if it has one.
pub fn check_minimal(dfa: &Automaton) -> Result<Option<u32>, String> {
    check_numbering(dfa)?;
    let mut dead = None;
    for (state, class) in (0..).zip(classes(dfa)) {
        let first = class.unwrap_or_else(|| *dead.get_or_insert(state));
        if first != state {
            return Err(format!("states {first} and {state} are equivalent"));
        }
    }
    Ok(dead)
}

/// Checks that `output` is the canonical minimal DFA of the language of `input`, without its dead
/// state.
pub fn check_minimised(input: &Automaton, output: &Automaton) -> Result<(), String> {
    if let Some(word) = difference(input, output) {
        return Err(format!("the languages differ on the word {word:?}"));
    }
    let is_empty_language = output.state_count() == 1 && output.transition_count() == 0;
    match check_minimal(output)? {
        Some(dead) if !is_empty_language => Err(format!("state {dead} accepts nothing")),
        _ => Ok(()),
    }
}
