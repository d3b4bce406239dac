//! The CPU's batches against the code of a GPU's threads.

extern crate std;

use std::vec;
use std::vec::Vec;

use super::{Neighbours, Round, Sign, Sketch, REGISTERS};
use crate::paper::table::{Delta, Layout};
use crate::rows::Rows;
use crate::{mix, Kernel, Slice, SliceMut};

/// The next hashes, their sketch and the signatures.
fn outcome(neighbours: Neighbours, in_batches: bool) -> (Vec<u32>, Vec<u32>, Vec<u64>) {
    fn launch(kernel: impl Kernel, states: usize, in_batches: bool) {
        if in_batches {
            kernel.run_range(0..states / 3);
            kernel.run_range(states / 3..states);
        } else {
            (0..states).for_each(|state| kernel.run(state));
        }
    }
    let states = neighbours.hashes.len() - 1;
    let (mut next, mut registers, mut signatures) =
        (vec![0; states], vec![0; REGISTERS], vec![0; states]);
    let sketch = Sketch { registers: SliceMut::new(&mut registers), skip: (1 << (states % 4)) - 1 };
    launch(
        Round { neighbours, next: SliceMut::new(&mut next), sketch, writes_halves: 0 },
        states,
        in_batches,
    );
    launch(Sign { neighbours, signatures: SliceMut::new(&mut signatures) }, states, in_batches);
    (next, registers, signatures)
}

#[test]
fn batches_give_the_hashes_of_single_states() {
    for seed in 0..240u64 {
        let mut drawn = seed << 32;
        let mut below = |bound: usize| {
            drawn += 1;
            mix(drawn) as usize % bound
        };
        let (states, is_dense) = (1 + below(900), seed % 2 == 0);
        let width = [0, 1, 2, 3, 17, 40][below(6)];
        let mut offsets = vec![0];
        for _ in 0..states {
            // Some rows are longer than a window.
            let len = if below(200) == 0 { 1000 + below(1200) } else { below(width + 1) };
            offsets.push(offsets[offsets.len() - 1] + if is_dense { width } else { len } as u64);
        }
        let (edges, columns) = (offsets[states] as usize, below(3));
        let mut numbers = |len, bound| (0..len).map(|_| below(bound) as u32).collect::<Vec<_>>();
        let (targets, hashes) = (numbers(edges, states), numbers(states + 1, u32::MAX as usize));
        let letters = numbers(if is_dense { width } else { edges }, 5000);
        let jumps = numbers(columns * (states + 1), states + 1);

        let rows = Rows {
            offsets: Slice::new(if is_dense { &[] } else { &offsets }),
            letters: Slice::new(&letters),
            targets: Slice::new(&targets),
        };
        let neighbours = Neighbours {
            rows,
            delta: Delta { layout: Layout::by_state(states, letters.len()), targets: rows.targets },
            hashes: Slice::new(&hashes),
            jumps: Slice::new(&jumps),
            kept_bits: u32::MAX >> (seed % 3),
            are_halves: 0,
        };
        assert!(outcome(neighbours, true) == outcome(neighbours, false), "seed {}", seed);
    }
}
