//! Orders the states along their silent steps, or finds the cycles that stand in the way.
//!
//! Only a step that keeps the colour can be inert, so only such steps count. The states on a cycle of
//! them are bisimilar. The search is Pearce's form of Tarjan's, with a stack of its own.

use kernels_gpu::NONE;

use super::system::System;
use crate::automaton::Transitions;
use crate::partition::Classes;
use crate::{Array, Result, Run, parallel};

/// Transitions in the piece of work that a thread takes.
const CHUNK_EDGES: usize = 1 << 14;

/// It is empty if nothing is silent.
#[derive(Default)]
pub(super) struct SilentOrder {
    /// Each state's longest path of steps that may be inert, loops aside.
    heights: Array<u32>,
    /// The silent steps by their sources' heights, with the source above the target. Loops are
    /// listed only if they show.
    pub steps: Array<u64>,
    /// Where those of each height end.
    pub level_ends: Array<u64>,
}

pub(super) enum Silent {
    Ordered(SilentOrder),
    /// The strongly connected components.
    Cyclic(Classes),
}

impl SilentOrder {
    pub fn into_heights(self) -> Array<u32> {
        self.heights
    }
}

pub(super) fn order(run: &Run, system: &System) -> Result<Silent> {
    if !system.has_silence() {
        return Ok(Silent::Ordered(SilentOrder::default()));
    }
    let graph = Graph::new(run, system)?;
    let (heights, roots) = graph.search(run, system)?;
    if let Some(roots) = roots {
        drop((graph, heights));
        return Ok(Silent::Cyclic(Classes::new(run, roots)?));
    }

    let levels = heights.iter().max().map_or(0, |&height| height as usize + 1);
    let mut level_ends = run.zeroed::<u64>(levels)?;
    for (state, &height) in heights.iter().enumerate() {
        run.check_cancelled_at(state)?;
        level_ends[height as usize] += graph.targets_of(state as u32).len() as u64;
    }
    level_ends.iter_mut().fold(0, |start, cursor| start + std::mem::replace(cursor, start));
    let mut steps = run.zeroed::<u64>(graph.targets.len())?;
    for (state, &height) in (0..).zip(heights.iter()) {
        run.check_cancelled_at(state as usize)?;
        let cursor = &mut level_ends[height as usize];
        for &target in graph.targets_of(state) {
            steps[*cursor as usize] = u64::from(state) << 32 | u64::from(target);
            *cursor += 1;
        }
    }
    Ok(Silent::Ordered(SilentOrder { heights, steps, level_ends }))
}

/// The silent steps alone, packed so that the search misses the cache less.
struct Graph {
    starts: Array<u64>,
    targets: Array<u32>,
}

/// A state whose steps are being searched.
struct Visit {
    state: u32,
    /// Its place in the order of the search.
    number: u32,
    next_step: usize,
}

impl Graph {
    fn new(run: &Run, system: &System) -> Result<Self> {
        let (transitions, silence): (&Transitions, _) = (system.transitions, system.silence);
        let chunk = transitions.states_for(CHUNK_EDGES);
        let mut starts = run.zeroed::<u64>(system.states() + 1)?;
        let chunks = || parallel::ranges(system.states(), chunk);
        let counts = |state: usize, letter: u32, target: u32| {
            (letter == silence.letter) & ((target as usize != state) | (silence.shows_loops != 0))
        };
        let lengths = run.map(chunks(), |states| {
            let count =
                |state| system.steps(state as u32).filter(|it| counts(state, it.0, it.1)).count();
            states.map(count).sum::<usize>()
        })?;
        let bases = parallel::starts(lengths.iter().copied());
        let mut targets = run.zeroed(bases[lengths.len()])?;
        let pieces = chunks().zip(starts[1..].chunks_mut(chunk)).zip(&bases);
        let pieces = pieces.zip(parallel::split(&mut targets, lengths));
        run.for_each(pieces, |(((states, ends), base), targets)| {
            let mut filled = 0;
            for (state, end) in states.zip(ends) {
                for (letter, target) in system.steps(state as u32) {
                    if let Some(cell) = targets.get_mut(filled) {
                        *cell = target;
                    }
                    filled += usize::from(counts(state, letter, target));
                }
                *end = (base + filled) as u64;
            }
        })?;
        Ok(Self { starts, targets })
    }

    fn start(&self, state: u32) -> usize {
        self.starts[state as usize] as usize
    }

    fn targets_of(&self, state: u32) -> &[u32] {
        &self.targets[self.start(state)..self.start(state + 1)]
    }

    /// Each state's height. If there are cycles, that means nothing, and a state of each state's
    /// component comes with it.
    fn search(&self, run: &Run, system: &System) -> Result<(Array<u32>, Option<Array<u32>>)> {
        let states = system.states();
        // 0 at first, then the least number that it is known to reach, and NONE when it is done.
        let mut lowest = run.table::<u32>(states)?;
        let (mut heights, mut roots) = (run.table::<u32>(states)?, None::<Array<u32>>);
        let (mut path, mut unplaced) = (Array::<Visit>::default(), Array::<u32>::default());
        let mut visited = 0;
        for first in (0..states as u32).rev() {
            let mut entered = (lowest[first as usize] == 0).then_some(first);
            loop {
                let mut visit = match entered.take() {
                    Some(state) => {
                        visited += 1;
                        run.check_cancelled_at(visited as usize)?;
                        lowest[state as usize] = visited;
                        Visit { state, number: visited, next_step: self.start(state) }
                    }
                    None if path.is_empty() => break,
                    None => path.pop().expect("the path is not empty"),
                };
                let (state, own) = (visit.state, visit.state as usize);
                for &target in &self.targets[visit.next_step..self.start(state + 1)] {
                    if target != state && system.colour(target) == system.colour(state) {
                        if lowest[target as usize] == 0 {
                            entered = Some(target);
                            break;
                        }
                        lowest[own] = lowest[own].min(lowest[target as usize]);
                        heights[own] = heights[own].max(heights[target as usize] + 1);
                    }
                    visit.next_step += 1;
                }
                if entered.is_some() {
                    path.make_room(run, 1)?;
                    path.push(visit);
                } else if lowest[own] < visit.number {
                    unplaced.make_room(run, 1)?;
                    unplaced.push(state);
                } else {
                    lowest[own] = NONE;
                    while let Some(member) =
                        unplaced.pop_if(|it| lowest[*it as usize] >= visit.number)
                    {
                        lowest[member as usize] = NONE;
                        let roots = match &mut roots {
                            Some(roots) => roots,
                            none => none.insert(run.tabulate(states, |state| state as u32)?),
                        };
                        roots[member as usize] = state;
                    }
                }
            }
        }
        Ok((heights, roots))
    }
}
