//! Deep state spaces whose levels have some hundreds of states, against a plain search.

use nerode::Engine;

use crate::{counts, object};

const RING: usize = 150_001;

/// The last leads back, to states that were stored many levels ago.
const JUMPS: [usize; 4] = [1, 31, 600, RING - 40_000];

/// Each state's distance from 0. Only the states from 40,000 on take the last jump.
fn distances() -> Vec<usize> {
    let (mut distances, mut order, mut next) = (vec![usize::MAX; RING], vec![0], 0);
    distances[0] = 0;
    while let Some(&state) = order.get(next) {
        for jump in &JUMPS[..if state < 40_000 { 3 } else { 4 }] {
            if distances[(state + jump) % RING] == usize::MAX {
                distances[(state + jump) % RING] = distances[state] + 1;
                order.push((state + jump) % RING);
            }
        }
        next += 1;
    }
    distances
}

#[test]
fn any_number_of_threads_finds_their_counts_and_shortest_traces() {
    let (distances, goal) = (distances(), RING - 777);
    let before = |depth: usize| distances.iter().filter(|&&it| it <= depth).count() as u64;
    // The second kind of state has too many bits for one key.
    for (threads, copies) in [(1, ""), (2, ""), (5, ""), (3, "; y := x * 9973; z := x * 7919")] {
        let engine = Engine::builder().threads(threads).build().unwrap();
        let step = |&jump: &usize| {
            let least = if jump == JUMPS[3] { 40_000 } else { 0 };
            format!("A -> A {{ [x >= {least}; x := (x + {jump}) % {RING}{copies}] }} ")
        };
        let explore = |more: &str| {
            let steps = JUMPS.iter().map(step).collect::<String>() + more;
            let model = engine.parse_model(&object("Integer x Integer y Integer z", &[&steps]));
            engine.explore(&model.unwrap()).unwrap()
        };
        assert_eq!(counts(&explore("")), [RING as u64, 4 * RING as u64 - 40_000, 0]);
        let found = explore(&format!("A -> Bad {{ x = {goal} }}"));
        assert_eq!(found.trace().unwrap().labels().len(), distances[goal] + 1);
        assert_eq!(found.states(), before(distances[goal] + 1) + 1);
    }
}
