//! Merges each class of states into one.

use std::borrow::Cow;

use kernels_gpu::{NONE, SliceMut};
use rayon::prelude::*;

use super::Partition;
use crate::automaton::{Targets, anonymous};
use crate::{Automaton, Engine, Result, memory, parallel};

/// States in the piece of work that a thread takes.
const CHUNK: usize = 1 << 14;

pub(super) struct Quotient {
    pub automaton: Automaton,
    /// What each state became, or [`NONE`]. Absent if nothing changed.
    pub new_number: Option<Vec<u32>>,
    /// The number of classes that accept some word.
    pub live_classes: usize,
    pub has_dead_class: bool,
    /// The initial state accepts no word, so it stands for the dead class.
    pub starts_dead: bool,
}

/// Numbers the classes by their first states, which keeps a breadth-first order breadth-first.
/// If the states are not in that order yet, `order` lists those that count.
///
/// Unless `keep_dead`, transitions into the dead class go, and so does that class if it can.
pub(super) fn quotient(
    engine: &Engine,
    dfa: Cow<Automaton>,
    order: Option<Vec<u32>>,
    partition: Partition,
    keep_dead: bool,
) -> Result<Quotient> {
    let Partition { class, dead, .. } = partition;
    let states = class.len();
    engine.check_memory(12 * states as u128, "merging the states")?;
    let listed = order.as_ref().map_or(Cow::Borrowed(&class[..]), |order| {
        let mut listed = memory::with_capacity(order.len());
        let classes = order.par_iter().with_min_len(CHUNK).map(|&state| class[state as usize]);
        classes.collect_into_vec(&mut listed);
        Cow::Owned(listed)
    });
    let has_dead_class = listed.par_chunks(CHUNK).any(|classes| classes.contains(&dead));
    let starts_dead = listed[0] == dead;
    let drops_dead = has_dead_class && !keep_dead;
    let summed_up = |automaton, new_number, classes: usize| Quotient {
        automaton,
        new_number,
        live_classes: classes - usize::from(has_dead_class),
        has_dead_class,
        starts_dead,
    };
    let may_stay = order.is_none() && !drops_dead;
    let each_alone = || {
        parallel::ranges(states, CHUNK)
            .all(|chunk| chunk.fold(true, |alone, state| alone & (class[state] == state as u32)))
    };
    if may_stay && each_alone() {
        return Ok(summed_up(anonymous(dfa), None, states));
    }

    let mut number_of_class = first_states(&listed, states);
    let is_kept = |&state: &u32| {
        let class = listed[state as usize];
        number_of_class[class as usize] == state && !(drops_dead && class == dead && state > 0)
    };
    let mut kept: Vec<u32> =
        (0..listed.len() as u32).into_par_iter().with_min_len(CHUNK).filter(is_kept).collect();
    let classes = kept.len() + usize::from(drops_dead && !starts_dead);
    if may_stay && classes == states {
        return Ok(summed_up(anonymous(dfa), None, states));
    }

    let numbers = SliceMut::new(&mut number_of_class);
    kept.par_iter_mut().enumerate().with_min_len(CHUNK).for_each(|(number, state)| {
        numbers.set(listed[*state as usize] as usize, number as u32);
        *state = order.as_ref().map_or(*state, |order| order[*state as usize]);
    });
    drop((listed, order));
    if drops_dead {
        number_of_class[dead as usize] = NONE;
    }
    let mut new_number = class;
    let cells = new_number.par_iter_mut().with_min_len(CHUNK);
    cells.for_each(|cell| *cell = number_of_class[*cell as usize]);
    drop(number_of_class);
    let targets = if drops_dead { Targets::SomeDropped } else { Targets::AllKept };
    let automaton = dfa.renumbered(engine, &kept, &new_number, targets)?;
    Ok(summed_up(automaton, Some(new_number), classes))
}

/// Where each class, of an automaton of so many `states`, is first listed.
fn first_states(class: &[u32], states: usize) -> Vec<u32> {
    let mut first = memory::filled(states + 1, NONE);
    let cells = SliceMut::new(&mut first);
    class.par_iter().enumerate().with_min_len(CHUNK).for_each(|(state, &class)| {
        if cells.get(class as usize) > state as u32 {
            cells.fetch_min(class as usize, state as u32);
        }
    });
    first
}
