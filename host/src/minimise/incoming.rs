//! An automaton's transitions, listed by their targets.

use std::ops::Range;

use crate::automaton::Transitions;
use crate::{Engine, Result, memory};

pub(super) struct Incoming {
    /// Where each state's transitions start, and where the last one's end.
    offsets: Vec<u64>,
    /// The letter above the source.
    edges: Vec<u64>,
}

impl Incoming {
    /// Lists the transitions of the states that are `wanted`.
    pub fn new(
        engine: &Engine,
        transitions: &Transitions,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let (states, what) = (transitions.states(), "reversing the transitions");
        let rows = || {
            let sources = (0..states).filter(|&source| wanted(source));
            sources.map(|source| (source, transitions.row(source)))
        };
        engine.check_memory(8 * states as u128, what)?;
        // Counted two cells on, so that filling moves each start to its own cell.
        let mut offsets = memory::zeroed::<u64>(states + 2);
        for (_, row) in rows() {
            row.targets.iter().for_each(|&target| offsets[target as usize + 2] += 1);
        }
        let total = offsets.iter_mut().fold(0, |sum, cell| {
            *cell += sum;
            *cell
        });
        engine.check_memory(8 * u128::from(total), what)?;
        let mut edges = memory::zeroed(total as usize);
        for (source, row) in rows() {
            for (letter, target) in row.iter() {
                let next = &mut offsets[target as usize + 1];
                edges[*next as usize] = u64::from(letter) << 32 | source as u64;
                *next += 1;
            }
        }
        Ok(Self { offsets, edges })
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    /// The numbers of the transitions into `state`.
    #[inline]
    pub fn of(&self, state: u32) -> Range<usize> {
        self.offsets[state as usize] as usize..self.offsets[state as usize + 1] as usize
    }

    #[inline]
    pub fn source(&self, edge: usize) -> u32 {
        self.edges[edge] as u32
    }

    #[inline]
    pub fn letter(&self, edge: usize) -> u32 {
        (self.edges[edge] >> 32) as u32
    }
}
