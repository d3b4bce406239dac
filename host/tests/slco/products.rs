//! The paper's checks as models.

use std::collections::HashMap;

use nerode::families::Family::{self, *};
use nerode::{Automaton, Builder, Engine};

use crate::support::Folder;

fn generate(folder: &Folder, family: Family) {
    folder.shell(&format!("\"$HOST\" generate {family} m.slco")).ok();
}

#[test]
fn they_hold_and_have_the_sizes_of_the_papers_tables() {
    let folder = Folder::new();
    for (family, states) in [
        (ExtendedBitSplitter(5), 64),
        (ExtendedBitSplitter(15), 65_536),
        (Cycle(30), 1_346_269),
        (Memory(16), 65_536),
        (ForgetfulMemory(5), 88),
        (ForgetfulMemory(17), 1_146_880),
    ] {
        generate(&folder, family);
        let (_, report) = folder.report(&["explore", "m.slco"]);
        assert_eq!(report["states"], states, "{family}");
        assert_eq!(report["forbidden_reached"], false, "{family}");
    }
}

/// The synchronous product of two complete DFAs over one alphabet, with all states accepting.
fn product(first: &Automaton, second: &Automaton) -> Automaton {
    let (mut builder, mut numbers) = (Builder::new(), HashMap::from([((0, 0), 0)]));
    let mut waiting = vec![(0, 0)];
    while let Some(pair) = waiting.pop() {
        let source = numbers[&pair];
        for (left, right) in first.transitions_from(pair.0).zip(second.transitions_from(pair.1)) {
            let fresh = numbers.len() as u32;
            let target = *numbers.entry((left.1, right.1)).or_insert(fresh);
            waiting.extend((target == fresh).then_some((left.1, right.1)));
            builder.accept(source).transition(source, left.0.unwrap(), target);
        }
    }
    builder.initial(0);
    builder.build().unwrap()
}

/// Every word is a run of a complete product, so the languages alone would agree too easily.
#[test]
fn a_state_space_is_the_product_of_the_explicit_automata() {
    let (folder, engine) = (Folder::new(), Engine::new().unwrap());
    for n in 2..9 {
        let alike = [ExtendedBitSplitter(n), Cycle(n + 6), Memory(n)].map(|family| [family; 2]);
        for [first, second] in alike.into_iter().chain([[ForgetfulMemory(n), Memory(n)]]) {
            generate(&folder, first);
            let space = engine.state_space(&engine.read_model(folder.path("m.slco")).unwrap());
            let explicit = product(&first.generate().unwrap(), &second.generate().unwrap());
            let in_order = |dfa: &Automaton| nerode::determinise(dfa).unwrap();
            assert!(in_order(&space.unwrap()) == in_order(&explicit), "{first}");
        }
    }
}
