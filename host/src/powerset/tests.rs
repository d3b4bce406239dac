//! Every way to expand a subset against the oracle, which the integration tests cannot choose.

use std::collections::HashMap;

use oracle::compare::Parts;
use oracle::nondeterministic::with_alike_letters;

use super::nfa::{Moves, Nfa};
use super::{Construction, Powerset, SubsetRows, on_device};
use crate::device::Cpu;
use crate::run::Settings;
use crate::{Automaton, Builder, Run};

/// The oracle links the library by itself, so its automata are of another type.
pub(crate) fn built(parts: &Parts) -> Automaton {
    let mut builder = Builder::new();
    parts.initial.iter().for_each(|&state| _ = builder.initial(state));
    let accepting = (0..).zip(&parts.accepting).filter(|(_, accepts)| **accepts);
    accepting.for_each(|(state, _)| _ = builder.accept(state));
    for (source, label, target) in &parts.transitions {
        match label {
            Some(label) => builder.transition(*source, label, *target),
            None => builder.empty_move(*source, *target),
        };
    }
    builder.build().unwrap()
}

pub(super) fn naive_powerset(parts: &Parts) -> Automaton {
    let nfa = parts.build();
    let mut subsets = vec![oracle::start_set(&nfa)];
    let mut numbers = HashMap::from([(subsets[0].clone(), 0)]);
    let (mut builder, mut source) = (Builder::new(), 0);
    nfa.labels().for_each(|label| _ = builder.label(label));
    while let Some(subset) = subsets.get(source as usize) {
        if subset.iter().any(|&state| nfa.is_accepting(state)) {
            builder.accept(source);
        }
        for (label, set) in oracle::successor_sets(&nfa, subset) {
            let fresh = subsets.len() as u32;
            let target = *numbers.entry(set.clone()).or_insert(fresh);
            subsets.extend((target == fresh).then_some(set));
            builder.transition(source, label, target);
        }
        source += 1;
    }
    builder.initial(0);
    builder.build().unwrap()
}

pub(super) fn packed_powerset(run: &Run, nfa: &Automaton) -> Automaton {
    let mut powerset = Powerset::new(run, nfa).unwrap().packed().unwrap();
    let (mut rows, mut done) = (SubsetRows::new(), 0);
    while done < powerset.accepting().len() as u32 {
        let waiting = done..powerset.accepting().len() as u32;
        done += powerset.step(waiting, u64::MAX, &mut rows).unwrap() as u32;
    }
    rows.into_dfa(nfa.alphabet.clone(), powerset.into_accepting())
}

/// A small NFA whose states lie so far apart. A `long_way` of empty moves, which nothing reaches,
/// makes them too dear to follow ahead of time.
fn spread_out(seed: u64, spacing: u32, long_way: bool) -> Parts {
    let letters = [2, 3, 7, 40][seed as usize % 4];
    let mut parts =
        Parts::of(&oracle::random::nfa(seed, if letters < 7 { 14 } else { 8 }, letters));
    parts.initial.iter_mut().for_each(|state| *state *= spacing);
    parts
        .transitions
        .iter_mut()
        .for_each(|edge| (edge.0, edge.2) = (edge.0 * spacing, edge.2 * spacing));
    let padded = |&accepts: &bool| (0..spacing).map(move |place| accepts && place == 0);
    parts.accepting = parts.accepting.iter().flat_map(padded).collect();
    for state in (parts.accepting.len() as u32..).take(if long_way { 800 } else { 0 }) {
        parts.transitions.extend([(state, None, state + 1), (state, Some("a".into()), state)]);
    }
    parts
}

#[test]
fn every_form_of_the_moves_and_the_kernels_give_the_plain_powerset() {
    let (run, mut forms, mut by_kernels) = (Run::on_cpu(3), HashMap::new(), 0);
    for seed in 0..240 {
        let parts = spread_out(seed, [1, 5, 20, 200, 9000][seed as usize % 5], seed % 7 == 0);
        let (nfa, expected) = (built(&parts), naive_powerset(&parts));
        let prepared = Nfa::new(&run, (&nfa).into()).unwrap();
        let form = match prepared.moves {
            Moves::Rows { lanes, .. } => lanes,
            Moves::Cells(_) => 0,
            Moves::Transitions => 1,
        };
        *forms.entry((form, prepared.needs_closing)).or_insert(0) += 1;

        let mut construction = Construction::new(&run, &nfa).unwrap();
        while !construction.advance(2 * construction.work() + 1).unwrap() {}
        assert!(construction.finish() == expected, "seed {seed}");
        assert!(packed_powerset(&run, &nfa) == expected, "seed {seed}, packed");
        let step_cells = [200, 1 << 20][seed as usize / 5 % 2];
        if let Some(dfa) = on_device::construct(&run, &Cpu::new(&run), &nfa, step_cells).unwrap() {
            assert!(dfa == expected, "seed {seed}, by the kernels");
            by_kernels += 1;
        }
    }
    for form in [(4, false), (8, false), (16, false), (32, false), (0, false), (0, true), (1, true)]
    {
        assert!(forms.contains_key(&form), "no case has the form {form:?}: {forms:?}");
    }
    assert!(by_kernels > 150, "the kernels took only {by_kernels} cases");
}

#[test]
fn reversing_and_trimming_keep_their_languages() {
    let run = Run::on_cpu(2);
    for seed in 0..300 {
        let parts = Parts::of(&oracle::random::any(seed, 12));
        let mut mirrored = parts.clone();
        mirrored.transitions.iter_mut().for_each(|edge| std::mem::swap(&mut edge.0, &mut edge.2));
        mirrored.initial = (0..).zip(&parts.accepting).filter(|it| *it.1).map(|it| it.0).collect();
        (0..)
            .zip(&mut mirrored.accepting)
            .for_each(|(state, it)| *it = parts.initial.contains(&state));
        let nfa = built(&parts);
        let [reversed, trimmed] = [nfa.reversed(&run), nfa.trimmed(&run)].map(Result::unwrap);
        let minimal = |nfa: &Automaton| crate::minimise(nfa).unwrap();
        assert_eq!(minimal(&trimmed), minimal(&nfa), "seed {seed}");
        if !mirrored.initial.is_empty() {
            assert_eq!(minimal(&reversed), minimal(&built(&mirrored)), "seed {seed}");
        }
        for state in (0..trimmed.state_count() as u32).skip(1) {
            let onwards = Automaton { initial: vec![state], ..trimmed.clone() };
            assert!(minimal(&onwards).accepting.contains(&1), "seed {seed}: {state} is dead");
        }
    }
}

/// Scratch space once grew with threads times letters.
#[test]
fn many_threads_need_no_more_memory_for_many_letters() {
    let mut builder = Builder::new();
    builder.initial(0).transition(0, "0", 1).accept(6);
    for label in (0..1 << 16).map(|letter| letter.to_string()) {
        (0..6).for_each(|state| _ = builder.transition(state, &label, state + state.min(1)));
    }
    let nfa = builder.build().unwrap();
    // The result takes 32 MiB while it grows.
    let run = Run::new(Settings { threads: 64, max_memory: Some(96 << 20), ..Settings::default() });
    assert_eq!(super::whole_powerset(&run, &nfa).unwrap().transition_count(), 64 << 16);
}

#[test]
fn letters_that_are_alike_change_no_subset() {
    let mut narrowed = 0;
    for seed in 0..200 {
        let mut parts = with_alike_letters(Parts::of(&oracle::random::nfa(seed, 8, 2)), seed);
        if seed % 2 == 0 {
            let labels: Vec<_> = parts.transitions.iter().map(|it| it.1.clone()).collect();
            parts.transitions.extend(labels.into_iter().map(|label| (0, label, 0)));
            parts.initial.push(0);
        }
        let nfa = built(&parts);
        narrowed += u32::from(nfa.without_alike_letters(&Run::on_cpu(1)).unwrap().is_some());
        assert!(crate::determinise(&nfa).unwrap() == naive_powerset(&parts), "seed {seed}");
    }
    assert!(narrowed > 150, "{narrowed}");
}

/// Large enough that subsets are numbered while other threads look them up, and arrays fill up.
#[test]
fn many_steps_give_the_plain_powerset_on_any_threads() {
    let mut parts =
        Parts { initial: vec![0], accepting: vec![false; 14 * 40], transitions: vec![] };
    parts.accepting[13 * 40] = true;
    for label in ["a", "b", "c"] {
        let onward = (1..13).map(|step| (40 * step, 40 * step + 40));
        let edges = onward.chain([(0, 0)]).chain((label != "b").then_some((0, 40)));
        parts.transitions.extend(edges.map(|(from, to)| (from, Some(label.into()), to)));
    }
    let (nfa, expected) = (built(&parts), naive_powerset(&parts));
    let work_on = |threads| {
        let run = Run::on_cpu(threads);
        let mut construction = Construction::new(&run, &nfa).unwrap();
        assert!(construction.advance(u64::MAX).unwrap());
        let work = construction.work();
        assert!(construction.finish() == expected, "{threads} threads");
        work
    };
    assert_eq!(expected.state_count(), 1 << 13);
    assert_eq!([2, 3, 8].map(work_on), [work_on(1); 3]);
}
