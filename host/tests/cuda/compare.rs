//! Equivalence and inclusion give the CPU's verdicts and witnesses.

use std::ops::Range;

use nerode::families::Family;

use crate::support::Folder;
use crate::{SEEDS, check_agreement, save};

/// Compares `x.aut` with `y.aut`.
fn check(folder: &Folder, case: &str, seeds: Range<u64>) {
    for (command, keys) in [
        ("equiv --algo union-find", &["holds"][..]),
        ("equiv --algo product", &["holds", "pairs"]),
        ("include", &["holds", "pairs"]),
    ] {
        check_agreement(folder, case, &format!("{command} x.aut y.aut"), seeds.clone(), keys);
    }
}

#[test]
fn the_families() {
    use Family::*;
    let folder = Folder::new();
    for (first, second) in [
        (ExtendedBitSplitter(10), ExtendedBitSplitter(10)),
        (Cycle(14), Cycle(14)),
        (Fibonacci(14), Fibonacci(15)),
        (ForgetfulMemory(10), Memory(10)),
        (Memory(10), ForgetfulMemory(10)),
    ] {
        save(&folder, "x.aut", &first.generate().unwrap());
        save(&folder, "y.aut", &second.generate().unwrap());
        check(&folder, &format!("{first} and {second}"), SEEDS);
    }
}

#[test]
fn random_pairs_that_agree_or_nearly_do() {
    let folder = Folder::new();
    for seed in 0..30 {
        let (first, second) = oracle::compare::pair(seed, if seed < 20 { 30 } else { 2000 });
        save(&folder, "x.aut", &first);
        save(&folder, "y.aut", &second);
        check(&folder, &format!("pair {seed}"), seed..seed + 1);
    }
}
