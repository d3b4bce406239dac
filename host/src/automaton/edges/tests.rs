use std::collections::BTreeSet;

use super::*;

/// A complete table, in which one thing may be amiss.
fn nearly_a_table(random: &mut fastrand::Rng, states: u32, width: u32) -> Vec<[u32; 3]> {
    let mut letters = Vec::from_iter(0..width);
    random.shuffle(&mut letters);
    let cells = (0..states).flat_map(|source| letters.iter().map(move |&letter| (source, letter)));
    let mut edges: Vec<_> =
        cells.map(|(source, letter)| [source, letter, random.u32(..states)]).collect();
    let (at, other) = (random.usize(..edges.len()), random.usize(..edges.len()));
    match random.u32(..9) {
        0 => _ = edges.remove(at),
        1 => edges.insert(at, edges[other]),
        2 => edges[at][0] = random.u32(..states),
        3 => edges[at][1] = random.u32(..width),
        4 => edges.swap(at, other),
        5 => edges.truncate(at),
        6 => random.shuffle(&mut edges),
        _ => {}
    }
    edges
}

#[test]
fn edges_in_parts_of_any_size_give_their_sorted_rows() {
    for seed in 0..3000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let most = if seed % 200 == 0 { 60_000 } else { 12 };
        let (states, width) = (random.u32(1..most), random.u32(1..if most == 12 { 24 } else { 5 }));
        let (run, list) = (Run::on_cpu(3), nearly_a_table(&mut random, states, width));
        let (mut edges, mut rest) = (Edges::default(), &list[..]);
        while !rest.is_empty() {
            let mut part = Edges::default();
            let taken = rest.split_off(..random.usize(..=rest.len().min(most as usize))).unwrap();
            taken.iter().for_each(|&[from, on, to]| part.push(State(from), Letter(on), State(to)));
            edges.append(&run, vec![part]).unwrap();
        }
        let letter_of = Vec::from_iter((0..width).rev());
        let (rows, is_deterministic) =
            edges.into_rows(&run, states as usize, &letter_of, width as usize).unwrap();

        let expected =
            BTreeSet::from_iter(list.iter().map(|&[from, on, to]| [from, width - 1 - on, to]));
        let row =
            |from: u32| rows.row(from as usize).iter().map(move |(on, to)| [from, on.0, to.0]);
        assert!((0..states).flat_map(row).eq(expected.iter().copied()), "seed {seed}");
        let pairs = BTreeSet::from_iter(expected.iter().map(|edge| &edge[..2]));
        assert_eq!(is_deterministic, pairs.len() == expected.len(), "seed {seed}");
    }
}

#[test]
fn scattered_edges_keep_empty_moves_and_any_of_many_letters() {
    for (seed, labels) in (0..).zip([0, 1, 2, 255, 256, 1 << 20].repeat(2)) {
        let (mut random, run) = (fastrand::Rng::with_seed(seed), Run::on_cpu(3));
        let (states, mut edges, mut expected) = (200_000, Edges::default(), BTreeSet::new());
        let mut fill = |edges: &mut Edges, runs: usize, each: usize| {
            for _ in 0..runs {
                let from = random.u32(..states);
                for _ in 0..each {
                    let letters = [EPSILON, labels.max(1) - 1, random.u32(..=labels)];
                    let on = random.choice(letters).filter(|&on| on < labels).unwrap_or(EPSILON);
                    let to = random.u32(..states);
                    edges.push(State(from), Letter(on), State(to));
                    expected.insert([from, on, to]);
                }
            }
        };
        for each in [1, 3, 1] {
            let mut part = Edges::default();
            fill(&mut part, 8000, each);
            edges.append(&run, vec![part]).unwrap();
        }
        assert_eq!(edges.form, Form::Scattered);
        if seed >= 6 {
            fill(&mut edges, 10, 2);
        }
        let letter_of = Vec::from_iter(0..labels);
        let rows = edges.into_rows(&run, states as usize, &letter_of, labels as usize).unwrap().0;
        let row =
            |from: u32| rows.row(from as usize).iter().map(move |(on, to)| [from, on.0, to.0]);
        assert!((0..states).flat_map(row).eq(expected), "seed {seed}");
    }
}
