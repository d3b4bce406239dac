//! Models give the CPU's counts and traces.

use oracle::slco::Model;

use crate::support::{Folder, fixture};
use crate::{SEEDS, check_agreement};

const KEYS: [&str; 4] = ["states", "transitions", "deadlocks", "forbidden_reached"];

#[test]
fn the_fixtures_and_the_families() {
    let folder = Folder::new();
    for name in ["mutex", "lossy-link"] {
        let model = fixture(&format!("models/{name}.slco"));
        check_agreement(&folder, name, &format!("explore '{model}' -"), SEEDS, &KEYS);
    }
    for (family, n) in [("extended-bit-splitter", "9"), ("cycle", "17"), ("forgetful-memory", "9")]
    {
        folder.host(&["generate", family, n, "m.slco"]).ok();
        check_agreement(&folder, family, "explore m.slco", SEEDS, &KEYS);
    }
}

/// Its 4,096 states of 768 bits outgrow the table, the dictionary and the queue.
#[test]
fn wide_states() {
    let flip =
        |at| format!("A -> A {{ [v[{at}] := v[{at}] - 2147483647 - 1; v[23 - {at}] := v[{at}]] }}");
    let flips: String = (0..12).map(flip).collect();
    let model = format!(
        "model Wide {{ classes C {{ variables Integer[24] v state machines
         M {{ initial A transitions {flips} }} }} objects o: C() }}"
    );
    check_agreement(Folder::new().write("m.slco", model), "wide", "explore m.slco", 1..3, &KEYS);
}

#[test]
fn random_models() {
    let folder = Folder::new();
    for seed in 0..40 {
        let model = Model::random(seed);
        if matches!(model.search(500), Ok(Some(_))) {
            folder.write("m.slco", model.to_string());
            check_agreement(&folder, &model.to_string(), "explore m.slco", seed..seed + 1, &KEYS);
        }
    }
}
