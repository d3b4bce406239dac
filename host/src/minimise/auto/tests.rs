//! A hash never decides: with signatures cut to a few bits, the classes are still exact.

use std::collections::HashMap;

use super::partition_with;
use crate::minimise::{Partition, hopcroft};
use crate::{Automaton, Builder, Engine, Phase};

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
        (class != partition.dead).then(|| *firsts.entry(class).or_insert(state))
    };
    partition.class.iter().enumerate().map(first).collect()
}

#[test]
fn colliding_hashes_change_nothing() {
    let engine = Engine::builder().backend(crate::Backend::Cpu).build().unwrap();
    for seed in 0..600 {
        let dfa = redundant(&mut fastrand::Rng::with_seed(seed));
        engine.run(Phase::Minimise, || {
            let expected = first_of_class(hopcroft::partition(&engine, &dfa).unwrap());
            for kept_bits in [0, 1, 1 << 32 | 1, 3 << 62 | 3, u64::MAX] {
                let found = first_of_class(partition_with(&engine, &dfa, kept_bits).unwrap());
                assert_eq!(found, expected, "seed {seed}, bits {kept_bits:#x}");
            }
        });
    }
}
