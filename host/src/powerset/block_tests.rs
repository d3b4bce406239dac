//! Blocks and their rows against naive twins, on automata whose choices are local.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use fastrand::Rng;
use oracle::compare::Parts;

use super::blocks::Blocks;
use super::nfa::{Moves, Nfa};
use super::tests::{built, naive_powerset, packed_powerset};
use super::{Powerset, SubsetRows, set};
use crate::automaton::EPSILON;
use crate::{Automaton, Run};

/// Shuffled groups of up to `size` states. A letter leads from a group into one of the next two.
fn local(random: &mut Rng, groups: usize, size: u32, letters: u32) -> Parts {
    let mut states = Vec::from_iter(0..groups as u32 * size);
    random.shuffle(&mut states);
    let groups =
        Vec::from_iter(states.chunks(size as usize).map(|it| &it[random.usize(..it.len())..]));
    let (mut transitions, empty_moves) = (Vec::new(), random.u32(..2));
    for (place, group) in groups.iter().enumerate() {
        let labels = (0..letters).map(|letter| Some(letter.to_string()));
        for label in labels.chain((0..empty_moves).map(|_| None)) {
            let onward = if label.is_some() { random.usize(1..=2) } else { 0 };
            let Some(targets) = groups.get(place + onward) else { continue };
            for _ in 0..=group.len() * onward.min(1) + group.len() / 4 {
                let [source, target] = [group, targets].map(|it| it[random.usize(..it.len())]);
                transitions.push((source, label.clone(), target));
            }
        }
    }
    let accepting = states.iter().map(|_| random.u8(..8) == 0).collect();
    Parts { initial: groups[0].to_vec(), accepting, transitions }
}

fn edges(nfa: &Automaton, state: u32) -> impl Iterator<Item = (u32, u32)> {
    let row = nfa.transitions.row(state as usize);
    row.letters.iter().copied().zip(row.targets.iter().copied())
}

fn naive_successors(nfa: &Automaton, subset: &[u64]) -> BTreeMap<u32, BTreeSet<u32>> {
    let mut open = Vec::from_iter(set::members(subset).flat_map(|state| edges(nfa, state)));
    let mut successors = BTreeMap::<_, BTreeSet<_>>::new();
    while let Some((letter, state)) = open.pop() {
        if letter != EPSILON && successors.entry(letter).or_default().insert(state) {
            open.extend(edges(nfa, state).filter(|it| it.0 == EPSILON).map(|it| (letter, it.1)));
        }
    }
    successors
}

/// The least state of each state's block.
fn naive_blocks(nfa: &Automaton) -> Vec<u32> {
    let states = 0..nfa.state_count() as u32;
    let all = Vec::from_iter(states.clone().flat_map(|it| edges(nfa, it).map(move |to| (it, to))));
    let mut blocks = Vec::from_iter(states);
    loop {
        let block = |state: u32| blocks[state as usize];
        let mut targets = BTreeMap::new();
        let forced = all.iter().map(|&(source, (letter, target))| match letter {
            EPSILON => (source, target),
            _ => (*targets.entry((block(source), letter)).or_insert(target), target),
        });
        let pairs = nfa.initial.iter().map(|&state| (nfa.initial[0], state)).chain(forced);
        let apart = pairs.map(|(one, other)| (block(one), block(other))).find(|it| it.0 != it.1);
        let Some((one, other)) = apart else { return blocks };
        blocks.iter_mut().filter(|it| **it == one.max(other)).for_each(|it| *it = one.min(other));
    }
}

#[test]
fn blocks_are_the_smallest_that_no_letter_splits() {
    let run = Run::on_cpu(1);
    for seed in 0..200 {
        let nfa = built(&local(&mut Rng::with_seed(seed), 8, 6, 1 + seed as u32 % 5));
        let states = Vec::from_iter(0..nfa.state_count() as u32);
        let mut blocks = Blocks::new(&run, &nfa, &states).unwrap();
        let roots = Vec::from_iter(states.iter().map(|&state| blocks.root(state)));
        assert_eq!(roots, naive_blocks(&nfa), "seed {seed}");
    }
}

/// With more letters than a block follows, subsets do leave their blocks.
#[test]
fn blocks_give_the_plain_powerset() {
    let run = Run::on_cpu(3);
    for seed in 0..60 {
        let (groups, size, letters) = [(9, 40, 2), (5, 70, 6), (3, 30, 70)][seed as usize % 3];
        let parts = local(&mut Rng::with_seed(seed), groups, size, letters);
        assert!(packed_powerset(&run, &built(&parts)) == naive_powerset(&parts), "seed {seed}");
    }
}

#[test]
fn any_subset_gets_its_successors_with_rows_and_without() {
    let (run, mut widths, mut beside_transitions) = (Run::on_cpu(2), HashSet::new(), 0);
    for seed in 0..48 {
        let mut random = Rng::with_seed(seed);
        let (size, letters) = (random.u32(20..200), random.u32(1..30));
        let mut parts = local(&mut random, 7, size, letters);
        // So many letters that the subsets without rows sort their transitions.
        let unused = (0..if seed % 8 == 0 { 1 << 13 } else { 0 }).map(|it| format!("x{it}"));
        parts.transitions.extend(unused.map(|label| (7 * size, Some(label), 7 * size)));
        let nfa = built(&parts);
        let scattered = Powerset::new(&run, &nfa).unwrap();
        let prepared = Nfa::new(&run, (&nfa).into()).unwrap().packed(&run).unwrap();
        let sorts = matches!(prepared.moves, Moves::Transitions);
        beside_transitions += u32::from(sorts && prepared.block_rows.is_some());

        for (mut powerset, block_rows) in
            [(scattered.packed().unwrap(), prepared.block_rows.as_ref()), (scattered, None)]
        {
            let states = powerset.automaton().state_count() as u32;
            let ids = Vec::from_iter((0..150).map(|_| {
                let (first, len, odds) = (random.u32(..states), random.u32(..90), random.u8(1..9));
                let subset = (first..states.min(first + len)).filter(|_| random.u8(..odds) == 0);
                powerset.add(&Vec::from_iter(subset)).unwrap()
            }));
            let mut rows = SubsetRows::new();
            powerset.expand(&ids, &mut rows).unwrap();
            for (&id, span) in ids.iter().zip(rows.offsets.windows(2)) {
                let (subset, span) = (powerset.get(id), span[0] as usize..span[1] as usize);
                let members = |at: usize| set::members(powerset.get(rows.targets[at])).collect();
                let found = span.map(|at| (rows.letters[at], members(at)));
                assert!(found.eq(naive_successors(powerset.automaton(), subset)), "seed {seed}");
                widths.extend(block_rows.map(|rows| {
                    let merged = rows.merge([subset].into_iter(), &mut Vec::new()).first().copied();
                    merged.map(|merged| rows.moves(&merged).len().div_ceil(8))
                }));
            }
        }
    }
    assert!((1..=8).map(Some).chain([None]).all(|width| widths.contains(&width)), "{widths:?}");
    assert!(beside_transitions > 0);
}
