//! Each of the ways to the classes, against Hopcroft's algorithm.

use std::collections::HashMap;

use oracle::machines::Machine;

use super::distances::{self, Found};
use super::probe::{self, Needed};
use super::{lasso, partition_with};
use crate::minimise::{Partition, hopcroft, mealy};
use crate::{Automaton, Builder, Kind, Run};

/// Copies of a small random automaton, so that many states are equivalent.
fn redundant(random: &mut fastrand::Rng) -> Automaton {
    let (classes, copies, letters) = (random.u32(1..40), random.u32(1..5), random.u32(1..6));
    let (missing, acyclic) = (random.u8(0..3), random.u8(0..4) == 0);
    let mut builder = Builder::new();
    builder.initial(0);
    for class in 0..classes {
        let members = class * copies..(class + 1) * copies;
        if random.u8(0..4) == 0 {
            members.clone().for_each(|state| _ = builder.accept(state));
        }
        for letter in 0..letters {
            let target = random.u32(0..classes);
            if random.u8(0..4) >= missing && (!acyclic || target > class) {
                for state in members.clone() {
                    let copy = target * copies + random.u32(0..copies);
                    builder.transition(state, &letter.to_string(), copy);
                }
            }
        }
    }
    builder.build().unwrap()
}

/// The first state of each state's class, or `None` for a dead state.
fn first_of_class(partition: Partition) -> Vec<Option<usize>> {
    let mut firsts = HashMap::new();
    let first = |(state, &class): (usize, &u32)| {
        (class != partition.dead.0).then(|| *firsts.entry(class).or_insert(state))
    };
    partition.class.iter().enumerate().map(first).collect()
}

/// A hash never decides: with hashes cut to a few bits, the classes are still exact.
#[test]
fn colliding_hashes_change_nothing() {
    let run = Run::on_cpu(0);
    for seed in 0..600 {
        let dfa = redundant(&mut fastrand::Rng::with_seed(seed));
        let expected = first_of_class(hopcroft::partition(&run, &dfa).unwrap());
        for kept_bits in [0, 1, 1 << 31 | 1, 3 << 30 | 3, u32::MAX] {
            let found = first_of_class(partition_with(&run, &dfa, kept_bits).unwrap());
            assert_eq!(found, expected, "seed {seed}, bits {kept_bits:#x}");
        }
    }
}

/// The oracle's table as a Moore machine. The oracle builds those of its own copy of this crate.
fn coloured(run: &Run, table: &Machine) -> Automaton {
    let mut builder = Builder::new();
    builder.initial(table.initial).states(table.states.len());
    for (source, state) in (0..).zip(&table.states) {
        state.output.iter().for_each(|output| _ = builder.state_output(source, output));
        for (input, (output, target)) in &state.moves {
            match output {
                Some(output) => builder.mealy_transition(source, input, output, *target),
                None => builder.transition(source, input, *target),
            };
        }
    }
    let machine = builder.build().unwrap();
    if machine.kind() == Kind::Mealy {
        mealy::to_moore(run, machine.into()).unwrap().0
    } else {
        machine
    }
}

#[test]
fn colliding_hashes_never_mix_outputs() {
    let run = Run::on_cpu(0);
    for seed in 0..400 {
        let table = Machine::random(seed, 30);
        let machine = coloured(&run, &table);
        let expected: Vec<_> = table.classes().into_iter().map(Some).collect();
        for kept_bits in [0, 1, 1 << 31 | 1, 3 << 30 | 3, u32::MAX] {
            let found = first_of_class(partition_with(&run, &machine, kept_bits).unwrap());
            assert_eq!(found, expected, "seed {seed}, bits {kept_bits:#x}");
        }
    }
}

fn distances_by_colour(run: &Run, dfa: &Automaton) -> Found {
    let seed = |state| dfa.colours().of(state).wrapping_mul(kernels_gpu::fingerprint::ACCEPTS);
    let mut hashes: Vec<u32> = (0..dfa.state_count()).map(seed).collect();
    distances::add(run, &dfa.transitions, &mut hashes).unwrap()
}

/// Long rows of states in some copies, with a periodic pattern that a few states break. Letters lead a
/// few states on or back, and past the end they stop, wrap round, or are missing.
#[test]
fn bands_and_rings_have_hopcrofts_classes() {
    let run = Run::on_cpu(2);
    for seed in 0..60 {
        let (mut random, mut builder) = (fastrand::Rng::with_seed(seed), Builder::new());
        let (length, copies, period) = (random.i32(4200..6000), random.u32(1..3), random.i32(1..9));
        let mut steps = Vec::from_iter((0..random.usize(1..8)).map(|_| random.i32(-2..4)));
        steps[0] = 1;
        let flaws = Vec::from_iter((0..random.usize(..3)).map(|_| random.i32(0..length)));
        for (place, copy) in (0..length).flat_map(|place| (0..copies).map(move |it| (place, it))) {
            let state = place as u32 * copies + copy;
            if (place % period == 0) != flaws.contains(&place) {
                builder.accept(state);
            }
            for (letter, step) in steps.iter().enumerate() {
                let target = match seed % 3 {
                    0 => (place + step).clamp(0, length - 1),
                    1 => (place + step).rem_euclid(length),
                    _ if (0..length).contains(&(place + step)) => place + step,
                    _ => continue,
                };
                let target = target as u32 * copies + random.u32(..copies);
                builder.transition(state, &letter.to_string(), target);
            }
        }
        builder.initial(0);
        let dfa = builder.build().unwrap();
        let expected = first_of_class(hopcroft::partition(&run, &dfa).unwrap());
        for kept_bits in [3 << 30 | 3, u32::MAX] {
            let found = first_of_class(partition_with(&run, &dfa, kept_bits).unwrap());
            assert!(found == expected, "seed {seed}, bits {kept_bits:#x}");
        }
    }
}

#[test]
fn a_lock_is_minimal_by_its_distances_unless_a_state_is_dead_or_doubled() {
    let found = |extra: Option<Option<u32>>| {
        let mut builder = Builder::new();
        (0..99).for_each(|state| _ = builder.transition(state, "a", state + 1));
        if let Some(onward) = extra {
            builder.transition(0, "b", 100);
            onward.into_iter().for_each(|target| _ = builder.transition(100, "a", target));
        }
        builder.initial(0).accept(99);
        distances_by_colour(&Run::on_cpu(1), &builder.build().unwrap())
    };
    assert_eq!(found(None), Found::AllApart);
    assert_eq!([found(Some(None)), found(Some(Some(2)))], [Found::Distances, Found::Distances]);
}

/// A long lock, in two copies, that shows one of two rare outputs here and there.
#[test]
fn distances_to_rare_outputs_keep_equivalent_states_together() {
    const LENGTH: u32 = 1500;
    let (run, mut random, mut builder) =
        (Run::on_cpu(0), fastrand::Rng::with_seed(1), Builder::new());
    for step in 0..LENGTH {
        let output = if step % 500 == 499 { ["x", "y"][random.usize(..2)] } else { "-" };
        for state in [2 * step, 2 * step + 1] {
            builder.state_output(state, output).transition(state, "b", random.u32(..2));
            builder.transition(state, "a", 2 * ((step + 1) % LENGTH) + random.u32(..2));
        }
    }
    builder.initial(0);
    let machine = builder.build().unwrap();
    assert_eq!(distances_by_colour(&run, &machine), Found::Distances);
    let expected = first_of_class(hopcroft::partition(&run, &machine).unwrap());
    assert_eq!(first_of_class(super::partition(&run, &machine).unwrap()), expected);
}

#[test]
fn every_small_lasso_has_hopcrofts_classes() {
    let run = Run::on_cpu(1);
    let shapes = (1..=9).flat_map(|states| (0..states).map(move |entry| (states, entry)));
    for (states, entry) in shapes.chain([(12, 0), (13, 1)]) {
        let mut builder = Builder::new();
        (1..states).for_each(|state| _ = builder.transition(state - 1, "a", state));
        builder.initial(0).transition(states - 1, "a", entry);
        let mut dfa = builder.build().unwrap();
        for bits in 0..1u32 << states {
            dfa.accepting = (0..states).map(|state| (bits >> state & 1) as u8).collect();
            let expected = first_of_class(hopcroft::partition(&run, &dfa).unwrap());
            let found = first_of_class(lasso::partition(&run, &dfa).unwrap().unwrap());
            assert_eq!(found, expected, "{states} states, entry {entry}, accepting {bits:#b}");
        }
    }
}

/// Two copies of a long lock, where the wrong letter leads some way back in either copy.
#[test]
fn distances_keep_equivalent_states_together() {
    const LENGTH: u32 = 1500;
    let run = Run::on_cpu(0);
    let mut settled = 0;
    for seed in 0..20 {
        let (mut random, mut builder) = (fastrand::Rng::with_seed(seed), Builder::new());
        let goals = [(); 2].map(|()| random.u32(..LENGTH));
        for step in 0..LENGTH {
            let (right, wrong) = if random.bool() { ("a", "b") } else { ("b", "a") };
            let back = if seed % 2 == 0 { 0 } else { step.saturating_sub(random.u32(..3)) };
            for state in [2 * step, 2 * step + 1] {
                builder.transition(state, right, 2 * (step + 1) + random.u32(..2));
                builder.transition(state, wrong, 2 * back + random.u32(..2));
                goals.contains(&step).then(|| builder.accept(state));
            }
        }
        builder.initial(0);
        let dfa = builder.build().unwrap();
        settled += usize::from(distances_by_colour(&run, &dfa) != Found::Nothing);
        let expected = first_of_class(hopcroft::partition(&run, &dfa).unwrap());
        let found = first_of_class(super::partition(&run, &dfa).unwrap());
        assert_eq!(found, expected, "seed {seed}");
    }
    assert!(settled >= 5, "the sweeps settled {settled} times");
}

/// A bit-splitter in two copies, or a random table in eight. A few cells then lead elsewhere.
fn wide_table(seed: u64) -> Automaton {
    const STATES: u32 = 1 << 15;
    let (mut random, mut builder) = (fastrand::Rng::with_seed(seed), Builder::new());
    let classes = STATES / [2, 8][seed as usize % 2];
    let flawed = Vec::from_iter((0..seed / 2).map(|_| random.u32(..STATES)));
    for state in 0..STATES {
        let class = state % classes;
        for (label, bit) in ('a'..).map(String::from).zip((1..14).map(|power| 1 << power)) {
            let target = match seed % 2 {
                _ if bit == 2 && flawed.contains(&state) => random.u32(..classes),
                0 if class & (bit >> 1) != 0 => (class ^ bit) & !(bit - 1),
                0 => class,
                _ => kernels_gpu::mix(u64::from(class) << 32 | u64::from(bit)) as u32 % classes,
            };
            builder.transition(state, &label, target + classes * random.u32(..STATES / classes));
        }
        (class >= classes / 2).then(|| builder.accept(state));
    }
    builder.initial(0);
    builder.build().unwrap()
}

#[test]
fn rounds_on_the_letters_that_a_sample_needs_give_hopcrofts_classes() {
    let run = Run::on_cpu(2);
    for seed in 0..6 {
        let dfa = wide_table(seed);
        let colours = Vec::from_iter(dfa.accepting.iter().map(|&accepts| u32::from(accepts)));
        let first = probe::letters(&run, &dfa.transitions, &colours, 1).unwrap();
        assert_eq!(first, if seed % 2 == 0 { Needed::Few(vec![12]) } else { Needed::All });
        let expected = first_of_class(hopcroft::partition(&run, &dfa).unwrap());
        for kept_bits in [3 << 30 | 3, u32::MAX] {
            let found = first_of_class(partition_with(&run, &dfa, kept_bits).unwrap());
            assert!(found == expected, "seed {seed}, bits {kept_bits:#x}");
        }
    }
}
