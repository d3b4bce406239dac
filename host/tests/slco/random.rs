//! Random models against an interpreter that walks their trees.

use nerode::{Engine, ErrorKind};
use oracle::slco::{Counts, Fault, Model};

const MOST_STATES: usize = 1500;

#[test]
fn random_models_agree_with_the_interpreter() {
    let engines = [1, 3].map(|threads| Engine::builder().threads(threads).build().unwrap());
    let (mut faulty, mut refuted, mut large) = (0, 0, 0);
    for seed in 0..1500 {
        let (tree, engine) = (Model::random(seed), &engines[seed as usize % 2]);
        let case = format!("seed {seed}:\n{tree}");
        let model = engine.parse_model(&tree.to_string()).expect(&case);
        let (expected, space) = match tree.search(MOST_STATES) {
            Ok(Some(searched)) => searched,
            Ok(None) => continue,
            Err(Fault) => {
                assert_eq!(engine.explore(&model).expect_err(&case).kind(), ErrorKind::Input);
                faulty += 1;
                continue;
            }
        };
        let found = engine.explore(&model).expect(&case);
        let [states, transitions, deadlocks] = crate::counts(&found);
        let steps_to_forbidden = found.trace().map(|trace| trace.labels().len());
        assert_eq!(
            Counts { states, transitions, deadlocks, steps_to_forbidden },
            expected,
            "{case}"
        );
        if let Some(trace) = found.trace() {
            assert!(oracle::accepts(&space, &trace.labels().collect::<Vec<_>>()), "{case}");
            refuted += 1;
        } else {
            let ours = engine.state_space(&model).expect(&case);
            assert_eq!(ours.transition_count(), space.transition_count(), "{case}");
            assert!(states > 12 || oracle::difference(&ours, &space).is_none(), "{case}");
        }
        large += usize::from(states > 100);
    }
    assert!(faulty.min(refuted).min(large) >= 50, "{faulty}, {refuted} and {large} of each kind");
}
