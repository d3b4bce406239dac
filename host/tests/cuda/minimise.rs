//! Every algorithm gives the CPU's bytes.

use std::ops::Range;

use nerode::families::Family;
use oracle::random;

use crate::support::{Folder, real_data};
use crate::{SEEDS, check_agreement, run, save};

/// All that run on a device, but for `trans`, whose n⁶ steps allow only small automata.
const REFINEMENTS: &[&str] = &["auto", "naivePR", "naivePR-cas", "sortPR", "transPR"];

/// Minimises `in.aut`.
fn check(folder: &Folder, case: &str, algorithms: &[&str], flags: &str, seeds: Range<u64>) {
    for algorithm in algorithms {
        // Elections, and the moment at which `auto` looks, may change the number of rounds.
        let keys: &[_] = match *algorithm {
            "sortPR" | "trans" => &["minimal_states", "iterations"],
            _ => &["minimal_states"],
        };
        let arguments = format!("minimise in.aut --algo {algorithm} {flags}");
        check_agreement(folder, case, &arguments, seeds.clone(), keys);
    }
}

fn check_families(families: &[Family], algorithms: &[&str]) {
    let folder = Folder::new();
    for family in families {
        save(&folder, "in.aut", &family.generate().unwrap());
        check(&folder, &family.to_string(), algorithms, "--keep-unreachable", SEEDS);
    }
}

#[test]
fn the_families_by_refinement() {
    use Family::*;
    let families = [
        Fibonacci(13),
        BitSplitter(9),
        ExtendedBitSplitter(8),
        Cycle(13),
        Memory(12),
        ForgetfulMemory(9),
    ];
    check_families(&families, REFINEMENTS);
}

#[test]
fn the_families_by_closure() {
    use Family::*;
    let families = [
        Fibonacci(7),
        BitSplitter(4),
        ExtendedBitSplitter(3),
        Cycle(6),
        Memory(4),
        ForgetfulMemory(4),
    ];
    check_families(&families, &["trans"]);
}

#[test]
fn small_random_automata_of_every_kind() {
    let folder = Folder::new();
    for seed in 0..30 {
        let automaton = random::any(seed, 20);
        save(&folder, "in.aut", &automaton);
        let (case, flags) = (format!("automaton {seed}"), ["", "--complete"][seed as usize % 2]);
        check(&folder, &case, REFINEMENTS, flags, seed..seed + 1);
        if nerode::determinise(&automaton).unwrap().state_count() <= 20 {
            check(&folder, &case, &["trans"], flags, seed..seed + 1);
        }
    }
}

#[test]
fn random_automata_of_several_tiles() {
    let folder = Folder::new();
    for (case, automaton) in [
        ("complete", random::complete_dfa(1, 5000, 2)),
        ("partial", random::partial_dfa(2, 2500, 5)),
        ("redundant", random::redundant_dfa(3, 4500, 3)),
        ("acyclic", random::acyclic_dfa(4, 600, 3)),
        ("wide", random::redundant_dfa(5, 300, 70)),
    ] {
        save(&folder, "in.aut", &automaton);
        check(&folder, case, REFINEMENTS, "", 1..3);
    }
}

#[test]
#[ignore = "needs the simulator"]
fn many_rounds_share_one_synchronisation() {
    let folder = Folder::new();
    save(&folder, "in.aut", &Family::Fibonacci(13).generate().unwrap());
    for algorithm in ["naivePR", "naivePR-cas", "sortPR"] {
        let arguments =
            format!("minimise in.aut --backend cuda --algo {algorithm} --report r.json");
        run(&folder, "COUNTS=counts.json", &arguments).ok();
        let figure = |file: &str, key: &str| {
            serde_json::from_str::<serde_json::Value>(&folder.read(file)).unwrap()[key]
                .as_u64()
                .unwrap()
        };
        let (rounds, waits) =
            (figure("r.json", "iterations"), figure("counts.json", "synchronisations"));
        assert!(
            rounds > 300 && (1..rounds / 8).contains(&waits),
            "{algorithm}: {waits} in {rounds}"
        );
        // The 377 states go to the card once, and their classes come back once.
        assert!(figure("counts.json", "bytes_copied") < 377 * 16, "{algorithm}");
    }
}

/// A test for each VLTS system, with the seeds for `transPR`, which takes the simulator longest.
macro_rules! vlts {
    ($($system:ident: $seeds:expr),*) => {
        mod vlts {$(
            #[test]
            #[ignore = "needs NERODE_DATA"]
            fn $system() {
                super::check_system(stringify!($system), $seeds);
            }
        )*}
    };
}

vlts!(cwi_1_2: 1..2, cwi_3_14: 0..3, vasy_0_1: 0..3, vasy_1_4: 0..3, vasy_5_9: 1..3, vasy_8_24: 1..2);

fn check_system(system: &str, closure_seeds: Range<u64>) {
    let folder = Folder::new();
    std::fs::copy(real_data("vlts").join(format!("{system}.aut")), folder.path("in.aut")).unwrap();
    check(&folder, system, &REFINEMENTS[..4], "", SEEDS);
    check(&folder, system, &["transPR"], "", closure_seeds);
}
